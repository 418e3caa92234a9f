-- A sketch of every type in every form, and a call of every function that takes one. The tests
-- that run over all types include this file. All that it makes is temporary.

-- `build` aggregates the integers g from 1 to `rows`.
CREATE TEMP TABLE forms (type text, form text, build text, rows integer, bytes bytea);
INSERT INTO forms VALUES
    ('uniq', 'empty', 'uniq_agg(g)', 0),
    ('uniq', 'tokens', 'uniq_agg(g)', 20),
    ('uniq', 'matrix', 'uniq_agg(g, 8)', 5000),
    ('uniq', 'toasted', 'uniq_agg(g)', 20000),
    ('hllpp', 'empty', 'hllpp_agg(g)', 0),
    ('hllpp', 'keys', 'hllpp_agg(g)', 20),
    ('hllpp', 'listed', 'hllpp_agg(g, 10)', 300),
    ('hllpp', 'packed', 'hllpp_agg(g, 7)', 5000),
    ('hllpp', 'postgresql-hll keys', $$hllpp_agg(g, 11, 'postgresql-hll')$$, 10),
    ('hllpp', 'postgresql-hll listed', $$hllpp_agg(g, 9, 'postgresql-hll')$$, 60),
    ('hllpp', 'postgresql-hll packed', $$hllpp_agg(g, 7, 'postgresql-hll')$$, 5000),
    ('hllpp', 'redis keys', $$hllpp_agg(g, 14, 'redis')$$, 20),
    ('hllpp', 'redis packed', $$hllpp_agg(g, 14, 'redis')$$, 20000),
    ('linear_counter', 'empty', 'linear_counter_agg(g, 1000)', 0),
    ('linear_counter', 'list', 'linear_counter_agg(g, 10000)', 20),
    ('linear_counter', 'bitmap', 'linear_counter_agg(g, 1001)', 700),
    ('bloom', 'empty', 'bloom_agg(g)', 0),
    ('bloom', 'hashes', 'bloom_agg(g, 1000)', 10),
    ('bloom', 'blocks', 'bloom_agg(g, 200)', 200),
    ('bloom', 'several blocks a key', 'bloom_agg(g, 50, 1e-8)', 50),
    ('bloom', 'toasted blocks', 'bloom_agg(g, 3000)', 3000),
    ('bloom', 'self-sizing', 'bloom_agg(g)', 200),
    ('bloom', 'toasted layers', 'bloom_agg(g) FILTER (WHERE g > 9) || bloom_agg(g % 9)', 2000),
    ('cms', 'empty', 'cms_agg(g)', 0),
    ('cms', 'few counters', 'cms_agg(g % 9)', 20),
    ('cms', 'table', 'cms_weighted_agg(g, 1000000 / g, 0.05, 0.1)', 1000),
    ('topk', 'empty', 'topk_agg(g)', 0),
    ('topk', 'exact', 'topk_agg(g % 9)', 20),
    ('topk', 'purged', 'topk_weighted_agg(g, 1000000 / g / g, 10)', 500),
    ('t_digest', 'empty', 't_digest_agg(g)', 0),
    ('t_digest', 'single values', 't_digest_agg(g % 9)', 20),
    ('t_digest', 'centroids', 't_digest_agg(sqrt(g), 20)', 5000),
    ('t_digest', 'weighted, not all finite',
        $$t_digest_weighted_agg(coalesce(('{NaN,inf,-inf}'::float8[])[g], g), g / 8.0, 20)$$, 300),
    ('q_digest', 'empty', 'q_digest_agg(g)', 0),
    ('q_digest', 'leaves', 'q_digest_agg(g % 9 - 4)', 20),
    ('q_digest', 'compressed', 'q_digest_agg(g * g, 0.4)', 5000),
    ('cms_range', 'empty', 'cms_range_agg(g, 16)', 0),
    ('cms_range', 'exact', 'cms_range_agg(g % 20, 5)', 50),
    ('cms_range', 'few counters', 'cms_range_agg(g, 64, 0.5, 0.3)', 3),
    ('cms_range', 'tables', 'cms_range_weighted_agg(g, g % 5, 10, 0.9, 0.5)', 1000);

DO $$
DECLARE
    f record;
BEGIN
    FOR f IN SELECT * FROM forms LOOP
        EXECUTE format('UPDATE forms SET bytes = (SELECT (%s)::bytea FROM generate_series(1, %s) g)
                        WHERE (type, form) = (%L, %L)', f.build, f.rows, f.type, f.form);
    END LOOP;
END $$;

CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refclassid = 'pg_extension'::regclass
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'pds');

CREATE TEMP VIEW functions AS
SELECT p.* FROM pg_proc p JOIN members ON (classid, objid) = (p.tableoid, p.oid);

-- Expressions over the sketches `s` and `other`, taken from the catalog so that none is missed.
-- An argument for which there is no example here leaves the call NULL, which is an error.
CREATE TEMP TABLE calls (type text, call text NOT NULL);
INSERT INTO calls
SELECT DISTINCT proargtypes[0]::regtype::text, proname || '(' || (
    SELECT CASE WHEN count(example) = count(*) THEN string_agg(example, ', ' ORDER BY n) END
    FROM unnest(proargtypes::regtype[]) WITH ORDINALITY AS a (type, n),
    LATERAL (SELECT CASE
        WHEN type = proargtypes[0] THEN CASE n WHEN place THEN 's' ELSE 'other' END
        WHEN proargnames[n] = 'estimator' AND proname ~ '^cms' THEN $$'mean_min'$$
        WHEN proargnames[n] = 'estimator' THEN $$'loglog'$$
        WHEN proargnames[n] = 'list' AND type::text = 'pds_literal' THEN $$'{7,8}'$$
        WHEN proargnames[n] IN ('q', 'share', 'confidence', 'low') AND type::text ~ '^double'
            THEN CASE type WHEN 'float8'::regtype THEN '0.25' ELSE 'ARRAY[0, 0.5, 1]::float8[]' END
        WHEN proargnames[n] = 'q' AND type::text = 'pds_literal' THEN $$'0.25'$$
        WHEN proargnames[n] = 'high' AND type = 'float8'::regtype THEN '0.75'
        WHEN type::text = 'pds_literal' THEN $$'7'$$
        WHEN type::text = 'anyelement' THEN '7'
        WHEN type::text = 'anyarray' THEN 'ARRAY[7, 8]'
        WHEN type::text = 'boolean' THEN 'true'
        WHEN type::text IN ('integer', 'bigint', 'numeric', 'double precision')
            THEN format('%s::%s', 3 * n, type)
        WHEN type::text IN ('bigint[]', 'numeric[]', 'double precision[]')
            THEN format('ARRAY[7, 8]::%s', type)
    END) AS e (example)) || ')'
FROM functions, generate_series(1, 2) AS place
WHERE proargtypes[0]::regtype::text IN (SELECT type FROM forms)
    AND proargtypes[place - 1] = proargtypes[0] AND prokind = 'f' AND prorettype <> 'cstring'::regtype
UNION ALL
SELECT DISTINCT type, format('(SELECT %s_union_agg(x) FROM (VALUES (other), (s), (s)) v (x))', type)
FROM forms;

-- The result of a query as text, or its error.
CREATE FUNCTION pg_temp.outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT string_agg(r::text, '' '') FROM (%s) AS q (r)', query) INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN format('ERROR %s: %s', SQLSTATE, SQLERRM);
END $$;

-- Appends the right checksum. A small filter stores the whole XXH3 of its one value: the top bit
-- in a byte of its own, and then the other 63.
CREATE FUNCTION pg_temp.sealed(bytes bytea) RETURNS bytea LANGUAGE sql AS $$
    SELECT bytes || set_byte(substr(run, 2), 7, get_byte(run, 8) + (get_byte(run, 0) - 1) * 128)
    FROM (SELECT bloom_add(bloom_empty(1000), bytes)::bytea OFFSET 0) AS f (stored),
        LATERAL (SELECT substr(stored, length(stored) - 16, 9)) AS r (run)
$$;

CREATE FUNCTION pg_temp.unsealed(bytes bytea) RETURNS bytea LANGUAGE sql AS $$
    SELECT substr(bytes, 1, length(bytes) - 8)
$$;
