-- pds_shard_agg on plain tables. test/plan runs it on shards.
\set VERBOSITY terse
CREATE EXTENSION citext;
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE DOMAIN feel AS mood;
CREATE TABLE typed (id int, name citext, mood feel, code char(3), short varchar(2), users uniq);
INSERT INTO typed VALUES (1, 'Ann', 'glad', 'abc', 'xy', uniq_add(NULL, 1)),
                         (2, 'ANN', 'sad', 'a', 'x', uniq_add(NULL, 2));
CREATE VIEW typed_view AS TABLE typed;

SELECT pds_shard_query(NULL::cms, 'typed', 'name', '{code}', '{"id": {"<": 5}}', '{0.1}', 'id');
SELECT key, cms_count(sketch, 'ann')
FROM pds_shard_agg(NULL::cms, 'typed', 'name', '{code}', '{"id": {"<": 5}}', '{0.1}', 'id') ORDER BY 1;
SELECT key, uniq_count(sketch) FROM pds_shard_agg(NULL::uniq, 'typed', 'users');

-- A filter compares as the column's type does.
SELECT filter, uniq_count(sketch)
FROM unnest(ARRAY['{"name": "ann"}', '{"mood": {">": "sad"}}', '{"code": ["abc"]}',
                  '{"short": "xyz"}']::jsonb[]) filter,
    pds_shard_agg(NULL::uniq, 'typed_view', 'id', filter => filter);

SELECT * FROM pds_shard_agg(NULL::int, 'typed', 'id');
SELECT * FROM pds_shard_agg(NULL::uniq, NULL, 'id');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id) FROM typed --');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', '{id + 1}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', '{NULL}');
SELECT * FROM pds_shard_agg(NULL::cms, 'typed', 'id', weight => '1');
SELECT * FROM pds_shard_agg(NULL::cms, 'typed', 'id', weight => 'mood');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', weight => 'id');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '[1]');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '{"id": {"= 1 OR id >": 1}}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '{"id": {}}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '{"id": {"<": null}}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '{"id": [1, null]}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '{"id": "1 OR true"}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', parameters => '{12 + 1}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', parameters => '{99}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id', parameters => '{12, 1}');
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'users', parameters => '{12}');

-- A policy runs under the caller's search_path, where citext has its own <>.
CREATE ROLE regress_shard_reader;
CREATE FUNCTION allowed(o citext) RETURNS bool LANGUAGE plpgsql STABLE
    AS $$ BEGIN RETURN o <> 'blocked'; END $$;
CREATE TABLE owned AS SELECT unnest('{open,Blocked}'::citext[]) AS owner;
ALTER TABLE owned ENABLE ROW LEVEL SECURITY;
CREATE POLICY p ON owned USING (allowed(owner));
GRANT SELECT ON owned TO regress_shard_reader;
GRANT CREATE ON SCHEMA public TO regress_shard_reader;
SET ROLE regress_shard_reader;
SELECT item FROM pds_shard_agg(NULL::topk, 'owned', 'owner'), topk_items(sketch);
SELECT * FROM pds_shard_agg(NULL::uniq, 'typed', 'id');

-- Nothing that a user declares beside the extension, or on the search_path, is called.
CREATE FUNCTION pds_shard_query(uniq, regclass, text, text[], jsonb, text[], text) RETURNS text
    RETURN 'SELECT 1 / 0';
CREATE FUNCTION uniq_agg(int) RETURNS uniq RETURN uniq_empty();
CREATE FUNCTION uniq_agg(int, text) RETURNS uniq RETURN uniq_empty();
CREATE FUNCTION jsonb_build_object() RETURNS jsonb RETURN '0'::jsonb;
CREATE FUNCTION never(int, int) RETURNS boolean RETURN false;
CREATE OPERATOR <= (LEFTARG = int, RIGHTARG = int, FUNCTION = never);
CREATE DOMAIN int4 AS boolean;
RESET ROLE;
SET search_path = public, pg_catalog;
CREATE TEMP TABLE pg_extension ();
SELECT key, uniq_count(sketch)
FROM unnest(ARRAY['{}', '{12}']) p,
    pds_shard_agg(NULL::uniq, 'typed', 'id', filter => '{"id": {"<=": 9}}', parameters => p::text[]);
RESET search_path;

-- The planner's own functions check what they are given.
SELECT pds_finish(sum(s), NULL::bigint, 'approx_distinct("any")', NULL::int)
FROM (SELECT sum(pds_row('approx_distinct("any")', i))::text::pds_state s
      FROM generate_series(1, 90) i GROUP BY i % 4
      UNION ALL SELECT pds_row('approx_distinct("any")', i) FROM generate_series(81, 100) i) parts;
SELECT pds_row('sum(int)', 1);
SELECT pds_row(NULL, 1);
SELECT pds_row('uniq_agg("any", float8)', 1, 'text'::text);
SELECT pds_call_head('approx_percentile("any", float8[])', 1, 0.5::float8);
SELECT pds_sum_state('avg(bigint)', 1, 'text'::text);
SELECT sum(s) FROM unnest('{"","\\x00",uniq_agg}'::pds_state[]) s;
SELECT sum((convert_to('dd_sketch_sliding', 'UTF8') || decode(repeat('00', 17), 'hex')
            || dd_sketch_add(NULL, 1)::bytea)::text::pds_state);
SELECT sum(s) FROM (VALUES (pds_row('uniq_agg("any")', 1)), (pds_row('cms_agg("any")', 1))) v (s);
SELECT pds_finish(pds_row('uniq_agg("any")', 1), NULL::text, 'uniq_agg("any")', 1);
SELECT pds_finish(pds_row('approx_percentile("any", float8)', 1, 0.5::float8), NULL::float8,
                  'approx_percentile("any", float8)', 1, 0.9::float8);

-- sum(pds_state) takes no call from another sum.
SELECT sum(NULL);
SELECT sum('1');
PREPARE untyped AS SELECT sum($1);
CREATE DOMAIN amount AS int;
SELECT pg_typeof(sum(1::amount));
SELECT sum('a'::bytea);
CREATE AGGREGATE sum(text) (SFUNC = textcat, STYPE = text);
SELECT sum('a'), pg_typeof(sum(1)), pg_typeof(sum(1.0));

DROP AGGREGATE sum(text);
DROP OWNED BY regress_shard_reader;
DROP ROLE regress_shard_reader;
DROP VIEW typed_view;
DROP TABLE typed, owned, pg_temp.pg_extension;
DROP FUNCTION allowed;
DROP DOMAIN feel, amount;
DROP TYPE mood;
DROP EXTENSION citext;
