-- The duties of an extension that any user may install and call.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all

-- The functions that run SQL fix their search_path. None has its owner's rights or claims to leak
-- nothing.
SELECT DISTINCT lanname, proconfig, prosecdef, proleakproof, proparallel
FROM functions JOIN pg_language l ON l.oid = prolang ORDER BY 1;

-- Every object says what it is.
SELECT pg_describe_object(classid, objid, 0) AS uncommented FROM members
WHERE NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid))
    AND NOT EXISTS (SELECT FROM pg_type WHERE (tableoid, typarray) = (classid, objid));

-- Support functions cannot be called from outside. Which layer refuses depends on the release.
SELECT proname FROM functions
WHERE 'internal'::regtype = ANY (proargtypes) AND NOT proisstrict
    AND pg_temp.outcome(format('SELECT %s(%s) IS NULL', proname,
        array_to_string(array_fill('NULL'::text, ARRAY[pronargs]), ', '))) !~ '^ERROR (0A000|42883|42725|42804)';

-- With a superuser's help they can, and then they refuse for themselves.
DO $$
DECLARE
    f record;
BEGIN
    FOR f IN SELECT DISTINCT prosrc FROM functions
             WHERE oid IN (SELECT unnest(ARRAY[aggtransfn, aggfinalfn, aggcombinefn, aggserialfn,
                                               aggdeserialfn, aggminvtransfn]) FROM pg_aggregate)
    LOOP
        EXECUTE format('CREATE FUNCTION pg_temp.outside(bytea, bytea, float8) RETURNS bigint
                        LANGUAGE C AS ''$libdir/pds'', %L', f.prosrc);
        IF pg_temp.outcome('SELECT pg_temp.outside(NULL, NULL, NULL)') !~ 'only be called as part of an aggregate'
        THEN
            RAISE WARNING '% ran outside an aggregate', f.prosrc;
        END IF;
        DROP FUNCTION pg_temp.outside;
    END LOOP;
END $$;

-- Strictness. Each function that is not strict takes NULL in every place and in each one alone.
SELECT DISTINCT nulled FROM (
    SELECT format('SELECT %s FROM (SELECT %L::%s, %L::%3$s OFFSET 0) v (s, other)',
                  nulled, s, type, other) AS query, nulled
    FROM calls JOIN forms USING (type),
        LATERAL (VALUES (bytes, bytes), (NULL, bytes), (bytes, NULL), (NULL, NULL)) AS a (s, other),
        LATERAL (VALUES (call), (regexp_replace(call, ', 7\M', ', NULL::integer')),
                        (regexp_replace(call, 'ARRAY\[[^]]*\]', 'NULL::integer[]')),
                        (regexp_replace(call, '\[[07]', '[NULL')),
                        (regexp_replace(call, '0\.\d+', 'NULL::float8')),
                        (regexp_replace(call, $$'[^']*'|\d+(?=::)$$, 'NULL'))) AS n (nulled)
    WHERE form IN ('empty', 'tokens', 'keys', 'list', 'hashes', 'few counters', 'exact')
    GROUP BY 1, 2) q
WHERE pg_temp.outcome(query) ~ '^ERROR (?!22|0A000|42P18)';

-- Volatility. A function is immutable unless it runs another type's input or output, or a query.
SELECT f.oid::regprocedure AS misdeclared, provolatile
FROM functions f JOIN pg_language l ON l.oid = prolang
WHERE prokind <> 'a' AND provolatile::text !~ CASE
    WHEN 'regclass'::regtype = ANY (proargtypes) THEN '[sv]'
    WHEN lanname NOT IN ('c', 'internal') THEN '[isv]'
    -- These convert to the client's encoding.
    WHEN prosrc IN ('textrecv', 'textsend') THEN 's'
    -- Items are read in the type that the caller asks for.
    WHEN proretset AND 'anyelement'::regtype = ANY (proallargtypes) THEN 's'
    -- Values are written as JSON, or a literal is read in the type that it is compared with.
    WHEN prorettype = 'jsonb'::regtype AND 'anyelement'::regtype = ANY (proargtypes) THEN 's'
    WHEN 'pds_literal'::regtype = ANY (proargtypes)
        AND f.oid IN (SELECT oprcode FROM pg_operator WHERE oprname = '=') THEN 's'
    -- A literal that stands for a value of any type is read as the sketch's class. Others are numbers.
    WHEN EXISTS (SELECT FROM functions twin, generate_subscripts(f.proargtypes, 1) n
                 WHERE twin.proname = f.proname AND f.proargtypes[n] = 'pds_literal'::regtype
                     AND twin.proargtypes[n]::regtype::text ~ '^"?any') THEN 's'
    ELSE 'i' END
ORDER BY f.oid::regprocedure::text;

-- No setting changes what the others give, and they all run in a parallel worker.
CREATE TEMP VIEW queries AS
SELECT format('SELECT %s FROM (SELECT %L::%s OFFSET 0) a (s), LATERAL (SELECT s) b (other)',
              call, bytes::text, type) AS query
FROM calls JOIN forms USING (type) WHERE length(bytes) < 1000
UNION ALL
SELECT format('SELECT %s_add(NULL, %s)', type, value)
FROM unnest('{uniq,topk}'::text[]) type,
    unnest(ARRAY[$$timestamptz '2024-03-01 00:30+00'$$, $$date '2024-03-01'$$, '1 / 3::float8',
        $$make_interval(1, 2, 3, -4, 5)$$, $$ARRAY[decode('00ff', 'hex'), NULL]$$,
        $$ROW(timestamp '2024-03-01', 'pg_class'::regclass)$$]) value;
CREATE TEMP TABLE usual AS SELECT query, pg_temp.outcome(query) FROM queries;

BEGIN;
SET LOCAL TimeZone = 'Pacific/Chatham';
SET LOCAL DateStyle = 'German, DMY';
SET LOCAL IntervalStyle = 'sql_standard';
SET LOCAL quote_all_identifiers = on;
SET LOCAL work_mem = 64;
SELECT query FROM usual WHERE outcome IS DISTINCT FROM pg_temp.outcome(query);
SET LOCAL extra_float_digits = -10;
SET LOCAL bytea_output = escape;
SELECT query FROM usual WHERE query ~ 'NULL, ' AND outcome IS DISTINCT FROM pg_temp.outcome(query);
ROLLBACK;

BEGIN;
CREATE TABLE usual_answers AS SELECT * FROM usual;
CREATE FUNCTION answer(query text) RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT string_agg(r::text, '' '') FROM (%s) AS q (r)', query) INTO result;
    RETURN result;
END $$;
DELETE FROM usual_answers WHERE outcome ~ '^ERROR';
SELECT count(set_config(name, 'on', true)) FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT query FROM usual_answers WHERE outcome IS DISTINCT FROM answer(query);
ROLLBACK;

-- No value is read as a type that it is not. Stored bytes may claim any class, and a caller may
-- ask for any type.
CREATE FUNCTION pg_temp.claiming(class text, bytes bytea) RETURNS bytea LANGUAGE sql AS $$
    SELECT pg_temp.sealed(substr(set_byte(bytes, 2, length(class)), 1, 3) || convert_to(class, 'UTF8')
                          || substr(pg_temp.unsealed(bytes), 4 + get_byte(bytes, 2)))
$$;
CREATE TEMP VIEW types AS
SELECT oid::regtype AS type, typname FROM pg_type
WHERE typtype IN ('b', 'p', 'r', 'm') AND typname !~ '^_' AND typnamespace <> pg_my_temp_schema();
CREATE TEMP TABLE forged AS
SELECT class, pg_temp.claiming(class, topk_add(NULL, '1'::text)::bytea)::topk AS s
FROM (SELECT format(pattern, typname) FROM types,
          unnest('{%s,type %s,type %s[],row(type %s)}'::text[]) pattern
      UNION ALL SELECT unnest(ARRAY['row', 'row(', 'row()', 'row(,)', 'row(row(text))', 'row(number)',
          '[]', 'text[][]', 'type ', 'text collated ', 'text collated x[]', 'multi()', 'enum[]',
          'multi(range(number))', 'range(text)', '%s%n', 'row(' || repeat(',', 58) || ')'])) AS c (class);

SELECT class, outcome FROM forged,
    unnest(ARRAY[$$topk_add(s, '1')$$, $$topk_add(s, '{1}')$$, $$topk_add_all(s, '{(1)}')$$,
        'topk_items(s, 1, NULL::record)', 'topk_items(s, 1, NULL::integer[])']) call,
    pg_temp.outcome(format('SELECT %s FROM (SELECT %L::topk) v (s)', call, s)) outcome
WHERE outcome ~ '^ERROR (XX|53)';

SELECT type, outcome FROM types,
    LATERAL (VALUES ('number'), ('text'), (typname::text), ('type ' || typname)) AS c (class),
    pg_temp.outcome(format('SELECT item FROM topk_items(%L::topk, 1, NULL::%s)',
        pg_temp.claiming(class, topk_add(NULL, '1'::text)::bytea), type)) outcome
WHERE outcome ~ '^ERROR (XX|53)' AND type::text !~ '^any';

-- A class leads only to base types, which no ordinary user can define, so never to a user's code.
CREATE DOMAIN pg_temp.trap AS text CHECK (1 / 0 = 1);
SELECT topk_add(pg_temp.claiming('type trap', topk_add(NULL, 1)::bytea)::topk, '1');
-- A domain that the caller asks for keeps its constraints.
CREATE DOMAIN pg_temp.positive AS integer CHECK (VALUE > 0);
SELECT item FROM topk_items(topk_add(NULL, -1), 1, NULL::pg_temp.positive);
