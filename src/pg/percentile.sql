-- The percentile aggregates for one type of value. types/t_digest_percentile.sql gives:
--   value   that type
--   result  the type of an answer
--   suffix  what keeps the names of the final functions apart

CREATE FUNCTION pds_approx_percentile{suffix}_final(internal) RETURNS {result}
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

CREATE FUNCTION pds_approx_percentile{suffix}_array_final(internal) RETURNS {result}[]
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the estimated percentile_cont of the values at q, from 0 to 1
CREATE AGGREGATE approx_percentile(value {value}, q float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- the estimated percentile_cont of the values at q, from 0 to 1, from a t_digest of that
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE approx_percentile(value {value}, q float8, compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- the estimated percentile_cont of the values at q, from 0 to 1
CREATE AGGREGATE approx_percentile(value {value}, q pds_literal) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- the estimated percentile_cont of the values at q, from 0 to 1, from a t_digest of that
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE approx_percentile(value {value}, q pds_literal, compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- the estimated percentile_cont of the values at each q of an array
CREATE AGGREGATE approx_percentile(value {value}, q float8[]) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_array_final, PARALLEL = SAFE);

--- the estimated percentile_cont of the values at each q of an array, from a t_digest of that
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE approx_percentile(value {value}, q float8[], compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_array_final, PARALLEL = SAFE);

--- another name for approx_percentile
CREATE AGGREGATE approx_quantile(value {value}, q float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- another name for approx_percentile
CREATE AGGREGATE approx_quantile(value {value}, q pds_literal) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- another name for approx_percentile
CREATE AGGREGATE approx_quantile(value {value}, q float8[]) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_array_final, PARALLEL = SAFE);

--- approx_percentile at the ends of so many equal parts, from the minimum to the maximum
CREATE AGGREGATE approx_quantiles(value {value}, parts float8) (
    SFUNC = pds_approx_quantiles_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_array_final, PARALLEL = SAFE);

--- approx_percentile at 0.5
CREATE AGGREGATE approx_median(value {value}) (
    SFUNC = pds_t_digest_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- approx_percentile with each value counted by its weight
CREATE AGGREGATE approx_weighted_percentile(value {value}, weight float8, q float8) (
    SFUNC = pds_approx_weighted_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- approx_percentile with each value counted by its weight
CREATE AGGREGATE approx_weighted_percentile(value {value}, weight float8, q pds_literal) (
    SFUNC = pds_approx_weighted_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_final, PARALLEL = SAFE);

--- approx_percentile with each value counted by its weight
CREATE AGGREGATE approx_weighted_percentile(value {value}, weight float8, q float8[]) (
    SFUNC = pds_approx_weighted_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile{suffix}_array_final, PARALLEL = SAFE);
