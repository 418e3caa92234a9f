-- Answers, against the exact ones
CREATE TEMP TABLE filters AS
SELECT capacity, fpp, bloom_agg(i, capacity, fpp) AS f
FROM generate_series(1, 50000) i, (VALUES (50000), (NULL)) c (capacity), (VALUES (0.1), (0.001)) p (fpp)
GROUP BY 1, 2;

SELECT capacity, fpp,
       count(*) FILTER (WHERE i <= 50000 AND NOT f @> i) AS missed,
       count(*) FILTER (WHERE i > 50000 AND bloom_contains(f, i)) <= 200000 * fpp AS keeps_rate
FROM filters, generate_series(1, 250000) i GROUP BY 1, 2 ORDER BY 1, 2;

SELECT capacity, fpp, abs(bloom_count(f) - 50000) < 500 AS counts, bloom_fpp(f) <= fpp AS knows_rate,
       bloom_info(f) ->> 'form' AS form, bloom_info(f) -> 'overfull' AS overfull
FROM filters ORDER BY 1, 2;

SELECT octet_length(f::bytea) * 8 <= 1.15 * capacity * -ln(fpp) / ln(2) ^ 2 AS near_textbook
FROM filters WHERE capacity > 0 AND fpp = 0.001;

SELECT bloom_info(bloom_agg(i, 1000)) - 'present_fpp' AS small FROM generate_series(1, 10) i;
SELECT bloom_info(bloom_agg(i)) - 'present_fpp' AS self_sizing FROM generate_series(1, 10) i;

-- Past its capacity it misses nothing. Past five times its rate, each query warns once.
SELECT bloom_info(f) -> 'overfull' AS overfull, bloom_fpp(f) BETWEEN 0.01 AND 0.05 AS within_five_times,
       bloom_count(f) > 0 AS counted
FROM (SELECT bloom_agg(i, 1000) f FROM generate_series(1, 1400) i) b;
SELECT bool_and(f @> i) AS none_missed, bool_and((bloom_info(f) -> 'overfull')::bool) AS overfull
FROM (SELECT bloom_agg(i, 1000) f FROM generate_series(1, 2000) i) b, generate_series(1, 2000) i;

\set VERBOSITY terse
CREATE TEMP TABLE parts AS SELECT i % 10 AS part, bloom_agg(i, 1000) AS f FROM generate_series(1, 10000) i GROUP BY 1;
CREATE TEMP TABLE overfull AS SELECT bloom_union_agg(f) AS f FROM parts, generate_series(1, 2) copy WHERE part < 5 GROUP BY copy;
SELECT count(bloom_count(f)) AS counting FROM overfull;
SELECT count(a.f || b.f) AS merging FROM parts a, parts b WHERE a.part = 0 AND b.part = 1;
SELECT count(bloom_add(f, 0)) AS adding FROM overfull;
SELECT count(bloom_add_all(f, array(SELECT generate_series(-1000, 0)))) AS adding_many FROM parts WHERE part = 0;
SELECT count(bloom_intersection(f, f)) AS intersecting FROM overfull;
SELECT bloom_count(bloom_agg(i, 1000)) > 0 AS building_and_counting FROM generate_series(1, 100000) i;
SELECT bloom_fpp(bloom_agg(i, 1000, 0.3)) AS however_loose FROM generate_series(1, 100000) i;
SELECT bool_or(f @> 1) AS probing_is_quiet, min(bloom_fpp(f)) > 0.05 AS so_is_asking FROM overfull;
\set VERBOSITY default

-- Untyped literals and parameters, and values of other types
CREATE TEMP TABLE few AS
SELECT bloom_agg(i) AS numbers, bloom_agg('n' || i, 100) AS names, bloom_agg(i / 10::float8) AS floats,
       bloom_agg(date '2024-01-01' + i) AS days
FROM generate_series(1, 50) i;
SELECT numbers @> '42', numbers @> 42.0, numbers @> 42::int2, numbers @> '51', names @> 'n7',
       names @> 'n7'::varchar, floats @> 0.1, days @> '2024-01-02', numbers @> NULL
FROM few;
PREPARE probe AS SELECT numbers @> $1 AS operator, bloom_contains(numbers, $2) AS function FROM few;
EXECUTE probe('42', '51');
DEALLOCATE probe;
SELECT numbers @> 'n7' FROM few;
SELECT numbers @> '42'::text FROM few;
SELECT bloom_empty() @> 1, bloom_empty(10) @> 'a', bloom_count(bloom_empty()), bloom_fpp(bloom_empty());

-- Unions
SELECT (SELECT bloom_agg(i, 60000) FROM generate_series(1, 9000) i) ||
       (SELECT bloom_agg(i, 10000) FROM generate_series(8000, 10000) i) =
       (SELECT bloom_agg(i, 10000) FROM generate_series(1, 10000) i) AS folds;

CREATE TEMP TABLE year AS
SELECT bloom_union_agg(f) AS f
FROM (SELECT bloom_agg(i) f FROM generate_series(0, 364999) i GROUP BY i / 1000) days;
SELECT count(*) FILTER (WHERE i < 365000 AND NOT f @> i) AS missed,
       count(*) FILTER (WHERE i >= 365000 AND f @> i) <= 1350 AS keeps_rate
FROM year, generate_series(0, 499999) i;

-- Growth by bloom_add_all
WITH RECURSIVE grown (n, f) AS (
    SELECT 200, bloom_add_all(bloom_empty(), array(SELECT generate_series(1, 200)))
    UNION ALL
    SELECT 2 * n, bloom_add_all(f, array(SELECT generate_series(n + 1, 2 * n))) FROM grown WHERE n < 200000
)
SELECT n, bloom_fpp(f) <= 0.01 AS keeps_rate, abs(bloom_count(f) - n) < 10 AS counts,
       (SELECT bool_and(f @> i) FROM generate_series(1, n) i) AS none_missed
FROM grown WHERE n > 200000;

-- Intersections
SELECT capacity, bool_and(f @> i) FILTER (WHERE i BETWEEN 4001 AND 5000) AS has_shared,
       count(*) FILTER (WHERE f @> i) < 1080 + 4 * sqrt(80) AS few_others
FROM (VALUES (5000), (NULL)) c (capacity),
     LATERAL (SELECT bloom_intersection(bloom_agg(i, capacity) FILTER (WHERE i <= 5000),
                                        bloom_agg(i, capacity) FILTER (WHERE i > 4000)) f
              FROM generate_series(1, 9000) i) shared,
     generate_series(1, 9000) i
GROUP BY 1 ORDER BY 1;
SELECT bool_and(bloom_intersection(f, bloom_empty()) = bloom_empty()
                AND bloom_count(bloom_intersection(bloom_empty(7), f)) = 0) AS with_empty
FROM filters;

-- What does not go together
SELECT bloom_add(bloom_empty(3000), 1) || bloom_add(bloom_empty(2000), 1);
SELECT bloom_add(bloom_empty(3000), 1) || bloom_add(bloom_empty(3000, 0.001), 1);
SELECT bloom_add(bloom_empty(), 1) || bloom_add(bloom_empty(3000), 1);
SELECT bloom_intersection(bloom_add(bloom_empty(3000), 1), bloom_add(bloom_empty(), 1));
SELECT bloom_intersection(numbers, floats) FROM few;

-- Parameters
SELECT bloom_agg(1, 0);
SELECT bloom_agg(1, 0.01, 1000);
SELECT bloom_agg(1, 1000, 5);
SELECT bloom_agg(1, 1000, 'NaN');
SELECT bloom_agg(1, 1000, NULL);
SELECT bloom_agg(1, 1e10);
