-- Against the exact count: equal while sparse, then within four standard errors.
SELECT n, hllpp_info(s)->>'form' AS form, hllpp_count(s) = n OR n > 1000 AS exact_if_small,
       abs(hllpp_count(s) - n) <= 4 * 1.04 / 128 * n AS close,
       (SELECT n BETWEEN lower AND upper AND estimate = hllpp_count(s)
        FROM hllpp_bounds(s, 0.9999)) AS bounded
FROM unnest(ARRAY[0, 1, 100, 1000, 2048, 2100, 8192, 41000, 82000]) n,
     LATERAL (SELECT hllpp_agg(i) AS s FROM generate_series(1, n) i) built;

CREATE TEMP TABLE numbers AS SELECT i FROM generate_series(1, 50000) i;

SELECT estimator, abs(hllpp_count(s, estimator) / 50000.0 - 1) < 4 * constant / 32 AS close,
       hllpp_count(hllpp_empty(), estimator) AS of_nothing
FROM (SELECT hllpp_agg(i, 10) AS s FROM numbers) built,
     (VALUES ('ertl', 1.04), ('LogLog', 1.30), ('superloglog', 1.10), ('HyperLogLog', 1.04))
         AS estimators(estimator, constant);
SELECT hllpp_count(hllpp_empty(), 'best');
SELECT hllpp_bounds(hllpp_empty(), 95);

-- Merges and column types fold exactly.
SELECT family,
       hllpp_agg(i, 14, family) FILTER (WHERE i <= 300) || hllpp_agg(i, 9, family) FILTER (WHERE i > 200)
           = hllpp_agg(i, 9, family) AS merges,
       hllpp_agg(i, 14, family)::hllpp(8) = hllpp_agg(i, 8, family) AS folds
FROM numbers, unnest(ARRAY['pds', 'postgresql-hll', 'redis']) family
WHERE i <= 5000 GROUP BY family ORDER BY family;
SELECT hllpp_agg(1, 10)::hllpp(12);

SELECT hllpp_agg(1, 3);
SELECT hllpp_agg(1, 0.01);
SELECT hllpp_agg(1, 11, 'hll');
SELECT hllpp_agg(i, 11, CASE WHEN i < 3 THEN 'pds' ELSE 'redis' END) FROM numbers;

-- Families do not mix, except for an empty sketch.
SELECT hllpp_agg(1) || hllpp_agg('a'::text, 14, 'Redis');
SELECT hllpp_agg(1, 14, 'redis') || hllpp_agg(1, 14, 'postgresql_hll');
SELECT hllpp_info(hllpp_empty() || hllpp_agg(1, 14, 'redis'))->>'family' AS family;

-- Which of 42 as integer, as bigint and as text are one value.
SELECT family, hllpp_count(hllpp_add(hllpp_agg(42, 14, family), 42::bigint)) AS with_bigint
FROM unnest(ARRAY['pds', 'postgresql-hll', 'redis']) family GROUP BY family ORDER BY family;
SELECT hllpp_count(hllpp_add(hllpp_add(hllpp_agg(42, 14, 'redis'), '42'::text), '42'));
SELECT hllpp_add(hllpp_agg(42, 14, 'postgresql-hll'), '42'::text);
SELECT hllpp_add(hllpp_agg(42, 14, 'postgresql-hll'), '42');
SELECT hllpp_count(hllpp_add_all(hllpp_agg('a'::text, 14, 'postgresql-hll'), '{a,b}'));

-- No setting changes the text that the family 'redis' hashes.
SET TimeZone = 'Asia/Tokyo';
SET DateStyle = 'German';
SELECT hllpp_agg(timestamptz '2024-03-01 09:00+09', 14, 'redis')
           = hllpp_agg('2024-03-01 00:00:00+00'::text, 14, 'redis') AS same;
RESET ALL;
