-- A small input agrees with the exact aggregates to the last bit.
CREATE TEMP TABLE small AS SELECT (i * i % 1009) / 7::float8 AS x FROM generate_series(1, 300) i;
SELECT bool_and(approx = exact) AS one_call, bool_and(stored = exact) AS stored
FROM generate_series(0, 1, 0.01) q, LATERAL (
    SELECT approx_percentile(x, q) AS approx, t_digest_quantile(t_digest_agg(x), q) AS stored,
           percentile_cont(q) WITHIN GROUP (ORDER BY x) AS exact
    FROM small) answers;
SELECT bool_and(t_digest_cdf(s, x) = share) AS cdf
FROM (SELECT x, cume_dist() OVER (ORDER BY x) AS share FROM small) shares,
     (SELECT t_digest_agg(x) AS s FROM small) digest;

-- Every reader
SELECT t_digest_agg(i) AS s FROM generate_series(1, 10) i \gset
SELECT t_digest_count(s), t_digest_min(s), t_digest_max(s), t_digest_mean(s),
       t_digest_trimmed_mean(s, 0.1, 0.5), t_digest_cdf(s, 3.5), t_digest_cdf(s, ARRAY[0, 3, 10])
FROM CAST(:'s' AS t_digest) s;
SELECT * FROM t_digest_histogram(:'s', 3);
SELECT count(*), sum(count) FROM t_digest_histogram(:'s');
SELECT t_digest_info(:'s');

-- Any numeric type, with no cast
CREATE DOMAIN pg_temp.millis AS integer;
SELECT approx_percentile(i::int2, 0.5) AS int2, approx_percentile(i, 0.5) AS int4,
       approx_percentile(i::int8, 0.5) AS int8, approx_percentile(i::float4, 0.5) AS float4,
       approx_percentile(i::numeric, 0.5) AS numeric, approx_percentile(i::pg_temp.millis, 0.5) AS domain
FROM generate_series(1, 4) i;
SELECT approx_percentile(text '1', 0.5);

-- q as an array of any shape, as NULL, untyped, and as a parameter
SELECT q, approx_percentile(i, q), approx_percentile(i, q, 50) AS compressed,
       t_digest_quantile(t_digest_agg(i), q), percentile_cont(q) WITHIN GROUP (ORDER BY i)
FROM generate_series(0, 8) i,
     (VALUES ('{1,0.25,NULL}'::float8[]), ('{{0,0.5},{0.5,1}}'), ('[0:1]={0,1}'), ('{}'), (NULL)) v (q)
GROUP BY q ORDER BY q;
SELECT approx_percentile(i, '0.25'), approx_percentile(i, '0.25', 50), approx_percentile(i, 1),
       approx_percentile(i, NULL), t_digest_quantile(t_digest_agg(i), '0.25'),
       t_digest_cdf(t_digest_agg(i), '8')
FROM generate_series(0, 8) i;
PREPARE untyped AS SELECT approx_percentile(i, $1), t_digest_quantile(:'s', $2) FROM generate_series(0, 8) i;
EXECUTE untyped('0.5', '1');
DEALLOCATE untyped;
SELECT t_digest_quantile(:'s', '{0.5,0.9}');

-- The other names
SELECT approx_median(i), approx_quantile(i, 0.25), approx_quantile(i, '0.25'), approx_quantile(i, ARRAY[0, 1]),
       approx_median(i) FILTER (WHERE false) AS nothing
FROM generate_series(0, 9) i;
SELECT approx_quantiles(i, 4), approx_quantiles(i * interval '1 s', 1) FROM generate_series(0, 9) i;
SELECT approx_weighted_percentile(v, w::int2, 0.5) AS int2, approx_weighted_percentile(v, w::int8, '0.5') AS int8,
       approx_weighted_percentile(v, w::real, 0.5) AS real, approx_weighted_percentile(v, w::numeric, ARRAY[0.5]) AS numeric
FROM (VALUES (1, 1), (2, 1), (3, 5), (4, 0), (5, NULL)) t (v, w);

-- An untyped literal finds a real, as = does. It finds no float8 that is only close.
SELECT x, t_digest_cdf(t_digest_agg(x), '0.1'), dd_sketch_cdf(dd_sketch_agg(x), '0.1'),
       t_digest_cdf(t_digest_agg(x), '0.100000001'), avg((x <= '0.1')::int)::float8 AS exact
FROM unnest('{0.1,0.10000001}'::real[]) x GROUP BY x ORDER BY x;
SELECT t_digest_cdf(t_digest_agg(0.1::float8 * 3), '0.3'), t_digest_cdf(t_digest_agg(3), '2.99999999'),
       t_digest_cdf(t_digest_agg(1073741824), '1073741823');

-- Nothing
SELECT t_digest_count(s), t_digest_quantile(s, 0.5), t_digest_quantile(s, ARRAY[0.5]), t_digest_cdf(s, 1),
       t_digest_min(s), t_digest_mean(s), (SELECT count(*) FROM t_digest_histogram(s)) AS buckets
FROM t_digest_empty() s;
SELECT approx_percentile(x, 0.5), approx_percentile(x, ARRAY[0.5]) FROM small WHERE false;
SELECT approx_percentile(NULL::int, 0.5), approx_percentile(NULL::int, ARRAY[0.5]);

-- Constant input, and the largest and smallest floats
SELECT x, approx_percentile(x, 0.37) = x AS quantile, t_digest_mean(t_digest_agg(x)) = x AS mean
FROM unnest('{0.1,5e-324,-1.7976931348623157e308}'::float8[]) x, generate_series(1, 20000)
GROUP BY x ORDER BY x;
SELECT t_digest_quantile(s, ARRAY[0, 0.5, 1]), t_digest_mean(s),
       (SELECT array_agg(upper) FROM t_digest_histogram(s, 2)) AS edges
FROM t_digest_add_all(NULL, '{-1.7976931348623157e308,1.7976931348623157e308}'::float8[]) s;

-- NaN and the infinities sort as in SQL.
SELECT t_digest_add_all(NULL, '{NaN,2,Infinity,1,-Infinity}'::numeric[]) AS odd \gset
SELECT t_digest_quantile(s, ARRAY[0, 0.1, 0.25, 0.375, 0.6, 0.75, 1]), t_digest_max(s), t_digest_mean(s),
       t_digest_trimmed_mean(s, 0.2, 0.6), t_digest_cdf(s, 'Infinity')
FROM CAST(:'odd' AS t_digest) s;
SELECT * FROM t_digest_histogram(:'odd', 2);

-- Weights
SELECT t_digest_weighted_agg(i, i % 4) =
       (SELECT t_digest_agg(i) FROM generate_series(1, 50) i, generate_series(1, i % 4)) AS as_repeats
FROM generate_series(1, 50) i;
SELECT t_digest_quantile(s, 0.5), t_digest_cdf(s, 1), t_digest_mean(s), t_digest_count(s)
FROM t_digest_add(t_digest_add(NULL, 1, 0.25), 5, 0.75) s;
SELECT scale, t_digest_quantile(t_digest_weighted_agg(v, w * scale), ARRAY[0.5, 0.59, 0.61])
FROM (VALUES (10, 3), (1000, 2)) t (v, w), unnest('{0.001,0.2,0.75,1e6}'::float8[]) scale GROUP BY 1 ORDER BY 1;
SELECT approx_weighted_percentile(v, 0.1, ARRAY[0.3, 0.5])::numeric(9, 6)[] AS shares,
       approx_weighted_percentile(v, 1000000, ARRAY[0.3, 0.5])::numeric(9, 6)[] AS counts
FROM generate_series(1, 10) v;
SELECT t_digest_count(s), t_digest_weight(s)::real, t_digest_weight(t_digest_empty()) AS empty,
       ARRAY(SELECT weight::real FROM t_digest_weighted_histogram(s, 4)) AS buckets
FROM (SELECT t_digest_weighted_agg(i, 0.001) AS s FROM generate_series(1, 100) i) t;
SELECT t_digest_add(:'s', 99, 0) = :'s' AS zero_adds_nothing;
SELECT t_digest_weighted_agg(1, -1);
SELECT t_digest_weighted_agg(1, 'NaN');
SELECT t_digest_weighted_agg(i, 5e18) FROM generate_series(1, 2) i;

-- Refusals
SELECT approx_percentile(x, 50) FROM small;
SELECT approx_percentile(x, ARRAY[0.5, 'NaN'::float8]) FROM small;
SELECT approx_percentile(i, i / 10.0) FROM generate_series(1, 2) i;
SELECT approx_quantile(i, ARRAY[0.5, i / 10.0]) FROM generate_series(1, 2) i;
SELECT approx_weighted_percentile(i, 1, i / 10.0) FROM generate_series(1, 2) i;
SELECT approx_percentile(i, i, 0.5) FROM generate_series(1, 2) i;
SELECT approx_percentile(i, 0.5, 100 * i) FROM generate_series(1, 2) i;
SELECT t_digest_quantile(t_digest_empty(), -0.1);
SELECT t_digest_trimmed_mean(:'s', 10, 90);
SELECT t_digest_trimmed_mean(:'s', 0.1, 0.1);
SELECT t_digest_histogram(:'s', 0);
SELECT t_digest_agg(x, 0.99) FROM small;

-- Different compressions merge at the lower.
SELECT t_digest_info(t_digest_add(t_digest_empty(20), 1) || :'s'::t_digest) -> 'compression' AS compression;

-- A year of long-tailed latencies, by way of stored digests and by parallel workers
SELECT setseed(0.5);
CREATE TABLE latencies WITH (parallel_workers = 2) AS
SELECT i % 365 AS day, 50 * exp(sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())) AS ms
FROM generate_series(1, 365000) i;
CREATE TEMP TABLE year AS
SELECT t_digest_union_agg(s) AS s FROM (SELECT t_digest_agg(ms) AS s FROM latencies GROUP BY day) days;
SET parallel_setup_cost = 0;
SELECT approx_percentile(ms, ARRAY[0.0001, 0.5, 0.9999]) AS direct FROM latencies \gset
RESET parallel_setup_cost;
SELECT q, abs((SELECT avg((ms <= merged)::int) FROM latencies) - q) <= bound AS merged,
       abs((SELECT avg((ms <= direct)::int) FROM latencies) - q) <= bound AS direct
FROM year, unnest(ARRAY[0.0001, 0.5, 0.9999], ARRAY[10e-6, 1000e-6, 10e-6],
                  t_digest_quantile(s, ARRAY[0.0001, 0.5, 0.9999]), :'direct'::float8[]) u (q, bound, merged, direct);
SELECT pg_column_size(s) <= 4096 AS small, t_digest_count(s),
       abs(t_digest_mean(s) / (SELECT avg(ms) FROM latencies) - 1) < 1e-12 AS mean
FROM year;
DROP TABLE latencies;

-- As a window function
SELECT i, approx_percentile(i * i, 0.5) OVER (ORDER BY i) AS growing,
       approx_percentile(i * i, ARRAY[0, 1]) OVER (ORDER BY i ROWS 1 PRECEDING) AS sliding
FROM generate_series(1, 4) i;
