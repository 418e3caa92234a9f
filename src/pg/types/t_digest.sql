-- t_digest: percentiles of floats

@common type=t_digest state_bytes=8192 cost=1000
COMMENT ON TYPE t_digest IS
    'a sketch of a distribution of numbers, for percentiles that are most exact in the tails';

--- the sketch with a value added as often as its weight
CREATE FUNCTION t_digest_add(s t_digest, value anyelement, weight float8) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION t_digest_add(s t_digest, value pds_literal, weight float8) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add' LANGUAGE C STABLE PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_t_digest_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- a sketch of the values of a group
CREATE AGGREGATE t_digest_agg(value "any") (
    SFUNC = pds_t_digest_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, PARALLEL = SAFE);

CREATE FUNCTION pds_t_digest_weighted_agg_step(internal, value "any", weight float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE t_digest_weighted_agg(value "any", weight float8) (
    SFUNC = pds_t_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, PARALLEL = SAFE);

--- an empty sketch
CREATE FUNCTION t_digest_empty() RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_t_digest_agg_step(internal, value "any", compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- a sketch of the values of a group, in at most 8 bytes for each unit of compression (10 to 10000;
--- the default is 500)
CREATE AGGREGATE t_digest_agg(value "any", compression float8) (
    SFUNC = pds_t_digest_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, PARALLEL = SAFE);

CREATE FUNCTION pds_t_digest_weighted_agg_step(internal, value "any", weight float8,
        compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight, in at most 8 bytes for each unit of
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE t_digest_weighted_agg(value "any", weight float8, compression float8) (
    SFUNC = pds_t_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, PARALLEL = SAFE);

--- an empty sketch, in at most 8 bytes for each unit of compression (10 to 10000; the default is
--- 500)
CREATE FUNCTION t_digest_empty(compression float8) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- the estimated percentile_cont at q, from 0 to 1
CREATE FUNCTION t_digest_quantile(s t_digest, q float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated percentile_cont at q, from 0 to 1
CREATE FUNCTION t_digest_quantile(s t_digest, q pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated percentile_cont at q, from 0 to 1, for each element of an array
CREATE FUNCTION t_digest_quantile(s t_digest, q float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one, for each element of an array
CREATE FUNCTION t_digest_cdf(s t_digest, value float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the number of values, or their total weight rounded to a whole number
CREATE FUNCTION t_digest_count(s t_digest) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the exact minimum
CREATE FUNCTION t_digest_min(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_min' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the exact maximum, which is NaN if any value was
CREATE FUNCTION t_digest_max(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_max' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the mean, exact but for rounding
CREATE FUNCTION t_digest_mean(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_mean'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated mean of the values between two quantiles, such as 0.1 and 0.9
CREATE FUNCTION t_digest_trimmed_mean(s t_digest, low float8, high float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_trimmed_mean'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- estimated counts in buckets of equal width, from the minimum to the maximum
CREATE FUNCTION t_digest_histogram(s t_digest, buckets float8 DEFAULT 10, OUT lower float8,
        OUT upper float8, OUT count bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_histogram'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 10;

CREATE FUNCTION pds_approx_percentile_final(internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

CREATE FUNCTION pds_approx_percentile_array_final(internal) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- the estimated percentile_cont of the values at q, from 0 to 1
CREATE AGGREGATE approx_percentile(value "any", q float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, PARALLEL = SAFE);

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8, compression float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- the estimated percentile_cont of the values at q, from 0 to 1, from a t_digest of that
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE approx_percentile(value "any", q float8, compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, PARALLEL = SAFE);

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_literal_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- the estimated percentile_cont of the values at q, from 0 to 1
CREATE AGGREGATE approx_percentile(value "any", q pds_literal) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, PARALLEL = SAFE);

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal, compression float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_literal_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- the estimated percentile_cont of the values at q, from 0 to 1, from a t_digest of that
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE approx_percentile(value "any", q pds_literal, compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, PARALLEL = SAFE);

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8[]) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- the estimated percentile_cont of the values at each q of an array
CREATE AGGREGATE approx_percentile(value "any", q float8[]) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_array_final, PARALLEL = SAFE);

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8[], compression float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;
--- the estimated percentile_cont of the values at each q of an array, from a t_digest of that
--- compression (10 to 10000; the default is 500)
CREATE AGGREGATE approx_percentile(value "any", q float8[], compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_array_final, PARALLEL = SAFE);
