-- T_typed fixes the class of a sketch before it has values, so that untyped ones are read as meant.
CREATE SCHEMA typed;
SET search_path = typed, public;
CREATE EXTENSION citext SCHEMA typed;
CREATE EXTENSION hstore SCHEMA typed;
CREATE TYPE mood AS ENUM ('ok');
CREATE TYPE visit AS (who citext, score real);
CREATE DOMAIN id AS bigint NOT NULL;

CREATE FUNCTION outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE 'SELECT ' || query INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END $$;

CREATE TABLE hashed (type, empty) AS VALUES
    ('uniq', '()'), ('hllpp', '()'), ('linear_counter', '(100)'), ('theta', '()'), ('bloom', '()'),
    ('cms', '()'), ('topk', '()');
CREATE TABLE samples (sample, literal) AS VALUES
    ('smallint', '42'), ('bigint', '42'), ('numeric', '4.2'), ('real', '0.1'), ('float8', '0.1'),
    ('text', 'a '), ('char(3)', 'a '), ('citext', 'Ab'), ('mood', 'ok'), ('boolean', 't'), ('bytea', '\x00'),
    ('uuid', 'a0eebc999c0b4ef8bb6d6bb9bd380a11'), ('date', '2024-03-01'), ('timestamptz', '2024-03-01 10:00Z'),
    ('interval', '1 day'), ('inet', '::1'), ('jsonb', '{"a": 1}'), ('hstore', 'a=>1'), ('regtype', 'int4'),
    ('real[]', '{0.1}'), ('int8range', '[1,2]'), ('datemultirange', '{[2024-03-01,)}'), ('visit', '(Ab,0.1)');

-- A declared sketch takes the literal as an undeclared one takes the typed value, and merges alike.
SELECT count(*) AS tried, string_agg(concat_ws(' ', type, sample, same), E'\n') FILTER (WHERE same <> 'true') AS wrong
FROM hashed, samples, outcome(format(
    '%1$s_add(declared, %4$L) = whole AND declared || whole = whole AND whole || declared = whole
     FROM %1$s_typed(%1$s_empty%2$s, NULL::%3$s) declared, %1$s_add(%1$s_empty%2$s, %4$L::%3$s) whole',
    type, empty, sample, literal)) same;

-- It refuses another class while it is still empty, also after a union and after adding nothing.
SELECT DISTINCT replace(outcome(replace(replace(use, 'T', type), 'S', format('%s_typed(%1$s_empty%s, 0)', type, empty))),
                        type, 'T')
FROM (TABLE hashed UNION VALUES ('t_digest', '()'), ('dd_sketch', '()')) types, unnest(ARRAY[
    $$T_add(S, current_date)$$, $$T_add(S || S, current_date)$$, $$T_add(T_add_all(S, '{}'), current_date)$$,
    $$T_add(T_union_agg(S), current_date)$$, $$T_typed(S, current_date)$$]) use
UNION ALL SELECT outcome('uniq_typed(NULL, 0) || uniq_agg(current_date)')
UNION ALL SELECT outcome('uniq_typed(uniq_agg(1), current_date)');

-- The column of an application that sends numbers untyped.
CREATE TABLE app (users uniq(12) NOT NULL DEFAULT uniq_typed(uniq_empty(), NULL::bigint));
INSERT INTO app DEFAULT VALUES;
UPDATE app SET users = uniq_add(users, '42');
SELECT uniq_count(users || (SELECT uniq_agg(i) FROM generate_series(1, 50) i)) FROM app;

SELECT example, outcome(format($$uniq_info(uniq_typed(NULL, %s)) ->> 'class'$$, example)) FROM (VALUES
    ('1::id'), ('NULL::visit'), ('ROW(NULL::bigint, NULL::text)'), ('NULL::record'), ('NULL::visit[]'),
    ('NULL::record[]'), ('NULL::json'), ('uniq_empty()')) v(example);

-- The types that do not hash.
SELECT q_digest_add(q_digest_typed(q_digest_empty(), NULL::int), '42') = q_digest_agg(42) AS q_digest,
       cms_range_add(cms_range_typed(cms_range_empty(8), NULL::int), '42') = cms_range_agg(42, 8) AS cms_range,
       t_digest_add(t_digest_typed(NULL, NULL::interval), '2 s') = t_digest_agg(interval '2 s') AS t_digest,
       dd_sketch_add(dd_sketch_typed(NULL, NULL::float8), '4.2') = dd_sketch_agg(4.2) AS dd_sketch;

-- Other systems' families. To postgresql-hll the width of a number matters too.
SELECT family, sample, outcome(format(
    'hllpp_count(hllpp_add(hllpp_typed(hllpp_empty(11, %1$L), NULL::%2$s), %3$L) || hllpp_agg(%3$L::%2$s, 11, %1$L))',
    family, sample, literal))
FROM unnest('{postgresql-hll,redis,datasketches}'::text[]) family, samples
WHERE sample IN ('smallint', 'bigint', 'numeric', 'real', 'float8', 'text', 'bytea', 'uuid', 'date');
CREATE TABLE wide AS SELECT hllpp_typed(hllpp_empty(11, 'postgresql-hll'), NULL::bigint) AS s;
SELECT hllpp_count(hllpp_add_all(hllpp_add(hllpp_add(s, 42), 42.0), '{42}')
                   || hllpp_add(hllpp_empty(11, 'postgresql-hll'), 42::bigint)) FROM wide;
SELECT s || hllpp_typed(hllpp_empty(11, 'postgresql-hll'), NULL::integer) FROM wide;
SELECT hllpp_add(hllpp_typed(hllpp_empty(14, 'redis'), NULL::bigint), current_date);
-- An import does not know its class until it is told.
SELECT hllpp_count(hllpp_add(hllpp_typed(hllpp_from_postgresql_hll(hllpp_to_postgresql_hll(
           hllpp_agg(42::bigint, 11, 'postgresql-hll'))), NULL::bigint), '42'));

-- An array that is meant as its elements.
SELECT uniq_add(uniq_agg(1), ARRAY[1, 2]);
SELECT cms_add(cms_agg(0.5::float8), ARRAY[1, 2], 3);
SELECT topk_add(topk_agg(ROW(1)), ARRAY[ROW(1)]);
SELECT bloom_add(bloom_agg(1), '{1,2}');
SELECT t_digest_add(t_digest_agg(1), '{1,2}');
SELECT uniq_add(uniq_agg(1), ARRAY['a']);

SET client_min_messages = warning;
DROP SCHEMA typed CASCADE;
