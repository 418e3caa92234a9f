-- An error or a cancel in the middle of a call leaves the next one right.
\set ECHO none
\i test/sql/forms.sql
\set ECHO all

-- One place in a query meets good sketches, again and again, between damaged ones and refusals.
-- PL/pgSQL keeps an expression's cache from call to call. A query that starts afresh is the truth.
CREATE FUNCTION pg_temp.recovers(type text, call text) RETURNS boolean LANGUAGE plpgsql AS $outer$
DECLARE
    same boolean;
BEGIN
    EXECUTE format($$
        CREATE FUNCTION pg_temp.unchecked(bytea) RETURNS %1$s LANGUAGE internal AS 'byteasend';
        CREATE FUNCTION pg_temp.cached(s %1$s, other %1$s) RETURNS text LANGUAGE plpgsql AS $inner$
        BEGIN
            RETURN (%2$s)::text;
        EXCEPTION WHEN OTHERS THEN
            RETURN format('ERROR %%s: %%s', SQLSTATE, SQLERRM);
        END $inner$ $$, type, call);
    EXECUTE format($$
        SELECT bool_and(pg_temp.cached(s, s) IS NOT DISTINCT FROM pg_temp.outcome(
            format('SELECT %%s FROM (SELECT pg_temp.unchecked(%%L) OFFSET 0) a (s), LATERAL (SELECT s) b (other)',
                   $1, s::bytea)))
        FROM (SELECT pg_temp.unchecked(CASE WHEN turn %% 3 = 2 THEN substr(bytes, 1, 20) ELSE bytes END)
              FROM generate_series(1, 4) turn, forms WHERE type = %L ORDER BY turn, form) f (s)
        $$, type) INTO same USING call;
    DROP FUNCTION pg_temp.unchecked, pg_temp.cached;
    RETURN same;
END $outer$;

SELECT call FROM calls
WHERE split_part(call, '(', 1) NOT IN (SELECT proname FROM functions WHERE proretset)
    AND pg_temp.recovers(type, call) IS NOT TRUE;

-- More sketches than a cache keeps track of, each of which comes back.
SELECT count(*) FILTER (WHERE f @> id) AS found, count(*) FILTER (WHERE f @> -id) AS invented
FROM (SELECT id, bloom_add(bloom_empty(1000), id) FROM generate_series(1, 3) turn, generate_series(1, 5000) id
      ORDER BY id / 100, turn, id OFFSET 0) AS s (id, f);

-- A probe of the wrong class, or with a bad literal, and then the right one.
CREATE TEMP TABLE filters AS
SELECT 1 AS id, bloom_agg(g) AS f FROM generate_series(1, 5000) g
UNION ALL SELECT 2, bloom_agg(g::text) FROM generate_series(1, 5000) g
UNION ALL SELECT 3, bloom_agg(date '2024-01-01' + g) FROM generate_series(1, 5000) g;
DO $$
DECLARE
    f bloom;
BEGIN
    FOR f IN SELECT filters.f FROM filters, generate_series(1, 2) turn ORDER BY turn, id LOOP
        BEGIN
            RAISE NOTICE 'number: %', f @> 42;
        EXCEPTION WHEN datatype_mismatch THEN
            RAISE NOTICE 'number: refused';
        END;
        BEGIN
            RAISE NOTICE 'literal: %', f @> '42';
        EXCEPTION WHEN data_exception THEN
            RAISE NOTICE 'literal: refused';
        END;
    END LOOP;
END $$;

-- A cancel that is caught, while a cached filter is being probed. The loop has no other end.
SET statement_timeout = '200ms';
DO $$
DECLARE
    f bloom := (SELECT f FROM filters WHERE id = 1);
    cancelled boolean := false;
    missed integer := 0;
    n integer := 0;
BEGIN
    WHILE NOT cancelled OR n < 5000 LOOP
        BEGIN
            WHILE NOT cancelled OR n < 5000 LOOP
                missed := missed + (NOT bloom_contains(f, n % 5000 + 1))::integer;
                n := n + 1;
            END LOOP;
        EXCEPTION WHEN query_canceled THEN
            cancelled := true;
            n := 0;
        END;
    END LOOP;
    RAISE NOTICE 'missed % of % after the cancel', missed, n;
END $$;
RESET statement_timeout;

-- An update that fails half way changes neither a row nor a variable.
CREATE TEMP TABLE counts AS SELECT cms_range_agg(g, 8) AS s FROM generate_series(1, 100) g;
UPDATE counts SET s = cms_range_add_all(s, ARRAY[1, 2, 256]);
SELECT s = (SELECT cms_range_agg(g, 8) FROM generate_series(1, 100) g) AS unchanged FROM counts;
DO $$
DECLARE
    s cms := cms_add(NULL, 1, 9223372036854775806);
    before cms := s;
BEGIN
    BEGIN
        s := cms_add_all(s, ARRAY[2, 3]);
    EXCEPTION WHEN numeric_value_out_of_range THEN
        RAISE NOTICE 'refused; unchanged: %', s = before;
    END;
    RAISE NOTICE 'one more fits: %', cms_total(cms_add(s, 2));
END $$;

-- Items are written and read under fixed settings, and an error does not leave those behind.
SET DateStyle = 'German';
SELECT item FROM topk_items(topk_add(NULL, ARRAY[1.5]), 1, NULL::smallint[]);
SELECT item FROM topk_items(topk_add(NULL, date '2024-03-01'), 1, NULL::date);
RESET DateStyle;

-- Writing an item may call back into the extension.
SELECT sum(uniq_count(item) * count) AS total
FROM topk_items((SELECT topk_agg(uniq_add(NULL, g % 300)) FROM generate_series(1, 900) g), 300, NULL::uniq);
