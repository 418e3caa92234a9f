-- OpenTelemetry's exponential histograms. These two points are from its SDK for Python: of 1, and of 1e-300 and 1e300.
\set one '{"count": 1, "sum": 1.0, "min": 1.0, "max": 1.0, "scale": 20, "zero_count": 0, "positive": {"offset": -1, "bucket_counts": [1]}, "negative": {"offset": 0, "bucket_counts": [0]}}'
SELECT dd_sketch_to_otel(s), s || dd_sketch_add(NULL, 4) = dd_sketch_add_all(NULL, ARRAY[1, 4]) AS merges
FROM dd_sketch_from_otel(:'one') s;
SELECT dd_sketch_quantile(s, ARRAY[0, 1]), dd_sketch_to_otel(dd_sketch_add_all(s, ARRAY[1e-300, 1e300])) #> '{positive,bucketCounts}' ->> -1 AS last
FROM dd_sketch_from_otel(jsonb_build_object('count', 2, 'min', 1e-300, 'max', 1e300, 'scale', -4, 'positive',
    jsonb_build_object('offset', -63, 'bucket_counts', 1 || array_fill(0, ARRAY[124]) || ARRAY[1, 0, 0]))) s;

-- OTLP: counts as strings, defaults left out, unknown fields. Buckets include their upper edge.
SELECT dd_sketch_to_otel(dd_sketch_add_all(dd_sketch_empty(0.5), ARRAY[-3, 0, 1, 2, 2.001, 16]));
SELECT dd_sketch_count(s), dd_sketch_quantile(s, ARRAY[0, 0.5, 1])::numeric(9, 3)[], dd_sketch_to_otel(s)
FROM unnest(ARRAY[
    '{}', '{"scale": 3, "positive": null, "data": 1}', '{"flags": 1, "count": "5"}',
    '{"count": "3", "positive": {"bucketCounts": ["1", "0", 2.0]}, "attributes": [{"key": "]\"}", "value": {"count": 9}}]}',
    '{"count": "9007199254740993", "zeroCount": "9007199254740993", "zeroThreshold": 0.001, "max": "0.0005"}',
    '{"count": 2, "scale": 22, "negative": {"offset": -4, "bucketCounts": [1, 0, 0, 1]}, "min": -50}']::jsonb[]) j,
    dd_sketch_from_otel(j) s;
SELECT dd_sketch_from_otel(dd_sketch_to_otel(s)) = s AS round_trip
FROM unnest('{0.3,0.01,0.0001}'::float8[]) error,
     LATERAL (SELECT dd_sketch_agg((i % 3 - 1) * 1.01::float8 ^ i, error) FROM generate_series(-999, 999) i) q (s)
UNION ALL
SELECT dd_sketch_from_otel(dd_sketch_to_otel(s)) = s FROM dd_sketch_add_all(NULL, '{5e-324,1.7976931348623157e308}'::float8[]) s;
-- What lies within the wider of two zero buckets is exported in it. A very long array gets a lower scale.
SELECT dd_sketch_to_otel(dd_sketch_add_all(dd_sketch_from_otel('{"zeroCount": 1, "zeroThreshold": 1}'), ARRAY[-0.3, 1, 2]));
SELECT dd_sketch_to_otel(dd_sketch_add(dd_sketch_from_otel(:'one'), 1000)) -> 'scale' AS scale;
SELECT dd_sketch_to_otel(dd_sketch_add(NULL, 'NaN'));

CREATE FUNCTION pg_temp.refusal(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
BEGIN
    EXECUTE 'SELECT ' || call;
    RETURN 'accepted';
EXCEPTION WHEN data_exception THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RETURN coalesce(nullif(detail, ''), SQLERRM);
END $$;
\pset format unaligned
SELECT j, pg_temp.refusal(format('dd_sketch_from_otel(%L)', j)) FROM unnest(ARRAY[
    '[]', '{"dataPoints": []}', '{"count": 1, "explicit_bounds": [0], "bucket_counts": [0, 1]}', '{"count": 1}',
    '{"scale": -11}', '{"scale": 1.5}', '{"zeroCount": -1}', '{"zeroCount": "18446744073709551615"}',
    '{"zeroCount": 1, "zero_count": 1}', '{"zeroThreshold": -1}', '{"min": "low"}', '{"zeroCount": 1, "min": 1, "max": 0}',
    '{"positive": []}', '{"positive": {"bucketCounts": 1}}', '{"negative": {"bucketCounts": [null]}}',
    '{"positive": {"offset": 1024, "bucketCounts": [1]}}', '{"positive": {"offset": -2147483648, "bucketCounts": [1]}}',
    '{"zeroCount": 1, "positive": {"bucketCounts": ["9223372036854775807"]}}']) j;
\pset format aligned

-- Fixed buckets
SELECT t_digest_quantile(s, ARRAY[0, 0.25, 0.6, 0.95, 1]), t_digest_cdf(s, 150), t_digest_count(s), t_digest_mean(s),
       s = t_digest_from_histogram('{100,200,1000}', '{500,900,1000}', cumulative => true) AS cumulative,
       t_digest_quantile(s || s || s, 0.6) AS merged
FROM t_digest_from_histogram('{100,200,1000}', '{500,400,100}') s;
-- Values past the last edge are read as that edge, but are not within it.
SELECT t_digest_quantile(s, ARRAY[0.1, 0.3, 0.9, 1]), t_digest_cdf(s, 5), ARRAY(SELECT count FROM t_digest_histogram(s, 1)),
       s = t_digest_from_histogram('{0,5}', '{1,2,1}') AS as_opentelemetry_has_it
FROM t_digest_from_histogram('{0,5,Infinity}', '{1,2,1}') s;
SELECT t_digest_quantile(t_digest_from_histogram('{1,2,3}', '{0.1,0.09999999999999999,0.2}', true), ARRAY[0.25, 0.5, 0.75]) AS rates,
       t_digest_from_histogram('{1,Infinity}', '{0,0}') = t_digest_empty() AS empty;
\pset format unaligned
SELECT a, pg_temp.refusal(format('t_digest_from_histogram(%s)', a)) FROM unnest(ARRAY[
    $$'{1,2}', '{1}'$$, $$'{2,1}', '{1,1}'$$, $$'{NaN}', '{1}'$$, $$'{1,Infinity}', '{1,1,1}'$$, $$'{Infinity}', '{1}'$$,
    $$'{1}', '{-1}'$$, $$'{1}', '{NaN}'$$, $$'{1,2}', '{5,4}', true$$, $$'{1,NULL}', '{1,1}'$$, $$'{1}', '{{1}}'$$,
    $$'{1}', '{1e19}'$$]) a;
\pset format aligned

-- Java's MergingDigest of 0 to 9, as t-digest 3.2 wrote it in both sizes
CREATE TEMP TABLE java (bytes bytea);
INSERT INTO java VALUES
    ('\x000000010000000000000000402200000000000040590000000000000000000a3ff00000000000000000000000000000'
        '3ff00000000000003ff00000000000003ff000000000000040000000000000003ff00000000000004008000000000000'
        '3ff000000000000040100000000000003ff000000000000040140000000000003ff00000000000004018000000000000'
        '3ff0000000000000401c0000000000003ff000000000000040200000000000003ff00000000000004022000000000000'),
    ('\x000000020000000000000000402200000000000042c8000000d201f4000a3f800000000000003f8000003f8000003f80'
        '0000400000003f800000404000003f800000408000003f80000040a000003f80000040c000003f80000040e000003f80'
        '0000410000003f80000041100000');
SELECT t_digest_from_java(bytes) = (SELECT t_digest_agg(i) FROM generate_series(0, 9) i) AS exact FROM java;

-- Both layouts, made up. A heavy centroid at an end gives up one value to the minimum or the maximum.
CREATE FUNCTION pg_temp.f8(VARIADIC float8[]) RETURNS bytea LANGUAGE sql
    AS $$ SELECT string_agg(float8send(x), '') FROM unnest($1) x $$;
CREATE FUNCTION pg_temp.java(min float8, max float8, n int, rest bytea, encoding int DEFAULT 1) RETURNS t_digest LANGUAGE sql
    AS $$ SELECT t_digest_from_java(int4send(encoding) || pg_temp.f8(min, max, 100) || int4send(n) || rest) $$;
CREATE FUNCTION pg_temp.tdigest(total int8, means float8[], counts int8[], flags int DEFAULT 1) RETURNS t_digest LANGUAGE sql AS $$
    SELECT t_digest_from_tdigest(int4send(flags) || int8send(total) || int4send(100) || int4send(cardinality(means))
                                 || string_agg(float8send(m) || int8send(c), '')) FROM unnest(means, counts) u (m, c) $$;
SELECT t_digest_count(s), t_digest_quantile(s, ARRAY[0, 0.25, 0.5, 1])::numeric(9, 2)[], t_digest_mean(s)::real, t_digest_info(s) -> 'exact' AS exact
FROM unnest(ARRAY[pg_temp.java(0, 100, 2, pg_temp.f8(50, 20, 50, 70)), pg_temp.java('Infinity', '-Infinity', 0, ''),
                  pg_temp.tdigest(102, '{100,0,50}', '{1,1,100}'), pg_temp.tdigest(102, '{0,5000,100}', '{1,100,1}', 0)]) s;
\pset format unaligned
SELECT call, pg_temp.refusal(call) FROM unnest(ARRAY[
    $$pg_temp.java(1, 2, 2, pg_temp.f8(1, 2) || int4send(1) || int4send(1))$$,
    $$pg_temp.java(1, 2, 2, float4send(1) || float4send(1) || '\x0101', 2)$$,
    $$pg_temp.java(1, 2, 2147483647, '')$$, $$pg_temp.java(1, 2, 0, '', 3)$$, $$pg_temp.java(2, 1, 1, pg_temp.f8(1, 1))$$,
    $$pg_temp.java(1, 2, 1, pg_temp.f8(0, 1))$$, $$pg_temp.java(1, 2, 1, pg_temp.f8(2, 3))$$,
    $$pg_temp.tdigest(3, '{1,2}', '{1,1}')$$, $$pg_temp.tdigest(1, '{1,2}', '{1,1}')$$, $$pg_temp.tdigest(1, '{1}', '{-1}')$$,
    $$pg_temp.tdigest(1, '{NaN}', '{1}')$$, $$pg_temp.tdigest(1, '{1}', '{1}', 2)$$,
    $$t_digest_from_tdigest(t_digest_empty()::bytea)$$, $$t_digest_from_java('')$$]) call;
