-- What holds for every type and every aggregate, whatever the plan.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all
CREATE SCHEMA aggregate_tests;
SET search_path = aggregate_tests, public;
SET pds.enable_batch_scan = off;
SET max_parallel_workers_per_gather = 0;
SET jit = off;

CREATE TABLE kinds AS SELECT row_number() OVER () AS n, * FROM sizes;
CREATE TABLE t AS
SELECT i AS id, i % 2000 AS many, i % 7 AS few, nullif(abs(hashint4(i)) % 501, 500) AS v
FROM generate_series(1, 20000) i;
ANALYZE t;

-- In a query, T stands for the type, AGG(x) for its aggregate with the parameters, EMPTY for its
-- empty sketch, and ANSWER for the answer of s.
CREATE FUNCTION spelled(query text, kind kinds) RETURNS text LANGUAGE sql AS $$
    SELECT regexp_replace(regexp_replace(replace(replace(query, 'ANSWER', kind.answer),
               'EMPTY', format('T_empty(%s)', kind.params)),
               'AGG\(([^)]*)\)', format('T_agg(\1%s)', ', ' || nullif(kind.params, '')), 'g'),
               '\mT(?=_|\M)', kind.type, 'g') $$;
CREATE FUNCTION run(query text, settings text, OUT plan text, OUT answer text)
LANGUAGE plpgsql AS $$
DECLARE
    line text;
BEGIN
    EXECUTE settings;
    FOR line IN EXECUTE 'EXPLAIN (ANALYZE, VERBOSE) ' || query LOOP
        plan := concat(plan, line, ' ');
    END LOOP;
    EXECUTE 'CREATE TEMP TABLE result AS ' || query;
    SELECT string_agg(r::text, ' ' ORDER BY r::text) INTO STRICT answer FROM result r;
    DROP TABLE result;
    RAISE SQLSTATE 'P0100'; -- undoes the settings
EXCEPTION WHEN SQLSTATE 'P0100' THEN
END $$;
-- The kinds for which `query`, with a plan that matches, does not give what `plainly` gives.
CREATE FUNCTION differing(plainly text, query text, settings text DEFAULT '', plan text DEFAULT '')
RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(string_agg(format('%s(%s)', type, params), ' ' ORDER BY n)
                        FILTER (WHERE (a.answer = b.answer AND b.plan ~ $4) IS NOT TRUE),
                    CASE WHEN count(*) >= 12 THEN 'none' END)
    FROM kinds k, run(spelled(plainly, k), '') a, run(spelled(query, k), spelled(settings, k)) b $$;

\set whole 'SELECT ANSWER a FROM (SELECT AGG(v) s FROM t) q'
\set by_few 'SELECT few, ANSWER a FROM (SELECT few, AGG(v) s FROM t GROUP BY few) q'
\set by_many 'SELECT many, md5(s::bytea) FROM (SELECT many, AGG(v) s FROM t GROUP BY many) q'
\set workers 'SET max_parallel_workers_per_gather = 2; SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off; SET cpu_tuple_cost = 1;'
\set ran 'Workers Launched: [12].*Partial .*Worker \\d: +actual'

SELECT differing(:'whole', 'SELECT ANSWER a FROM (SELECT AGG(v) s FROM (SELECT v FROM t ORDER BY v) o) q') AS sorted;
SELECT differing(:'whole', :'whole', :'workers', :'ran') AS in_workers;
SELECT differing(:'by_few', :'by_few', :'workers', :'ran') AS groups_in_workers;
SELECT differing(:'whole', :'whole', :'workers' || 'SET pds.enable_batch_scan = on', 'Launched: [12].*pds batch scan') AS batch_scan_in_workers;
SELECT differing(query, query, :'workers', :'ran') AS workers_with_no_rows
FROM unnest(ARRAY['SELECT s FROM (SELECT AGG(v) s FROM t WHERE id * id < 2) q',
                  'SELECT s FROM (SELECT AGG(v) s FROM t WHERE id * id < 0) q',
                  'SELECT s FROM (SELECT AGG(v) s FROM t WHERE coalesce(v, -1) < 0) q']) query;
SELECT differing(:'whole', 'SELECT ANSWER a FROM (SELECT T_union_agg(part) s
                            FROM (SELECT AGG(v) part FROM t GROUP BY many) p) q') AS merged;
SELECT differing(:'whole', 'SELECT ANSWER a FROM (SELECT T_union_agg(part) s FROM parts) q',
                 'CREATE TABLE parts AS SELECT AGG(v) part FROM t GROUP BY many;' || :'workers', :'ran') AS merged_in_workers;
SELECT differing(:'whole', 'SELECT ANSWER a FROM (SELECT AGG(v) FILTER (WHERE few < 3) ||
                            AGG(v) FILTER (WHERE few >= 3) s FROM t) q') AS by_operator;
SELECT differing(:'whole', 'SELECT ANSWER a FROM (SELECT T_add_all(EMPTY, array_agg(v)) s FROM t) q') AS from_array;
SELECT differing('SELECT ANSWER a FROM (SELECT AGG(v) s FROM t WHERE id < 3) q',
                 'SELECT ANSWER a FROM (SELECT T_add(T_add(EMPTY, a.v), b.v) s
                  FROM t a, t b WHERE a.id = 1 AND b.id = 2) q') AS one_by_one;
SELECT differing(:'by_many', :'by_many', 'SET work_mem = 64; SET enable_sort = off', 'HashAggregate.*Disk Usage') AS spilling;
SELECT differing(:'by_few' || ' UNION ALL SELECT NULL, a FROM (' || :'whole' || ') w',
                 'SELECT few, ANSWER a FROM (SELECT few, AGG(v) s FROM t GROUP BY ROLLUP (few)) q') AS grouping_sets;

-- Windows: a final function leaves the state alone, and a frame is the same as a group.
SELECT differing(
    format('SELECT id, md5(s::bytea) FROM t o, LATERAL (SELECT AGG(v) s FROM t WHERE id < 700 AND %s) q
            WHERE id < 700 AND id %% 100 = 99', filter),
    format('SELECT id, md5(s::bytea) FROM (SELECT id, AGG(v) OVER (ORDER BY id ROWS %s) s FROM t WHERE id < 700) q
            WHERE id %% 100 = 99', frame)) AS windows
FROM (VALUES ('UNBOUNDED PRECEDING', 'id <= o.id'), ('3 PRECEDING', 'id BETWEEN o.id - 3 AND o.id'),
             ('BETWEEN 20 PRECEDING AND 9 FOLLOWING', 'id BETWEEN o.id - 20 AND o.id + 9')) f(frame, filter);

-- NULL and nothing
SELECT differing('SELECT T_empty()', 'SELECT T_union_agg(NULL::T)') AS nothing_is_empty;
CREATE TABLE halves (LIKE t) PARTITION BY HASH (id);
CREATE TABLE half_0 PARTITION OF halves FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE half_1 PARTITION OF halves FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO halves SELECT * FROM t WHERE id < 100;
SELECT differing('SELECT EMPTY', query, settings) AS nothing_keeps_its_parameters, count(*) AS plans
FROM unnest(ARRAY['SELECT AGG(v) FROM t WHERE false', 'SELECT AGG(v) FROM halves WHERE id * id < 0',
                  'SELECT DISTINCT AGG(v) FILTER (WHERE id < 0) FROM halves GROUP BY few',
                  'SELECT DISTINCT AGG(v) FILTER (WHERE id < 0) OVER (ORDER BY id ROWS 1 PRECEDING) FROM halves']) query,
     unnest(ARRAY['', 'SET pds.enable_batch_scan = on', 'SET enable_partitionwise_aggregate = on', :'workers']) settings
GROUP BY 1;
PREPARE sized (int, text) AS SELECT hllpp_agg(v, $1, $2) = hllpp_empty(11, 'postgresql-hll') FROM t WHERE id < 0;
SET plan_cache_mode = force_generic_plan;
EXECUTE sized(11, 'postgresql-hll');
EXECUTE sized(12, 'postgresql-hll');
RESET plan_cache_mode;
-- Parameters that no row has needed are no error.
SELECT bloom_agg(v, 0) = bloom_empty() AS invalid, hllpp_agg(v, 11, 'none') = hllpp_empty() AS unknown,
       bloom_agg(v, (SELECT 1 / count(*) FROM t WHERE id < 0)) = bloom_empty() AS failing
FROM t WHERE id < 0;
SELECT differing('SELECT AGG(1) s', 'SELECT ' || expression || ' s') AS is_skipped
FROM unnest(ARRAY['AGG(1) || NULL', 'NULL || AGG(1)', 'T_empty() || AGG(1) || T_empty()',
                  'T_add(AGG(1), NULL::int)', 'T_add_all(AGG(1), NULL::int[])',
                  'T_add_all(AGG(1), ARRAY[NULL::int])',
                  '(SELECT T_union_agg(s) FROM unnest(ARRAY[NULL, T_add(EMPTY, 1), T_empty()]) s)']) expression;
SELECT differing('SELECT T_add(T_empty(), 1)', 'SELECT T_add(NULL, 1)') AS adding_to_null;

-- In and out, and equality
SELECT differing('SELECT AGG(v) s FROM t', 'SELECT AGG(v)' || casts || ' s FROM t', 'SET bytea_output = escape') AS round_trip
FROM unnest(ARRAY['::text::T', '::bytea::T']) casts;
SELECT differing('SELECT count(*) FROM t WHERE id <= 70 GROUP BY few',
                 'SELECT count(*) FROM (SELECT AGG(few) s FROM t WHERE id <= 70 GROUP BY id) q GROUP BY s') AS grouped_by_sketch;
SELECT differing('SELECT count(DISTINCT b), array_agg(b ORDER BY b) FROM (SELECT AGG(v)::bytea b FROM t GROUP BY few) q',
                 'SELECT count(DISTINCT s), array_agg(s::bytea ORDER BY s) FROM (SELECT AGG(v) s FROM t GROUP BY few) q') AS sorted_as_bytes;

-- Never more distinct values than values, though the sketch's estimate is.
CREATE TABLE all_different AS SELECT g, CASE WHEN i <= 10000 THEN i END AS i FROM generate_series(1, 12000) i, generate_series(1, 2) g;
SELECT uniq_count(uniq_agg(i)) FROM all_different;
SELECT (run(query, settings)).answer, count(*) AS plans
FROM unnest(ARRAY['SELECT approx_distinct(i) FROM all_different WHERE g = 1',
                  'SELECT DISTINCT approx_distinct(i) FROM all_different GROUP BY g',
                  'SELECT approx_distinct(i) FILTER (WHERE g = 2) FROM all_different',
                  'SELECT DISTINCT approx_distinct(i) OVER (PARTITION BY g) FROM all_different']) query,
     unnest(ARRAY['', 'SET pds.enable_batch_scan = on', :'workers', :'workers' || 'SET pds.enable_batch_scan = on']) settings
GROUP BY 1;

-- Two aggregates with one state
CREATE FUNCTION noisy(int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RAISE NOTICE 'evaluated %', $1;
    RETURN $1;
END $$;
SELECT approx_distinct(noisy(id)), uniq_count(uniq_agg(noisy(id))) FROM t WHERE id < 3;

-- Parameters that differ only between partial aggregates
CREATE TABLE split (p int, v int) PARTITION BY LIST (p);
CREATE TABLE split_10 PARTITION OF split FOR VALUES IN (10);
CREATE TABLE split_11 PARTITION OF split FOR VALUES IN (11);
INSERT INTO split SELECT 10 + id % 2, v FROM t;
SET enable_partitionwise_aggregate = on;
SELECT uniq_agg(v, p) FROM split;

SET client_min_messages = warning;
DROP SCHEMA aggregate_tests CASCADE;
