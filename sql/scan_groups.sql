-- The batch scan with GROUP BY: keys, other aggregates, partitions and memory.
\set ECHO none
\i test/scan/plans.sql
\set ECHO all

-- Keys that are equal without being alike, or alike without being equal.
CREATE TYPE mood AS ENUM ('low', 'high');
CREATE TABLE keys AS
SELECT i, (ARRAY[0, '-0', 'NaN', '-NaN', NULL]::float8[])[1 + i % 5] AS real,
       (ARRAY[1.0, 1.00, 2, NULL])[1 + i % 4] AS exact,
       (ARRAY['a', 'a ', '', NULL]::bpchar[])[1 + i % 4] AS padded,
       (ARRAY['a', 'a ', 'b'])[1 + i % 3]::char(3) AS fixed,
       nullif(repeat('x', i % 20), 'x') AS short,
       CASE i % 500 WHEN 0 THEN repeat('long', 5000) WHEN 1 THEN repeat('long', 5000) || '!'
                    WHEN 2 THEN (SELECT string_agg(md5(j::text), '') FROM generate_series(1, 300) j) END AS long,
       -- The number and the uuid that start as a NULL's image does.
       (ARRAY[0, x'FF6A09E667F3BCFF'::bigint, NULL])[1 + i % 3] AS word,
       (ARRAY['ffbcf367e6096aff0000000000000000', NULL]::uuid[])[1 + i % 2] AS key,
       nullif(i % 3, 2) AS a, nullif(i / 3 % 3, 2) AS b,
       (ARRAY['low', 'high']::mood[])[1 + i % 2] AS mood,
       (ARRAY['Tea', 'TEA', 'milk'])[1 + i % 3] AS drink
FROM generate_series(1, 3000) i;
ALTER TABLE keys ALTER long SET STORAGE external, ADD later text DEFAULT 'old';
UPDATE keys SET long = long || '', later = 'old' WHERE i > 2000;
ANALYZE keys;
DO $$ BEGIN
    SET LOCAL client_min_messages = warning;
    CREATE COLLATION caseless (provider = icu, locale = '@colStrength=secondary', deterministic = false);
    CREATE VIEW drinks AS SELECT i, drink COLLATE caseless FROM keys;
EXCEPTION WHEN feature_not_supported THEN
    CREATE VIEW drinks AS SELECT i, lower(drink) AS drink FROM keys;
END $$;

SELECT key, batch, same, answer AS groups FROM unnest(ARRAY[
    'real', 'exact', 'padded', 'fixed', 'short', $$short || ''$$, 'short::bytea', 'long', 'word', 'key',
    'mood', 'later', 'a, b', 'ARRAY[exact]', 'word, short, key, real', $$'constant'::text$$
]) key, try(format('count(*) FROM (SELECT approx_distinct(i) n FROM keys GROUP BY %s) g WHERE n > 0', key));

CREATE TABLE people (id int PRIMARY KEY, name text, note json);
INSERT INTO people SELECT i, 'person ' || i, to_json(i) FROM generate_series(1, 2000) i;
SELECT query, try.* FROM unnest(ARRAY[
    'real, exact, approx_distinct(b) FROM keys WHERE i < 9 GROUP BY 1, 2',
    'a, b, count(*), approx_distinct(mood) FROM keys GROUP BY a, b',
    'count(*), approx_distinct(drink) FROM drinks GROUP BY drink',
    $$count(*), approx_distinct(drink) FROM drinks WHERE drink IN ('tea', 'wine')$$,
    '(a + b) * 2, approx_distinct(i % 9) FROM keys WHERE a + b > 0 GROUP BY a + b',
    'a, approx_distinct(b) FROM keys WHERE a = 1 GROUP BY a',
    'a, approx_distinct(b) FROM keys WHERE a = 7 GROUP BY a',
    $$a, approx_distinct(b) FROM keys WHERE now() < '2000-01-01' GROUP BY a$$,
    'a FROM keys GROUP BY a HAVING approx_distinct(i % 6 * a) > (SELECT 1)',
    'a, (SELECT max(id) FROM people WHERE id <= a), approx_distinct(b) FROM keys GROUP BY a',
    'id, name, note, approx_distinct(name) FROM people WHERE id % 999 = 0 GROUP BY id',
    'n, (SELECT count(c) FROM (SELECT approx_distinct(i) c FROM keys GROUP BY i % n ORDER BY 1) g) FROM generate_series(2, 4) n',
    'n, (SELECT approx_distinct(i) FROM keys WHERE i < n GROUP BY a ORDER BY a LIMIT 1) FROM unnest(''{9,1,90}''::int[]) n'
]) query, try(query);
SELECT lines(regexp_replace(run_of(
    'a, approx_distinct(i) FROM keys WHERE b IN (0, 5) GROUP BY a, i % 2 HAVING count(*) > 166'),
    'Memory Usage: \d+', 'Memory Usage: N'));

-- Other aggregates, with their results and their errors.
CREATE TABLE numbers AS
SELECT i % 2 AS g, i::int2 AS small, nullif(i, 7) * 1000 AS medium, 9223372036854775807 - i AS large,
       (i / 7.0)::float4 AS single, i / 7.0::float8 AS double, date '2000-01-01' - i AS day
FROM generate_series(1, 2000) i;
CREATE AGGREGATE whole_only("any") (SFUNC = pds_uniq_agg_step, STYPE = internal, FINALFUNC = pds_approx_distinct_final);
CREATE FUNCTION append(int[], int) RETURNS int[] LANGUAGE plpgsql AS $$ BEGIN $1[cardinality($1) + 1] := $2; RETURN $1; END $$;
CREATE AGGREGATE expanded(int) (SFUNC = append, STYPE = int[], INITCOND = '{}');
CREATE FUNCTION until_seven(text, text) RETURNS text STRICT RETURN nullif($2, '7');
CREATE AGGREGATE gives_up(text) (SFUNC = until_seven, STYPE = text);
SELECT calls, try.* FROM unnest(ARRAY[
    'sum(small), sum(medium), sum(large)', 'avg(small), avg(medium)', 'avg(large)',
    'sum(single), sum(double)', 'avg(single), avg(double)', 'avg(double), var_pop(double)',
    'min(small), max(medium), min(large), max(day)', 'min(-single), max(double)',
    $$max(nullif(double, 1) + CASE small WHEN 9 THEN 'NaN'::float8 ELSE 0 END), min(double * (g - 0.5) * 0)$$,
    'sum(double * 1e305)', 'sum(single * 1e36::float4)', 'avg(double * 1e160)', $$sum(double + 'Infinity')$$,
    'sum(medium) FILTER (WHERE small < 0), count(medium), count(medium::text)',
    'sum(14 / (small - 7)) FILTER (WHERE small <> 7 AND 14 / (small - 7) > 0)',
    $$md5(array_agg(medium)::text), length(string_agg(repeat('x', small * 10), ''))$$,
    'round(corr(small, double)::numeric, 6), sum(small::numeric)', 'whole_only(small % 10)',
    'cardinality(expanded(medium)), gives_up(small::text)',
    'uniq_count(uniq_union_agg(uniq_add(NULL, small % 10)))'
]) calls, try(calls || ' FROM numbers GROUP BY g HAVING approx_distinct(g) = 1');

-- More states than a tuple has columns
SELECT string_agg(format('i %% %s AS c%1$s', n), ',') AS columns FROM generate_series(1, 600) n \gset
CREATE TABLE wide WITH (parallel_workers = 2) AS SELECT :columns FROM generate_series(1, 100) i;
SET max_parallel_workers_per_gather = 2;
SELECT try.* FROM (SELECT string_agg(format('count(c%s), approx_distinct(c%1$s), approx_percentile(c%1$s, 0.5)', n), ',')
                   FROM generate_series(1, 600) n) a (calls),
    try(format('cardinality(ARRAY[%s]) FROM wide', calls));
SET max_parallel_workers_per_gather = 0;

-- Partitions. Where only one is left, it finishes its own groups.
CREATE TABLE parts (ts timestamptz, u int) PARTITION BY RANGE (ts);
CREATE TABLE january PARTITION OF parts FOR VALUES FROM ('2024-01-01') TO ('2024-02-01');
CREATE TABLE february PARTITION OF parts FOR VALUES FROM ('2024-02-01') TO ('2024-03-01');
INSERT INTO parts SELECT timestamptz '2024-01-01' + i * interval '2 min', i % 100 FROM generate_series(0, 39999) i;
ANALYZE parts;
SELECT query, try.*, plan ~ 'Finalize' AS merged, regexp_count(plan, 'batch scan') AS scans FROM unnest(ARRAY[
    $$date_trunc('day', ts), uniq_agg(u), avg(u) FROM parts GROUP BY 1$$,
    $$u % 2, approx_distinct(u) FROM parts WHERE ts >= '2024-02-03' GROUP BY 1$$,
    $$u % 2, approx_distinct(u) FROM parts WHERE ts >= '2024-02-03' AND ts < (SELECT date '2024-01-09') GROUP BY 1$$,
    $$u % 2, approx_distinct(u) FROM parts WHERE ts >= '2024-02-03'::text::timestamptz GROUP BY 1$$,
    'extract(hour FROM ts)::int, extract(year FROM ts), approx_distinct(u) FROM parts GROUP BY 1, 2',
    'whole_only(u) FROM parts'
]) query, try(query), plan_of('SELECT ' || query) plan;

-- Memory. Many small groups, groups that all exist early and then grow, and one that is too large.
CREATE TABLE many AS SELECT i, i % 500 AS early, i / 2 AS pair, 'text ' || i / 2 AS name FROM generate_series(1, 100000) i;
ANALYZE many;
SET work_mem = '256kB';
SELECT query, try.batch, try.same, figure(plan, 'Groups: ') AS groups,
       figure(plan, 'Peak Memory Usage: ') <= 512 AS within_limit, figure(plan, 'Disk Usage: ') > 0 AS spilled,
       figure(plan, 'Rows Aggregated: ') AS rows
FROM unnest(ARRAY[
    'approx_distinct(i) FROM many GROUP BY i % 5',
    'pair, approx_distinct(name), max(name) FROM many GROUP BY pair',
    'name, approx_distinct(i) FROM many GROUP BY name',
    'early, approx_top_k(i % 7, 3), bloom_agg(i) FROM many GROUP BY early',
    'early, approx_distinct(i), length(array_agg(i)::text) FROM many GROUP BY early',
    'approx_distinct(i) FROM many GROUP BY CASE WHEN i < 90000 THEN 0 ELSE i END',
    'length(string_agg(name, ''0123456789'')), approx_distinct(i) FROM many GROUP BY i % 2'
]) query, try(query), run_of(query) plan;

-- What growing states leave behind is given back: 400 of 5 kB fit in 4 MB.
SET work_mem = '2MB';
CREATE TABLE growing AS SELECT generate_series(1, 600000) i;
ANALYZE growing;
SELECT figure(run_of('approx_distinct(i) FROM growing GROUP BY i % 400'), 'Disk Usage: ') AS spilled;
SET work_mem = '256kB';

-- A scan that has spilled starts again with new parameters, also from the middle.
SELECT * FROM try('n, (SELECT sum(c) FROM (SELECT approx_distinct(i) c FROM many WHERE i <= n GROUP BY name) g),
    EXISTS (SELECT FROM many WHERE i <= n GROUP BY name HAVING approx_distinct(i) = 2) FROM unnest(''{30000,1,20000}''::int[]) n');

-- Workers spill too, and their usage is shown.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_leader_participation = off;
SET min_parallel_table_scan_size = 0;
SELECT try.*, plan ~ 'Parallel Custom Scan' AS parallel, figure(plan, 'Peak Memory Usage: ') BETWEEN 1 AND 512 AS within_limit,
       figure(plan, 'Disk Usage: ') > 0 AS spilled
FROM concat('early, uniq_agg(name), sum(i) FROM many GROUP BY early') query, try(query), run_of(query) plan;
SET max_parallel_workers_per_gather = 0;

-- A scan that is left early leaves no files, and their limit holds.
SELECT count(*) FROM (SELECT approx_distinct(i) FROM many GROUP BY name LIMIT 3) q WHERE approx_distinct > 0;
SET temp_file_limit = '100kB';
SELECT substring(answer_of('SELECT approx_distinct(i) FROM many GROUP BY name') FROM 'temp_file_limit') AS refused_by;
RESET temp_file_limit;
SELECT count(*) FROM pg_ls_tmpdir() WHERE name LIKE 'pgsql_tmp' || pg_backend_pid() || '.%';

-- The server's hash aggregate is told the sizes, and so stays near the limit.
SET pds.enable_batch_scan = off;
SET enable_sort = off;
SELECT call, figure(run_of(call || ' FROM many GROUP BY early'), 'Memory Usage: ') < 2 * 512 AS near_limit
FROM unnest(ARRAY['approx_distinct(i)', 'bloom_agg(i)', 'approx_percentile(i, 0.5)', 'approx_top_k(i % 200, 3)']) call;
SELECT approx_distinct(i, 14) FROM many WHERE i < 0 GROUP BY early;

SET client_min_messages = warning;
DROP SCHEMA scan_tests CASCADE;
