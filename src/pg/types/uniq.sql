-- uniq: how many distinct values

@common type=uniq state_bytes=1024 cost=1000
COMMENT ON TYPE uniq IS 'a sketch that counts distinct values, and what two sets share';

CREATE FUNCTION pds_uniq_modifier_in(cstring[]) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_modifier_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

ALTER TYPE uniq SET (TYPMOD_IN = pds_uniq_modifier_in);

CREATE FUNCTION pds_uniq_fit(uniq, integer, boolean) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_fit' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (uniq AS uniq) WITH FUNCTION pds_uniq_fit(uniq, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (uniq AS uniq) IS 'folds a sketch down to the precision of a column';

CREATE FUNCTION pds_uniq_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group
CREATE AGGREGATE uniq_agg(value "any") (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize, FINALFUNC = pds_uniq_final,
    PARALLEL = SAFE);

--- an empty sketch
CREATE FUNCTION uniq_empty() RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_uniq_agg_step(internal, value "any", "precision" float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group, with 2^precision buckets (4 to 20; the default is 13)
CREATE AGGREGATE uniq_agg(value "any", "precision" float8) (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize, FINALFUNC = pds_uniq_final,
    PARALLEL = SAFE);

--- an empty sketch, with 2^precision buckets (4 to 20; the default is 13)
CREATE FUNCTION uniq_empty("precision" float8) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- the estimated number of distinct values; exact while the sketch is small
CREATE FUNCTION uniq_count(s uniq) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_count' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;

--- the count, and an interval that holds the true one with the given probability
CREATE FUNCTION uniq_bounds(s uniq, confidence float8 DEFAULT 0.95, OUT estimate bigint,
        OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_bounds' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;

--- the estimated number of values in both a and b
CREATE FUNCTION uniq_intersection_count(a uniq, b uniq) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_intersection_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the estimated number of values in a but not in b
CREATE FUNCTION uniq_difference_count(a uniq, b uniq) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_difference_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the number of values in both a and b, and an interval that holds it with the given probability
CREATE FUNCTION uniq_intersection_bounds(a uniq, b uniq, confidence float8 DEFAULT 0.95,
        OUT estimate bigint, OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_intersection_bounds'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 3000;

--- the number of values in a but not in b, and an interval that holds it with the given probability
CREATE FUNCTION uniq_difference_bounds(a uniq, b uniq, confidence float8 DEFAULT 0.95,
        OUT estimate bigint, OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_difference_bounds'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 3000;

--- the share of all values that are in both a and b; NULL if both are empty
CREATE FUNCTION uniq_jaccard(a uniq, b uniq) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_jaccard'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the intersection, both differences, the union and the Jaccard index in one row
CREATE FUNCTION uniq_overlap(a uniq, b uniq, OUT intersection bigint, OUT only_a bigint,
        OUT only_b bigint, OUT either bigint, OUT jaccard float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_overlap'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_approx_distinct_final(internal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_approx_distinct_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 100;

--- the estimated number of distinct values, with a standard error of 0.72%
CREATE AGGREGATE approx_distinct(value "any") (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_approx_distinct_final, PARALLEL = SAFE);

CREATE FUNCTION pds_approx_distinct_step(internal, value "any", std_error float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_distinct_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- the estimated number of distinct values, with at most this standard error (0.01 is 1%)
CREATE AGGREGATE approx_distinct(value "any", std_error float8) (
    SFUNC = pds_approx_distinct_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_approx_distinct_final, PARALLEL = SAFE);

--- another name for approx_distinct
CREATE AGGREGATE approx_count_distinct(value "any") (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_approx_distinct_final, PARALLEL = SAFE);

--- another name for approx_distinct
CREATE AGGREGATE approx_count_distinct(value "any", std_error float8) (
    SFUNC = pds_approx_distinct_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_approx_distinct_final, PARALLEL = SAFE);
