-- dd_sketch: percentiles with a guaranteed relative error

@common type=dd_sketch state_bytes=8192 cost=500
COMMENT ON TYPE dd_sketch IS
    'a sketch of a distribution, for percentiles that are each within a share of their true value';

CREATE FUNCTION pds_dd_sketch_union_enter(internal, dd_sketch) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_union_enter'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
CREATE FUNCTION pds_dd_sketch_union_leave(internal, dd_sketch) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_union_leave'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
CREATE FUNCTION pds_dd_sketch_frame_final(internal) RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_frame_final'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
-- The union that every type has, with a sliding mode.
CREATE OR REPLACE AGGREGATE dd_sketch_union_agg(s dd_sketch) (
    SFUNC = pds_dd_sketch_union_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_dd_sketch_deserialize,
    FINALFUNC = pds_dd_sketch_final, PARALLEL = SAFE, MSFUNC = pds_dd_sketch_union_enter,
    MINVFUNC = pds_dd_sketch_union_leave, MSTYPE = internal, MSSPACE = 8192,
    MFINALFUNC = pds_dd_sketch_frame_final);

--- the sketch with a value added as often as its weight, which is whole
CREATE FUNCTION dd_sketch_add(s dd_sketch, value anyelement, weight float8) RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the sketch with a value added as often as its weight, which is whole
CREATE FUNCTION dd_sketch_add(s dd_sketch, value pds_literal, weight float8) RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_add' LANGUAGE C STABLE PARALLEL SAFE COST 500;

CREATE FUNCTION pds_dd_sketch_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_sliding_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_sliding_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_agg_unstep(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch of the values of a group
CREATE AGGREGATE dd_sketch_agg(value "any") (
    SFUNC = pds_dd_sketch_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_dd_sketch_deserialize,
    FINALFUNC = pds_dd_sketch_final, PARALLEL = SAFE, MSFUNC = pds_dd_sketch_sliding_step,
    MINVFUNC = pds_dd_sketch_agg_unstep, MSTYPE = internal, MSSPACE = 8192,
    MFINALFUNC = pds_dd_sketch_final);

CREATE FUNCTION pds_dd_sketch_weighted_agg_step(internal, value "any", weight float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_weighted_sliding_step(internal, value "any", weight float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_weighted_sliding_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_weighted_agg_unstep(internal, value "any", weight float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight, which is whole
CREATE AGGREGATE dd_sketch_weighted_agg(value "any", weight float8) (
    SFUNC = pds_dd_sketch_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_dd_sketch_deserialize,
    FINALFUNC = pds_dd_sketch_final, PARALLEL = SAFE, MSFUNC = pds_dd_sketch_weighted_sliding_step,
    MINVFUNC = pds_dd_sketch_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 8192,
    MFINALFUNC = pds_dd_sketch_final);

--- an empty sketch
CREATE FUNCTION dd_sketch_empty() RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_dd_sketch_agg_step(internal, value "any", relative_error float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_sliding_step(internal, value "any", relative_error float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_sliding_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_agg_unstep(internal, value "any", relative_error float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch of the values of a group, for quantiles within this share (the default is 0.01)
CREATE AGGREGATE dd_sketch_agg(value "any", relative_error float8) (
    SFUNC = pds_dd_sketch_agg_step, STYPE = internal, SSPACE = 8192, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_dd_sketch_deserialize,
    FINALFUNC = pds_dd_sketch_final, PARALLEL = SAFE, MSFUNC = pds_dd_sketch_sliding_step,
    MINVFUNC = pds_dd_sketch_agg_unstep, MSTYPE = internal, MSSPACE = 8192,
    MFINALFUNC = pds_dd_sketch_final);

CREATE FUNCTION pds_dd_sketch_weighted_agg_step(internal, value "any", weight float8,
        relative_error float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_weighted_sliding_step(internal, value "any", weight float8,
        relative_error float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_weighted_sliding_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_dd_sketch_weighted_agg_unstep(internal, value "any", weight float8,
        relative_error float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight, which is whole, for quantiles within
--- this share (the default is 0.01)
CREATE AGGREGATE dd_sketch_weighted_agg(value "any", weight float8, relative_error float8) (
    SFUNC = pds_dd_sketch_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_dd_sketch_deserialize,
    FINALFUNC = pds_dd_sketch_final, PARALLEL = SAFE, MSFUNC = pds_dd_sketch_weighted_sliding_step,
    MINVFUNC = pds_dd_sketch_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 8192,
    MFINALFUNC = pds_dd_sketch_final);

--- an empty sketch, for quantiles within this share (the default is 0.01)
CREATE FUNCTION dd_sketch_empty(relative_error float8) RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- percentile_disc at q, from 0 to 1, to within the relative error
CREATE FUNCTION dd_sketch_quantile(s dd_sketch, q float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- percentile_disc at q, from 0 to 1, to within the relative error
CREATE FUNCTION dd_sketch_quantile(s dd_sketch, q pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- percentile_disc at q, from 0 to 1, to within the relative error, for each element of an array
CREATE FUNCTION dd_sketch_quantile(s dd_sketch, q float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the quantile in the type of the last argument, such as NULL::interval
CREATE FUNCTION dd_sketch_quantile(s dd_sketch, q float8, as_type anyelement) RETURNS anyelement
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_quantile' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the quantile in the type of the last argument, such as NULL::interval
CREATE FUNCTION dd_sketch_quantile(s dd_sketch, q pds_literal, as_type anyelement)
    RETURNS anyelement
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_quantile_literal'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the quantiles in the type of the last argument, such as NULL::interval
CREATE FUNCTION dd_sketch_quantile(s dd_sketch, q float8[], as_type anyelement) RETURNS anyarray
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_quantile_array'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value interval) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value timestamp) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value timestamptz) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value date) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value time) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value money) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_quantity'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the share of the values that are at most this one, or in its bucket, for each element of an
--- array
CREATE FUNCTION dd_sketch_cdf(s dd_sketch, value float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_cdf_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the number of values, or their total weight
CREATE FUNCTION dd_sketch_count(s dd_sketch) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the minimum, exact unless a subtraction or an import has lost it
CREATE FUNCTION dd_sketch_min(s dd_sketch) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_min'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the maximum, exact unless a subtraction or an import has lost it
CREATE FUNCTION dd_sketch_max(s dd_sketch) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_max'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the mean, off by at most the relative error times the mean magnitude
CREATE FUNCTION dd_sketch_mean(s dd_sketch) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_mean'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- estimated counts in buckets of equal width, from the minimum to the maximum
CREATE FUNCTION dd_sketch_histogram(s dd_sketch, buckets float8 DEFAULT 10, OUT lower float8,
        OUT upper float8, OUT count bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_histogram'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 10;

--- the sketch a without the values of b, which must be among them
CREATE FUNCTION dd_sketch_subtract(a dd_sketch, b dd_sketch) RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_subtract'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- a sketch from the JSON of an OpenTelemetry exponential histogram's data point
CREATE FUNCTION dd_sketch_from_otel(data_point jsonb) RETURNS dd_sketch
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_from_otel'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;

--- the data point of an exponential histogram, in OTLP's JSON
CREATE FUNCTION dd_sketch_to_otel(s dd_sketch) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_dd_sketch_to_otel'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
