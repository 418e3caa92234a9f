-- Numeric weights, and counts that are scaled.
CREATE TEMP TABLE sums AS
    SELECT k, sum(i::bigint) AS n FROM generate_series(1, 40) k, generate_series(1, 200 / k) i GROUP BY k;

-- A whole numeric is the same as its bigint.
SELECT min(pg_typeof(n)::text) AS weight,
       cms_weighted_agg(k, n) = cms_weighted_agg(k, n::bigint) AS cms,
       cms_weighted_agg(k, n, 0.1, 0.1) = cms_weighted_agg(k, n::bigint, 0.1, 0.1) AS sized,
       cms_range_weighted_agg(k, n, 8) = cms_range_weighted_agg(k, n::bigint, 8) AS cms_range,
       topk_weighted_agg(k, n) = topk_weighted_agg(k, n::bigint) AS topk,
       topk_weighted_agg(k, n, 5) = topk_weighted_agg(k, n::bigint, 5) AS sized,
       approx_top_sum(k, n, 5) = approx_top_sum(k, n::bigint, 5) AS top_sum,
       approx_top_sum(k, n, 5, 50) = approx_top_sum(k, n::int, 5, 50) AS sized
FROM sums;
SELECT cms_add(NULL, 'a', 3.00) = cms_add(NULL, 'a', 3) AS cms,
       cms_range_add(NULL, 7, 3.00) = cms_range_add(NULL, 7, 3) AS cms_range,
       topk_add(NULL, 7, 3.00) = topk_add(NULL, 7, 3) AS topk;
SELECT bool_and(same) AS sliding
FROM (SELECT cms_weighted_agg(k, n) OVER w = cms_weighted_agg(k, n::bigint) OVER w AS same
      FROM sums WINDOW w AS (ORDER BY k ROWS 3 PRECEDING)) t;

-- Any other is an error.
SELECT cms_weighted_agg(k, n + 0.5) FROM sums WHERE k = 1;
\set VERBOSITY terse
SELECT cms_range_weighted_agg(1, 0.5, 8);
SELECT topk_weighted_agg(1, 1.5);
SELECT approx_top_sum(1, 1.5, 3);
SELECT cms_add(NULL, 1, 'NaN'::numeric);
SELECT cms_range_add(NULL, 1, 2.5);
SELECT topk_add(NULL, 1, 1e19);
SELECT topk_add(NULL, 1, -1.0);
\set VERBOSITY default

-- Scaled bounds hold the scaled counts, and are tight.
CREATE TEMP TABLE whole AS
    SELECT cms_weighted_agg(k, n) AS c, topk_weighted_agg(k, n) AS t, topk_weighted_agg(k, n, 10) AS ten FROM sums;
SELECT f, bool_and(cms_count(cms_scale(c, f), k) = ceil(n * f)) AS cms,
       min(cms_total(cms_scale(c, f))) - sum(n * f) BETWEEN -0.5 AND 0.51 AS cms_total,
       bool_and((lower, upper) = (floor(n * f), ceil(n * f))) AS topk,
       min(topk_total(topk_scale(t, f))) = round(sum(n * f)) AS topk_total,
       bool_and(k <= 10 OR n * f <= (topk_info(topk_scale(ten, f)) ->> 'error')::int) AS missing
FROM whole, unnest('{0.0001, 0.07, 0.1, 0.5, 0.999, 1, 2.5}'::numeric[]) f,
     topk_items(topk_scale(t, f), 40, NULL::int) JOIN sums ON item = k
GROUP BY f ORDER BY f;

-- Whole results are plain sketches, in the first format version.
SELECT cms_scale(c, 1) = c AND topk_scale(ten, 1) = ten AS one,
       cms_scale(c, 2) = c || c AND topk_scale(ten, 2) = ten || ten AS two,
       cms_scale(cms_scale(c, 0.25), 4) = c AND topk_scale(topk_scale(t, 0.25), 4) = t AS back,
       cms_scale(c, 0.5) || cms_scale(c, 0.5) = c AS halves,
       cms_subtract(c, cms_scale(c, 0.5)) = cms_scale(c, 0.5) AS half_left,
       cms_subtract(cms_scale(c, 1.5), c) = cms_scale(c, 0.5) AS half_over,
       cms_scale(c, 0) = cms_empty() AND topk_scale(ten, 0) = topk_empty(10) AS zero,
       get_byte(cms_scale(c, 0.5)::bytea, 1) AS version_with_fractions
FROM whole;

-- Fractions are kept through adds, merges and products.
SELECT cms_count(c, 'a'), cms_count(c, 'a', 'mean_min'), cms_error(c), cms_inner_product(c, c),
       cms_count(cms_add(c, 'a', 2) || c, 'a') AS merged
FROM cms_scale(cms_add(NULL, 'a', 5), 0.5) c;
SELECT i.*, topk_info(t) -> 'exact' AS exact
FROM topk_scale(topk_add_all(NULL, '{a, a, a, a, a, b}'), 0.5) t,
     LATERAL (SELECT * FROM topk_items(t) UNION ALL SELECT * FROM topk_items(topk_add(t, 'b', 3) || t)) i;
SELECT * FROM topk_heavy_hitters(topk_scale(topk_add_all(NULL, '{a, a, a, a, a, b}'), 0.3), 0.5);

-- Nothing stays nothing, and keeps its class.
SELECT cms_scale(cms_empty(0.1), 0.5) = cms_empty(0.1) AND topk_scale(topk_empty(3), 0.5) = topk_empty(3) AS empty,
       topk_info(topk_scale(topk_typed(NULL, NULL::date), 0.5)) ->> 'class' AS class,
       cms_scale(NULL, 0.5) IS NULL AND topk_scale(topk_empty(), NULL) IS NULL AS "null";

SELECT cms_scale(cms_empty(), -0.5);
SELECT topk_scale(topk_empty(), 'NaN');
SELECT cms_scale(cms_add(NULL, 1, 4611686018427387904), 2);
SELECT topk_scale(topk_add(NULL, 1, 4611686018427387904), 2);
SELECT cms_subtract(cms_add(NULL, 1, 4611686018427387904), cms_scale(cms_add(NULL, 1), 0.5));
