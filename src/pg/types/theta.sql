-- theta: sets that can be intersected and subtracted, again and again

@common type=theta state_bytes=8192 cost=1000
COMMENT ON TYPE theta IS
    'a sketch of a set, whose unions, intersections and differences are sketches too';

CREATE FUNCTION pds_theta_modifier_in(cstring[]) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_theta_modifier_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

ALTER TYPE theta SET (TYPMOD_IN = pds_theta_modifier_in);

CREATE FUNCTION pds_theta_fit(theta, integer, boolean) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_fit' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (theta AS theta) WITH FUNCTION pds_theta_fit(theta, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (theta AS theta) IS 'folds a sketch down to the precision of a column';

CREATE FUNCTION pds_theta_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_theta_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group
CREATE AGGREGATE theta_agg(value "any") (
    SFUNC = pds_theta_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_theta_deserialize, FINALFUNC = pds_theta_final,
    PARALLEL = SAFE);

--- an empty sketch
CREATE FUNCTION theta_empty() RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_theta_agg_step(internal, value "any", "precision" float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_theta_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group that keeps 2^precision hashes (4 to 26; the default is 12)
CREATE AGGREGATE theta_agg(value "any", "precision" float8) (
    SFUNC = pds_theta_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_theta_deserialize, FINALFUNC = pds_theta_final,
    PARALLEL = SAFE);

--- an empty sketch that keeps 2^precision hashes (4 to 26; the default is 12)
CREATE FUNCTION theta_empty("precision" float8) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_theta_agg_step(internal, value "any", "precision" float8, family pds_option)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_theta_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group, hashed as by the family 'pds' (the default) or
--- 'datasketches'
CREATE AGGREGATE theta_agg(value "any", "precision" float8, family pds_option) (
    SFUNC = pds_theta_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_theta_deserialize, FINALFUNC = pds_theta_final,
    PARALLEL = SAFE);

--- an empty sketch, hashed as by the family 'pds' (the default) or 'datasketches'
CREATE FUNCTION theta_empty("precision" float8, family pds_option) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- the estimated number of distinct values; exact up to 2^precision
CREATE FUNCTION theta_count(s theta) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_theta_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

--- the count, and an interval that holds the true one with the given probability
CREATE FUNCTION theta_bounds(s theta, confidence float8 DEFAULT 0.95, OUT estimate bigint,
        OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_theta_bounds'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;

--- a sketch of the values in both a and b
CREATE FUNCTION theta_intersection(a theta, b theta) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_intersection'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

CREATE OPERATOR & (LEFTARG = theta, RIGHTARG = theta, FUNCTION = theta_intersection);
COMMENT ON OPERATOR & (theta, theta) IS 'a sketch of the values in both a and b';

--- a sketch of the values in a but not in b
CREATE FUNCTION theta_difference(a theta, b theta) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_difference'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

CREATE OPERATOR - (LEFTARG = theta, RIGHTARG = theta, FUNCTION = theta_difference);
COMMENT ON OPERATOR - (theta, theta) IS 'a sketch of the values in a but not in b';

--- the share of all values that are in both a and b; NULL if neither has any
CREATE FUNCTION theta_jaccard(a theta, b theta) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_theta_jaccard'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_theta_intersection_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_theta_intersection_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_theta_intersection_final(internal) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_intersection_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_theta_intersection_step(internal, theta) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_theta_intersection_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000 SUPPORT pds_step_support;
--- a sketch of the values in every sketch of a group; NULL if there are none
CREATE AGGREGATE theta_intersection_agg(s theta) (
    SFUNC = pds_theta_intersection_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_theta_intersection_deserialize,
    FINALFUNC = pds_theta_intersection_final, PARALLEL = SAFE);

--- imports a theta sketch of DataSketches, as Spark's theta_sketch_agg gives it
CREATE FUNCTION theta_from_datasketches(bytes bytea) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_from_datasketches'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- imports a theta sketch of DataSketches that was built with this lg_k, for later unions
CREATE FUNCTION theta_from_datasketches(bytes bytea, "precision" float8) RETURNS theta
    AS 'MODULE_PATHNAME', 'pds_sql_theta_from_datasketches'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- exports a sketch of the family 'datasketches', in serial version 3 or, compressed, 4
CREATE FUNCTION theta_to_datasketches(s theta, compressed boolean DEFAULT false) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_theta_to_datasketches'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
