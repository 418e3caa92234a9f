-- Stores sketches of every type, small and large, for check.sql to meet on a newer PostgreSQL.
\set ON_ERROR_STOP on

CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TABLE source AS
SELECT i, i / 7.0 AS exact, i / 7::float8 AS float, md5(i::text) || 'é' AS text,
    md5(i::text)::uuid AS uuid, date '2026-01-01' + i AS date, i * interval '1 hour' AS span,
    timestamptz '2026-01-01 00:00+00' + i * interval '1 second' AS moment,
    inet '10.0.0.0' + i AS address, jsonb_build_object('n', i) AS document, ARRAY[i, -i] AS list,
    int4range(0, i) AS range, (enum_range(NULL::mood))[i % 2 + 1] AS mood
FROM generate_series(1, 5000) i;

-- `build` is an aggregate over source, and `read` an expression of its result, s.
CREATE TABLE recipe (type text, build text, read text);
INSERT INTO recipe VALUES
    ('uniq', 'uniq_agg(i)', 'uniq_bounds(s)'),
    ('hllpp', 'hllpp_agg(i, 10)', 'hllpp_bounds(s)'),
    ('linear_counter', 'linear_counter_agg(i, 8192)', 'linear_counter_count(s)'),
    ('bloom', 'bloom_agg(i)', '(s @> 7, s @> -7, bloom_count(s))'),
    ('bloom', 'bloom_agg(i, 5000, 0.01)', '(s @> 7, s @> -7, bloom_count(s))'),
    ('cms', 'cms_agg(i % 100)', '(cms_count(s, 7), cms_total(s))'),
    ('topk', 'topk_agg(i % 100 * (i % 7))', 'ARRAY(SELECT topk_items(s, 3))'),
    ('t_digest', 't_digest_agg(float)', 't_digest_quantile(s, 0.9)'),
    ('q_digest', 'q_digest_agg(i)', 'q_digest_quantile(s, 0.9)'),
    ('cms_range', 'cms_range_agg(i, 13, 0.05, 0.05)', 'cms_range_count(s, 5, 1000)');
-- Each class of values must also hash as it did.
INSERT INTO recipe SELECT 'uniq', format('uniq_agg(%I)', attname), 'uniq_count(s)'
FROM pg_attribute WHERE attrelid = 'source'::regclass AND attnum > 1;

SELECT format('CREATE TABLE %I (build text, read text, rows int, s %s, answer text)',
    'stored_' || type, type)
FROM recipe GROUP BY type \gexec

SELECT format('INSERT INTO %I SELECT %L, %L, %s, s, (%s)::text
    FROM (SELECT %s AS s FROM (SELECT * FROM source WHERE i <= %4$s ORDER BY i) t) built',
    'stored_' || type, build, read, rows, read, build)
FROM recipe, unnest(ARRAY[0, 20, 5000]) rows \gexec
