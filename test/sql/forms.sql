-- A sketch of every type in every form, and a call of every function that takes one. The tests
-- that run over all types include this file. All that it makes is temporary. Each type fills
-- the first four tables from its file in forms/.

-- `build` aggregates the integers g from 1 to `rows`.
CREATE TEMP TABLE forms (type text, form text, build text, rows integer, bytes bytea);
-- `answer` reads a sketch `s` that was built with `params`. It is the sketch itself, unless the order
-- of rows may change its bytes: then it is an answer that is exact on the data of sql/aggregates.sql.
CREATE TEMP TABLE sizes (type text, params text, answer text);
-- What sql/golden.sql asks of a stored sketch `s` of so many `rows`.
CREATE TEMP TABLE questions (type text, question text);
-- Arguments for `calls` below, by a pattern of the function's name, and the argument's name.
CREATE TEMP TABLE examples (function text, argument text, example text);

\set each_type `cat test/sql/forms/*.sql`
:each_type

DO $$
DECLARE
    f record;
BEGIN
    FOR f IN SELECT * FROM forms LOOP
        EXECUTE format('UPDATE forms SET bytes = (SELECT (%s)::bytea FROM generate_series(1, %s) g)
                        WHERE (type, form) = (%L, %L)', f.build, f.rows, f.type, f.form);
    END LOOP;
END $$;

CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refclassid = 'pg_extension'::regclass
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds');

CREATE TEMP VIEW functions AS
SELECT p.* FROM pg_proc p JOIN members ON (classid, objid) = (p.tableoid, p.oid);

DO $$
BEGIN
    ASSERT NOT EXISTS (SELECT prorettype::regtype::text FROM functions WHERE proname ~ '_union_agg$'
                       EXCEPT SELECT type FROM forms JOIN sizes USING (type) JOIN questions USING (type)),
        'a type has no file in test/sql/forms';
END $$;

-- Expressions over the sketches `s` and `other`, taken from the catalog so that none is missed.
-- An argument for which there is no example here leaves the call NULL, which is an error.
CREATE TEMP TABLE calls (type text, call text NOT NULL);
INSERT INTO calls
SELECT DISTINCT proargtypes[0]::regtype::text, proname || '(' || (
    SELECT CASE WHEN count(example) = count(*) THEN string_agg(example, ', ' ORDER BY n) END
    FROM unnest(proargtypes::regtype[]) WITH ORDINALITY AS a (type, n),
    LATERAL (SELECT coalesce((SELECT example FROM examples
                              WHERE proname ~ function AND proargnames[n] = argument), CASE
        WHEN type = proargtypes[0] THEN CASE n WHEN place THEN 's' ELSE 'other' END
        WHEN proargnames[n] = 'list' AND type::text = 'pds_literal' THEN $$'{7,8}'$$
        WHEN proargnames[n] IN ('q', 'share', 'confidence', 'low') AND type::text ~ '^double'
            THEN CASE type WHEN 'float8'::regtype THEN '0.25' ELSE 'ARRAY[0, 0.5, 1]::float8[]' END
        WHEN proargnames[n] = 'q' AND type::text = 'pds_literal' THEN $$'0.25'$$
        WHEN proargnames[n] = 'high' AND type = 'float8'::regtype THEN '0.75'
        WHEN type::text = 'pds_literal' THEN $$'7'$$
        WHEN type::text = 'anyelement' THEN '7'
        WHEN type::text = 'anyarray' THEN 'ARRAY[7, 8]'
        WHEN type::text = 'pds_weight' THEN '9.0'
        WHEN type::text IN ('interval', 'money') THEN format('%L::%s', 7, type)
        WHEN type::text ~ '^(date|time)' THEN format('%L::%s', '2000-01-01 07:00+00', type)
        WHEN type::text = 'boolean' THEN 'true'
        WHEN type::text IN ('integer', 'bigint', 'numeric', 'double precision')
            THEN format('%s::%s', 3 * n, type)
        WHEN type::text IN ('bigint[]', 'numeric[]', 'double precision[]')
            THEN format('ARRAY[7, 8]::%s', type)
    END)) AS e (example)) || ')'
FROM functions, generate_series(1, 2) AS place
WHERE proargtypes[0]::regtype::text IN (SELECT type FROM forms)
    AND proargtypes[place - 1] = proargtypes[0] AND prokind = 'f' AND prorettype <> 'cstring'::regtype
UNION ALL
SELECT DISTINCT type, format('(SELECT %s_union_agg(x) FROM (VALUES (other), (s), (s)) v (x))', type)
FROM forms;

-- The result of a query as text, or its error.
CREATE FUNCTION pg_temp.outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT string_agg(r::text, '' '') FROM (%s) AS q (r)', query) INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN format('ERROR %s: %s', SQLSTATE, SQLERRM);
END $$;

-- Appends the right checksum. A small filter stores the whole XXH3 of its one value: the top bit
-- in a byte of its own, and then the other 63.
CREATE FUNCTION pg_temp.sealed(bytes bytea) RETURNS bytea LANGUAGE sql AS $$
    SELECT bytes || set_byte(substr(run, 2), 7, get_byte(run, 8) + (get_byte(run, 0) - 1) * 128)
    FROM (SELECT bloom_add(bloom_empty(1000), bytes)::bytea OFFSET 0) AS f (stored),
        LATERAL (SELECT substr(stored, length(stored) - 16, 9)) AS r (run)
$$;

CREATE FUNCTION pg_temp.unsealed(bytes bytea) RETURNS bytea LANGUAGE sql AS $$
    SELECT substr(bytes, 1, length(bytes) - 8)
$$;
