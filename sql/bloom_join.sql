-- Filters in queries: what they read, what the planner expects of them, and parallel plans
CREATE FUNCTION pg_temp.plan(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    result jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, BUFFERS, TIMING OFF, FORMAT JSON) ' || query INTO result;
    RETURN result -> 0 -> 'Plan';
END $$;

-- The second run, so that catalog look-ups do not count.
CREATE FUNCTION pg_temp.buffers(query text) RETURNS int LANGUAGE sql AS $$
    SELECT pg_temp.plan(query);
    SELECT (p ->> 'Shared Hit Blocks')::int + (p ->> 'Shared Read Blocks')::int FROM pg_temp.plan(query) p
$$;

CREATE TABLE bloom_keys AS
SELECT i AS id, CASE WHEN i % 2 = 0 THEN i % 1000 END AS half FROM generate_series(1, 20000) i;
ANALYZE bloom_keys;

CREATE TABLE bloom_stored AS
SELECT name, bloom_agg(i * step, capacity, fpp) AS f
FROM (VALUES ('dense', 2, 2e6, 0.01), ('two blocks', 3, 1e6, 1e-6), ('self-sizing', 5, NULL, 1e-9))
         shapes (name, step, capacity, fpp),
     generate_series(1, 200000) i
GROUP BY name
UNION ALL
SELECT 'small', bloom_agg(i * 7, 2e6) FROM generate_series(1, 98000) i;

-- One probe reads a few pages. Many probes read the filter about once.
SELECT name, pages > 70 AS is_large,
       pg_temp.buffers(format('SELECT f @> 210 FROM bloom_stored WHERE name = %L', name)) <= 20 AS one_probe,
       pg_temp.buffers(format('SELECT count(*) FROM generate_series(1, 20000) i
           WHERE (SELECT f FROM bloom_stored WHERE name = %L) @> i', name))
           BETWEEN pages AND pages + 400 AS many_probes
FROM bloom_stored, LATERAL (SELECT octet_length(f::bytea) / 8192) size (pages) ORDER BY name;

-- A new statement for each value makes every probe a sliced one; the copy is decoded whole.
CREATE FUNCTION pg_temp.sliced(name text, value int) RETURNS bool LANGUAGE plpgsql AS $$
DECLARE
    result bool;
BEGIN
    EXECUTE format('SELECT f @> %L FROM bloom_stored WHERE name = %L', value, name) INTO result;
    RETURN result;
END $$;
WITH copies AS MATERIALIZED (SELECT name, f::bytea::bloom AS copy FROM bloom_stored)
SELECT name, count(*) FILTER (WHERE copy @> i) AS present,
       bool_and(pg_temp.sliced(name, i) = copy @> i) AS slices_agree
FROM copies, generate_series(1, 210) i GROUP BY name ORDER BY name;

-- Probes that alternate between the filters
\set alternating 'SELECT name, count(*) FILTER (WHERE f @> i) AS present FROM generate_series(1, 21000) i, LATERAL (SELECT * FROM bloom_stored WHERE i > 0 OFFSET 0) s GROUP BY name ORDER BY name'
:alternating;
SELECT pg_temp.buffers(:'alternating') < 21000 + 3 * sum(octet_length(f::bytea) / 8192) + 1600 AS decoded_rarely
FROM bloom_stored;

-- Estimates: within a fifth of the rows that pass
SELECT bloom_agg(i) AS literal FROM generate_series(1, 600) i \gset
SELECT bloom_agg(i, 100) AS overfull FROM generate_series(-400, -1) i \gset
SELECT name, (p ->> 'Plan Rows')::float8 / (p ->> 'Actual Rows')::float8 BETWEEN 0.8 AND 1.2 AS close
FROM (VALUES
    ('operator', format('WHERE %L::bloom @> id', :'literal')),
    ('function', format('WHERE bloom_contains(%L, id)', :'literal')),
    ('negated', format('WHERE NOT %L::bloom @> id', :'literal')),
    ('false positives', format('WHERE %L::bloom @> id', :'overfull')),
    ('subquery', 'WHERE (SELECT bloom_agg(id) FROM bloom_keys WHERE id <= 700) @> id'),
    ('with FILTER', 'WHERE (SELECT bloom_agg(id) FILTER (WHERE id <= 9000) FROM bloom_keys) @> id'),
    ('of a join', 'WHERE bloom_contains((SELECT bloom_agg(a.id) FROM bloom_keys a JOIN bloom_keys b USING (id)
                                         WHERE b.id <= 5000), id)'),
    ('nested', 'WHERE (WITH b AS (SELECT bloom_agg(id) f FROM bloom_keys WHERE id <= 700) SELECT f FROM b) @> id'),
    ('repeats and NULLs', 'WHERE (SELECT bloom_agg(half) FROM bloom_keys) @> half'),
    ('join', 'JOIN (SELECT bloom_agg(id) f FROM bloom_keys WHERE id <= 700) b ON f @> id'),
    ('join by function', 'JOIN (SELECT bloom_agg(id) f FROM bloom_keys WHERE id <= 700) b ON bloom_contains(f, id)')
) cases (name, clause), pg_temp.plan('SELECT id FROM bloom_keys ' || clause) p;

-- Of a stored filter nothing is known, and of an empty one everything.
SELECT pg_temp.plan($$SELECT id FROM bloom_keys WHERE (SELECT f FROM bloom_stored LIMIT 1) @> id$$) -> 'Plan Rows' AS stored,
       pg_temp.plan($$SELECT id FROM bloom_keys WHERE bloom_empty() @> id$$) -> 'Plan Rows' AS empty;

-- Filters that the estimator cannot follow, or follows to something else
SELECT (SELECT count(*) FROM bloom_keys WHERE (SELECT bloom_agg(5)) @> id) AS no_table,
       (SELECT count(*) FROM bloom_keys WHERE (SELECT NULL::bloom) @> id) AS null_filter,
       (SELECT count(*) FROM bloom_keys WHERE (SELECT bloom_agg(5) UNION SELECT bloom_agg(5)) @> id) AS set_operation,
       (SELECT count(*) FROM bloom_keys WHERE (SELECT bloom_agg(id) FROM bloom_keys WHERE false) @> id) AS no_rows,
       (SELECT count(*) FROM bloom_keys
        WHERE id < 50 AND (SELECT bloom_union_agg(f) FROM bloom_stored WHERE name = 'small') @> id) AS of_filters,
       (SELECT count(*) FROM bloom_keys, (SELECT bloom_agg(i) f FROM generate_series(1, 9) i GROUP BY i % 2) g
        WHERE f @> id) AS grouped;

-- The estimator on an operator that has nothing to do with filters
CREATE OPERATOR pg_temp.=== (LEFTARG = int, RIGHTARG = int, FUNCTION = int4eq, RESTRICT = pds_bloom_restrict);
SELECT id FROM bloom_keys WHERE 5 OPERATOR(pg_temp.===) id;

-- Parallel plans
SELECT bloom_agg(id) AS serial FROM bloom_keys \gset
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
SET parallel_leader_participation = off;
\set probing 'SELECT count(*) FROM bloom_keys WHERE (SELECT f FROM bloom_stored WHERE name = ''small'') @> id'
SELECT jsonb_path_exists(pg_temp.plan(query), '$.**."Workers Launched" ? (@ > 0)') AS workers_ran
FROM unnest(ARRAY[:'probing', 'SELECT bloom_agg(id) FROM bloom_keys']) query;
:probing;
SELECT bloom_agg(id) = :'serial' AS same_bytes FROM bloom_keys;

DROP TABLE bloom_keys, bloom_stored;
