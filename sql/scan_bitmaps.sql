-- The batch scan through an index, and with Bloom filters.
\set ECHO none
\i test/scan/plans.sql
\set ECHO all

CREATE TABLE t (id int, shuffled int, tags int[], shop int, word text) WITH (autovacuum_enabled = off, fillfactor = 10);
INSERT INTO t SELECT i, i * 7919 % 20000, ARRAY[i % 10, i % 7], i % 3, nullif('w' || i % 100, 'w0') FROM generate_series(1, 20000) i;
CREATE INDEX ON t USING brin (id) WITH (pages_per_range = 8);
CREATE INDEX ON t (shuffled);
CREATE INDEX ON t USING gin (tags);
VACUUM ANALYZE t;
-- Chains of updated rows, which the indexes do not know of.
UPDATE t SET shop = 3 WHERE id % 50 = 0;
DELETE FROM t WHERE id % 50 = 1;

-- A few rows through a B-tree are not worth it.
SELECT lines(plan_of('SELECT approx_distinct(id) FROM t WHERE shuffled = 5'));
SELECT lines(regexp_replace(run_of(
    'approx_distinct(word) FROM t WHERE id BETWEEN 1000 AND 2999 AND shop < 3 GROUP BY shop'),
    '(Usage:|Recheck:|lossy=|idx \(actual rows=) ?\d+', '\1 N', 'g'));

-- Many rows are, also if the table is in the order of the index.
CREATE TABLE ordered AS SELECT i AS id, i % 3 AS shop FROM generate_series(1, 50000) i;
CREATE INDEX ON ordered (id);
ANALYZE ordered;
SELECT rows, try.*, plan_of('SELECT ' || query) ~ 'Bitmap' AS bitmap FROM unnest('{20,3000}'::int[]) rows,
    concat('approx_distinct(shop), count(*) FROM ordered WHERE id <= ', rows) query, try(query);

-- With so little memory, a B-tree's bitmap keeps only the pages of some rows.
SET enable_seqscan = off;
SET enable_indexscan = off;
SET cpu_tuple_cost = 0.1;
SET work_mem = '64kB';
SELECT condition, try.*, plan ~ 'Bitmap Heap Scan' AS bitmap, plan ~ 'lossy' AS lossy FROM unnest(ARRAY[
    'id < 5000', 'shuffled < 600', 'shuffled < 9000', $$tags @> '{3,4}' OR tags @> '{1,2}'$$,
    $$tags <@ '{3,4}'$$, 'shuffled < 500 OR id > 19000', 'shuffled < 900 AND 6 / (shop - 4) < -1',
    'id > (SELECT 30000)', 'id < 5000 AND now() IS NOT NULL'
]) condition, concat('shop, count(*), approx_distinct(word) FROM t WHERE ', condition, ' GROUP BY shop') query,
    try(query), run_of(query) plan;
SELECT query, try.* FROM unnest(ARRAY[
    'approx_distinct(1), count(*) FROM t WHERE shuffled < 600',
    'id, approx_distinct(word) FROM t WHERE id < 15000 GROUP BY id',
    'n, (SELECT approx_distinct(id / 100) FROM t WHERE id < n) FROM unnest(''{900,NULL,4000}''::int[]) n'
]) query, try(query);

-- Workers share the bitmap.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET min_parallel_table_scan_size = 0;
SELECT try.*, run_of(query) ~ 'Workers Launched: [12].*Parallel Custom Scan.*Parallel Bitmap Heap Scan' AS parallel
FROM concat('shop, uniq_agg(id), count(*) FROM t WHERE id < 15000 GROUP BY shop') query, try(query);
SET max_parallel_workers_per_gather = 0;
RESET enable_seqscan;
RESET enable_indexscan;
RESET cpu_tuple_cost;

-- Probes run on the batch, and need no aggregate of pds.
CREATE TABLE filters AS
SELECT bloom_agg(i * 10, 100000, 0.0001) AS fixed, bloom_agg(i * 10) AS growing,
       bloom_agg('w' || i) FILTER (WHERE i < 10) AS words, NULL::bloom AS missing
FROM generate_series(1, 1000) i;
SELECT condition, try.*, figure(plan_of('SELECT ' || query), 'Batch: ') AS on_batch FROM unnest(ARRAY[
    'bloom_contains((SELECT fixed FROM filters), id)', '(SELECT growing FROM filters) @> id',
    'NOT bloom_contains((SELECT words FROM filters), word)', '(SELECT missing FROM filters) @> id',
    'shop = 1 AND (SELECT fixed FROM filters) @> (id + 10)', '(SELECT words FROM filters) @> id',
    '(SELECT words FROM filters) @> lower(word)'
]) condition, concat('count(*), sum(shop) FROM t WHERE ', condition) query, try(query);
SELECT query, try.* FROM unnest(ARRAY[
    'shop, count(*) FROM t WHERE (SELECT fixed FROM filters) @> id GROUP BY shop',
    'approx_distinct(id) FILTER (WHERE shop = 3 AND (SELECT fixed FROM filters) @> id) FROM t',
    'n, (SELECT count(*) FROM t WHERE bloom_add(NULL, n) @> shop) FROM generate_series(2, 4) n'
]) query, try(query);

SET client_min_messages = warning;
DROP SCHEMA scan_tests CASCADE;
