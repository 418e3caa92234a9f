-- q_digest: percentiles of integers, with a guaranteed rank error

@common type=q_digest state_bytes=8192 cost=5000
COMMENT ON TYPE q_digest IS
    'a sketch of a distribution of integers, for percentiles with a guaranteed rank error';

--- the sketch with a value added as often as its weight
CREATE FUNCTION q_digest_add(s q_digest, value anyelement, weight bigint) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION q_digest_add(s q_digest, value pds_literal, weight bigint) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add' LANGUAGE C STABLE PARALLEL SAFE COST 5000;

CREATE FUNCTION pds_q_digest_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4 SUPPORT pds_step_support;
--- a sketch of the values of a group
CREATE AGGREGATE q_digest_agg(value "any") (
    SFUNC = pds_q_digest_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, PARALLEL = SAFE);

CREATE FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight bigint)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE q_digest_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_q_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, PARALLEL = SAFE);

--- an empty sketch
CREATE FUNCTION q_digest_empty() RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_q_digest_agg_step(internal, value "any", epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4 SUPPORT pds_step_support;
--- a sketch of the values of a group, with a rank error of at most epsilon (0.0001 to 0.5; the
--- default is 0.01)
CREATE AGGREGATE q_digest_agg(value "any", epsilon float8) (
    SFUNC = pds_q_digest_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, PARALLEL = SAFE);

CREATE FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight bigint, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight, with a rank error of at most epsilon
--- (0.0001 to 0.5; the default is 0.01)
CREATE AGGREGATE q_digest_weighted_agg(value "any", weight bigint, epsilon float8) (
    SFUNC = pds_q_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, PARALLEL = SAFE);

--- an empty sketch, with a rank error of at most epsilon (0.0001 to 0.5; the default is 0.01)
CREATE FUNCTION q_digest_empty(epsilon float8) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- an integer whose rank is within epsilon of q, as percentile_disc would give
CREATE FUNCTION q_digest_quantile(s q_digest, q float8) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;

--- an integer whose rank is within epsilon of q, as percentile_disc would give
CREATE FUNCTION q_digest_quantile(s q_digest, q pds_literal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;

--- an integer whose rank is within epsilon of q, as percentile_disc would give, for each element of
--- an array
CREATE FUNCTION q_digest_quantile(s q_digest, q float8[]) RETURNS bigint[]
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;

--- the share of the values that are at most this one, to within epsilon
CREATE FUNCTION q_digest_cdf(s q_digest, value bigint) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_cdf'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;

--- the share of the values that are at most this one, to within epsilon
CREATE FUNCTION q_digest_cdf(s q_digest, value pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_cdf_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;

--- the share of the values that are at most this one, to within epsilon, for each element of an
--- array
CREATE FUNCTION q_digest_cdf(s q_digest, value bigint[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_cdf_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;

--- the number of values, or their total weight
CREATE FUNCTION q_digest_count(s q_digest) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
