-- A long tail of values below 2^24.
CREATE TEMP TABLE amounts AS
    SELECT i AS id, (i::int8 * 7919 % 20011 * 811) >> (i % 16) AS v FROM generate_series(1, 20000) i;
CREATE TEMP TABLE built AS SELECT cms_range_agg(v, 24) AS s FROM amounts;
SELECT jsonb_pretty(cms_range_info(s) - 'bytes' - 'epsilon_99'), cms_range_total(s) FROM built;

-- Never under, and over by at most 1% of the rows.
SELECT bool_and(cms_range_count(s, low, high)
                - (SELECT count(*) FROM amounts WHERE v BETWEEN low AND high)
                BETWEEN 0 AND 200) AS within_bound
FROM built, unnest('{0, 1, 77, 1023, 5000, 99999}'::int[]) low,
     unnest('{0, 78, 1024, 12345, 7654321, 16777215}'::int[]) high;
SELECT bool_and(cms_range_quantile(s, q) BETWEEN exact[1] AND exact[2]) AS within_bound
FROM built, unnest('{0.01, 0.1, 0.5, 0.9, 0.99, 1}'::float8[]) q,
     LATERAL (SELECT percentile_disc(ARRAY[q - 0.01, q]) WITHIN GROUP (ORDER BY v) AS exact
              FROM amounts) truth;

-- Few bits are counted exactly.
SELECT cms_range_quantile(cms_range_agg(v % 1000, 10), '{0, 0.3, NULL, 0.5, 1}'::float8[])
           = percentile_disc('{0, 0.3, NULL, 0.5, 1}'::float8[]) WITHIN GROUP (ORDER BY v % 1000)
           AS quantiles,
       cms_range_count(cms_range_agg(v % 1000, 10), 17, 400)
           = count(*) FILTER (WHERE v % 1000 BETWEEN 17 AND 400) AS counts,
       cms_range_info(cms_range_agg(v % 1000, 10)) -> 'error_99' AS error
FROM amounts;

-- The ends of a range may be of any integer type, reversed, or beyond the bits.
SELECT cms_range_count(s, 2::int2, 5::int8) AS types, cms_range_count(s, '5', '5') AS literals,
       cms_range_count(s, 5, 2) AS reversed, cms_range_count(s, -9, 1e18) AS beyond,
       cms_range_count(s, 256, 999) AS outside, cms_range_count(s, NULL, 5) AS "null"
FROM cms_range_add_all(cms_range_empty(8), ARRAY[0, 2, 5, 5, 255]) s;

-- 64 bits hold every bigint.
SELECT cms_range_quantile(s, ARRAY[0, 0.4, 0.6, 1]), cms_range_count(s, -1, 0),
       cms_range_quantile(s, '0.5') AS literal
FROM cms_range_add_all(cms_range_empty(64),
                       '{-9223372036854775808, -1, 0, 9223372036854775807}') s;

SELECT cms_range_count(s, 0, 9), cms_range_quantile(s, 0.5) IS NULL AS one,
       cms_range_quantile(s, ARRAY[0.5]) IS NULL AS several, cms_range_total(s)
FROM (SELECT cms_range_agg(v, 24) FROM amounts WHERE false) sketch(s);

-- Weights and deletions.
SELECT cms_range_weighted_agg(v, n, 24) = (SELECT s FROM built) AS same
FROM (SELECT v, count(*) AS n FROM amounts GROUP BY v) counted;
SELECT cms_range_count(cms_range_add(cms_range_empty(16), 7, 1000), 0, 7);
SELECT cms_range_subtract((SELECT s FROM built), cms_range_agg(v, 24) FILTER (WHERE id > 50))
           = cms_range_agg(v, 24) FILTER (WHERE id <= 50) AS same
FROM amounts;
SELECT cms_range_subtract(s, cms_range_add(cms_range_empty(24), 16777215)) FROM built;
SELECT bool_and(s = cms_range_add_all(cms_range_empty(24, 0.2), list)) AS slides
FROM (SELECT cms_range_agg(v, 24, 0.2) OVER w AS s, array_agg(v) OVER w AS list
      FROM amounts WHERE id <= 200 WINDOW w AS (ORDER BY id ROWS 20 PRECEDING)) frames;

-- Any two errors merge, at the larger; different bits do not.
SELECT cms_range_agg(v, 24) FILTER (WHERE id % 2 = 0)
           || cms_range_agg(v, 24, 0.07, 0.1) FILTER (WHERE id % 2 = 1)
           = cms_range_agg(v, 24, 0.07, 0.1) AS folds
FROM amounts;
SELECT s || cms_range_agg(1, 32) FROM built GROUP BY s;

-- Bad input.
SELECT cms_range_agg(v, 16) FROM (VALUES (65535), (65536)) t(v);
SELECT cms_range_add(cms_range_empty(16), -1);
SELECT cms_range_agg(1.5, 16);
SELECT cms_range_agg(1, 65);
SELECT cms_range_empty(64, 0.0001, 0.01);
SELECT cms_range_quantile(s, 50) FROM built;
SELECT cms_range_quantile(s, ARRAY[0.5, 'NaN']::float8[]) FROM built;
SELECT cms_range_add(s, 1, -1) FROM built;
