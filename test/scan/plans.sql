-- For sql/scan*.sql. try() runs a query with the batch scan on and off; `batch` says whether it was
-- in the plan. The caller drops the schema.
CREATE SCHEMA scan_tests;
SET search_path = scan_tests, public;
SET max_parallel_workers_per_gather = 0;

CREATE FUNCTION plan_of(query text, options text DEFAULT '') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    line text;
    plan text := '';
BEGIN
    FOR line IN EXECUTE format('EXPLAIN (COSTS OFF, BUFFERS OFF%s) %s', options, query) LOOP
        CONTINUE WHEN line ~ 'Index Searches';
        plan := plan || replace(line, '.00 loops', ' loops') || E'\n';
    END LOOP;
    RETURN plan;
END $$;
CREATE FUNCTION answer_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE format('SELECT string_agg(q::text, '' '' ORDER BY q::text) FROM (%s) q', query) INTO answer;
    RETURN answer;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLERRM;
END $$;
CREATE FUNCTION try(query text, OUT batch boolean, OUT same boolean, OUT answer text)
LANGUAGE plpgsql AS $$
BEGIN
    query := 'SELECT ' || query;
    PERFORM set_config('pds.enable_batch_scan', 'off', true);
    answer := answer_of(query);
    ASSERT plan_of(query) NOT LIKE '%pds batch scan%';
    PERFORM set_config('pds.enable_batch_scan', 'on', true);
    batch := plan_of(query) LIKE '%pds batch scan%';
    same := answer IS NOT DISTINCT FROM answer_of(query);
    answer := CASE WHEN answer LIKE '%\\x%' THEN 'sketches'
                   WHEN length(answer) > 100 THEN 'many rows' ELSE answer END;
END $$;
-- The plan as it ran, and a number in it, such as that after "Groups: ".
CREATE FUNCTION run_of(query text) RETURNS text
    RETURN plan_of('SELECT ' || query, ', ANALYZE, TIMING OFF, SUMMARY OFF');
CREATE FUNCTION figure(plan text, label text) RETURNS bigint
    RETURN substring(plan FROM label || '(\d+)')::bigint;
CREATE FUNCTION lines(plan text) RETURNS SETOF text LANGUAGE sql
    AS $$ SELECT string_to_table(rtrim(plan, E'\n'), E'\n') $$;
