-- Each limit of docs/limits.md from both sides. test/pg/limits.pl tries those that take memory.
\set VERBOSITY terse

-- Parameters: the ends of each range are taken, and what lies just outside is refused by name.
CREATE FUNCTION pg_temp.refusal(call text, value float8) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT ' || call || ' FROM (VALUES (1)) v (x)' USING value;
    RETURN NULL;
EXCEPTION WHEN invalid_parameter_value OR program_limit_exceeded THEN
    RETURN SQLERRM;
END $$;

SELECT call, pg_temp.refusal(call, low) IS NULL AND pg_temp.refusal(call, high) IS NULL AS taken,
    (SELECT bool_and(coalesce(pg_temp.refusal(call, bad) ~ name, false))
     FROM unnest(ARRAY[low - step, high + step, -1, 1e300, 'NaN', 'Infinity']) bad) AS refused
FROM (VALUES
    ('uniq_agg(x, $1)', 'precision', 4, 20, 1::float8),
    ('approx_distinct(x, $1)', 'std_error', 0.000634, 0.5, 1e-6),
    ('uniq_bounds(uniq_agg(x), $1)', 'confidence', 1e-6, 1 - 1e-12, 1e-13),
    ('hllpp_agg(x, $1)', 'precision', 4, 20, 1),
    ('theta_agg(x, $1)', 'precision', 4, 26, 1),
    ('linear_counter_agg(x, $1)', 'bits', 8, 2 ^ 31, 1),
    ('bloom_agg(x, $1)', 'capacity', 1, 390624900, 1),
    ('bloom_agg(x, 100, $1)', 'fpp', 1e-9, 0.5, 1e-10),
    ('cms_agg(x, $1, 0.5)', 'epsilon', 1e-7, 0.9, 1e-8),
    ('cms_agg(x, 0.1, $1)', 'delta', 1e-12, 0.9, 1e-13),
    ('cms_range_agg(x, $1)', 'bits', 1, 64, 1),
    ('cms_range_agg(x, 8, $1, 0.5)', 'epsilon', 1e-6, 0.9, 1e-7),
    ('topk_agg(x, $1)', 'capacity', 1, 1e6, 1),
    ('approx_top_k(x, $1)', 'k', 1, 1e6, 1),
    ('t_digest_agg(x, $1)', 'compression', 10, 10000, 1),
    ('dd_sketch_agg(x, $1)', 'relative_error', 1e-6, 0.5, 1e-7),
    ('approx_quantiles(x, $1)', 'parts', 1, 10000, 1),
    ('cms_scale(cms_agg(x), $1)', 'factor', 0, 1e9, 1e-3),
    ('q_digest_agg(x, $1)', 'epsilon', 0.0001, 0.5, 1e-5)
) AS v (call, name, low, high, step);

-- Parameters that are each in range, but too large together
\set VERBOSITY default
SELECT bloom_empty(1e9);
SELECT cms_empty(1e-7, 0.01);
SELECT cms_range_empty(64, 1e-6, 0.01);

-- An item of a topk
SELECT length(item) FROM topk_items(topk_add(NULL, repeat('x', 1000000)));
SELECT topk_add(NULL, repeat('x', 1000001));

-- Nesting
SELECT uniq_count(uniq_add(NULL, (repeat('[', 1000) || repeat(']', 1000))::jsonb));
SELECT uniq_count(uniq_add(NULL, (repeat('[', 1001) || repeat(']', 1001))::jsonb));
CREATE FUNCTION pg_temp.count_nested(levels integer) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    nest record := ROW(1);
BEGIN
    FOR level IN 2 .. levels LOOP
        EXECUTE 'SELECT $1' INTO nest USING nest;
    END LOOP;
    RETURN uniq_count(uniq_add(NULL, nest));
END $$;
\set VERBOSITY terse
SELECT pg_temp.count_nested(1000);
SELECT pg_temp.count_nested(1001);

-- Totals
SELECT cms_total(cms_add(NULL, 1, 9223372036854775807));
SELECT cms_add(cms_add(NULL, 1, 9223372036854775807), 2);
SELECT s || s FROM cms_range_add(NULL, 1, 9223372036854775807) s;
SELECT s || s FROM topk_add(NULL, 1, 9223372036854775807) s;
SELECT s || s FROM q_digest_add(NULL, 1, 9223372036854775807) s;
SELECT s || s FROM dd_sketch_add(NULL, 1, 5e18) s;
SELECT t_digest_add(NULL, 1, 1e19);

-- Rows of two types that take turns do not make the memory of an aggregate grow.
CREATE FUNCTION pg_temp.memory() RETURNS numeric LANGUAGE sql AS $$
    SELECT sum(total_bytes) FROM pg_backend_memory_contexts WHERE name ~ '^pds'
$$;
SELECT approx_distinct(CASE WHEN g % 2 = 0 THEN ROW(g % 10) ELSE ROW(g::bigint % 10) END),
    max(pg_temp.memory()) FILTER (WHERE g = 20000) < 100000 AS small
FROM generate_series(1, 20000) g;
