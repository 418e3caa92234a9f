-- Equal values count as one, and unequal ones as two: each type against its own equality.
CREATE SCHEMA value_tests;
SET search_path = value_tests, public;
CREATE EXTENSION citext SCHEMA value_tests;
CREATE EXTENSION hstore SCHEMA value_tests;
CREATE EXTENSION cube SCHEMA value_tests;
CREATE TYPE mood AS ENUM ('sad', 'ok', 'é');
CREATE DOMAIN amount AS numeric;
CREATE TYPE pair AS (n numeric, gone int, t text);
ALTER TYPE pair DROP ATTRIBUTE gone;
CREATE TYPE nest AS (p pair, m mood[]);
CREATE TYPE floatrange AS RANGE (SUBTYPE = float8);

CREATE TABLE cases (type text, literals text[]);
INSERT INTO cases VALUES
    ('int2', '{0, -1, 1, 01, 32767, -32768}'),
    ('int4', '{0, -0, 65536, 2147483647, -2147483648}'),
    ('int8', '{0, 4294967296, 9223372036854775807, -9223372036854775808}'),
    ('oid', '{0, 4294967295, -1, 1}'),
    ('numeric', '{0, 0.000, -0, 1, 1.00, 10000, 1e4, 0.5, 0.50, -0.5, NaN, Infinity, -Infinity, 1e-400,
        9223372036854775807, 9223372036854775807.0, 9223372036854775808, 1e19, 10000000000000000000.0, 1e400}'),
    ('amount', '{1, 1.0, 2}'),
    ('float4', '{0, -0, NaN, -NaN, Infinity, -Infinity, 1.5, 16777216}'),
    ('float8', '{0, -0, NaN, -NaN, Infinity, -Infinity, 0.1, 0.10000000000000002, 5e-324}'),
    ('money', '{0, 1, 1.00, -1}'),
    ('bool', '{t, yes, f}'),
    ('text', '{"", " ", a, "a ", A, é, e}'),
    ('varchar', '{"", a, "a "}'),
    ('char(5)', '{"", " ", a, "a ", " a"}'),
    ('name', '{"", a, "a ", é}'),
    ('"char"', '{"", a, ab, b}'),
    ('citext', '{a, A, "a ", b}'),
    ('bytea', '{"", "\\x00", "\\x0000", a, "\\x61"}'),
    ('bit(3)', '{000, 001, 100}'),
    ('varbit', '{"", 0, 00, 1, 10, 00000000}'),
    ('uuid', '{00000000000000000000000000000000, A0EEBC999C0B4EF8BB6D6BB9BD380A11,
        a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}'),
    ('date', '{2000-01-01, 1999-12-31, 20000101, infinity, -infinity, "0001-01-01 BC"}'),
    ('time', '{00:00, 24:00, 00:00:00.000001}'),
    ('timetz', '{12:00+00, 13:00+01, 12:00Z, 12:00+01}'),
    ('timestamp', '{2000-01-01, "2000-01-01 00:00", "1999-12-31 24:00", infinity, -infinity}'),
    ('timestamptz', '{"2000-01-01 12:00+00", "2000-01-01 13:00+01", "2000-01-01 13:00+00"}'),
    ('interval', '{"1 day", "24 hours", "1 mon", "30 days", "1 day -1 us", "23:59:59.999999", 0,
        "-1 us", "-1 day 23:59:59.999999", "178000000 years", "-178000000 years", "1 mon -720 hours"}'),
    ('inet', '{10.0.0.1, 10.0.0.1/32, 10.0.0.1/8, ::ffff:10.0.0.1, ::1, 0.0.0.0/0, ::/0}'),
    ('cidr', '{10.0.0.0/8, 10/8, 10.0.0.0/16}'),
    ('macaddr', '{08:00:2b:01:02:03, 08002B010203, 08:00:2b:01:02:04}'),
    ('macaddr8', '{08:00:2b:01:02:03, 08:00:2b:ff:fe:01:02:03, 08:00:2b:01:02:03:04:05}'),
    ('pg_lsn', '{0/1, 1/0, 00/01}'),
    ('xid8', '{1, 4294967297}'),
    ('tid', '{"(0,1)", "(1,0)", "(65536,0)"}'),
    ('regtype', '{int4, integer, text, mood}'),
    ('regclass', '{cases, value_tests.cases, pg_class}'),
    ('mood', '{sad, ok, é}'),
    ('jsonb', ARRAY['1', '1.0', '[1]', '"1"', 'null', '[null]', 'true', '"t"', '{}', '[]', '[[]]',
        '{"a":1,"b":2}', '{"b":2.0,"a":1}', '{"a":2,"b":1}', '{"a":{"b":1}}', '["a","b"]', '["ab"]']),
    ('tsvector', '{"", a, "a b", "b a", a:1, a:1A, "a:1,2", ab}'),
    ('tsquery', '{a, a&b, b&a, a|b, !a, a<->b, a<1>b, a<2>b, (a&b)&c, a&(b&c), a:*, a:A}'),
    ('int[]', ARRAY['{}', '{NULL}', '{0}', '{1,2}', '{2,1}', '{{1,2}}', '{{1},{2}}', '[0:1]={1,2}']),
    ('numeric[]', ARRAY['{1,2.5}', '{1.0,2.50}', '{1}']),
    ('text[]', ARRAY['{ab,c}', '{a,bc}', '{""}', '{NULL}', '{"",""}']),
    ('mood[]', ARRAY['{sad}', '{sad,ok}', '{ok,sad}']),
    ('int2vector', '{"1 2", "2 1", ""}'),
    ('pair', ARRAY['(1,a)', '(1.0,a)', '(,a)', '(1,)', '(1,"")', '(,)']),
    ('nest', ARRAY['(,)', '("(,)",)', '("(1,a)",{ok})', '("(1.0,a)",{ok})', '("(1,a)",{sad})']),
    ('pair[]', ARRAY['{"(1,a)"}', '{"(1.00,a)"}', '{NULL}', '{"(,)"}']),
    ('int4range', ARRAY['empty', '[1,1)', '[1,3)', '[1,2]', '(,)', '[1,)', '(,1)']),
    ('numrange', ARRAY['[1,2)', '[1.0,2.0)', '[1,2]', '(1,2)', '(,)', '[-Infinity,Infinity]']),
    ('tstzrange', ARRAY['[2000-01-01 00:00+00,)', '[2000-01-01 01:00+01,)', 'empty']),
    ('floatrange', ARRAY['[0,1)', '[-0,1)', '(0,1)']),
    ('int8multirange', ARRAY['{}', '{empty}', '{[1,2),[2,3)}', '{[1,3)}', '{[1,2),[3,4)}']),
    ('hstore', '{"", a=>1, "a=>1,b=>2", "b=>2,a=>1", a=>NULL}');

-- `pairs_agree`: two values have the same sketch exactly if they are equal.
CREATE FUNCTION compare(type text, literals text[], OUT exact bigint, OUT approx bigint,
                        OUT pairs_agree boolean, OUT class text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('WITH v AS (SELECT literal::%s x FROM unnest($1) literal),
                         s AS (SELECT x, uniq_add(uniq_empty(), x) s FROM v)
                    SELECT count(DISTINCT x), approx_distinct(x),
                           (SELECT bool_and((a.x = b.x) = (a.s = b.s)) FROM s a, s b),
                           uniq_info(uniq_agg(x)) ->> ''class''
                    FROM v', type) INTO exact, approx, pairs_agree, class USING literals;
END $$;
SELECT type, exact, approx, pairs_agree, class FROM cases, compare(type, literals);

-- An untyped literal is read as the class of the sketch. These are the types where it cannot be.
CREATE FUNCTION reads_literals(type text, literals text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    same boolean;
BEGIN
    EXECUTE format('SELECT bool_and(uniq_add(s, literal::pds_literal) = s)
                    FROM unnest($1) literal, LATERAL (SELECT literal::%s x) v,
                         uniq_add(uniq_empty(), x) s', type) INTO same USING literals;
    RETURN same;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLERRM;
END $$;
SELECT type, outcome FROM cases, reads_literals(type, literals) outcome WHERE outcome <> 'true';

-- One value in several types.
CREATE FUNCTION one(anyelement) RETURNS uniq LANGUAGE sql AS 'SELECT uniq_agg($1)';
SELECT one(1::int2) = ALL (ARRAY[one(1), one(1::int8), one(1.00), one(1::oid), one(1::amount)]) AS numbers,
       uniq_count(one(1.5::float4) || one(1.5::float8)) = 1 AS floats,
       one('é'::text) = ALL (ARRAY[one('é'::varchar), one('é'::name), uniq_agg('é')]) AS strings,
       one(ARRAY[1::int2]) = one(ARRAY[1.0]) AS arrays,
       one(ROW(1, 'a')) = one('(1.0,a)'::pair) AS rows,
       one(int4range(1, 3)) = one(int8range(1, 2, '[]')) AS ranges,
       one('10.0.0.0/8'::cidr) = one('10.0.0.0/8'::inet) AS networks;
SELECT bool_and(one(n::numeric) = one(n) AND one(n::numeric(100, 70)) = one(n)) AS numeric_as_bigint
FROM generate_series(0, 62) power, generate_series(-1, 1, 2) sign,
     LATERAL (VALUES (sign * (1::bigint << power)), (sign * (10 ^ (power % 19))::bigint)) v(n);

-- However a string is stored.
CREATE TABLE stored (plain text, packed text, outside text);
ALTER TABLE stored ALTER outside SET STORAGE external;
INSERT INTO stored SELECT left(t, 200), t, t FROM repeat('abc', 10000) t;
SELECT pg_column_compression(packed) IS NOT NULL AS compressed,
       one(packed) = one(repeat('abc', 10000)) AS packed, one(outside) = one(packed) AS outside,
       one(plain) = one(left(packed, 200)) AS plain
FROM stored;

-- No setting and no OID enters a hash.
CREATE VIEW assorted AS
SELECT uniq_agg(ROW('2020-02-03 04:05+06'::timestamptz, '2020-02-03'::date, '1 day'::interval,
                    0.1::float8, 'x'::bytea, 'cases'::regclass)) AS s;
SELECT s AS before FROM assorted \gset
BEGIN;
SET LOCAL TimeZone = 'Asia/Kathmandu';
SET LOCAL DateStyle = 'German';
SET LOCAL IntervalStyle = 'iso_8601';
SET LOCAL extra_float_digits = -5;
SET LOCAL bytea_output = 'escape';
SET LOCAL quote_all_identifiers = on;
SET LOCAL search_path = public;
SELECT s = :'before' AS same, current_setting('DateStyle') FROM value_tests.assorted;
COMMIT;
CREATE TYPE other_mood AS ENUM ('ok', 'sad');
SELECT one('ok'::mood) = one('ok'::other_mood) AS enum,
       one('{ok,sad}'::mood[]) = one('{ok,sad}'::other_mood[]) AS in_array,
       one(ROW('ok'::mood)) = one(ROW('ok'::other_mood)) AS in_row;

-- Types with an equality but no order.
SELECT approx_distinct(t::xid) AS xids, approx_distinct(t::cid) AS cids,
       approx_distinct(makeaclitem(0, 10, 'SELECT', t = '1')) AS privileges
FROM unnest('{1,2,1}'::text[]) t;

-- A row type that changes while a function holds on to its description.
CREATE TYPE shifting AS (a int);
DO $$
DECLARE
    r record;
BEGIN
    FOR i IN 1..2 LOOP
        EXECUTE 'SELECT (''(7)''::shifting).*' INTO r;
        RAISE NOTICE '%', uniq_info(uniq_add(NULL, r)) ->> 'class';
        ALTER TYPE shifting ALTER ATTRIBUTE a TYPE text;
    END LOOP;
END $$;

-- What cannot be hashed.
SELECT approx_distinct('{}'::json);
SELECT approx_distinct(NULL::point);
SELECT approx_distinct(ROW(1, ARRAY['(1)'::cube]));
SELECT approx_distinct(uniq_empty());
SELECT approx_distinct((repeat('[', 1000) || repeat(']', 1000))::jsonb);
SELECT approx_distinct((repeat('[', 1001) || repeat(']', 1001))::jsonb);

SET client_min_messages = warning;
DROP SCHEMA value_tests CASCADE;
