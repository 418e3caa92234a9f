-- Times and money in approx_percentile, t_digest and dd_sketch
SET DateStyle = ISO;
SET IntervalStyle = postgres;
SET TimeZone = UTC;
CREATE TEMP TABLE t AS
SELECT i, i * i * interval '1.25 ms' AS took, timestamp '2024-02-28 23:59:59.000001' + i * interval '1 day' AS ts,
       timestamptz '2024-03-08 12:00+00' + i * interval '1 day' AS tz, date '1969-12-29' + i AS day,
       time '23:00' + i * interval '10 min' AS clock, (i * 1.11)::money AS price
FROM generate_series(1, 5) i;

-- Each type gives itself, or an array of it.
SELECT approx_percentile(took, 0.9) AS took, percentile_cont(0.9) WITHIN GROUP (ORDER BY took) AS exact,
       approx_median(ts) AS ts, approx_quantile(tz, '0.25') AS tz, approx_percentile(day, 0.5, 100) AS day,
       approx_weighted_percentile(clock, i, 0.5) AS clock, approx_percentile(price, 0.75) AS price
FROM t;
SELECT approx_percentile(took, ARRAY[0, NULL, 1]) AS took, approx_quantile(day, ARRAY[0.125, 0.13]) AS day,
       approx_weighted_percentile(price, i, ARRAY[0, 1]) AS price, approx_median(took) FILTER (WHERE false) AS nothing
FROM t;
CREATE DOMAIN pg_temp.latency AS interval CHECK (VALUE < '20 ms');
SELECT pg_typeof(approx_percentile(interval '1 ms'::pg_temp.latency, 0.5)) AS domain,
       pg_typeof(approx_percentile('1', 0.5)) AS literal, pg_typeof(approx_percentile(NULL, '0.5')) AS "null",
       pg_typeof(approx_median(1::int2)) AS number;

-- The plain readers give extract(epoch), and the typed ones the value again, up to the ends of each type.
CREATE FUNCTION pg_temp.kept(x anyelement) RETURNS boolean LANGUAGE sql AS $$
    SELECT t_digest_quantile(t_digest_agg(x), 0.5) = extract(epoch FROM x)::float8
       AND dd_sketch_min(dd_sketch_agg(x)) = extract(epoch FROM x)::float8
       AND t_digest_quantile(t_digest_agg(x), 0.5, x) = x AND dd_sketch_quantile(dd_sketch_agg(x), '1', x) = x $$;
SELECT bool_and(pg_temp.kept(x)) FROM unnest('{0,1 us,-36:00:00.000001,11 mons 3 days,-1 mon 1 s}'::interval[]) x;
SELECT bool_and(pg_temp.kept(x) AND pg_temp.kept(x::timestamptz))
FROM unnest('{-infinity,4713-01-01 BC,1969-12-31 23:59:59.999999,2200-01-01 00:00:00.000001,infinity}'::timestamp[]) x;
SELECT bool_and(pg_temp.kept(x)) FROM unnest('{-infinity,4714-11-24 BC,1970-01-01,5874897-12-31,infinity}'::date[]) x;
SELECT bool_and(pg_temp.kept(x)) FROM unnest('{00:00,12:34:56.789012,24:00}'::time[]) x;
SELECT approx_median(timestamp '294276-12-31 23:59:59.999999'), approx_median('-92233720368547758.08'::money),
       approx_median(interval '178000000 years');

-- A month has 30 days and a year 365.25, as in extract.
SELECT x, t_digest_mean(t_digest_agg(x)) = extract(epoch FROM x) AS as_extract, approx_median(x)
FROM unnest('{1 mon,1 year,-14 mons}'::interval[]) x GROUP BY x ORDER BY x;
SELECT approx_percentile(x, ARRAY[0, 0.25, 0.5, 0.75]) FROM unnest('{-infinity,2024-01-01,infinity}'::date[]) x;
-- Intervals have infinities from PostgreSQL 17 on.
SELECT coalesce(bool_and(pg_temp.kept(x::interval) AND approx = x::interval), true) AS infinite_intervals
FROM unnest(CASE WHEN current_setting('server_version_num')::int >= 170000 THEN '{-infinity,infinity}'::text[] END) x,
     LATERAL (SELECT approx_median(y) FROM unnest(ARRAY[x::interval, x::interval, '1 s']) y) q (approx);

-- No setting changes a sketch.
CREATE TEMP VIEW sketches AS
SELECT t_digest_agg(took) AS took, t_digest_agg(ts) AS ts, dd_sketch_agg(tz) AS tz, t_digest_agg(day) AS day,
       dd_sketch_agg(clock) AS clock, t_digest_agg(price) AS price FROM t;
CREATE TEMP TABLE s AS TABLE sketches;
SET TimeZone = 'America/New_York';
SET DateStyle = 'SQL, DMY';
SET IntervalStyle = sql_standard;
SELECT count(*) AS same FROM (TABLE sketches INTERSECT TABLE s) q;

-- The cdf takes the type, seconds, or an untyped literal that means the same under any setting.
SELECT t_digest_cdf(took, interval '5 ms'), t_digest_cdf(took, 0.005), t_digest_cdf(took, '5 ms'),
       t_digest_cdf(ts, date '2024-03-02'), t_digest_cdf(ts, '2024-03-02'), dd_sketch_cdf(tz, '2024-03-09 06:59-05'),
       t_digest_cdf(day, '1969-12-31'), dd_sketch_cdf(clock, '23:50'), t_digest_cdf(price, '2.22'),
       t_digest_cdf(t_digest_empty(), '5 ms') AS empty
FROM s;
SELECT t_digest_cdf(day, '01/02/1970') FROM s;
SELECT dd_sketch_cdf(tz, '2024-03-09 12:00') FROM s;
SELECT t_digest_cdf(took, '-1 2:03') FROM s;
SET DateStyle = ISO;
SET IntervalStyle = postgres;
SET TimeZone = UTC;

-- A sketch remembers its class, and converts where = does.
SELECT t_digest_info(took) ->> 'class' AS class, t_digest_quantile(t_digest_add(took, '1 h'), 1, NULL::interval) AS literal,
       t_digest_quantile(t_digest_add(took, time '02:00'), 1, NULL::interval) AS time,
       t_digest_quantile(t_digest_add_all(ts, '{2030-01-01}'::date[]), 1, NULL::timestamp) AS date,
       t_digest_quantile(day, ARRAY[0], NULL::timestamp) AS days,
       t_digest_quantile(took, 0.5, NULL::pg_temp.latency) AS domain
FROM s;
SELECT t_digest_quantile(n, 0.9, NULL::int) AS int, t_digest_quantile(n, 0.9, NULL::numeric) AS numeric,
       t_digest_quantile(NULL, 0.5, NULL::date) AS no_sketch, t_digest_quantile(n, NULL, NULL::int) AS no_q,
       dd_sketch_quantile(dd_sketch_empty(), 0.5, NULL::date) AS empty,
       dd_sketch_max(dd_sketch_add(dd_sketch_typed(NULL, NULL::interval), '2 min')) AS typed
FROM (SELECT t_digest_agg(i) FROM t) q (n);

-- Anything else is refused.
SELECT t_digest_add(took, 1) FROM s;
SELECT t_digest_add(t_digest_agg(i), interval '1 s') FROM t;
SELECT dd_sketch_add(dd_sketch_agg(i), interval '1 s') FROM t;
SELECT t_digest_add(x, interval '1 s') FROM (VALUES (t_digest_empty()), (t_digest_add(NULL, 1))) v (x);
SELECT dd_sketch_add(dd_sketch_typed(NULL, NULL::int), interval '1 s');
SELECT t_digest_agg(took) || t_digest_agg(i) FROM t;
SELECT dd_sketch_subtract(dd_sketch_agg(ts), dd_sketch_agg(tz)) FROM t;
SELECT dd_sketch_add(tz, timestamp '2024-01-01') FROM s;
SELECT t_digest_cdf(t_digest_agg(i), interval '1 s') FROM t;
SELECT t_digest_quantile(t_digest_agg(i), 0.5, NULL::interval) FROM t;
SELECT t_digest_quantile(took, 0.5, NULL::text) FROM s;
SELECT t_digest_quantile(took, 1, NULL::pg_temp.latency) FROM s;
SELECT approx_median(timetz '12:00+01');
SELECT q_digest_agg(took) FROM t;

-- By workers, and by the batch scan
CREATE TABLE durations WITH (parallel_workers = 2) AS SELECT i % 101 * interval '1 ms' AS took FROM generate_series(1, 50500) i;
ANALYZE durations;
SET parallel_setup_cost = 0;
SELECT approx_median(took), approx_weighted_percentile(took, 2, ARRAY[0.25]),
       dd_sketch_quantile(dd_sketch_agg(took), 1, NULL::interval) FROM durations;
DROP TABLE durations;
