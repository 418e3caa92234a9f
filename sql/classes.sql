-- A sketch knows the class of its values: others are converted as = would, or refused.
CREATE EXTENSION citext;
CREATE FUNCTION pg_temp.finds(stored text, probe text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found boolean;
BEGIN
    EXECUTE format('SELECT uniq_count(uniq_add(uniq_agg(%s), %s)) = 1', stored, probe) INTO found;
    RETURN found;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END $$;

SELECT stored, probe, pg_temp.finds(stored, probe) FROM (VALUES
    ($$0.1::float8$$, $$0.1$$),
    ($$3::float8$$, $$3::int2$$),
    ($$3::float4$$, $$3::int8$$),
    ($$timestamp '2020-01-02'$$, $$date '2020-01-02'$$),
    ($$interval '1 hour'$$, $$time '01:00'$$),
    ($$macaddr8 '08002b010203'$$, $$macaddr '08002b010203'$$),
    ($$'a'::text$$, $$'a'::char(3)$$),
    ($$'a'::char(3)$$, $$'a'::text$$),
    ($$'a'::char(3)$$, $$'a '::text$$),
    ($$'a'::char(3)$$, $$'a '::varchar$$),
    ($$'A'::text$$, $$'A'::citext$$),
    ($$42$$, $$'42'$$),
    ($$42$$, $$' 42.0 '$$),
    ($$'42'::text$$, $$'42'$$),
    ($$'a'::char(3)$$, $$'a '$$),
    ($$'a'::citext$$, $$'A'$$),
    ($$date '2020-01-02'$$, $$'Jan 2, 2020'$$),
    ($$ROW(1, 'a')$$, $$'(1,a)'$$),
    ($$42$$, $$NULL$$),
    ($$42$$, $$'forty-two'$$),
    ($$42$$, $$'42'::text$$),
    ($$42$$, $$42::float8$$),
    ($$date '2020-01-02'$$, $$timestamp '2020-01-02'$$),
    ($$timestamptz '2020-01-02'$$, $$date '2020-01-02'$$),
    ($$'a'::citext$$, $$'a'::text$$),
    ($$ARRAY[1]$$, $$1$$),
    ($$ROW(1, 2)$$, $$ROW(1, 'a')$$),
    ($$int4range(1, 2)$$, $$numrange(1, 2)$$)
) v(stored, probe);

SELECT uniq_add(uniq_agg(1), gen_random_uuid());
SELECT uniq_agg(1) || uniq_agg('a'::text);
SELECT uniq_union_agg(s) FROM (SELECT uniq_agg(1) UNION ALL SELECT uniq_agg(1::float8)) t(s);
SELECT uniq_jaccard(uniq_agg(1), uniq_agg(true));
SELECT uniq_info(uniq_agg('a'::char(2)) || uniq_agg('a'::text)) ->> 'class' AS char_with_text;

-- Driver parameters have no type, and one call may meet sketches of several classes.
PREPARE add_untyped AS SELECT uniq_count(uniq_add(s, $1)) AS after_adding, uniq_info(s) ->> 'class' AS class
FROM (SELECT uniq_agg(1) UNION ALL SELECT uniq_agg('1'::text) UNION ALL SELECT uniq_agg(true)
      UNION ALL SELECT uniq_empty() UNION ALL SELECT uniq_agg(2::float8)) t(s);
EXECUTE add_untyped('1');
SELECT uniq_add_all(uniq_agg(1), '{1, 2.0, NULL}') = uniq_add_all(NULL, ARRAY[[1], [2]]) AS untyped_array;

-- Anonymous rows may differ from one to the next.
SELECT approx_distinct(CASE WHEN i < 3 THEN ROW(i) ELSE ROW(i::bigint) END) FROM generate_series(1, 4) i;
SELECT approx_distinct(CASE WHEN i < 3 THEN ROW(i) ELSE ROW(i::text) END) FROM generate_series(1, 4) i;

DROP EXTENSION citext;
