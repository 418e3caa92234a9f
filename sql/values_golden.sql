-- The hash of every class of value, which no release may change. Each is checked against its
-- encoding as docs/formats/values.md gives it, and pinned by the sketch that holds it.
CREATE TYPE pg_temp.mood AS ENUM ('ok');
CREATE EXTENSION citext;

CREATE FUNCTION pg_temp.word(bigint) RETURNS bytea LANGUAGE sql AS $$
    SELECT string_agg(substr(int8send($1), 9 - i, 1), '' ORDER BY i) FROM generate_series(1, 8) i $$;
CREATE FUNCTION pg_temp.frame(bytea) RETURNS bytea LANGUAGE sql AS $$
    SELECT coalesce(pg_temp.word(length($1) + 1) || $1, pg_temp.word(0)) $$;
-- A sketch without its header, class and checksum.
CREATE FUNCTION pg_temp.body(uniq) RETURNS bytea LANGUAGE sql AS $$
    SELECT substr(b, 4 + get_byte(b, 2), length(b) - 11 - get_byte(b, 2)) FROM CAST($1 AS bytea) b $$;
CREATE FUNCTION pg_temp.check(expression text, encoding text, OUT class text, OUT body bytea,
                              OUT as_specified boolean) LANGUAGE plpgsql AS $$
BEGIN
    encoding := regexp_replace(encoding, '\m(word|frame)\(', 'pg_temp.\1(', 'g');
    EXECUTE format('SELECT uniq_info(s) ->> ''class'', pg_temp.body(s),
                           pg_temp.body(s) = pg_temp.body(uniq_add(NULL, (%s)::bytea))
                    FROM uniq_add(NULL, %s) s', encoding, expression)
        INTO class, body, as_specified;
END $$;

-- XXH3-64 of no bytes is 2d06800538d394c2: level 2 and the low bits 538d394c2 make the token
-- 2538d394c2, which the first body holds in little-endian order.
SELECT expression, checked.* FROM (VALUES
    ($$''::bytea$$, $$''$$),
    ($$42$$, $$word(42)$$),
    ($$-1.0$$, $$word(-1)$$),
    ($$-1.50$$, $$word(0) || '-1.5'$$),
    ($$1e19$$, $$word(0) || '10000000000000000000'$$),
    ($$'NaN'::numeric$$, $$word(0) || 'NaN'$$),
    ($$1.5::float4$$, $$'\x000000000000f83f'$$),
    ($$'NaN'::float8$$, $$'\x000000000000f87f'$$),
    ($$true$$, $$word(1)$$),
    ($$'é'::text$$, $$'\xc3a9'$$),
    ($$repeat('long ', 100)$$, $$repeat('long ', 100)$$),
    ($$'a'::char(3)$$, $$'a'$$),
    ($$'Ab'::citext$$, $$'ab'$$),
    ($$'ok'::pg_temp.mood$$, $$'ok'$$),
    ($$'int4'::regtype$$, $$'integer'$$),
    ($$date '1999-12-31'$$, $$word(-1)$$),
    ($$timestamp '2000-01-01 00:00:01'$$, $$word(1000000)$$),
    ($$timestamptz '2000-01-01 01:00:02+01'$$, $$word(2000000)$$),
    ($$time '00:00:03'$$, $$word(3000000)$$),
    ($$timetz '00:00:04+01'$$, $$word(4000000) || word(-3600)$$),
    ($$interval '1 mon -1 s'$$, $$word(29) || word(86399000000)$$),
    ($$uuid 'a0eebc999c0b4ef8bb6d6bb9bd380a11'$$, $$'\xa0eebc999c0b4ef8bb6d6bb9bd380a11'$$),
    ($$inet '10.0.0.1/8'$$, $$'\x080a000001'$$),
    ($$macaddr '08002b010203'$$, $$'\x08002b010203'$$),
    ($$macaddr8 '08002b0102030405'$$, $$'\x08002b0102030405'$$),
    ($$B'101'$$, $$word(3) || '\xa0'$$),
    ($$money '1.25'$$, $$word(125)$$),
    ($$pg_lsn '1/2'$$, $$word(4294967298)$$),
    ($$xid8 '5'$$, $$word(5)$$),
    ($$xid '6'$$, $$word(6)$$),
    ($$cid '7'$$, $$word(7)$$),
    ($$tid '(1,2)'$$, $$word(65538)$$),
    ($$ARRAY[7, NULL]$$, $$word(1) || word(2) || word(1) || frame(word(7)) || frame(NULL)$$),
    ($$ROW(7, 'a', NULL::date)$$, $$frame(word(7)) || frame('a') || frame(NULL)$$),
    ($$int4range(1, NULL)$$, $$word(1) || frame(word(1)) || word(0) || frame(NULL)$$),
    ($$numrange 'empty'$$, $$''$$),
    ($$nummultirange '{(,)}'$$, $$frame(word(0) || frame(NULL) || word(0) || frame(NULL))$$),
    ($$jsonb '["x", 1.0, true, null, []]'$$,
     $$'a' || frame('sx') || frame('d' || word(1)) || frame('t') || frame('n') || frame('a')$$),
    ($$tsquery 'a <2> b'$$, $$word(4) || word(2) || word(0) || frame('b') || word(0) || frame('a')$$),
    -- SQL cannot spell these, which have hashes inside.
    ($$jsonb '{"a": 1, "bb": {"c": false}}'$$, $$NULL$$),
    ($$tsvector 'a:1A,2 b'$$, $$NULL$$)
) v(expression, encoding), pg_temp.check(expression, encoding) checked;

DROP EXTENSION citext;
