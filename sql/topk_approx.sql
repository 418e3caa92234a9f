-- approx_top_k and its kin: the true leaders, or a warning.
CREATE SCHEMA top_tests;
SET search_path = top_tests, public;
SET max_parallel_workers_per_gather = 0;
SET jit = off;

-- Long tails and flat data. None of these warns.
SELECT approx_top_k(CASE WHEN i <= 1000 THEN -(i % 10 + 1) ELSE i END, 10)
FROM (SELECT generate_series(1, 1000000) i) s;
SELECT * FROM topk_items((SELECT topk_agg((hashint4(i) & 2147483647) % 5000)
                          FROM (SELECT generate_series(1, 1000000) i) s), 1);
CREATE TABLE flat AS
    SELECT i, (hashint4(i) & 2147483647) % 50000 AS u FROM generate_series(1, 400000) i;
ANALYZE flat;
SELECT u, count(*) FROM flat GROUP BY u ORDER BY 2 DESC, 1 LIMIT 3;
SELECT approx_top_k(u, 3 ORDER BY i), approx_top_k(u, 3 ORDER BY i DESC) FROM flat;

-- A capacity of 5 stores the top five.
SELECT FROM setseed(0.1);
CREATE TABLE views AS
    SELECT i, '/p/' || exp(random() * 8)::int AS page FROM generate_series(1, 100000) i;
SELECT ARRAY(SELECT (item, lower, upper) FROM topk_items((SELECT topk_agg(page, 5) FROM views)))
     = ARRAY(SELECT (page, count(*), count(*)) FROM views GROUP BY page ORDER BY count(*) DESC LIMIT 5)
    AS top_five;

-- In each of 8 groups, -1 to -3 occur 30 times each among 40,000 single values.
CREATE TABLE tails AS
    SELECT g, i, CASE WHEN i % 444 = 0 THEN -(i / 444 % 3 + 1) ELSE i END AS v
    FROM generate_series(1, 40000) i, generate_series(1, 8) g ORDER BY i, g;
ANALYZE tails;
CREATE VIEW found AS
    SELECT count(*) FILTER (WHERE top @> '{-1,-2,-3}') AS groups
    FROM (SELECT approx_top_k(v, 3) AS top FROM tails GROUP BY g) t;
TABLE found;
SET pds.enable_batch_scan = off;
TABLE found;
SELECT count(*) FILTER (WHERE top @> '{-1,-2,-3}') AS one_after_another
FROM (SELECT approx_top_k(v, 3) AS top FROM (SELECT * FROM tails ORDER BY g + 0) s GROUP BY g) t;
SET enable_hashagg = off;
TABLE found;
RESET enable_hashagg;
SELECT array_agg(item ORDER BY item) AS weighted, bool_and(240 * 7 BETWEEN lower AND upper) AS bounds
FROM topk_items((SELECT topk_weighted_agg(v, 7, 3) FROM tails), 3, NULL::int);
SELECT approx_top_k(v, 3) @> '{-1,-2,-3}' AS beside_a_large_state, cardinality(array_agg(repeat('x', 300)))
FROM tails WHERE g = 1;

-- A union of exact sketches counts with more counters than any of them, in any order.
SELECT item, lower, upper
FROM topk_items((SELECT topk_union_agg(s) FROM (SELECT topk_agg(u, 500) s FROM flat GROUP BY i / 500) p), 2);

-- A running window is right in every row.
SELECT count(*) FILTER (WHERE top @> '{-1,-2,-3}') = count(*) AS aggregate,
       bool_and((topk_info(s) ->> 'error')::int = 1) FILTER (WHERE i % 1000 = 0) AS stored
FROM (SELECT i, approx_top_k(v, 3) OVER w AS top, topk_agg(v, 3) OVER w AS s
      FROM tails WHERE g = 1 WINDOW w AS (ORDER BY i)) t
WHERE i > 3000;

-- Exact ties and skewed data give no warning, also in many groups.
SELECT approx_top_k(i % 20000, 3) FROM flat;
SELECT count(top) FROM (SELECT approx_top_k(page, 3) AS top FROM views GROUP BY i % 500) t;

-- What it cannot know, it says once a query, and the hint works.
SELECT cardinality(approx_top_k(i, 3)) FROM flat;
SET work_mem = '64kB';
SELECT approx_top_k(u, 3, 50000), approx_top_count(u, 1, 50000), approx_top_sum(u, 2, 1, 50000) FROM flat;
\set VERBOSITY terse
SELECT count(a), count(b)
FROM (SELECT approx_top_count(i, 3) a, approx_top_count(-i, 3) b FROM flat WHERE i < 200000 GROUP BY i % 2) t;
SELECT jsonb_array_length(approx_top_sum(u, 2, 3)) FROM flat;
\set VERBOSITY default
RESET work_mem;

-- Groups that all exist early and then grow stay near hash_mem, which is 8 MB.
CREATE FUNCTION peak_mb(query text) RETURNS numeric LANGUAGE plpgsql SET client_min_messages = error AS $$
DECLARE plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ' || query INTO plan;
    RETURN (plan #>> '{0,Plan,Peak Memory Usage}')::numeric / 1024;
END $$;
SET enable_sort = off;
SET hash_mem_multiplier = 2;
SELECT peak_mb('SELECT approx_top_k(i, 3) FROM flat GROUP BY i % 2000') < 14 AS many,
       peak_mb('SELECT topk_agg(md5(i::text), 3) FROM flat GROUP BY i % 30') < 14 AS few,
       peak_mb('SELECT approx_top_k(i, 3) FROM flat GROUP BY CASE WHEN i <= 100 THEN i ELSE i / 4000 END') < 14
           AS in_turn;
RESET enable_sort;

-- The values themselves, also where their text cannot be read back.
CREATE DOMAIN positive AS int;
CREATE TABLE odd AS
    SELECT (-(i % 3 / 2) - 1)::positive AS legacy, 'max(int4)'::regprocedure::regproc AS overloaded,
           'ab'::char(4) AS padded, 0.1::real AS real, '[2:3]={1,2}'::int[] AS shifted, 7::int2 AS small
    FROM generate_series(1, 3000) i;
ALTER DOMAIN positive ADD CHECK (VALUE > 0) NOT VALID;
CREATE VIEW themselves AS
    SELECT approx_top_k(legacy, 1) AS legacy,
           (approx_top_k(overloaded, 1))[1] = 'max(int4)'::regprocedure::oid AS overloaded,
           approx_top_k(padded, 1) AS padded, approx_top_k(small, 1) AS small,
           approx_top_k(ROW(small, shifted), 1)::text AS "row", approx_top_count(real, 1) AS real
    FROM odd;
TABLE themselves;
SELECT approx_top_k(aggfnoid, 1) = ARRAY[min(aggfnoid::oid)::regproc] AS catalog
FROM pg_aggregate WHERE aggfnoid = 'sum(int4)'::regprocedure;
SELECT approx_top_k(ROW(1), 1) = ARRAY[ROW(1)] AS anonymous;

-- Workers send all their counters, and the values as they are.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SET cpu_tuple_cost = 1;
EXPLAIN (COSTS OFF) TABLE themselves;
TABLE themselves;
TABLE found;
SELECT approx_top_k(u, 3), (topk_items(topk_agg(u, 1))).item FROM flat;
RESET pds.enable_batch_scan;
TABLE themselves;
TABLE found;
SELECT approx_top_k(u, 3), (topk_items(topk_agg(u, 1))).item FROM flat;
RESET ALL;
SET search_path = top_tests, public;

-- Counts and sums, with items as to_jsonb writes them.
SELECT approx_top_count(page, 20)
     = (SELECT jsonb_agg(jsonb_build_object('item', page, 'count', n, 'lower', n, 'upper', n) ORDER BY n DESC, page COLLATE "C")
        FROM (SELECT page, count(*) n FROM views GROUP BY 1 ORDER BY 2 DESC, page COLLATE "C" LIMIT 20) t) AS counts,
       approx_top_sum(page, i, 20)
     = (SELECT jsonb_agg(jsonb_build_object('item', page, 'count', n, 'lower', n, 'upper', n) ORDER BY n DESC)
        FROM (SELECT page, sum(i) n FROM views GROUP BY 1 ORDER BY 2 DESC LIMIT 20) t) AS sums
FROM views;
SET TimeZone = 'Asia/Tokyo';
SELECT unnest(ARRAY[approx_top_count(ARRAY['a', NULL], 1), approx_top_count(ROW(1, 'a'::text), 1),
                    approx_top_count(t, 1), approx_top_count(true, 1), approx_top_count(1.50, 1),
                    approx_top_count('NaN'::float8, 1), approx_top_count('null'::jsonb, 1),
                    approx_top_count('{"a": [1]}'::jsonb, 1), approx_top_sum(ARRAY[[1], [2]], 5, 1),
                    approx_top_count(timestamptz '2024-02-01 12:00+00', 1)]) AS items
FROM (VALUES (1, 'b')) t (n, s);
SELECT approx_top_sum(v, w, 5) FROM (VALUES ('a', 2), ('b', 0), ('c', NULL), (NULL, 9), ('a', 3)) t (v, w);
SELECT approx_top_count(i, 3) AS no_rows, approx_top_sum(i, i, 3) AS no_rows FROM views WHERE false;
SELECT approx_top_count(NULL::int, 3) AS only_nulls;

-- Bad input.
SELECT approx_top_k(1, 10, 5);
SELECT approx_top_k(1, 10, 2000000);
SELECT approx_top_k(i, 1, i) FROM generate_series(1, 2) i;
SELECT approx_top_count(1, 0);
SELECT approx_top_sum(1, 1, NULL);
SELECT approx_top_sum(1, -1, 1);

SET client_min_messages = warning;
DROP SCHEMA top_tests CASCADE;
