-- Damaged bytes give ordinary errors: never an internal one, a lack of memory or a crash.
\set ECHO none
\i test/sql/forms.sql
\set mutants 200
\set ECHO all

SELECT bool_and(pg_temp.sealed(pg_temp.unsealed(bytes)) = bytes) AS sealing_works FROM forms;

-- Up to three changes, most of them near the start, where the sizes and counts are.
CREATE FUNCTION pg_temp.mutant(bytes bytea) RETURNS bytea LANGUAGE plpgsql AS $$
DECLARE
    at integer;
BEGIN
    FOR change IN 0 .. floor(3 * random() ^ 2) LOOP
        EXIT WHEN bytes = '';
        at := floor(random() * CASE WHEN random() < 0.6 THEN least(length(bytes), 32)
                                    ELSE length(bytes) END);
        bytes := CASE floor(8 * random())
            WHEN 0 THEN substr(bytes, 1, at)
            WHEN 1 THEN overlay(bytes PLACING '' FROM at + 1 FOR 1)
            WHEN 2 THEN overlay(bytes PLACING '\xffffffffffffffff7f' FROM at + 1 FOR 1)
            WHEN 3 THEN overlay(bytes PLACING '\xffffff3f' FROM at + 1 FOR 1)
            WHEN 4 THEN set_byte(bytes, at, floor(256 * random())::int)
            WHEN 5 THEN set_byte(bytes, at, 0)
            ELSE set_byte(bytes, at, get_byte(bytes, at) # (1 << floor(8 * random())::int))
        END;
    END LOOP;
    RETURN bytes;
END $$;

SELECT setseed(0.5);
CREATE TEMP TABLE mutants AS
SELECT type, bytes AS original, pg_temp.sealed(pg_temp.mutant(pg_temp.unsealed(bytes))) AS bytes
FROM forms, generate_series(1, :mutants)
UNION ALL
SELECT type, bytes, substr(bytes, 1, n) FROM forms, generate_series(0, 12) n WHERE form = 'empty';

CREATE TEMP TABLE outcomes (type text, call text, state text, bytes bytea);

-- Evaluates `call` for each row of `victims`, and keeps the first example of each outcome.
CREATE PROCEDURE pg_temp.try_each(type text, call text) LANGUAGE plpgsql AS $outer$
BEGIN
    EXECUTE format($$ DO $inner$
        DECLARE
            victim record;
            seen text[] := '{}';
            state text;
        BEGIN
            FOR victim IN SELECT ctid, bytes FROM victims LOOP
                BEGIN
                    PERFORM (%2$s)::text FROM victims WHERE ctid = victim.ctid;
                    state := '00000';
                EXCEPTION WHEN OTHERS THEN
                    state := SQLSTATE;
                END;
                CONTINUE WHEN state = ANY (seen);
                seen := seen || state;
                INSERT INTO outcomes VALUES (%1$L, %2$L, state, victim.bytes);
            END LOOP;
        END $inner$ $$, type, call);
END $outer$;

SET client_min_messages = error; -- damage can make a filter overfull

-- Casts check what comes in, but a disk can still change it. `unchecked` stands in for that, and
-- so brings damage to the readers that take a short cut past the decoder.
DO $$
DECLARE
    t text;
    c text;
BEGIN
    FOR t IN SELECT DISTINCT type FROM forms LOOP
        EXECUTE format('CREATE FUNCTION pg_temp.unchecked(bytea) RETURNS %s
                        LANGUAGE internal STRICT AS ''byteasend''', t);
        EXECUTE format('CREATE TEMP TABLE victims AS
                        SELECT bytes, pg_temp.unchecked(bytes) AS s, original::%s AS other
                        FROM mutants WHERE type = %1$L', t);
        FOR c IN SELECT call FROM calls WHERE type = t
                 UNION ALL VALUES ('bytes::' || t), ('bytes::text::' || t), ('s') LOOP
            CALL pg_temp.try_each(t, c);
        END LOOP;
        DROP TABLE victims;
        DROP FUNCTION pg_temp.unchecked;
    END LOOP;
END $$;

-- The imports
DO $$
DECLARE
    t text;
    system text;
BEGIN
    FOR t, system IN VALUES ('hllpp', 'redis'), ('hllpp', 'postgresql_hll'), ('hllpp', 'datasketches'),
                            ('theta', 'datasketches') LOOP
        EXECUTE format('CREATE TEMP TABLE victims AS SELECT pg_temp.mutant(%s_to_%s(bytes::%1$s)) AS bytes
                        FROM forms, generate_series(1, 200) WHERE type = %1$L AND form LIKE %2$L || ''%%''',
                       t, system);
        CALL pg_temp.try_each(t, format('%s_info(%1$s_add(%1$s_from_%s(bytes), 7))', t, system));
        DROP TABLE victims;
    END LOOP;
END $$;

-- Every outcome is success, bad data, a class that does not fit, a limit or a newer version.
SELECT * FROM outcomes WHERE state !~ '^(00000|22...|42804|42P18|42883|54000|0A000)$';

-- The test has teeth: every call has succeeded at least once, and every cast has refused.
SELECT type, call FROM outcomes GROUP BY type, call HAVING NOT bool_or(state = '00000');
SELECT type FROM forms EXCEPT SELECT type FROM outcomes WHERE state = '22P03' AND call ~ '^bytes';

-- Without the right checksum nothing gets in, wherever the damage is.
SELECT DISTINCT left(pg_temp.outcome(format('SELECT %L::bytea::%s',
    set_byte(bytes, at, get_byte(bytes, at) # 16), type)), 11) AS outcome
FROM forms, LATERAL (VALUES (0), (2), (length(bytes) / 2), (length(bytes) - 1)) AS p (at);

-- What the errors say
SELECT '\x'::bytea::uniq;
SELECT bytes::uniq FROM forms WHERE (type, form) = ('bloom', 'hashes');
SELECT substr(bytes, 1, 30)::uniq FROM forms WHERE (type, form) = ('uniq', 'tokens');
SELECT set_byte(bytes, 1, 3)::uniq FROM forms WHERE (type, form) = ('uniq', 'tokens');
SELECT convert_to(uniq_empty()::text, 'UTF8')::uniq;
