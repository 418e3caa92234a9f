-- The batch scan without GROUP BY: rows, conditions, kinds of table and privileges.
\set ECHO none
\i test/scan/plans.sql
\set ECHO all

-- Columns of every layout, with NULLs, a dropped column, later columns and dead rows.
CREATE TABLE t (id int, flag bool, big bigint, gone int2, day date, word text, after_word int2,
                long text, key uuid, ratio float8) WITH (autovacuum_enabled = off);
INSERT INTO t
SELECT i, nullif(i % 3, 2) = 1, nullif(i % 200, 7), 1, date '2020-01-01' + i % 100,
       nullif(repeat('w', i % 150), ''), i % 50,
       CASE i % 500 WHEN 0 THEN repeat(i::text, 3000)
                    WHEN 1 THEN (SELECT string_agg(md5((i + j)::text), '') FROM generate_series(1, 300) j) END,
       md5((i % 99)::text)::uuid, CASE WHEN i % 1000 = 0 THEN 'NaN' ELSE i % 10 / 4.0::float8 END
FROM generate_series(1, 10000) i;
ALTER TABLE t DROP gone, ADD later text DEFAULT 'default', ADD later_null int;
UPDATE t SET later = 'new', later_null = id WHERE id % 100 = 3;
DELETE FROM t WHERE id % 11 = 0;
ANALYZE t;

SELECT query, try.* FROM unnest(ARRAY[
    'approx_distinct(big), count(*), count(big) FROM t',
    'uniq_agg(id), uniq_agg(flag), uniq_agg(day), uniq_agg(key), uniq_agg(ratio) FROM t',
    'approx_distinct(word), approx_distinct(after_word), approx_distinct(long) FROM t',
    'approx_distinct(later), approx_distinct(later_null), count(later_null) FROM t',
    'approx_distinct(big), uniq_count(uniq_agg(big)), approx_distinct(big) + 1 FROM t',
    'approx_distinct(id % 7), approx_distinct(word || long), count(big + 1) FROM t',
    'approx_distinct(ROW(flag, big)), approx_distinct(word::varchar), approx_distinct(1) FROM t',
    'approx_distinct(big, 0.001 * 2), uniq_agg(id, (SELECT 9)) FROM t',
    'approx_distinct(big) FROM t HAVING count(*) > 0',
    'approx_distinct(big) FROM t HAVING count(*) = 0',
    'approx_distinct(big), rank() OVER (ORDER BY count(*)) FROM t',
    'approx_distinct(big) FILTER (WHERE flag), max(id) FROM t',
    'approx_distinct(big, after_word * 0 + 0.01) FROM t',
    'approx_distinct(big, after_word / 1000.0 + 0.01) FROM t',
    'approx_distinct(big, 14) FROM t',
    'approx_distinct(big, 14), count(*) FROM t WHERE id < 0'
]) query, try(query);

SELECT condition, try.* FROM unnest(ARRAY[
    'id < 100', '100 <= id', 'id <> 5', 'big = 8::int2', 'after_word > -5000000000',
    'id BETWEEN 10 AND 20', 'big >= 9223372036854775807', 'big IS NULL', 'word IS NOT NULL',
    'later_null IS NULL', 'flag', 'NOT flag', $$day < '2020-01-05'$$,
    $$day < timestamp '2020-01-05 01:00'$$, 'ratio > 2', $$key = md5('1')::uuid$$,
    'big = (SELECT NULL::int)', $$word LIKE 'ww_' OR id IN (1, 2)$$, 'id IN (SELECT generate_series(1, 9)) OR flag',
    'after_word <> 0 AND 10 / after_word > 4', '10 / after_word > 4', 'id < 0 AND id = 1 / (SELECT 0)',
    $$now() < '2000-01-01'$$
]) condition, try('count(*), approx_distinct(big) FROM t WHERE ' || condition);

-- Lists and strings. Each of these runs on the batch.
SELECT condition, try.*, figure(plan_of('SELECT ' || query), 'Batch: ') AS on_batch FROM unnest(ARRAY[
    $$word = 'ww'$$, $$repeat('w', 16) = word$$, $$word <> 'ww'$$, $$later = 'default'$$,
    $$long = repeat('500', 3000)$$, $$long = '500'$$, $$word::varchar IN ('w', 'www', '')$$,
    $$word NOT IN ('w', 'www')$$, $$word NOT IN ('w', NULL)$$, $$word IN ('w', NULL)$$,
    $$word <> ALL ('{}')$$, $$word = ANY ('{}')$$, 'big = ANY ((SELECT NULL::int[])::int[])',
    $$after_word = ANY ('{{1,65538},{-65533,4}}'::int8[])$$, $$big = ANY ('{-1,3}'::int2[])$$,
    $$ratio IN ('NaN', '-0')$$, $$key IN (md5('1')::uuid, md5('2')::uuid)$$,
    $$date_trunc('month', day) = '2020-02-01'$$
]) condition, concat('count(*), approx_distinct(big) FROM t WHERE ', condition) query, try(query);

-- These get the ordinary plan.
CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM t WHERE id < 50;
CREATE INDEX ON t (id);
SELECT query, try.* FROM unnest(ARRAY[
    'count(*) FROM t',
    'approx_distinct(DISTINCT big) FROM t',
    'approx_distinct(big ORDER BY id) FROM t',
    'approx_distinct(big), count(DISTINCT big) FROM t',
    'approx_distinct(big) FROM t GROUP BY GROUPING SETS ((), ())',
    'approx_distinct(big), grouping(flag) FROM t GROUP BY flag',
    'approx_distinct(big) FROM t GROUP BY big::money * 0',
    'approx_distinct(big) FROM t TABLESAMPLE BERNOULLI (100)',
    'approx_distinct(big) FROM t WHERE random() < 2',
    'approx_distinct(tableoid), approx_distinct(t) > 0 FROM t',
    'approx_distinct(a.big) FROM t a JOIN t b USING (id)',
    'approx_distinct(big) FROM t WHERE false',
    'approx_distinct(big) FROM t WHERE id = 5',
    'approx_distinct(big) FROM barrier'
]) query, try(query);
DROP INDEX t_id_idx;

SELECT lines(run_of('approx_distinct(big) FROM t WHERE id <= 110 AND length(word) > 10'));

-- Other kinds of table
CREATE TABLE empty (id int);
CREATE TEMP TABLE temporary AS SELECT * FROM t;
CREATE MATERIALIZED VIEW snapshot AS SELECT * FROM t;
CREATE TABLE parent (id int, word text);
CREATE TABLE child (extra int8, word text, id int);
ALTER TABLE child INHERIT parent;
INSERT INTO parent SELECT i, 'parent' FROM generate_series(1, 100) i;
INSERT INTO child SELECT 0, 'child', i FROM generate_series(51, 200) i;
CREATE TABLE parts (id int, big bigint) PARTITION BY RANGE (id);
CREATE TABLE low (big bigint, id int);
ALTER TABLE parts ATTACH PARTITION low FOR VALUES FROM (0) TO (5000);
CREATE TABLE high PARTITION OF parts FOR VALUES FROM (5000) TO (20000) PARTITION BY HASH (big);
CREATE TABLE high_0 PARTITION OF high FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE high_1 PARTITION OF high FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parts SELECT id, big FROM t;
ANALYZE parts;
SELECT query, try.* FROM unnest(ARRAY[
    'approx_distinct(id), count(*), uniq_agg(id, 5) = uniq_empty(5) FROM empty',
    'approx_distinct(big) FROM temporary',
    'approx_distinct(big) FROM snapshot',
    'approx_distinct(id), approx_distinct(word) FROM parent',
    'approx_distinct(id) FROM ONLY parent',
    'approx_distinct(big), count(*) FROM parts',
    'approx_distinct(big), count(*) FROM parts WHERE id < 100',
    'limit_, (SELECT approx_distinct(big) FROM parts WHERE id < limit_) FROM unnest(''{9,NULL,9000}''::int[]) limit_',
    'p, (SELECT uniq_info(uniq_agg(big, (SELECT p))) -> ''precision'' FROM t) FROM unnest(''{8,9}''::int[]) p'
]) query, try(query);

-- A generic plan takes new parameters, and still prunes partitions.
SET plan_cache_mode = force_generic_plan;
PREPARE below(int, float8) AS SELECT approx_distinct(big, $2), count(*) FROM parts WHERE id < $1;
EXPLAIN (COSTS OFF) EXECUTE below(50, 0.01);
EXECUTE below(50, 0.01);
EXECUTE below(6000, 0.001);
EXECUTE below(NULL, 0.01);
RESET plan_cache_mode;

-- In workers. Without the leader, they must have done the work.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SELECT query, try.*, plan LIKE '%Parallel Custom Scan%' AS parallel, plan ~ 'Workers Launched: [12]' AS launched
FROM unnest(ARRAY[
    'uniq_agg(id), uniq_agg(long), count(*) FROM t WHERE big > (SELECT 10)',
    'uniq_agg(id), count(big) FROM parts',
    'approx_distinct(id) FROM t WHERE id < 0'
]) query, try(query), plan_of('SELECT ' || query, ', ANALYZE') plan;
SET enable_material = off;
SELECT try.* FROM try('n, c FROM generate_series(1, 3) n LEFT JOIN (SELECT approx_distinct(big) c FROM t) s ON c > n');
RESET enable_material;
SET max_parallel_workers_per_gather = 0;

-- Privileges and row security
CREATE ROLE regress_scan_reader;
GRANT USAGE ON SCHEMA scan_tests TO regress_scan_reader;
GRANT SELECT (id, big) ON t TO regress_scan_reader;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON t USING (id % 5000 < 2);
CREATE FUNCTION leak(int) RETURNS boolean LANGUAGE plpgsql STABLE COST 0.0001 AS $$
BEGIN
    RAISE NOTICE 'saw %', $1;
    RETURN true;
END $$;
SET ROLE regress_scan_reader;
SELECT * FROM try('approx_distinct(id), count(*) FROM t WHERE leak(id) AND id > 1');
SELECT approx_distinct(word) FROM t;
SELECT approx_distinct(id) FROM t WHERE flag;
RESET ROLE;
BEGIN;
REVOKE EXECUTE ON FUNCTION approx_distinct("any"), sum(int), int4eq, date(timestamptz) FROM PUBLIC;
SET ROLE regress_scan_reader;
SELECT query, answer_of('SELECT ' || query) FROM unnest(ARRAY[
    'approx_distinct(id) FROM t',
    'uniq_agg(id), sum(id) FROM t GROUP BY big',
    'uniq_agg(id) FILTER (WHERE id = 1) FROM t',
    'uniq_agg(id) FROM t GROUP BY to_timestamp(id)::date'
]) query;
ROLLBACK;

SET client_min_messages = warning;
DROP SCHEMA scan_tests CASCADE;
DROP ROLE regress_scan_reader;
