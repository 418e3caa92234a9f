-- q_digest with a numeric weight: the twins of what q_digest.sql declares for a bigint

--- the sketch with a value added as often as its weight
CREATE FUNCTION q_digest_add(s q_digest, value anyelement, weight pds_weight) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION q_digest_add(s q_digest, value pds_literal, weight pds_weight) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add' LANGUAGE C STABLE PARALLEL SAFE COST 5000;

CREATE FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight pds_weight)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE q_digest_weighted_agg(value "any", weight pds_weight) (
    SFUNC = pds_q_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, PARALLEL = SAFE);

CREATE FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight pds_weight, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight, with a rank error of at most epsilon
--- (0.0001 to 0.5; the default is 0.01)
CREATE AGGREGATE q_digest_weighted_agg(value "any", weight pds_weight, epsilon float8) (
    SFUNC = pds_q_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, PARALLEL = SAFE);
