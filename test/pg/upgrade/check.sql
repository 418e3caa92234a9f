-- After a restore of what store.sql made: each sketch answers as it did, and is what this server
-- builds from the same rows, so that old and new sketches merge.
\set ON_ERROR_STOP on
RESET ALL;

DO $$
DECLARE
    sketch_type regtype;
    stored record;
    same boolean;
    checked integer := 0;
BEGIN
    FOR sketch_type IN SELECT prorettype FROM pg_proc WHERE proname LIKE '%\_union\_agg' LOOP
        FOR stored IN EXECUTE format('SELECT build, read, rows, s::bytea, answer FROM %I',
            'stored_' || sketch_type)
        LOOP
            EXECUTE format('SELECT (%s)::text IS NOT DISTINCT FROM $2 FROM CAST($1 AS %s) s',
                stored.read, sketch_type) INTO same USING stored.s, stored.answer;
            ASSERT same, format('%s of %s rows answers differently', stored.build, stored.rows);
            EXECUTE format('SELECT %s::bytea = $1 FROM (SELECT * FROM source WHERE i <= $2 ORDER BY i) t',
                stored.build) INTO same USING stored.s, stored.rows;
            ASSERT same, format('%s of %s rows has other bytes', stored.build, stored.rows);
            checked := checked + 1;
        END LOOP;
    END LOOP;
    ASSERT checked = 3 * (SELECT count(*) FROM recipe), 'stored sketches are missing';
    RAISE NOTICE '% stored sketches are the same on PostgreSQL %',
        checked, current_setting('server_version');
END $$;
