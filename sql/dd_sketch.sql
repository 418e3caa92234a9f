-- Every quantile is within the error of percentile_disc, for both signs and zero.
SELECT setseed(0.5);
CREATE TEMP TABLE t AS
SELECT i, sign(i % 7 - 1) * exp(3 * sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())) AS x
FROM generate_series(1, 20000) i;
SELECT error, bool_and(abs(found - exact) <= error * abs(exact)) AS within
FROM unnest('{0.1,0.01,0.001}'::float8[]) error, (SELECT array_agg(i / 1000::float8) FROM generate_series(0, 1000) i) a (qs),
     LATERAL (SELECT dd_sketch_quantile(dd_sketch_agg(x, error), qs), percentile_disc(qs) WITHIN GROUP (ORDER BY x) FROM t) r (f, e),
     unnest(f, e) u (found, exact)
GROUP BY error ORDER BY error;

-- Every reader
SELECT dd_sketch_agg(i) AS s FROM generate_series(1, 10) i \gset
SELECT dd_sketch_count(s), dd_sketch_min(s), dd_sketch_max(s), dd_sketch_mean(s)::numeric(9, 3),
       dd_sketch_quantile(s, '0.5')::numeric(9, 3), dd_sketch_cdf(s, 3), dd_sketch_cdf(s, ARRAY[0, 3.5, 10])
FROM CAST(:'s' AS dd_sketch) s;
SELECT * FROM dd_sketch_histogram(:'s', 3);
SELECT dd_sketch_info(:'s') - 'relative_error' AS info, (dd_sketch_info(:'s') -> 'relative_error')::numeric(9, 5);
SELECT dd_sketch_count(s), dd_sketch_quantile(s, 0.5), dd_sketch_cdf(s, 1), dd_sketch_min(s), dd_sketch_mean(s),
       (SELECT count(*) FROM dd_sketch_histogram(s)) AS buckets
FROM dd_sketch_empty() s;

-- NaN and the infinities sort as in SQL.
SELECT dd_sketch_add_all(NULL, '{NaN,2,Infinity,-0,-Infinity}'::float8[]) AS odd \gset
SELECT dd_sketch_quantile(s, ARRAY[0.2, 0.4, 0.6, 0.8, 1]), dd_sketch_mean(s),
       dd_sketch_cdf(s, '{-Infinity,0,Infinity,NaN}'::float8[])
FROM CAST(:'odd' AS dd_sketch) s;
SELECT * FROM dd_sketch_histogram(:'odd', 2);

-- Weights of any number type, if they are whole
SELECT dd_sketch_weighted_agg(i, i % 4) = r AS integer, dd_sketch_weighted_agg(i, i % 4 * 1.0) = r AS numeric
FROM generate_series(1, 50) i, (SELECT dd_sketch_agg(i) FROM generate_series(1, 50) i, generate_series(1, i % 4)) q (r)
GROUP BY r;
SELECT dd_sketch_weighted_agg(1, 0.5);
SELECT dd_sketch_add(NULL, 1, -1);
SELECT dd_sketch_weighted_agg(i, 5e18) FROM generate_series(1, 2) i;
SELECT dd_sketch_agg(1, 1);

-- Different errors merge exactly, and too many buckets halve the resolution.
SELECT dd_sketch_agg(x, 0.001) FILTER (WHERE i < 500) || dd_sketch_agg(x, 0.05) FILTER (WHERE i >= 500)
       = dd_sketch_agg(x, 0.05) AS coarser FROM t;
SELECT n, info -> 'buckets' AS buckets, (info -> 'relative_error')::numeric(9, 5) AS error
FROM generate_series(16384, 16385) n,
     LATERAL (SELECT dd_sketch_info(dd_sketch_agg(2 ^ ((i - 0.5) / 64)::float8)) FROM generate_series(1, n) i) q (info);

-- Subtraction is exact, but for an end that goes with it.
SELECT dd_sketch_subtract(dd_sketch_agg(x), dd_sketch_agg(x) FILTER (WHERE abs(x) < 5))
       = dd_sketch_agg(x) FILTER (WHERE abs(x) >= 5) AS exact,
       dd_sketch_subtract(dd_sketch_agg(x), dd_sketch_agg(x)) = dd_sketch_empty() AS all
FROM t;
SELECT dd_sketch_count(s), dd_sketch_min(s), dd_sketch_max(s)::numeric(9, 3), dd_sketch_info(s) -> 'exact_ends' AS exact_ends
FROM dd_sketch_subtract(:'s', dd_sketch_add(NULL, 10)) s;
SELECT dd_sketch_subtract(:'s', dd_sketch_add(NULL, 11));

-- A sliding frame has the bytes of a group, with NULLs and weights too.
SELECT bool_and(plain = (SELECT dd_sketch_agg(nullif(x, 0), 0.02) FROM t WHERE i BETWEEN w.i - 8 AND w.i - 3)) AS plain,
       bool_and(weighted = (SELECT dd_sketch_weighted_agg(x, i % 3, 0.02) FROM t WHERE i BETWEEN w.i - 8 AND w.i - 3)) AS weighted
FROM (SELECT i, dd_sketch_agg(nullif(x, 0), 0.02) OVER f AS plain, dd_sketch_weighted_agg(x, i % 3, 0.02) OVER f AS weighted
      FROM t WHERE i <= 60 WINDOW f AS (ORDER BY i ROWS BETWEEN 8 PRECEDING AND 3 PRECEDING)) w;

-- Each row enters once and leaves once, even where it takes the minimum with it.
CREATE TEMP SEQUENCE evaluations;
CREATE FUNCTION pg_temp.counted(x int) RETURNS int LANGUAGE plpgsql STABLE AS $$
BEGIN
    PERFORM nextval('evaluations');
    RETURN x;
END $$;
SELECT bool_and(dd_sketch_min(s) = greatest(i - 99, 1)) AS exact_minimum
FROM (SELECT i, dd_sketch_agg(pg_temp.counted(i)) OVER (ORDER BY i ROWS 99 PRECEDING) AS s FROM t WHERE i <= 1000) w;
SELECT currval('evaluations');

-- So does a frame of sketches: with NULLs, empty ones, other errors, and imports that lack their ends.
CREATE TEMP TABLE hours AS
SELECT h, CASE WHEN h % 11 = 0 THEN NULL
               WHEN h % 13 = 0 OR h BETWEEN 50 AND 56 THEN dd_sketch_empty(h / 500.0)
               WHEN h % 7 = 0 THEN dd_sketch_from_otel(dd_sketch_to_otel(s) - 'min' - 'max' || '{"zeroThreshold": 1e-9}')
               WHEN h = 30 THEN dd_sketch_add(NULL, 'NaN')
               WHEN h % 17 = 0 THEN s || dd_sketch_agg(1, 0.1) ELSE s END AS s
FROM (SELECT i / 20, dd_sketch_agg(round(x)) FROM t WHERE i < 2000 GROUP BY 1) q (h, s) GROUP BY h, s;
SELECT count(*), bool_and(s = (SELECT dd_sketch_union_agg(s ORDER BY h) FROM hours WHERE h BETWEEN w.h - 4 AND w.h)) AS same
FROM (SELECT h, dd_sketch_union_agg(s) OVER (ORDER BY h RANGE 4 PRECEDING) AS s FROM hours) w;
SELECT max(dd_sketch_count(s)), currval('evaluations') - 1900 AS evaluations
FROM (SELECT dd_sketch_union_agg(dd_sketch_add(NULL, pg_temp.counted(i))) OVER (ORDER BY i ROWS 99 PRECEDING) AS s
      FROM t WHERE i <= 1000 ORDER BY i DESC LIMIT 1) w GROUP BY 2;
-- A halved resolution comes back when the sketch that caused it leaves.
SELECT h, dd_sketch_info(dd_sketch_union_agg(s) OVER (ORDER BY h ROWS 1 PRECEDING)) -> 'scale' AS scale
FROM (SELECT h, dd_sketch_agg(2 ^ (200 * h + (i - 0.5::float8) / 64))
      FROM generate_series(1, 4) h, generate_series(1, CASE WHEN h < 3 THEN 9000 ELSE 1 END) i GROUP BY h) q (h, s);
