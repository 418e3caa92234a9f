-- The one-call aggregates for the most frequent values

CREATE FUNCTION pds_approx_top_k_step(internal, value anyelement, k float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_k_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_k_final(internal, anyelement, float8) RETURNS anyarray
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_k_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
--- an array of the k most frequent values, the most frequent first
CREATE AGGREGATE approx_top_k(value anyelement, k float8) (
    SFUNC = pds_approx_top_k_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_k_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_count_step(internal, value anyelement, k float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
-- Only stable, as is to_jsonb.
CREATE FUNCTION pds_approx_top_count_final(internal, anyelement, float8) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_final'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000;
--- the k most frequent values as [{item, count, lower, upper}]
CREATE AGGREGATE approx_top_count(value anyelement, k float8) (
    SFUNC = pds_approx_top_count_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_count_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_sum_step(internal, value anyelement, weight bigint, k float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_sum_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_count_final(internal, anyelement, bigint, float8) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_final'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000;
--- the k values with the greatest sums of weights, as [{item, count, lower, upper}]
CREATE AGGREGATE approx_top_sum(value anyelement, weight bigint, k float8) (
    SFUNC = pds_approx_top_sum_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_count_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_sum_step(internal, value anyelement, weight pds_weight, k float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_sum_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_count_final(internal, anyelement, pds_weight, float8) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_final'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000;
--- the k values with the greatest sums of weights, as [{item, count, lower, upper}]
CREATE AGGREGATE approx_top_sum(value anyelement, weight pds_weight, k float8) (
    SFUNC = pds_approx_top_sum_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_count_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_k_step(internal, value anyelement, k float8, capacity float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_k_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_k_final(internal, anyelement, float8, float8) RETURNS anyarray
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_k_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
--- an array of the k most frequent values, with at least that many counters
CREATE AGGREGATE approx_top_k(value anyelement, k float8, capacity float8) (
    SFUNC = pds_approx_top_k_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_k_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_count_step(internal, value anyelement, k float8, capacity float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_count_final(internal, anyelement, float8, float8) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_final'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000;
--- the k most frequent values as [{item, count, lower, upper}], with at least that many counters
CREATE AGGREGATE approx_top_count(value anyelement, k float8, capacity float8) (
    SFUNC = pds_approx_top_count_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_count_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_sum_step(internal, value anyelement, weight bigint, k float8,
        capacity float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_sum_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_count_final(internal, anyelement, bigint, float8, float8) RETURNS
        jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_final'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000;
--- the k values with the greatest sums of weights, with at least that many counters
CREATE AGGREGATE approx_top_sum(value anyelement, weight bigint, k float8, capacity float8) (
    SFUNC = pds_approx_top_sum_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_count_final, PARALLEL = SAFE, FINALFUNC_EXTRA);

CREATE FUNCTION pds_approx_top_sum_step(internal, value anyelement, weight pds_weight, k float8,
        capacity float8)
    RETURNS internal AS 'MODULE_PATHNAME', 'pds_sql_approx_top_sum_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
CREATE FUNCTION pds_approx_top_count_final(internal, anyelement, pds_weight, float8, float8) RETURNS
        jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_count_final'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000;
--- the k values with the greatest sums of weights, with at least that many counters
CREATE AGGREGATE approx_top_sum(value anyelement, weight pds_weight, k float8, capacity float8) (
    SFUNC = pds_approx_top_sum_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_count_final, PARALLEL = SAFE, FINALFUNC_EXTRA);
