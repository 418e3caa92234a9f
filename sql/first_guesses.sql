-- What a user of another system types first. Each works, or its error names a call that does.
CREATE SCHEMA guesses;
SET search_path = guesses, public;
CREATE TABLE e AS
SELECT i % 300 AS user_id, '/p/' || 100 / (1 + i % 100) AS page, i % 101 AS ms, i % 3 AS day
FROM generate_series(1, 3030) i;
CREATE TABLE d AS
SELECT day, uniq_agg(user_id) AS users, bloom_agg(page) AS seen, cms_agg(page) AS views, t_digest_agg(ms) AS ms
FROM e GROUP BY day;

-- Familiar names, each beside the exact answer.
SELECT approx_count_distinct(user_id), count(DISTINCT user_id),
       approx_distinct((day, page)), count(DISTINCT (day, page)) FROM e;
SELECT approx_median(ms), approx_quantile(ms, 0.95), approx_quantiles(ms, 4), approx_weighted_percentile(ms, 2, 0.5) FROM e;
SELECT percentile_cont(ARRAY[0, 0.25, 0.5, 0.75, 0.95, 1]) WITHIN GROUP (ORDER BY ms) FROM e;
SELECT approx_percentile(ms * interval '1 ms', 0.5) = interval '50 ms' AS interval,
       approx_percentile(ms::money, 0.5) = 50::money AS money FROM e;
SELECT approx_top_k(page, 2), approx_top_count(page, 1), approx_top_sum(page, ms, 1) FROM e;
SELECT page, count(*), sum(ms) FROM e GROUP BY 1 ORDER BY 2 DESC LIMIT 2;

-- The sum of a bigint is numeric.
SELECT topk_total(topk_weighted_agg(page, n)), cms_total(cms_weighted_agg(page, n)), sum(n)
FROM (SELECT page, sum(ms::bigint) AS n FROM e GROUP BY 1) s;

SELECT approx_top_sum(page, ms::float8, 1) = approx_top_sum(page, ms, 1) AS float8,
       cms_weighted_agg(page, ms::real) = cms_weighted_agg(page, ms) AS real FROM e;
SELECT cms_add(NULL, 1, 'NaN'::float8);
SELECT cms_add(NULL, 1, 2::float8 ^ 63);
SELECT cms_add(NULL, 1, 0.1::real);

-- DISTINCT compares every argument, whatever helper type it has.
SELECT theta_agg(DISTINCT day, 12, 'datasketches') = theta_agg(day, 12, 'datasketches') AS with_option,
       approx_percentile(DISTINCT ms / 100, '0.5') AS with_literal,
       topk_total(topk_weighted_agg(DISTINCT day, 2.0)) AS with_weight FROM e;

-- Sketches sort.
SELECT d.day, uniq_count(d.users), count(DISTINCT user_id) FROM d JOIN e USING (day) GROUP BY d.day, d.users ORDER BY 1;
SELECT count(*), count(DISTINCT users) FROM (SELECT DISTINCT * FROM d ORDER BY 1, 2) s;

-- Drivers: a parameter that is used twice, and a number that comes untyped.
PREPARE a AS SELECT bool_or(seen @> $1 AND EXISTS (SELECT FROM e WHERE page = $1)) FROM d;
EXECUTE a('/p/1');
PREPARE b AS SELECT $1::text AS page, sum(cms_count(views, $1)) FROM d;
EXECUTE b('/p/1');
CREATE TABLE app (u uniq NOT NULL DEFAULT uniq_typed(uniq_empty(), NULL::bigint));
INSERT INTO app DEFAULT VALUES;
UPDATE app SET u = uniq_add(u, '42');
SELECT day, uniq_count(u || users) FROM app, d ORDER BY 1;

-- The guess fails, its hint has the word, and the call that follows the hint gives the answer.
CREATE FUNCTION follow(guess text, word text, call text, OUT hinted boolean, OUT answer text) LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE 'SELECT ' || call INTO answer;
    EXECUTE 'SELECT ' || guess;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    hinted := strpos(hint, word) > 0;
END $$;
SELECT guess, followed.* FROM (VALUES
    ('uniq_add(users, ARRAY[1, 2, 3]) FROM d', 'uniq_add_all',
     'uniq_count(uniq_add_all(users, ARRAY[1, 2, 3])) FROM d WHERE day = 0'),
    ('t_digest_add(ms, ARRAY[1, 2]) FROM d', 't_digest_add_all',
     't_digest_count(t_digest_add_all(ms, ARRAY[1, 2])) FROM d WHERE day = 0'),
    ($$theta_add(theta_empty(12, 'datasketches'), ARRAY['a', 'b'])$$, 'theta_add_all',
     $$theta_count(theta_add_all(theta_empty(12, 'datasketches'), ARRAY['a', 'b']))$$),
    ('approx_distinct(users) FROM d', 'uniq_union_agg', 'uniq_count(uniq_union_agg(users)) FROM d'),
    ('approx_distinct(to_json(day)) FROM e', 'jsonb', 'approx_distinct(to_json(day)::jsonb) FROM e'),
    ('approx_percentile(ms, 95) FROM e', '0.95', 'approx_percentile(ms, 0.95) FROM e'),
    ('approx_percentile(ms, day + 1, 0.5) FROM e', 'approx_weighted_percentile',
     'approx_weighted_percentile(ms, day + 1, 0.5) FROM e'),
    ('t_digest_agg(ms, day + 10) FROM e', 't_digest_weighted_agg',
     't_digest_count(t_digest_weighted_agg(ms, day + 10)) FROM e'),
    ('approx_top_k(1, user_id + 1) FROM e', 'value first', 'approx_top_k(ms / 100, 1) FROM e'),
    ('topk_weighted_agg(page, ms, day + 5) FROM e', 'after the value and the weight',
     'topk_total(topk_weighted_agg(page, ms, 5)) FROM e'),
    ('approx_top_sum(page, ms / 2::float8, 1) FROM e', 'Round',
     $$approx_top_sum(page, round(ms / 2::float8), 1) -> 0 -> 'item' FROM e$$),
    ($$theta_from_datasketches('01030300003ACC9315F97DCBBD86A105')$$, $$decode(text, 'hex')$$,
     $$theta_count(theta_from_datasketches(decode('01030300003ACC9315F97DCBBD86A105', 'hex')))$$),
    ('topk_agg(page, day + 1) FROM e', 'topk_weighted_agg', 'topk_total(topk_weighted_agg(page, day + 1)) FROM e')
) v(guess, word, call), follow(guess, word, call) followed;

-- PostgreSQL has no array of arrays for approx_top_k to return.
SELECT approx_top_k(ARRAY[page, 'x'], 1) FROM e;
SELECT approx_top_count(ARRAY[page, 'x'], 1) -> 0 -> 'item' AS item FROM e;

-- An aggregate with the signature of TimescaleDB Toolkit's, in a schema of its own.
CREATE AGGREGATE approx_count_distinct(anyelement) (SFUNC = int8inc_any, STYPE = bigint, INITCOND = 0);
\set VERBOSITY sqlstate
SELECT approx_count_distinct(user_id) FROM e;
SELECT public.approx_count_distinct(user_id) AS ours, guesses.approx_count_distinct(user_id) AS theirs FROM e;

SET client_min_messages = warning;
DROP SCHEMA guesses CASCADE;
