-- An add or a union that changes nothing writes no new copy of a toasted sketch.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all

-- Whether an UPDATE to `change` writes to the toast table. A wide row sends even a small sketch there.
CREATE FUNCTION pg_temp.rewrites(type text, build text, change text) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
    values_of text;
    before oid[];
    after oid[];
BEGIN
    EXECUTE format('CREATE TEMP TABLE kept (s %s, wide text)', type);
    ALTER TABLE kept ALTER wide SET STORAGE PLAIN;
    EXECUTE format('INSERT INTO kept SELECT %s, repeat(''x'', 4000) FROM generate_series(1, 3000) g', build);
    SELECT format('SELECT array_agg(DISTINCT chunk_id) FROM %s', reltoastrelid::regclass) INTO values_of
    FROM pg_class WHERE oid = 'kept'::regclass;
    EXECUTE values_of INTO before;
    EXECUTE format('UPDATE kept SET s = %s', replace(change, 'T_', split_part(type, '(', 1) || '_'));
    EXECUTE values_of INTO after;
    DROP TABLE kept;
    RETURN before <> after;
END $$;

-- Adding nothing leaves every type as it was, so this gives no row.
SELECT type, change
FROM (SELECT DISTINCT type FROM forms) t,
    unnest(ARRAY['T_add(s, NULL::int)', 'T_add_all(s, ARRAY[]::int[])', 'T_add_all(s, ARRAY[NULL::int])',
                 's || T_empty()', 'T_empty() || s', 's || NULL', 'T_typed(s, NULL::int)']) change
WHERE pg_temp.rewrites(type, type || '_agg(g)', change) IS NOT FALSE;

-- Sets do not change with what they have, and do with what they lack.
SELECT type, build, array_agg(pg_temp.rewrites(type, build, change) ORDER BY n) AS rewrites
FROM (VALUES ('uniq', 'uniq_agg(g)'), ('uniq(13)', 'uniq_agg(g)'), ('hllpp', 'hllpp_agg(g)'),
             ('hllpp(12)', 'hllpp_agg(g)'), ('linear_counter', 'linear_counter_agg(g)'),
             ('theta', 'theta_agg(g)'), ('theta', 'theta_agg(g, 8)'),
             ('bloom', 'bloom_agg(g, 9000)'), ('bloom', 'bloom_agg(g)')) t (type, build),
    unnest(ARRAY['T_add(s, 7)', $$T_add(s, '7')$$, 'T_add_all(s, ARRAY[7, 8])', 's || s',
                 'T_add_all(s, ARRAY(SELECT generate_series(-2000, 0)))']) WITH ORDINALITY c (change, n)
GROUP BY 1, 2 ORDER BY 1, 2;

-- Nor do counts with a weight of zero.
SELECT DISTINCT pg_temp.rewrites(type, type || '_agg(g)', 'T_add(s, 7, 0)') AS zero,
       pg_temp.rewrites(type, type || '_agg(g)', 'T_add(s, 7, 1)') AS one
FROM (SELECT DISTINCT prorettype::regtype::text FROM functions WHERE proname ~ '^(?!pds).*_weighted_agg$') t (type);
