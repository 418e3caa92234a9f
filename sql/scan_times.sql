-- Times are grouped on the batch as the server's own functions group them, in any time zone.
SET max_parallel_workers_per_gather = 0;
SET jit = off;
SET timezone = 'UTC';

-- Changes at midnight, of half an hour, of some seconds and of a whole day; and a summer of 3 hours.
CREATE TEMP TABLE zones AS SELECT unnest(ARRAY['UTC', 'Europe/Amsterdam', 'America/Sao_Paulo',
    'America/Havana', 'America/St_Johns', 'Australia/Lord_Howe', 'Asia/Kathmandu', 'Africa/Monrovia',
    'Pacific/Apia', 'America/Juneau', 'AAA3BBB,J100/0,J100/4']) AS zone;

CREATE TEMP TABLE changes AS
SELECT zone, day, row_number() OVER (PARTITION BY zone ORDER BY abs(shift) DESC, hashint8(extract(epoch FROM day)::bigint)) AS n
FROM zones, generate_series(timestamptz '1865-01-01', '2045-01-01', '4 days') day,
    extract(epoch FROM ((day + '96 h') AT TIME ZONE zone) - (day AT TIME ZONE zone) - '96 h') shift
WHERE shift <> 0;

CREATE TEMP TABLE moments AS
SELECT row_number() OVER () AS id, at, at AT TIME ZONE 'UTC' AS local, at::date AS day FROM (
    SELECT day + step * interval '30 min' - step % 3 * interval '1 us'
    FROM (SELECT day FROM changes WHERE n <= 2 UNION VALUES (timestamptz '2020-04-08'), ('1999-12-30')) c,
        generate_series(0, 200) step
    UNION ALL
    SELECT timestamptz '2000-01-01' + hashint4(i) * interval '1.37 s' * (1 + i % 2 * 50) FROM generate_series(1, 600) i
    UNION ALL
    SELECT unnest('{infinity,-infinity,NULL,294000-01-01,2400-01-01 BC,0001-01-01}'::timestamptz[])) t (at);
ANALYZE moments;

-- The groups of a key, or the error.
CREATE FUNCTION pg_temp.groups(key text, batch boolean, condition text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    query text := format('SELECT %s, sum(id), approx_distinct(id) FROM moments WHERE %s GROUP BY 1', key, condition);
    result text;
BEGIN
    PERFORM set_config('pds.enable_batch_scan', batch::text, true);
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO result;
    ASSERT (result ~ 'pds batch scan') = batch, result;
    EXECUTE format('SELECT coalesce(sum(hash_record_extended(g, 0)), 0) FROM (%s) g', query) INTO result;
    RETURN result;
EXCEPTION WHEN data_exception OR feature_not_supported THEN
    RETURN SQLERRM;
END $$;

-- Whether the plans agree, or the error that both plans give.
CREATE FUNCTION pg_temp.verdict(key text, zone text, condition text DEFAULT 'true') RETURNS text LANGUAGE sql AS $$
    SELECT set_config('timezone', zone, true);
    SELECT CASE WHEN a IS DISTINCT FROM b THEN concat(key, ' differs in ', zone, ' where ', condition)
                WHEN a ~ '^-?\d+$' THEN 'same' ELSE a END
    FROM pg_temp.groups(key, true, condition) a, pg_temp.groups(key, false, condition) b
$$;

SELECT pg_temp.verdict(key, zone), count(*)
FROM zones, unnest(ARRAY['at::date', 'day::timestamptz', $$date_trunc('hour', at)$$, $$date_trunc('day', at)$$,
                         $$date_trunc('week', at)$$, $$date_trunc('month', day)$$,
                         format($$date_trunc('day', at, %L)$$, zone), format('at AT TIME ZONE %L', zone)]) key
GROUP BY 1 ORDER BY 1;

SELECT pg_temp.verdict(key, 'America/St_Johns'), count(*)
FROM (SELECT format('date_trunc(%L, %s)', unit, time)
      FROM unnest('{at,local}'::text[]) time,
          unnest('{ms,second,MIN,days,quarter,year,decade,century,millennium,timezone,fortnight}'::text[]) unit
      UNION ALL
      SELECT format($$date_bin(%L, nullif(%s, '294000-01-01 00:00+00'), %L)$$, stride, time, origin)
      FROM unnest('{at,local}'::text[]) time, unnest('{2001-02-03 04:00,1900-01-01}'::text[]) origin,
          unnest('{30 min,7 days,1 day -1 us,1 month,0,-1 h}'::text[]) stride
      UNION ALL
      SELECT unnest(ARRAY['local::date', 'nullif(day, $$294000-01-01$$)::timestamp', $$(at AT TIME ZONE 'Asia/Tokyo')::date$$,
                          $$date_trunc('day', at, 'EST')$$, $$date_trunc('day', at, 'Mars/Olympus')$$,
                          $$date_trunc((SELECT 'day'), at)$$, $$date_trunc((SELECT NULL::text), at)$$])) k (key)
GROUP BY 1 ORDER BY 1;

-- Comparisons of unlike times: in a gap of the clocks, in a fold, and beyond a type's range.
SELECT pg_temp.verdict('id % 2', 'AAA3BBB,J100/0,J100/4', format(form, time, operand)), count(*)
FROM unnest(ARRAY['%s <= %s', '%s = %s', '%2$s > %1$s']) form, unnest('{at,local,day}'::text[]) time,
    unnest(ARRAY[$$date '2020-04-10'$$, $$timestamp '2020-04-10 00:30'$$, $$timestamp '2020-04-10 03:30'$$,
                 $$timestamptz '2020-04-10 03:30Z'$$, $$date '300000-01-01'$$, $$timestamp '294276-12-31 23:00'$$,
                 $$date 'infinity'$$, $$timestamp '-infinity'$$]) operand
GROUP BY 1 ORDER BY 1;
