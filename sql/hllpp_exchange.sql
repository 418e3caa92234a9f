-- The peers' formats, without the peers; test/pg/peers.pl has the real ones.

-- postgresql-hll's forms come back byte for byte. All but the first hold the integers 1 to 3.
SELECT form, hllpp_count(s), hllpp_to_postgresql_hll(s) = bytes AS returns,
       hllpp_to_postgresql_hll(hllpp_add(s, 2)) = bytes AS knows_2,
       hllpp_to_postgresql_hll(s || hllpp_agg(3, 11, 'postgresql-hll')) = bytes AS knows_3
FROM (VALUES ('EMPTY', '\x118b7f'::bytea),
             ('EXPLICIT', '\x128b7f8895a3f5af28cafeda0ce907e4355b604848de7f7bd2a13b'),
             ('SPARSE', '\x138b4027635fc16c01'),
             ('FULL', '\x144402400000001008')) forms(form, bytes),
     hllpp_from_postgresql_hll(bytes) s
GROUP BY form, bytes, s ORDER BY form;
SELECT hllpp_to_postgresql_hll(hllpp_agg(i, 11, 'postgresql-hll')) FROM generate_series(1, 3) i;
SELECT jsonb_pretty(hllpp_info(hllpp_from_postgresql_hll('\x116c05')));
SELECT hllpp_from_postgresql_hll('\x108b7f') IS NULL AS undefined_is_null;

-- log2m 30, which only the Java library writes: register 5 holds 2, and is folded on the way in.
SELECT hllpp_info(s)->'precision' AS precision, hllpp_count(s), hllpp_to_postgresql_hll(s)
FROM hllpp_from_postgresql_hll('\x139e400000001440') s;

-- Sixteen registers of one bit, all set.
SELECT hllpp_count(s), (hllpp_bounds(s)).upper, hllpp_info(s)->'saturated' AS saturated
FROM hllpp_from_postgresql_hll('\x140400ffff') s;

-- Redis, after PFADD of 1, 2 and 3.
SELECT hllpp_count(s), hllpp_to_redis(s) = bytes AS returns,
       s = (SELECT hllpp_agg(i, 14, 'redis') FROM generate_series(1, 3) i) AS as_built
FROM CAST('\x48594c4c0100000000000000000000805d66804d7480512c8c43f3' AS bytea) bytes, hllpp_from_redis(bytes) s;
SELECT n, length(hllpp_to_redis(s)) = 12304 AS dense,
       hllpp_from_redis(hllpp_to_redis(s)) = s::hllpp(14) AS returns
FROM unnest(ARRAY[1000, 20000]) n,
     LATERAL (SELECT hllpp_agg(i, 16, 'redis') AS s FROM generate_series(1, n) i) built;

-- Any empty sketch exports; others need the family, and for Redis the precision.
SELECT hllpp_to_postgresql_hll(hllpp_empty()), hllpp_to_redis(hllpp_empty(4));
SELECT hllpp_to_postgresql_hll(hllpp_agg(1));
SELECT hllpp_to_redis(hllpp_agg(1, 14, 'postgresql-hll'));
SELECT hllpp_to_redis(hllpp_agg(1, 12, 'redis'));

-- Foreign bytes.
SELECT hllpp_from_postgresql_hll('');
SELECT hllpp_from_postgresql_hll(hllpp_to_redis(hllpp_empty()));
SELECT hllpp_from_postgresql_hll(convert_to('\x118b7f', 'UTF8'));
SELECT hllpp_from_postgresql_hll('\x218b7f');
SELECT hllpp_from_redis('\x118b7f');
SELECT hllpp_from_redis(hllpp_empty()::bytea);
SELECT '\x118b7f'::hllpp;

-- Damaged bytes.
SELECT hllpp_from_postgresql_hll('\x118bff');
SELECT hllpp_from_postgresql_hll('\x118b7f00');
SELECT hllpp_from_postgresql_hll('\x128b7f0102');
SELECT hllpp_from_postgresql_hll('\x128b7f00000000000000020000000000000001');
SELECT hllpp_from_postgresql_hll('\x138b7f002100');
SELECT hllpp_from_postgresql_hll('\x138b7f00410021');
SELECT hllpp_from_postgresql_hll('\x13ca7f007f80');
SELECT hllpp_from_postgresql_hll('\x149f7f00');
SELECT hllpp_from_redis('HYLL');
SELECT hllpp_from_redis('\x48594c4c020000000000000000000000');
SELECT hllpp_from_redis('\x48594c4c00000000000000000000000000');
SELECT hllpp_from_redis('\x48594c4c00000000000000000000000034'::bytea ||
                        decode(repeat('00', 12287), 'hex'));
SELECT hllpp_from_redis('\x48594c4c0100000000000000000000007f');
SELECT hllpp_from_redis('\x48594c4c0100000000000000000000007ffe');
SELECT hllpp_from_redis('\x48594c4c0100000000000000000000007fff80');

-- An empty import, here hll_empty(12, 6), keeps its settings: in a merge from either side, among
-- other empty sketches, and in a column. One of another family changes nothing.
SELECT label, substr(hllpp_to_postgresql_hll(s), 2, 2) AS settings, hllpp_count(s)
FROM hllpp_from_postgresql_hll('\x11ac7f') e,
     (SELECT hllpp_agg(i, 13, 'postgresql-hll') FROM generate_series(1, 100) i) b (built),
     LATERAL (VALUES ('first', e || built), ('second', built || e),
                     ('among empty ones', (hllpp_empty(4) || e || hllpp_empty(9, 'postgresql-hll')) || built),
                     ('aggregated', (SELECT hllpp_union_agg(x) FROM unnest(ARRAY[built, e, built]) x)),
                     ('in a column', e::hllpp(12) || built), ('folded to 11', e::hllpp(11) || built),
                     ('with hll_empty(12, 4)', e || hllpp_from_postgresql_hll('\x116c7f'))) v (label, s);
SELECT hllpp_from_postgresql_hll('\x11ac7f') || hllpp_agg(1) = hllpp_agg(1) AS other_family;
