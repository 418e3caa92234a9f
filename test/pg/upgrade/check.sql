-- After store.sql's database has moved here: each sketch answers as it did, and is what this server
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
    FOR sketch_type IN SELECT DISTINCT prorettype FROM pg_proc WHERE proname LIKE '%\_union\_agg' LOOP
        FOR stored IN EXECUTE format('SELECT build, rows, question, s::bytea, answer FROM %I',
            'stored_' || sketch_type)
        LOOP
            EXECUTE format('SELECT ROW(%s)::text = $3 FROM (SELECT $1::%s, $2) v (s, rows)',
                stored.question, sketch_type) INTO same USING stored.s, stored.rows, stored.answer;
            ASSERT same, format('%s answers differently', stored.build);
            EXECUTE format('SELECT (%s)::bytea = $1', stored.build) INTO same USING stored.s;
            ASSERT same, format('%s has other bytes', stored.build);
            SET LOCAL enable_seqscan = off;
            EXECUTE format('SELECT EXISTS (SELECT FROM %I WHERE s = $1::%s)', 'stored_' || sketch_type,
                sketch_type) INTO same USING stored.s;
            ASSERT same, format('the index does not find %s', stored.build);
            RESET enable_seqscan;
            checked := checked + 1;
        END LOOP;
    END LOOP;
    ASSERT checked = (SELECT count(*) FROM recipe), 'stored sketches are missing';

    INSERT INTO daily SELECT 3, uniq_agg(i, 14) FROM source WHERE i BETWEEN 21 AND 30;
    INSERT INTO daily VALUES (4);
    ASSERT (SELECT users FROM total) = 31, 'the view counts otherwise';
    SET LOCAL enable_seqscan = off;
    ASSERT (SELECT day FROM daily WHERE users = (SELECT uniq_agg(i, 10) FROM source WHERE i BETWEEN 21 AND 30)) = 3,
        'the column has lost its precision';
    RAISE NOTICE '% stored sketches are the same on PostgreSQL %',
        checked, current_setting('server_version');
END $$;
