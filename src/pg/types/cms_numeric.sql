-- cms with a numeric weight: the twins of what cms.sql declares for a bigint

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_add(s cms, value anyelement, weight pds_weight) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_add(s cms, value pds_literal, weight pds_weight) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add' LANGUAGE C STABLE PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight pds_weight) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight pds_weight) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE cms_weighted_agg(value "any", weight pds_weight) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep,
    MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final);

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight pds_weight, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight pds_weight, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight, for counts that are too high by at
--- most epsilon times the total (the default is 0.001)
CREATE AGGREGATE cms_weighted_agg(value "any", weight pds_weight, epsilon float8) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep,
    MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final);

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight pds_weight, epsilon float8,
        delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight pds_weight, epsilon float8,
        delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight, for counts that are too high by more
--- than epsilon times the total with probability at most delta (the default is 0.01)
CREATE AGGREGATE cms_weighted_agg(value "any", weight pds_weight, epsilon float8, delta float8) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep,
    MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final);
