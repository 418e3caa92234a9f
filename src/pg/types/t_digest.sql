-- t_digest: percentiles of numbers and times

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

--- the quantile in the type of the last argument, such as NULL::interval
CREATE FUNCTION t_digest_quantile(s t_digest, q float8, as_type anyelement) RETURNS anyelement
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the quantile in the type of the last argument, such as NULL::interval
CREATE FUNCTION t_digest_quantile(s t_digest, q pds_literal, as_type anyelement) RETURNS anyelement
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile_literal'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the quantiles in the type of the last argument, such as NULL::interval
CREATE FUNCTION t_digest_quantile(s t_digest, q float8[], as_type anyelement) RETURNS anyarray
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile_array'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value interval) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value timestamp) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value timestamptz) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value date) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value time) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one
CREATE FUNCTION t_digest_cdf(s t_digest, value money) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the estimated share of the values that are at most this one, for each element of an array
CREATE FUNCTION t_digest_cdf(s t_digest, value float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the number of values, or their total weight rounded to a whole number
CREATE FUNCTION t_digest_count(s t_digest) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the total weight, not rounded
CREATE FUNCTION t_digest_weight(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_weight'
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

--- estimated weights in buckets of equal width, where they have fractions
CREATE FUNCTION t_digest_weighted_histogram(s t_digest, buckets float8 DEFAULT 10, OUT lower float8,
        OUT upper float8, OUT weight float8) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_histogram'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 10;

--- a sketch from fixed buckets, whose quantiles are those of Prometheus's histogram_quantile
CREATE FUNCTION t_digest_from_histogram(upper_edges float8[], counts float8[],
        cumulative boolean DEFAULT false) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_from_histogram'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- a sketch from tdigest_send of the tdigest extension
CREATE FUNCTION t_digest_from_tdigest(bytes bytea) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_from_tdigest'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- a sketch from asBytes or asSmallBytes of Java's MergingDigest
CREATE FUNCTION t_digest_from_java(bytes bytea) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_from_java'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
