-- Key k occurs 5000 / k times.
CREATE TEMP TABLE truth AS SELECT k, 5000 / k AS n FROM generate_series(1, 5000) k;
CREATE TEMP TABLE hits AS
    SELECT k, row_number() OVER (ORDER BY md5(k || '/' || i)) AS id
    FROM truth, generate_series(1, n) i;

-- The published sizes, and the defaults.
SELECT rate, cms_info(cms_empty(rate, rate)) -> 'width' AS width,
       cms_info(cms_empty(rate, rate)) -> 'depth' AS depth
FROM unnest('{0.1, 0.01, 0.001}'::float8[]) rate;
SELECT cms_empty() = cms_empty(0.001, 0.01) AND cms_empty() = cms_empty(0.001) AS defaults;
SELECT jsonb_pretty(cms_info(cms_agg(k, 0.01, 0.1)) - 'bytes') FROM hits;

-- Never under, and over by more than epsilon N for at most delta of the keys.
SELECT count(*) FILTER (WHERE cms_count(s, k) < n) AS under,
       avg((cms_count(s, k) - n > cms_error(s))::int) <= 0.01 AS within_delta,
       bool_and(cms_count(s, k, 'mean_min') BETWEEN 0 AND cms_count(s, k, 'min')) AS mean_min,
       min(cms_total(s)) = sum(n) AS total
FROM truth, (SELECT cms_agg(k, 0.01, 0.01) FROM hits) sketch(s);

-- With little skew, mean_min is much the closer.
SELECT avg(abs(cms_count(s, k, ' Mean-Min') - 10)) * 5 < avg(cms_count(s, k) - 10) AS closer
FROM generate_series(1, 1000) k,
     (SELECT cms_weighted_agg(k, 10, 0.01) FROM generate_series(1, 20000) k) sketch(s);

-- Probes go by the class of the values.
SELECT cms_count(s, 7) AS int, cms_count(s, 7::int8) AS bigint, cms_count(s, 7.0) AS numeric,
       cms_count(s, '7') AS literal, cms_count(s, '7', 'min') AS both_literal,
       cms_count(s, 8) AS absent, cms_count(s, NULL) AS "null"
FROM cms_add_all(NULL, ARRAY[7, 7, NULL, 9]) s;
SELECT cms_count(cms_add(NULL, 7), 'seven'::text);
SELECT cms_count(cms_add(NULL, 7), 7, 'median');
SELECT cms_count(s, 1), cms_count(s, 'a', 'mean_min'), cms_total(s), cms_error(s),
       cms_inner_product(s, cms_add(NULL, 1))
FROM (SELECT cms_agg(k) FROM hits WHERE false) sketch(s);

-- A weight of n is n rows.
SELECT cms_weighted_agg(k, n) = (SELECT cms_agg(k) FROM hits) AS same FROM truth;
SELECT cms_add(NULL, 'a', 3) = cms_add_all(NULL, '{a, a, a}') AS three,
       cms_add(cms_empty(), 'a', 0) = cms_empty() AS zero,
       cms_add(cms_empty(), 'a', NULL) = cms_empty() AS "null";
SELECT cms_count(cms_add(NULL, 1, 9223372036854775807), 1);
SELECT cms_add(NULL, 1, -1);
SELECT cms_weighted_agg(k, 4611686018427387904) FROM generate_series(1, 2) k;
SELECT s || s FROM cms_add(NULL, 1, 4611686018427387904) s;

-- Subtraction.
CREATE TEMP TABLE parts AS
    SELECT cms_agg(k) AS whole, cms_agg(k) FILTER (WHERE id <= 3) AS head,
           cms_agg(k) FILTER (WHERE id > 3) AS tail
    FROM hits;
SELECT cms_subtract(whole, head) = tail AS dense, cms_subtract(whole, tail) = head AS sparse,
       cms_subtract(whole, whole) = cms_empty() AS everything,
       cms_subtract(whole, cms_empty(0.1)) = whole AS nothing, head || tail = whole AS back
FROM parts;
SELECT cms_subtract(head, whole) FROM parts;
SELECT cms_subtract(cms_empty(0.1), head) FROM parts;
SELECT cms_subtract(whole, cms_add(NULL, 'a'::text)) FROM parts;

-- A sliding window takes rows out: an argument is worked out twice, not once for each frame.
CREATE TEMP SEQUENCE calls;
CREATE FUNCTION pg_temp.counted(k int) RETURNS int STABLE LANGUAGE plpgsql
    AS $$BEGIN PERFORM nextval('calls'); RETURN k; END$$;
SELECT count(s), currval('calls') <= 400 AS slides
FROM (SELECT cms_agg(pg_temp.counted(k)) OVER (ORDER BY id ROWS 50 PRECEDING) AS s
      FROM hits WHERE id <= 200) frames;
SELECT size, bool_and(plain = cms_add_all(cms_empty(0.01), list)) AS plain,
       bool_and(weighted = plain || plain) AS weighted
FROM unnest('{0, 5, 400}'::int[]) size,
     LATERAL (SELECT cms_agg(nullif(k, 1), 0.01) OVER w AS plain,
                     cms_weighted_agg(nullif(k, 1), 2, 0.01) OVER w AS weighted,
                     array_agg(nullif(k, 1)) OVER w AS list
              FROM hits WHERE id <= 1000 WINDOW w AS (ORDER BY id ROWS size PRECEDING)) frames
GROUP BY size ORDER BY size;

-- The size of a join.
SELECT cms_inner_product(head, head) = (SELECT count(*) FROM hits a JOIN hits b USING (k)
                                        WHERE a.id <= 3 AND b.id <= 3) AS small_is_exact,
       cms_inner_product(whole, whole) - (SELECT sum(n * n) FROM truth)
           BETWEEN 0 AND cms_error(whole) * cms_total(whole) AS within_bound
FROM parts;
SELECT cms_inner_product(whole, cms_add(NULL, 'a'::text)) FROM parts;
SELECT cms_inner_product(s, s) FROM cms_add(NULL, 1, 4000000000) s;

-- Widths 544 and 272 fold, and so do depths; 2719 and 272 do not.
SELECT cms_agg(k, 0.005, 0.1) FILTER (WHERE id % 2 = 0)
           || cms_agg(k, 0.01, 0.001) FILTER (WHERE id % 2 = 1) = cms_agg(k, 0.01, 0.1) AS folds
FROM hits;
SELECT cms_agg(k) || cms_agg(k, 0.01) FROM hits;

-- Parameters.
SELECT cms_empty(1);
SELECT cms_empty(0.01, 0);
SELECT cms_empty('NaN', 0.01);
SELECT cms_agg(1, 1e-7, 1e-6);
SELECT octet_length(cms_agg(1, 1e-6, 1e-9)::bytea) < 120 AS huge_but_nearly_empty;
