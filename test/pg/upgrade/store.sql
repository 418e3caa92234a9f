-- Stores sketches of every type, form and class, for check.sql to meet on a newer PostgreSQL.
\set ON_ERROR_STOP on
\i test/sql/forms.sql

CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TABLE source AS
SELECT i, i / 7.0 AS exact, i / 7::float8 AS float, md5(i::text) || 'é' AS text,
    md5(i::text)::uuid AS uuid, date '2026-01-01' + i AS date, i * interval '1 hour' AS span,
    timestamptz '2026-01-01 00:00+00' + i * interval '1 second' AS moment,
    inet '10.0.0.0' + i AS address, jsonb_build_object('n', i) AS document, ARRAY[i, -i] AS list,
    int4range(0, i) AS range, (enum_range(NULL::mood))[i % 2 + 1] AS mood
FROM generate_series(1, 5000) i;

-- `build` is a query for a sketch of so many `rows`, and `question` is asked of that sketch, s.
CREATE TABLE recipe AS
SELECT type, format('SELECT %s FROM generate_series(1, %s) g', build, rows) AS build, rows, question
FROM forms JOIN questions USING (type)
UNION ALL
SELECT 'uniq', format('SELECT uniq_agg(%I) FROM source WHERE i <= %s', attname, rows), rows,
    'uniq_count(s)'
FROM pg_attribute, unnest(ARRAY[20, 5000]) rows WHERE attrelid = 'source'::regclass AND attnum > 0;

SELECT format('CREATE TABLE %I (build text, rows int, question text, s %s, answer text)',
        'stored_' || type, type),
    format('CREATE INDEX ON %I USING hash (s)', 'stored_' || type)
FROM recipe GROUP BY type \gexec

SELECT format('INSERT INTO %I SELECT %L, rows, %L, s, ROW(%3$s)::text
        FROM (SELECT (%2$s), %4$s) built (s, rows)', 'stored_' || type, build, question, rows)
FROM recipe \gexec

-- What a schema keeps besides bytes: a modifier, a default, an ordered index and a view's calls.
CREATE TABLE daily (day integer, users uniq(10) DEFAULT uniq_empty());
CREATE INDEX ON daily (users);
INSERT INTO daily SELECT i % 3, uniq_agg(i) FROM source WHERE i <= 30 GROUP BY 1;
CREATE VIEW total AS SELECT uniq_count(uniq_union_agg(users) || uniq_add(NULL, 31)) AS users FROM daily;
