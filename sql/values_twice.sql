-- A parameter that a sketch has taken untyped can be used again, as a driver's often is.
CREATE SCHEMA twice;
SET search_path = twice, public;
CREATE EXTENSION citext SCHEMA twice;
CREATE TYPE mood AS ENUM ('sad', 'ok');
CREATE DOMAIN id AS bigint;
CREATE DOMAIN email AS citext;

CREATE FUNCTION run(query text, parameter text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    DEALLOCATE ALL;
    EXECUTE 'PREPARE p AS ' || query;
    EXECUTE format('EXECUTE p(%L)', parameter) INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;

-- Each counts the rows that equal the parameter, which is the first of the two values in other words.
CREATE FUNCTION try(type text, stored text[], parameter text, OUT "x = $1" text, OUT "$1 = x" text,
                    OUT "not distinct" text, OUT indexed boolean, OUT assigned text, OUT "with a cast" text)
LANGUAGE plpgsql SET enable_seqscan = off SET jit = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    query text := 'SELECT count(*) FROM t, f WHERE seen @> $1 AND ';
    plan json;
BEGIN
    EXECUTE format('CREATE TABLE t (x %s UNIQUE); INSERT INTO t SELECT unnest(%L::%s[]);
                    CREATE TABLE f AS SELECT bloom_agg(x) AS seen FROM t', type, stored,
                   split_part(type, ' COLLATE', 1));
    "$1 = x" := run(query || '$1 = x', parameter);
    "not distinct" := run(query || 'x IS NOT DISTINCT FROM $1', parameter);
    "with a cast" := run(format('%s x = $1::%s', query, split_part(type, ' COLLATE', 1)), parameter);
    "x = $1" := run(query || 'x = $1', parameter);
    IF "x = $1" = '1' THEN
        EXECUTE format('EXPLAIN (FORMAT json) EXECUTE p(%L)', parameter) INTO plan;
        indexed := plan::text ~ 'Index Cond';
    END IF;
    assigned := run($q$UPDATE t SET x = $1 FROM f WHERE seen @> $1 AND t.ctid = '(0,1)' RETURNING x$q$, parameter);
    DROP TABLE t, f;
END $$;

SET client_min_messages = warning;
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';
SET IntervalStyle = 'postgres';
SELECT type, tried.* FROM (VALUES
    ('text', '{a,"a "}'::text[], 'a'),
    ('varchar(5)', '{"a ",a}', 'a '),
    ('char(3)', '{a,b}', 'a '),
    ('citext', '{a,b}', 'A'),
    ('email', '{a,b}', 'A'),
    ('smallint', '{1,2}', '01'),
    ('integer', '{1,2}', '01'),
    ('bigint', '{9007199254740993,9007199254740992}', '9007199254740993'),
    ('id', '{1,2}', '1'),
    ('numeric', '{1.5,2}', '1.50'),
    ('real', '{0.1,0.2}', '0.1'),
    ('float8', '{0.1,0.10000000000000002}', '0.1'),
    ('boolean', '{t,f}', 'yes'),
    ('uuid', '{a0eebc999c0b4ef8bb6d6bb9bd380a11}', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'),
    ('bytea', '{a,b}', '\x61'),
    ('date', '{2024-03-01,2024-03-02}', '2024-03-01 10:00'),
    ('timestamp', '{2024-03-01 10:00,2024-03-01 05:00}', '2024-03-01 10:00+05'),
    ('timestamptz', '{2024-03-01 05:00+00,2024-03-01 10:00+00}', '2024-03-01 10:00+05'),
    ('time', '{10:00,11:00}', '10:00:00'),
    ('interval', '{1 day,2 days}', '24 hours'),
    ('inet', '{10.0.0.1,10.0.0.2}', '10.0.0.1/32'),
    ('cidr', '{10.0.0.0/8,10.0.0.0/16}', '10.0.0.0/8'),
    ('macaddr', '{08002b010203}', '08:00:2b:01:02:03'),
    ('jsonb', '{1,2}', '1.0'),
    ('mood', '{sad,ok}', 'sad'),
    ('int4range', '{"[1,3)",empty}', '[1,2]')
) v(type, stored, parameter), try(type, stored, parameter) tried;

CREATE TABLE d AS
SELECT bloom_agg('/a'::text) AS seen, cms_agg(7) AS hits, '/a'::text AS page, 7 AS n, date '2024-03-01' AS day;
SELECT query, run(query || ' FROM d', parameter) FROM (VALUES
    ($$SELECT seen @> $1 AND page LIKE $1$$, '/a'),
    ($$SELECT seen @> $1 AND page IN ($1, '/b')$$, '/a'),
    ($$SELECT (seen @> $1) || upper($1) || $1$$, '/a'),
    ($$SELECT cms_count(hits, $1) * $1$$, '7'),
    ($$SELECT cms_count(hits, $1) = 1 AND n >= $1$$, '7'),
    ($$SELECT cms_count(hits, $1) = 0 AND n = $1$$, '7.5'),
    ($$SELECT bloom_add(seen, $1) @> $1 AND day >= $1$$, '2024-03-01'),
    ($$SELECT bloom_add(seen, $1) @> $1 AND day >= $1::date$$, '2024-03-01'),
    ($$SELECT $1 AS page, seen @> $1$$, '/a'),
    ($$SELECT $1::text AS page, seen @> $1$$, '/a')
) v(query, parameter);

-- No comparison with an ordinary literal comes to depend on the extension.
CREATE FUNCTION uses_pds(type regtype) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    used boolean;
BEGIN
    EXECUTE format('CREATE VIEW v AS SELECT NULL::%1$s = NULL AS a, NULL = NULL::%1$s AS b, NULL = NULL AS c', type);
    used := EXISTS (SELECT FROM pg_depend d JOIN pg_rewrite r ON (r.tableoid, r.oid) = (classid, objid)
                    JOIN pg_operator o ON (o.tableoid, o.oid) = (refclassid, refobjid)
                    WHERE ev_class = to_regclass('v') AND 'pds_literal'::regtype IN (oprleft, oprright));
    DROP VIEW v;
    RETURN used;
EXCEPTION WHEN undefined_function THEN
    RETURN NULL;
END $$;
SELECT count(used) > 70 AS many_types, string_agg(typname, ' ') FILTER (WHERE used) AS changed
FROM (SELECT typname, uses_pds(oid) AS used FROM pg_type
      WHERE typtype <> 'p' AND typrelid = 0 AND typcategory <> 'Z' AND typname !~ '^(_(?!text|mood)|pds_)'
        AND typnamespace IN ('pg_catalog'::regnamespace, 'twice'::regnamespace)) t;

DROP SCHEMA twice CASCADE;
