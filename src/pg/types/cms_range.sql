-- cms_range: range counts and percentiles of integers, with deletions

@common type=cms_range state_bytes=16384 cost=10000
COMMENT ON TYPE cms_range IS
    'a sketch of integers that gives range counts and percentiles, and allows deletions';

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_range_add(s cms_range, value anyelement, weight bigint) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_range_add(s cms_range, value pds_literal, weight bigint) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add' LANGUAGE C STABLE PARALLEL SAFE COST 10000;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch of the values of a group, for values from 0 to 2^32 - 1
CREATE AGGREGATE cms_range_agg(value "any") (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step,
    MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for values from 0 to 2^32 - 1
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

--- an empty sketch, for values from 0 to 2^32 - 1
CREATE FUNCTION cms_range_empty() RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch of the values of a group, for values from 0 to 2^bits - 1, or with 64 bits for any
--- bigint
CREATE AGGREGATE cms_range_agg(value "any", bits float8) (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step,
    MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for values from 0 to 2^bits - 1, or
--- with 64 bits for any bigint
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

--- an empty sketch, for values from 0 to 2^bits - 1, or with 64 bits for any bigint
CREATE FUNCTION cms_range_empty(bits float8) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch of the values of a group, for counts that are too high by at most epsilon times the
--- total (the default is 0.01)
CREATE AGGREGATE cms_range_agg(value "any", bits float8, epsilon float8) (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step,
    MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8,
        epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8,
        epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for counts that are too high by at
--- most epsilon times the total (the default is 0.01)
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8, epsilon float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

--- an empty sketch, for counts that are too high by at most epsilon times the total (the default is
--- 0.01)
CREATE FUNCTION cms_range_empty(bits float8, epsilon float8) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8, epsilon float8,
        delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8, epsilon float8,
        delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch of the values of a group, for counts that are too high by more than epsilon times the
--- total with probability at most delta (the default is 0.01)
CREATE AGGREGATE cms_range_agg(value "any", bits float8, epsilon float8, delta float8) (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step,
    MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8,
        epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8,
        epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 16;
--- a sketch in which each value counts as often as its weight, for counts that are too high by more
--- than epsilon times the total with probability at most delta (the default is 0.01)
CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8, epsilon float8,
        delta float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step,
    MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384,
    MFINALFUNC = pds_cms_range_final);

--- an empty sketch, for counts that are too high by more than epsilon times the total with
--- probability at most delta (the default is 0.01)
CREATE FUNCTION cms_range_empty(bits float8, epsilon float8, delta float8) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- how many values lie from low to high, both included; never too low
CREATE FUNCTION cms_range_count(s cms_range, low numeric, high numeric) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

--- an integer whose rank is within epsilon of q, as percentile_disc would give
CREATE FUNCTION cms_range_quantile(s cms_range, q float8) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

--- an integer whose rank is within epsilon of q, as percentile_disc would give
CREATE FUNCTION cms_range_quantile(s cms_range, q pds_literal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

--- an integer whose rank is within epsilon of q, as percentile_disc would give, for each element of
--- an array
CREATE FUNCTION cms_range_quantile(s cms_range, q float8[]) RETURNS bigint[]
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

--- the exact number of values added, or the sum of their weights
CREATE FUNCTION cms_range_total(s cms_range) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_total'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;

--- sketch a without the values of b, which must have been added to it
CREATE FUNCTION cms_range_subtract(a cms_range, b cms_range) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_subtract'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
