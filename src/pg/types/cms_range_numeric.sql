-- cms_range with a numeric weight: the twins of what cms_range.sql declares for a bigint

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_range_add(s cms_range, value anyelement, weight pds_weight) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_range_add(s cms_range, value pds_literal, weight pds_weight) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add' LANGUAGE C STABLE PARALLEL SAFE COST 10000;

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight pds_weight)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight pds_weight)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for values from 0 to 2^32 - 1
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight pds_weight) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight pds_weight, bits float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight pds_weight, bits float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for values from 0 to 2^bits - 1, or
--- with 64 bits for any bigint
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight pds_weight, bits float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight pds_weight, bits float8,
        epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight pds_weight, bits float8,
        epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for counts that are too high by at
--- most epsilon times the total (the default is 0.01)
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight pds_weight, bits float8, epsilon float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight pds_weight, bits float8,
        epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight pds_weight, bits float8,
        epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for counts that are too high by more
--- than epsilon times the total with probability at most delta (the default is 0.01)
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight pds_weight, bits float8, epsilon float8,
        delta float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);
