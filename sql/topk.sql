-- Key k occurs 5000 / k times.
CREATE TEMP TABLE truth AS SELECT k, 5000 / k AS n FROM generate_series(1, 5000) k;
CREATE TABLE topk_hits AS
    SELECT k, row_number() OVER (ORDER BY md5(k || '/' || i)) AS id
    FROM truth, generate_series(1, n) i;

-- The bounds hold, and whatever exceeds N / capacity is there, however the sketch came about.
CREATE TEMP TABLE built AS
    SELECT 'rows' AS how, topk_agg(k, 100) AS s FROM topk_hits
    UNION ALL SELECT 'rarest first', topk_agg(k, 100 ORDER BY k DESC) FROM topk_hits
    UNION ALL SELECT 'weights', topk_weighted_agg(k, n, 100) FROM truth
    UNION ALL SELECT 'merged', topk_union_agg(s)
        FROM (SELECT topk_agg(k, 100 + id % 30) AS s FROM topk_hits GROUP BY id % 30) parts;
SELECT how, count(item) AS items, bool_and(n BETWEEN lower AND upper) AS bounds,
       count(*) FILTER (WHERE item IS NULL AND n > topk_total(s) / 100) AS missing,
       min(topk_total(s)) = sum(n) AS total
FROM built, LATERAL (SELECT * FROM truth LEFT JOIN topk_items(s, 1000, NULL::int) ON item = k) t
GROUP BY how ORDER BY how;

-- Heavy hitters include every true one.
SELECT how, ARRAY(SELECT item FROM topk_heavy_hitters(s, 0.02, NULL::int))
                @> ARRAY(SELECT k FROM truth WHERE n > 0.02 * topk_total(s)) AS complete
FROM built ORDER BY how;
SELECT * FROM topk_heavy_hitters((SELECT topk_weighted_agg(k, n, 5000) FROM truth), 0.03);
SELECT * FROM topk_heavy_hitters(topk_add_all(topk_empty(1), ARRAY[1, 1, 1, 2]), 0.1);
SELECT * FROM topk_heavy_hitters(topk_empty(), 5);

-- Within its capacity it is exact, also in a parallel plan.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
CREATE FUNCTION pg_temp.is_parallel(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE plan text;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN plan LIKE '%"Gather"%"Parallel Aware": true%' AND plan LIKE '%"Finalize"%';
END$$;
SELECT pg_temp.is_parallel('SELECT topk_agg(k, 5000), approx_top_k(k, 10) FROM topk_hits');
SELECT topk_agg(k, 5000) AS s, approx_top_k(k, 10) AS top FROM topk_hits \gset
RESET ALL;
SELECT :'top' AS top, :'s' = topk_weighted_agg(k, n, 5000) AS same_bytes FROM truth;
SELECT ARRAY(SELECT (item, count, lower, upper) FROM topk_items(:'s', 5000, NULL::int))
           = ARRAY(SELECT (k, n::int8, n::int8, n::int8) FROM truth ORDER BY n DESC, k) AS exact;
SELECT jsonb_pretty(topk_info(:'s') - 'bytes');

-- Ties: numbers by value, all else by its bytes. Equal values are one item.
SELECT * FROM topk_items(topk_add_all(NULL, ARRAY[10, 9, -1.5, 1.0, 1.00, 100, 'NaN']));
SELECT approx_top_k(v, 9) FROM unnest('{1e30, 2, -Infinity, 1e-9, 0, -0, 0.5}'::float8[]) v;
SELECT approx_top_k(v, 9) FROM unnest('{b, 10, 9, "", B, b, NULL}'::text[]) v;

-- Items depend on no setting.
SET TimeZone = 'Asia/Tokyo';
SET DateStyle = 'SQL, DMY';
SET IntervalStyle = 'sql_standard';
SET extra_float_digits = -3;
SET bytea_output = 'escape';
CREATE TEMP TABLE kept AS
    SELECT topk_agg(timestamptz '2024-02-01 12:00+00') AS moment,
           topk_agg(interval '-1 day +2 hours') AS span, topk_agg(0.1::float8 + 0.2) AS float,
           topk_agg('\x00ff'::bytea) AS bytes;
RESET ALL;
SELECT (topk_items(moment)).item, (topk_items(float)).item, (topk_items(bytes)).item,
       (topk_items(moment, 1, NULL::timestamptz)).item = '2024-02-01 12:00+00' AS moment,
       (topk_items(span, 1, NULL::interval)).item = '-1 day +2 hours' AS span
FROM kept;

-- Items come back in their own type, or in another of their class.
CREATE TYPE pg_temp.mood AS ENUM ('sad', 'glad');
CREATE DOMAIN pg_temp.small AS int CHECK (VALUE < 10);
SELECT approx_top_k(v::pg_temp.mood, 1) AS enum, approx_top_k(length(v)::pg_temp.small, 2) AS domain,
       approx_top_k(md5(v)::uuid, 1) AS uuid, approx_top_k(ROW(v, 1), 1) AS "row",
       approx_top_k(v::char(6), 1) = '{glad}' AS "char"
FROM unnest('{glad, sad, glad}'::text[]) v;
SELECT item, pg_typeof(item) FROM topk_items(topk_add(NULL, 7), 1, NULL::numeric);
SELECT item[2] FROM topk_items(topk_add(NULL, ARRAY[4, 5]), 1, NULL::int8[]);
SELECT * FROM topk_items(topk_add(NULL, 7), 1, NULL::date);
SELECT * FROM topk_items(topk_add(NULL, 70000), 1, NULL::int2);
SELECT * FROM topk_items(topk_add(NULL, 70), 1, NULL::pg_temp.small);
SELECT topk_add(NULL, 7) || topk_add(NULL, 'a'::text);

-- Nothing.
SELECT approx_top_k(k, 3), topk_total(topk_agg(k)) FROM topk_hits WHERE false;
SELECT approx_top_k(NULL::int, 3);
SELECT (SELECT count(*) FROM topk_items(topk_empty())) AS empty,
       (SELECT count(*) FROM topk_items(NULL, 1, NULL::int)) AS null_sketch,
       (SELECT count(*) FROM topk_items(topk_add(NULL, 1), NULL, NULL::int)) AS null_k,
       (SELECT count(*) FROM topk_items(topk_add(NULL, 1), 0)) AS zero_k,
       (SELECT count(*) FROM topk_items(topk_add(NULL, 1, 0))) AS zero_weight;

-- A real is read as the float8 that it equals.
SELECT item = 0.1::real AS is_real, count
FROM topk_items(topk_add(topk_add(NULL, 0.1::real, 2), 0.1::float8), 2, NULL::float8);

-- With no frequent value there are still k of them.
SELECT cardinality(approx_top_k(id, 10)) FROM topk_hits;

-- As a window function, each frame is what an aggregate over its rows gives.
SELECT bool_and(running = topk_add_all(topk_empty(5), so_far)) AS running,
       bool_and(top = (SELECT approx_top_k(v, 2) FROM unnest(recent) v)) AS sliding
FROM (SELECT topk_agg(k, 5) OVER whole AS running, array_agg(k) OVER whole AS so_far,
             approx_top_k(k, 2) OVER part AS top, array_agg(k) OVER part AS recent
      FROM topk_hits WHERE id <= 300
      WINDOW whole AS (ORDER BY id), part AS (ORDER BY id ROWS 20 PRECEDING)) frames;

-- Long items, also from a toast table.
CREATE TEMP TABLE long AS SELECT repeat('x', 1000000) AS v FROM generate_series(1, 2);
SELECT length(item), count FROM topk_items((SELECT topk_agg(v) FROM long));
SELECT topk_agg(v || 'x') FROM long;

-- Bad input.
SELECT topk_empty(0);
SELECT topk_agg(1, 2000000);
SELECT approx_top_k(1, 0);
SELECT approx_top_k(k, k) FROM generate_series(1, 2) k;
SELECT * FROM topk_items(topk_empty(), -1);
SELECT topk_add(NULL, 1, -1);
SELECT topk_weighted_agg(k, 4611686018427387904) FROM generate_series(1, 2) k;

DROP TABLE topk_hits;
