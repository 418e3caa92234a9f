-- uniq and approx_distinct. Large counts are checked against four standard errors.
CREATE TEMP TABLE visits AS SELECT i % 10 AS day, i % 60000 + i % 10 * 1000 AS uid FROM generate_series(1, 200000) i;

SELECT abs(approx_distinct(uid)::float8 / count(DISTINCT uid) - 1) < 4 * 0.0072 AS by_default,
       abs(approx_distinct(uid, 0.002)::float8 / count(DISTINCT uid) - 1) < 4 * 0.002 AS finer,
       approx_distinct(uid, 0.021) = uniq_count(uniq_agg(uid, 10)) AS error_picks_precision,
       approx_distinct(uid, 0.02) = uniq_count(uniq_agg(uid, 11)) AS and_never_a_coarser_one,
       approx_distinct(uid % 256) AS exact, approx_distinct(NULL::int) AS nulls
FROM visits;
SELECT approx_distinct(uid), approx_distinct(uid, 0.01) FROM visits WHERE false;
SELECT approx_count_distinct(uid) = approx_distinct(uid) AS same_by_another_name,
       approx_count_distinct(uid, 0.05) = approx_distinct(uid, 0.05) AS with_an_error,
       approx_count_distinct(day::text) AS days
FROM visits;
SELECT uniq_info(uniq_agg(uid % 3)), uniq_info(uniq_empty(4)) FROM visits;

-- Beside an aggregate with the signature of TimescaleDB Toolkit's
BEGIN;
CREATE SCHEMA toolkit;
CREATE FUNCTION toolkit.step(text, anyelement) RETURNS text LANGUAGE sql AS $$ SELECT 'a sketch' $$;
CREATE AGGREGATE toolkit.approx_count_distinct(value anyelement) (SFUNC = toolkit.step, STYPE = text);
SELECT approx_count_distinct(7) AS ours, toolkit.approx_count_distinct(7) AS theirs;
SET LOCAL search_path = public, toolkit;
SELECT approx_distinct(7), public.approx_count_distinct(7);
SELECT approx_count_distinct(7);
ROLLBACK;

-- Bounds
SELECT (uniq_bounds(uniq_agg(uid % 100))).* FROM visits;
SELECT wide.lower < usual.lower AND usual.lower < usual.estimate AND usual.estimate < usual.upper
           AND usual.upper < wide.upper AS nested,
       usual.estimate = uniq_count(s) AS centred, exact BETWEEN wide.lower AND wide.upper AS holds
FROM (SELECT uniq_agg(uid) s, count(DISTINCT uid) exact FROM visits) t,
     uniq_bounds(s) usual, uniq_bounds(s, 0.9999) wide;
SELECT uniq_bounds(uniq_empty(), 95);

-- A column with a precision folds finer sketches, and refuses coarser ones.
CREATE TEMP TABLE daily (day int PRIMARY KEY, users uniq(11));
INSERT INTO daily SELECT day, uniq_agg(uid) FROM visits GROUP BY day;
INSERT INTO daily SELECT day, uniq_agg(-uid, 15) FROM visits GROUP BY day
    ON CONFLICT (day) DO UPDATE SET users = daily.users || excluded.users;
INSERT INTO daily VALUES (10, uniq_empty(4)), (11, NULL);
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'daily'::regclass AND attnum = 2;
SELECT uniq_union_agg(users) = (SELECT uniq_agg(uid, 11) || uniq_agg(-uid, 11) FROM visits) AS folded
FROM daily;
SELECT uniq_info(users) -> 'precision' AS of_the_empty_one FROM daily WHERE day = 10;
INSERT INTO daily SELECT 12, uniq_agg(1, 10);
COPY daily FROM stdin;
12	\\xb101066e756d6265720d0001012e79db64250001a4fbfe1d93b353e1
\.
SELECT users = uniq_add(uniq_empty(11), 1) AS copy_folds FROM daily WHERE day = 12;
SELECT NULL::uniq(21);
SELECT NULL::uniq(10, 2);

-- A union reads ahead in the toast table's index. Neither the order of the rows, nor the values of
-- other columns, dead rows or a second table may change what it gets.
CREATE TEMP TABLE hours (hour int, users uniq, others uniq) PARTITION BY RANGE (hour);
CREATE TEMP TABLE early PARTITION OF hours FOR VALUES FROM (0) TO (300);
CREATE TEMP TABLE late PARTITION OF hours DEFAULT;
INSERT INTO hours
SELECT hour, uniq_agg(hour * 10000 + i, 20), uniq_agg(-i, 20)
FROM generate_series(0, 399) hour, generate_series(1, 600 + hour % 7 * 100) i GROUP BY hour ORDER BY hour;
UPDATE hours SET users = uniq_add(users, -hour) WHERE hour % 10 = 3;
DELETE FROM hours WHERE hour % 10 = 5;
SELECT step, uniq_union_agg(users) = uniq_union_agg(users::bytea::text::uniq) AS as_stored,
       uniq_union_agg(users) = (SELECT uniq_union_agg(users)
                                FROM (SELECT users FROM hours WHERE hour % step = 0 ORDER BY -hour) h) AS backwards
FROM unnest('{1,2,29}'::int[]) step, LATERAL (SELECT * FROM hours WHERE hour % step = 0 OFFSET 0) h
GROUP BY step ORDER BY step;
SELECT count(*) AS wrong_groups
FROM (SELECT hour, uniq_union_agg(users) AS merged FROM hours GROUP BY hour) g JOIN hours USING (hour)
WHERE merged <> users;

-- Overlaps
CREATE TEMP VIEW sets AS
SELECT size, uniq_agg(i) FILTER (WHERE i <= size) a, uniq_agg(i, 14) FILTER (WHERE i > size / 2) b
FROM (VALUES (100), (40000)) v(size), generate_series(1, size * 2) i GROUP BY size;
SELECT (uniq_overlap(a, b)).*, uniq_intersection_count(a, b), uniq_difference_count(a, b),
       uniq_difference_count(b, a), uniq_jaccard(a, b)
FROM sets WHERE size = 100;
SELECT abs(intersection - 20000) < 1000 AS intersection, abs(only_a - 20000) < 1000 AS only_a,
       abs(only_b - 40000) < 1600 AS only_b, either = intersection + only_a + only_b AS either,
       abs(jaccard - 0.25) < 0.015 AS jaccard, uniq_jaccard(a, a) AS with_itself,
       uniq_intersection_count(a, uniq_empty()) AS with_nothing
FROM sets, uniq_overlap(a, b) WHERE size = 40000;
SELECT (uniq_overlap(uniq_empty(), uniq_empty())).*, uniq_jaccard(uniq_empty(), uniq_empty());

-- Bounds of an overlap. Beside a million values, 200 cannot be placed at all.
SELECT uniq_intersection_count(few, many) AS count, uniq_intersection_bounds(few, many) AS intersection,
       uniq_difference_bounds(few, many) AS difference
FROM (SELECT uniq_agg(-7000 - i) FILTER (WHERE i <= 200) few, uniq_agg(i) many FROM generate_series(1, 1000000) i) t;
SELECT uniq_intersection_bounds(a, b), uniq_difference_bounds(a, b), uniq_difference_bounds(b, a, 0.5)
FROM sets WHERE size = 100;
SELECT usual.estimate = uniq_intersection_count(a, b) AND rest.estimate = uniq_difference_count(b, a) AS centred,
       20000 BETWEEN wide.lower AND wide.upper AND 40000 BETWEEN rest.lower AND rest.upper AS hold,
       wide.lower < usual.lower AND usual.upper < wide.upper AS nested, usual.upper - usual.lower < 1500 AS tight,
       uniq_intersection_bounds(b, a) = usual AS symmetric, uniq_intersection_bounds(a, uniq_empty()) AS with_nothing,
       uniq_difference_bounds(a, uniq_empty()) = uniq_bounds(a) AS less_nothing
FROM sets, uniq_intersection_bounds(a, b) usual, uniq_intersection_bounds(a, b, 0.9999) wide,
     uniq_difference_bounds(b, a, 0.9999) rest
WHERE size = 40000;
SELECT uniq_intersection_bounds(uniq_empty(), uniq_empty(), 95);
SELECT uniq_difference_bounds(uniq_agg(1), uniq_agg('a'::text));

-- Mistakes
SELECT approx_distinct(1, 14);
SELECT approx_distinct(1, 0.00001);
SELECT approx_distinct(1, 'NaN');
SELECT approx_distinct(1, NULL);
SELECT uniq_agg(1, 0.01);
SELECT uniq_agg(1, 10.5);
SELECT uniq_empty(21);
SELECT uniq_agg(uid, 10 + day) FROM visits;
SELECT 'hello'::uniq;
