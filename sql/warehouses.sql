-- Bytes that Spark 4.1, the C++ library of DataSketches 5.2 and ZetaSketch wrote. `make
-- test-exchange` has the real libraries.

-- Each HLL sketch holds the integers from 1 to n, and so must equal one that is built here.
CREATE TEMP TABLE hlls (producer text, lg_k int, n int, bytes bytea);
INSERT INTO hlls VALUES
    ('Spark, empty', 12, 0,
     '\x0201070c030400080000000000000000000000000000000000000000000000000000000000000000'),
    ('Spark, list', 12, 7,
     '\x0201070c030007082bf2fb06862ff90d7581660781bc5d067b65e608fc2d420ac1e9170500000000'),
    ('Spark, set', 12, 8,
     '\x0301070c05000009080000000000000081bc5d0600000000000000000000000000000000862ff90d0000000000000000'
     '00000000000000002bf2fb0600000000000000000000000000000000c1e9170500000000d21673070000000000000000'
     '7581660700000000000000000000000000000000000000007b65e608fc2d420a000000000000000000000000'),
    ('Spark, HLL_8', 4, 100000,
     '\x0a0107040000000a2d1f52fb2559fd40000000000050533f000000000000000000000000000000000d0f0e0f0f0e0d0d'
     '0d0d0e0d0f120d10'),
    ('C++, compact set', 12, 8,
     '\x0301070c050800010800000081bc5d06862ff90d2bf2fb06c1e91705d2167307758166077b65e608fc2d420a'),
    ('C++, HLL_6', 4, 100000,
     '\x0a010704000800062d1f52fb2559fd40000000000050533f00000000000000000000000000000000cde33c8fd3344de3'
     '348fd44000'),
    ('C++, HLL_4', 4, 100000,
     '\x0a01070400080d022d1f52fb2559fd40000000000050533f000000000000000007000000000000002021120000015230'),
    ('C++, HLL_4, updatable', 4, 100000,
     '\x0a01070400000d022d1f52fb2559fd40000000000050533f000000000000000007000000000000002021120000015230'
     '00000000000000000000000000000000');
SELECT producer, hllpp_count(s), hllpp_to_datasketches(s) = hllpp_to_datasketches(ours) AS as_built,
       hllpp_to_datasketches(s || ours) = hllpp_to_datasketches(s) AS merges,
       hllpp_from_datasketches(hllpp_to_datasketches(s)) = s AS returns
FROM hlls, hllpp_from_datasketches(bytes) s,
     LATERAL (SELECT hllpp_add_all(hllpp_empty(lg_k, 'datasketches'), ARRAY(SELECT generate_series(1, n)))) b (ours);
SELECT hllpp_to_datasketches(hllpp_agg(i, 4, 'datasketches')) FROM generate_series(1, 100000) i;

-- HLL_4 with an exception, which 14441 causes: compact, then updatable.
SELECT hllpp_to_datasketches(hllpp_from_datasketches(bytes)) =
       hllpp_to_datasketches(hllpp_add_all(hllpp_empty(4, 'datasketches'), ARRAY[1, 2, 3, 4, 5, 6, 7, 8, 14441])) AS as_built
FROM unnest(ARRAY['\x0a01070402080002b0090702a1a32240000000000440274000000000000000000a00000001000000f001100300200200'
                  '0100003c',
                  '\x0a01070402000002b0090702a1a32240000000000440274000000000000000000a00000001000000f001100300200200'
                  '000000000100003c0000000000000000']::bytea[]) bytes;

-- An import keeps its lg_k, also the highest, and also when it is empty.
SELECT hllpp_to_datasketches(hllpp_add(hllpp_from_datasketches('\x02010715030c0008'), 1));

-- So for theta. The last three are laid out by the format's description.
CREATE TEMP TABLE thetas (producer text, n int, bytes bytea);
INSERT INTO thetas VALUES
    ('Spark, empty', 0, '\x01030300001e0000'),
    ('Spark, single', 1, '\x01030300003acc9315f97dcbbd86a105'),
    ('Spark, compressed', 2, '\x0104033d011acc93022d0c35ee5befc8ae3efa70d1dfa7ab80'),
    ('C++, unordered', 3, '\x02030300000acc93030000000000000015f97dcbbd86a105ba40b3c1da06695dc397fc1281709d1e'),
    ('version 1', 1, '\x0301030000000000010000000000803fffffffffffffff7f15f97dcbbd86a105'),
    ('version 2', 1, '\x020203000000cc93010000000000803f15f97dcbbd86a105'),
    ('a table', 1, '\xc30302040100cc93010000000000803fffffffffffffff7f000000000000000015f97dcbbd86a105');
SELECT producer, theta_count(s), theta_to_datasketches(s) = theta_to_datasketches(ours) AS as_built,
       theta_to_datasketches(ours, compressed => true) = bytes AS same_bytes
FROM thetas, theta_from_datasketches(bytes) s,
     LATERAL (SELECT theta_agg(i, 12, 'datasketches') FROM generate_series(1, n) i) b (ours);

-- 1 to 100 at lg_k 5: the library holds 50 entries, and estimates 140.25. A union trims them.
SELECT theta_count(s), theta_info(s)->'entries' AS entries, theta_to_datasketches(s, true) = bytes AS returns,
       theta_to_datasketches(theta_add(s, 1), true) = bytes AS knows_1, s || ours = ours AS trimmed
FROM CAST('\x0204033b011acc939ad4182833a6a12d322bf0e396fb644140be73db46785bc5113264834c120a0d48321d8ac4ad9071'
          'bd9e6e2465f411f3e1335f4c42c4d6635af187694027f8c606fbd5e2047154218a1b4e67e48c19e33e1fe42bd74f44ca'
          '566e8198ceeb08aad295e1791915a3269209d67f46508bebc63486a953c10a89494be26bed49d135b16227eb1afce1bc'
          '278cab2727649054066e65dddd8a0d2fecd9b14710ba07f8f872e444593225806062d88d6ac5d09fe04e50d2a2a137ed'
          'd10d86e615ba5f6a11e01be04e331341ccf6402e83b1bf678aad159622cfbba072bcbad938a5f43772391b78128a86ac'
          '854b6f4367a03c0a3656e5ee561af19324abe1ac0505c955ae04546c30c4809b23c6f085a66deaf6aaa970193deb128e'
          '6420253f05dde00caa80dc91e406d3cd50b525d6596ccf1b0f837e459d9576a925eaa111c52c34f449c2cbc6fb100a9e'
          '866bfa6d0b41f2c9215426b81420ce924305f3f740318149f68879f012a77d8f6054ff389e2fcef4567524cf95567dbd'
          '4b78' AS bytea) bytes,
     theta_from_datasketches(bytes, 5) s,
     (SELECT theta_agg(i, 5, 'datasketches') FROM generate_series(1, 100) i) b (ours);

-- Three values sampled at 1%, of which none was kept.
SELECT theta_bounds(theta_from_datasketches('\x03030300001acc9300000000000000000000000014ae4701'));

-- 1 and 2 with the seed 7.
\set seeded '''\\x02030300001ab28f0200000000000000f276105c4fedc72de356da138e4c0554'''
SELECT theta_count(s || s), theta_count(s & s), theta_to_datasketches(s) = :seeded AS returns
FROM theta_from_datasketches(:seeded) s;
SELECT theta_from_datasketches(:seeded) || theta_agg(1, 12, 'datasketches');
SELECT theta_from_datasketches(:seeded) & theta_agg(1, 12, 'datasketches');
SELECT theta_add(theta_from_datasketches(:seeded), 1);

-- What is hashed, against Spark's sketch of one value.
SELECT label, substr(theta_to_datasketches(s), 9) = hash::bytea AS as_spark
FROM theta_empty(12, 'datasketches') e, LATERAL (VALUES
    ('smallint', theta_add(e, -1::smallint), '\x6cb2f30dc6cf7b0e'),
    ('numeric', theta_add(e, 1.0), '\x15f97dcbbd86a105'),
    ('real', theta_add(e, 1::real), '\x85d2cee5cad7a37c'),
    ('integer among floats', theta_add(theta_add(e, 1::float8), 1), '\x85d2cee5cad7a37c'),
    ('text', theta_add(e, 'héllo 世界 😀'::text), '\x799a5a51c9789c07'),
    ('char(n)', theta_add(e, 'a'::char(3)), '\x17c11d528507017b'),
    ('bytea', theta_add(e, 'a'::bytea), '\x17c11d528507017b'),
    ('untyped word', theta_add(e, 'a'), '\x17c11d528507017b'),
    ('untyped among numbers', theta_add(theta_add(e, 1), '1'), '\x15f97dcbbd86a105'),
    ('empty string', theta_add(e, ''::text), '')) v (label, s, hash);
SELECT hllpp_agg(''::text, 12, 'datasketches') = hllpp_empty(12, 'datasketches') AS skipped;
SELECT theta_add(theta_empty(12, 'datasketches'), '42');
SELECT theta_agg(1.5, 12, 'datasketches');
SELECT hllpp_agg(date '2024-01-01', 12, 'datasketches');
SELECT theta_agg(ARRAY[1, NULL], 12, 'datasketches');
SELECT theta_to_datasketches(theta_agg(1));
SELECT hllpp_to_datasketches(hllpp_agg(1));

-- ZetaSketch: the strings user-1 to user-n at precision 10, and integers at 15.
CREATE TEMP TABLE zetas (input text, estimate int, bytes bytea);
INSERT INTO zetas VALUES
    ('none', 0, '\x087010001802200b820706180a200f3200'),
    ('1 string', 1, '\x087010011802200b82070a1001180a200f3202812f'),
    ('10 strings', 10, '\x0870100a1802200b82071c100a180a200f3214f20c8f22ca13bb06d515e902e31ffb3ba207d31c'),
    ('10 integers', 10, '\x0870100a18022008820724100a180f2014321ca3a605c1d102907e83a610b5e007e2af0c8877c3e908966a92ab9801'),
    ('5000 strings', 5078,
     '\x08701088271802200b82078708180a200f2a800802030503050205060303030203020209020304040404030507040403'
     '030304020304080502020201020403010702050804030704030506020403050205000202020203040804060304040303'
     '030303020604040305050803030402020103050502010503050404040303020303020303030105050904020204040103'
     '010501060407030703030202010208050101030202050403010402050304020205020403040c02030304020101060402'
     '050306070402030402020204040303030502090402020405030403020205040203040304040302040501010506020204'
     '050304040004030307030602080502040403050204060403030605030204030103050405030204040204020405040402'
     '030602040205030205060605020303030505050104011003030403010505080204040503030301040303030502030202'
     '080104030504060203050406030505010304030304070404040503060706040205040205040303050902030404070805'
     '030402050305040303030301030405040202020504040501020203010404040204010407080402020402040404030408'
     '030303060202040202030202060203040404020304050309030404030203090503020205040304010503040502030303'
     '0302010505040403030703020302030401060303050702030203030c0403020207040203030403030300040406030602'
     '080106080204030301030303020203030507020803010403030304030302010303020403010402040203020602080401'
     '030502030503070306040303030406030405040702010304020503030406020303010203030301020303050204020504'
     '0103030407040506030304030204010804020206060603080304030601040302040a0204030402040602010304030204'
     '020103010601030104020503040801060e0404040903080502050702060303020402020404020604030a030503010302'
     '030502010207040103030303020304060203060407030204010502030301020200030304030301030405030502020c04'
     '040504050604030105040101050302020108040304050303040302050404050301050402070303040504020104030502'
     '03020304000205070505030402040202040a030602050203050603030404030304080302040304020605020303010303'
     '040305020602020302040302010204020402020503040208010504020604020407010303010403060601040201050204'
     '020005090405030204020502020204020403040203040603000208070105030604020605070302040201060103040202'
     '0302080a03030603030405020802020403010307030704010504020404050304040407000406010a0504040301020204'
     '040803030402020304020609040602020601040304040d05030204030303020203050206');
SELECT input, estimate, hllpp_count(s), hllpp_info(s)->>'class' AS class, hllpp_info(s)->>'form' AS form
FROM zetas, hllpp_from_bigquery(bytes) s;
SELECT hllpp_count(hllpp_union_agg(s) FILTER (WHERE estimate < 100)) AS sparse,
       hllpp_union_agg(s) = hllpp_union_agg(s) FILTER (WHERE estimate > 100) AS within_the_dense
FROM zetas, hllpp_from_bigquery(bytes) s WHERE input !~ 'integers';
SELECT hllpp_union_agg(hllpp_from_bigquery(bytes)) FROM zetas;
SELECT hllpp_add(hllpp_from_bigquery(bytes), 1) FROM zetas;
SELECT hllpp_from_bigquery(bytes) || hllpp_add(hllpp_empty(), 1) FROM zetas WHERE input = '1 string';

-- No sketch that is cut short is taken, nor one of DataSketches with a byte too many.
CREATE FUNCTION pg_temp.refusal(reader text, bytes bytea) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
BEGIN
    EXECUTE format('SELECT %s($1)', reader) USING bytes;
    RETURN NULL;
EXCEPTION WHEN invalid_binary_representation THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RETURN coalesce(nullif(detail, ''), SQLERRM);
END $$;
SELECT reader, bool_and(pg_temp.refusal(reader, substr(bytes || '\x00', 1, n)) IS NOT NULL) AS refused
FROM (SELECT 'hllpp_from_datasketches', bytes FROM hlls UNION ALL
      SELECT 'theta_from_datasketches', bytes FROM thetas UNION ALL
      SELECT 'hllpp_from_bigquery', bytes FROM zetas) v (reader, bytes),
     generate_series(0, length(bytes) + 1) n
WHERE n <> length(bytes) GROUP BY reader ORDER BY reader;

-- Each refusal names its cause.
\pset tuples_only on
SELECT pg_temp.refusal('hllpp_from_datasketches', bytes) FROM unnest(ARRAY[
    '\x01030300001e0000', '\x020110 0b000000cc93', 'AgEHDAMEAAg=', '0201070C030C0008',
    '\x0870100018022008', '\x0202070c030c0008',
    '\x02010716030c0008', '\x0201070c030c000c', '\x0301070c030c0008', '\x0201070c030d0008',
    '\x0201070c030c0108 2bf2fb06', '\x0201070c03080108 2bf2fb02', '\x0201070c03080208 2bf2fb06 00000000',
    '\x0201070c03080208 2bf2fb06 2bf2fb06', '\x0301070c05080009 ffffffff',
    '\x0a0107040008000a' || repeat('00', 47) || '40', '\x0a01070400080002' || repeat('00', 39) || '0f',
    '\x0a01070402080002' || repeat('00', 28) || '01000000 0f00000000000000 01000040']::bytea[]) bytes;
SELECT pg_temp.refusal('theta_from_datasketches', bytes) FROM unnest(ARRAY[
    '\x0201070c030c0008', '\x01050300001ecc93', '\x04030300001ecc93', '\x01030300001acc93 0000000000000000',
    '\x03030300001acc93 0000000000000000 0000000000000000', '\x02030300001acc93 ffffffff00000000',
    '\x02030300001ecc93 0100000000000000 0100000000000000',
    '\x03030300001acc93 0100000000000000 0100000000000000 0100000000000000',
    '\x02030300001acc93 0200000000000000 0200000000000000 0100000000000000',
    '\x02030300000acc93 0200000000000000 0100000000000000 0100000000000000',
    '\x01040340011acc93 01', '\x01040304011acc93 0210']::bytea[]) bytes;
SELECT pg_temp.refusal('hllpp_from_bigquery', bytes) FROM unnest(ARRAY[
    '\x0201070c030c0008', 'CHAQABgCIAiCBwYYCiAPMgA=', '\x08701000 1802', '\x08701000 820704 180a200f',
    '\x087010001802 820704 18192019', '\x087010001802 820704 180a2009', '\x087010001802 820707 180a200f 2a0100',
    '\x087010001802 820708 180a200f 3202812f', '\x087010001802 820709 1001180a200f 320120',
    '\x087010001802 820709 1001180a200f 320181',
    '\x087010001802 820714 1804 2a10' || repeat('3e', 16)]::bytea[]) bytes;
\pset tuples_only off
SELECT '\x01030300001e0000'::theta;
