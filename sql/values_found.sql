-- What SQL's = finds among the rows, a sketch of them finds too: by probe, by add and after a merge.
CREATE SCHEMA found;
SET search_path = found, public;
CREATE EXTENSION citext SCHEMA found;
CREATE EXTENSION hstore SCHEMA found;
CREATE DOMAIN reading AS real;
CREATE TYPE point4 AS (name text, x real, y float8);
CREATE TYPE point8 AS (name text, x float8, y real);
CREATE TYPE account AS (n int, email citext);

CREATE FUNCTION outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE query INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;

-- `other` is of the same class in another type, and `probe` equals both values, or else just the first.
CREATE TABLE cases (value text, other text, probe text);
INSERT INTO cases VALUES
    ($$0.1::real$$, $$0.1::float8$$, $$'0.1'$$),
    ($$0.1::float8$$, $$0.2::real$$, $$'0.1'$$),
    ($$0.5::real$$, $$0.5::float8$$, $$'0.5'$$),
    ($$16777217::real$$, $$1e300::float8$$, $$'16777217'$$),
    ($$1e300::float8$$, $$1::real$$, $$'1e300'$$),
    ($$1e-300::float8$$, $$1::real$$, $$'1e-300'$$),
    ($$'(a,0.1,1e300)'::point4$$, $$'(a,1,1)'::point8$$, $$'(a,0.1,1e300)'$$),
    ($$'{1e-300,NULL}'::float8[]$$, $$'{1}'::real[]$$, $$'{1e-300,NULL}'$$),
    ($$0.1::reading$$, $$7::float8$$, $$'0.1'$$),
    ($$'{0.1,0.2}'::real[]$$, $$'{0.1,0.2}'::float8[]$$, $$'{0.1,0.2}'$$),
    ($$'{0.1}'::reading[]$$, $$'{7}'::float8[]$$, $$'{0.1}'$$),
    ($$'(a,0.1,0.1)'::point4$$, $$'(a,0.1,0.1)'::point8$$, $$'(a,0.1,0.1)'$$),
    ($$ROW(1, ARRAY[0.1::real])$$, $$ROW(2, ARRAY[0.1::float8])$$, $$'(1,{0.1})'$$),
    ($$'a'::char(3)$$, $$'b'::text$$, $$'a  '$$),
    ($$'a'::char(3)$$, $$'a '::text$$, $$'a '$$),
    ($$'a '::text$$, $$'b'::char(3)$$, $$'a '$$),
    ($$'a'::char(3)$$, $$'b'::text$$, $$'a '::varchar$$);

SELECT value, other, probe,
    outcome(format('SELECT bloom_agg(%s) @> %s', value, probe)) AS found,
    outcome(format('SELECT bloom_agg(%s) || bloom_agg(%s) @> %s', value, other, probe)) AS merged,
    outcome(format('SELECT bloom_add(bloom_agg(%s), %s) @> %s', other, value, probe)) AS added,
    outcome(format('SELECT bloom_intersection(bloom_agg(%1$s), bloom_agg(%2$s) || bloom_agg(%1$s)) @> %3$s',
                   value, other, probe)) AS intersected,
    outcome(format('SELECT cms_count(cms_agg(%s) || cms_agg(%s), %s)', value, other, probe)) AS counted
FROM cases;

-- In every type that hashes, the literal is no new value, and merging is commutative.
SELECT type, value, probe FROM cases,
    (SELECT typname FROM pg_type WHERE typname IN ('uniq', 'hllpp', 'linear_counter', 'theta', 'bloom', 'cms', 'topk')) t(type),
    LATERAL (SELECT CASE type WHEN 'linear_counter' THEN ', 1000' ELSE '' END) s(size)
WHERE outcome(format('SELECT %1$s_add(a, %4$s) = %1$s_add(a, %2$s) AND (%1$L = ''topk'' OR a || b = b || a)
                      FROM (SELECT %1$s_agg(%2$s%5$s) a, %1$s_agg(%3$s%5$s) b) s',
                     type, value, other, probe, size)) <> 'true';

-- What = tells apart stays apart.
SELECT bloom_agg(0.1::real::float8) @> '0.1' AS float8, bloom_agg(0.1::real) @> 0.1 AS numeric,
       bloom_agg('a'::text) @> 'a ' AS text, bloom_agg('a'::char(3)) || bloom_agg('b'::text) @> 'a '::text AS typed;
SELECT bloom_add_all(bloom_agg(1::real), '{0.1,0.2}') @> 0.2::real AS untyped_array;
SELECT item, item = 0.1::real AS equal FROM topk_items(topk_add(NULL, 0.1::real), 1, NULL::float8);

-- A large filter, which is otherwise read in slices or by the batch.
CREATE TABLE large AS SELECT bloom_agg(i::char(8), 1e6) || bloom_agg('x'::text, 1e6) AS f FROM generate_series(1, 100000) i;
CREATE TABLE padded_ids AS SELECT (i || ' ')::varchar AS id FROM generate_series(1, 20000) i;
SELECT f @> '7 ' AS sliced, (SELECT approx_distinct(length(id)) FROM padded_ids WHERE f @> id) AS lengths FROM large;

-- Only these have notes, and so need format version 2.
SELECT value, outcome(format($$SELECT concat_ws(' ', 'version', get_byte(s::bytea, 1), uniq_info(s) ->> 'narrow',
                                  (SELECT string_agg(key, ' ') FROM jsonb_object_keys(uniq_info(s)) key WHERE key ~ 'stamp'))
                               FROM uniq_add(NULL, %s) s$$, value))
FROM (VALUES ('1'), ('1::float8'), ($$'a'::text$$), ($$'a'::char(2)$$), ('gen_random_uuid()'), ($$ROW(1, ARRAY['a'])$$),
    ('1::real'), ($$'a'::citext$$), ($$''::hstore$$),
    ($$ARRAY['a'::citext]$$), ($$ARRAY[NULL::account]$$), ($$ARRAY[ROW(ROW('a'::citext))]$$),
    ($$ROW(''::hstore, 1::real)$$)) v(value);

-- Stamps are stored, so no release may change them. These are of locale C and of UTF-8.
SELECT uniq_info(uniq_agg('a'::citext)) -> 'database_stamp' AS citext,
       uniq_info(uniq_agg(''::hstore)) -> 'database_stamp' AS hstore,
       uniq_info(uniq_agg(ROW('a'::citext, ''::hstore))) -> 'database_stamp' AS both;

-- An anonymous row that is NULL tells nothing of its fields, and goes with any.
SELECT approx_distinct(ROW(i, CASE WHEN i % 2 = 0 THEN ROW('a'::citext) END)) FROM generate_series(1, 4) i;

-- Filters that 1.0.0 built of 0.1::real and of 'Ab'::citext. They answer, merge, and can be told their type.
CREATE TABLE released AS SELECT
    '\xb40105666c6f61747b14ae47e17a843f0001200101c46bd85518e98e34568c8290'::bloom AS reals,
    '\xb401066369746578747b14ae47e17a843f00012001029c717328c20d33ae53dffa64'::bloom AS names;
SELECT reals @> 0.1::real AS typed, reals @> '0.1' AS literal, bloom_typed(reals, NULL::real) @> '0.1' AS declared,
       reals || bloom_add(NULL, 0.2::real) @> '0.1' AS merged, names @> 'aB' AS citext,
       names || bloom_add(NULL, 'c'::citext) = bloom_add_all(NULL, '{ab,C}'::citext[]) AS stamped
FROM released;

SET client_min_messages = warning;
DROP SCHEMA found CASCADE;
