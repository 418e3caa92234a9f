-- topk with a numeric weight: the twins of what topk.sql declares for a bigint

--- the sketch with a value added as often as its weight
CREATE FUNCTION topk_add(s topk, value anyelement, weight pds_weight) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION topk_add(s topk, value pds_literal, weight pds_weight) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add' LANGUAGE C STABLE PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight pds_weight) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE topk_weighted_agg(value "any", weight pds_weight) (
    SFUNC = pds_topk_weighted_agg_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize, FINALFUNC = pds_topk_final,
    PARALLEL = SAFE);

CREATE FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight pds_weight, capacity float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight, keeping that many items (the default
--- is 1000)
CREATE AGGREGATE topk_weighted_agg(value "any", weight pds_weight, capacity float8) (
    SFUNC = pds_topk_weighted_agg_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize, FINALFUNC = pds_topk_final,
    PARALLEL = SAFE);
