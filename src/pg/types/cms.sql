-- cms: how often a value occurred

@common type=cms state_bytes=4096 cost=1000
COMMENT ON TYPE cms IS 'a Count-Min sketch, which tells how often a value occurred';

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_add(s cms, value anyelement, weight bigint) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION cms_add(s cms, value pds_literal, weight bigint) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add' LANGUAGE C STABLE PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_cms_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_agg_unstep(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch of the values of a group
CREATE AGGREGATE cms_agg(value "any") (
    SFUNC = pds_cms_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_agg_step, MINVFUNC = pds_cms_agg_unstep, MSTYPE = internal,
    MSSPACE = 4096, MFINALFUNC = pds_cms_final);

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE cms_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep,
    MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final);

--- an empty sketch
CREATE FUNCTION cms_empty() RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_cms_agg_step(internal, value "any", epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_agg_unstep(internal, value "any", epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch of the values of a group, for counts that are too high by at most epsilon times the
--- total (the default is 0.001)
CREATE AGGREGATE cms_agg(value "any", epsilon float8) (
    SFUNC = pds_cms_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_agg_step, MINVFUNC = pds_cms_agg_unstep, MSTYPE = internal,
    MSSPACE = 4096, MFINALFUNC = pds_cms_final);

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint, epsilon float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight, for counts that are too high by at
--- most epsilon times the total (the default is 0.001)
CREATE AGGREGATE cms_weighted_agg(value "any", weight bigint, epsilon float8) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep,
    MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final);

--- an empty sketch, for counts that are too high by at most epsilon times the total (the default is
--- 0.001)
CREATE FUNCTION cms_empty(epsilon float8) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_cms_agg_step(internal, value "any", epsilon float8, delta float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_agg_unstep(internal, value "any", epsilon float8, delta float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch of the values of a group, for counts that are too high by more than epsilon times the
--- total with probability at most delta (the default is 0.01)
CREATE AGGREGATE cms_agg(value "any", epsilon float8, delta float8) (
    SFUNC = pds_cms_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_agg_step, MINVFUNC = pds_cms_agg_unstep, MSTYPE = internal,
    MSSPACE = 4096, MFINALFUNC = pds_cms_final);

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint, epsilon float8,
        delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint, epsilon float8,
        delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
--- a sketch in which each value counts as often as its weight, for counts that are too high by more
--- than epsilon times the total with probability at most delta (the default is 0.01)
CREATE AGGREGATE cms_weighted_agg(value "any", weight bigint, epsilon float8, delta float8) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize, FINALFUNC = pds_cms_final,
    PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep,
    MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final);

--- an empty sketch, for counts that are too high by more than epsilon times the total with
--- probability at most delta (the default is 0.01)
CREATE FUNCTION cms_empty(epsilon float8, delta float8) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- how often the value occurred; never too low
CREATE FUNCTION cms_count(s cms, value anyelement) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;

--- how often the value occurred; never too low
CREATE FUNCTION cms_count(s cms, value pds_literal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 5;

--- how often the value occurred, by 'min' or by 'mean_min', which suits flat data
CREATE FUNCTION cms_count(s cms, value anyelement, estimator text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;

--- how often the value occurred, by 'min' or by 'mean_min', which suits flat data
CREATE FUNCTION cms_count(s cms, value pds_literal, estimator text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count' LANGUAGE C STABLE STRICT PARALLEL SAFE COST 10;

--- the exact number of values added, or the sum of their weights
CREATE FUNCTION cms_total(s cms) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_total' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- epsilon times the total; a count is off by more with probability at most delta
CREATE FUNCTION cms_error(s cms) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_error' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the estimated rows in a join of the two inputs on their values; never too low
CREATE FUNCTION cms_inner_product(a cms, b cms) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_inner_product'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- sketch a without the values of b, which must have been added to it
CREATE FUNCTION cms_subtract(a cms, b cms) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_subtract'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the sketch with every count multiplied by a factor, as for decay; still never too low
CREATE FUNCTION cms_scale(s cms, factor float8) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_scale' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
