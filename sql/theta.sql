-- Sets by their range of integers, so that every answer is known.
CREATE FUNCTION pg_temp.span(first int, last int, size float8 DEFAULT 12) RETURNS theta
LANGUAGE sql AS $$ SELECT theta_agg(i, size) FROM generate_series(first, last) i $$;
CREATE FUNCTION pg_temp.holds(s theta, truth bigint) RETURNS boolean
LANGUAGE sql AS $$ SELECT truth BETWEEN lower AND upper FROM theta_bounds(s, 0.999) $$;

-- Exact up to k, and from then on k entries of under 4 bytes.
SELECT n, (theta_bounds(s)).*, theta_info(s)->>'form' AS form, theta_info(s)->'entries' AS entries,
       length(s::bytea) AS bytes
FROM unnest(ARRAY[0, 1, 4096, 4097, 200000]) n, pg_temp.span(1, n) s;
SELECT jsonb_pretty(theta_info(pg_temp.span(1, 3)));

-- Small sets give the very sketch of the result.
SELECT a & b = pg_temp.span(51, 100) AS both, a - b = pg_temp.span(1, 50) AS only_a,
       (a - b) || (a & b) = a AS parts, theta_intersection(b, a) = a & b AS commutes,
       theta_difference(a, b) = a - b AS named, theta_jaccard(a, b)
FROM pg_temp.span(1, 100) a, pg_temp.span(51, 200) b;

-- Large ones, of three precisions.
SELECT label, truth, (theta_bounds(s)).*, pg_temp.holds(s, truth), theta_info(s)->'entries' AS entries
FROM pg_temp.span(1, 100000) a, pg_temp.span(60001, 130000, 14) b, pg_temp.span(90001, 95000, 13) c,
     LATERAL (VALUES ('a & b', a & b, 40000), ('(a & b) - c', (a & b) - c, 35000),
                     ('(a || b) & c', (a || b) & c, 5000), ('c - a', c - a, 0),
                     ('a & one', a & pg_temp.span(7, 7), 1)) v (label, s, truth);
-- The hashes of a fine sketch coincide when they are cut for a coarse one, and the bounds allow for it.
SELECT (theta_bounds(s)).*, pg_temp.holds(s, 250000)
FROM (SELECT pg_temp.span(1, 250000, 18) - pg_temp.span(0, 0, 4) OFFSET 0) q (s);
SELECT round(theta_jaccard(pg_temp.span(1, 100000), pg_temp.span(50001, 200000))::numeric, 2) AS quarter;

-- A missing set is not an empty one. An empty one meets any other.
SELECT a & NULL IS NULL AS both, NULL - a IS NULL AS minus, theta_jaccard(a, NULL) IS NULL AS jaccard,
       a - e = a AS less_nothing, theta_bounds(a & e) AS with_nothing, theta_bounds(e - a) AS of_nothing,
       theta_jaccard(a, e) AS jaccard_0, theta_jaccard(e, e) IS NULL AS undefined
FROM pg_temp.span(1, 9000) a, theta_empty(4, 'datasketches') e;
SELECT a - theta_typed(theta_empty(4, 'datasketches'), NULL::text) = a AS less_nothing_of_another_family
FROM pg_temp.span(1, 9) a;
SELECT theta_intersection_agg(s) IS NULL AS no_rows FROM pg_temp.span(1, 1) s WHERE false;
SELECT theta_intersection_agg(NULL) IS NULL AS only_null;

-- The intersection of a group: by workers, in windows, and in any order.
CREATE TABLE theta_days AS
SELECT d, CASE WHEN d <> 3 THEN pg_temp.span(d * 100, 3000 + d * 50, 8 + d % 3) END AS s
FROM generate_series(1, 20) d;
CREATE TEMP TABLE serial AS SELECT theta_intersection_agg(s) AS s FROM theta_days;
SELECT pg_temp.holds(s, 1051), s = (SELECT theta_intersection_agg(s ORDER BY d DESC) FROM theta_days) AS backwards
FROM serial;
BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SET LOCAL cpu_tuple_cost = 1;
CREATE TABLE theta_gathered (s theta, batched boolean);
DO $$
DECLARE
    batched boolean;
    plan json;
BEGIN
    FOREACH batched IN ARRAY ARRAY[false, true] LOOP
        PERFORM set_config('pds.enable_batch_scan', batched::text, true);
        EXPLAIN (ANALYZE, FORMAT JSON) CREATE TABLE theta_one AS SELECT theta_intersection_agg(s) FROM theta_days
        INTO plan;
        ASSERT plan::text ~ '"Workers Launched": [12]' AND (plan::text ~ 'pds batch scan') = batched, plan;
        INSERT INTO theta_gathered SELECT *, batched FROM theta_one;
        DROP TABLE theta_one;
    END LOOP;
END $$;
SELECT batched, g.s = serial.s AS gathered FROM theta_gathered g, serial;
CREATE TABLE theta_parts (LIKE theta_days) PARTITION BY HASH (d);
CREATE TABLE theta_part_0 PARTITION OF theta_parts FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE theta_part_1 PARTITION OF theta_parts FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO theta_parts TABLE theta_days;
SET LOCAL enable_partitionwise_aggregate = on;
CREATE TABLE theta_combined AS
SELECT theta_intersection_agg(s) AS s, theta_intersection_agg(s) FILTER (WHERE d < 0) AS none FROM theta_parts;
SELECT c.s = serial.s AS combined, none IS NULL AS none FROM theta_combined c, serial;
ROLLBACK;
SELECT bool_and(framed = coalesce(before & s, before, s)) AS sliding,
       bool_and(running = (SELECT theta_intersection_agg(s) FROM theta_days WHERE d <= w.d)) AS running
FROM (SELECT d, s, lag(s) OVER (ORDER BY d) AS before,
             theta_intersection_agg(s) OVER (ORDER BY d ROWS 1 PRECEDING) AS framed,
             theta_intersection_agg(s) OVER (ORDER BY d) AS running
      FROM theta_days) w;
SELECT (a & b) & c = a & (b & c) AS disjoint_first
FROM pg_temp.span(1, 5) a, pg_temp.span(6, 9) b, pg_temp.span(1, 9000) c;
DROP TABLE theta_days;

-- A column's precision
SELECT pg_temp.span(1, 9000, 14)::theta(8) = pg_temp.span(1, 9000, 8) AS folds;
SELECT pg_temp.span(1, 9000, 8)::theta(14);
SELECT pg_temp.span(1, 9, 8)::theta(14);
-- An import cannot tell the precision of an exact sketch, and needs none.
SELECT theta_typed(theta_from_datasketches(theta_to_datasketches(s)), 0)::theta(14) = s AS refined
FROM (SELECT theta_agg(i, 14, 'datasketches') FROM generate_series(1, 100) i) q (s);
SELECT theta_agg(i, 4, 'datasketches')::theta(14) FROM generate_series(1, 100) i;

-- Refusals
SELECT theta_agg(1, 3);
SELECT theta_agg(1, 12, 'redis');
SELECT theta_agg(1) & theta_agg('a'::text);
SELECT theta_agg(1) - theta_typed(theta_empty(), NULL::date);
SELECT theta_agg(1) - theta_agg(1, 12, 'datasketches');
SELECT theta_jaccard(theta_agg(1), theta_agg(1, 12, 'datasketches'));
SELECT theta_agg(1) || theta_agg(1, 12, 'datasketches');
SELECT theta_bounds(theta_agg(1), 95);
