-- approx_percentile and its relatives: percentiles in one call, from a t_digest

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8, compression float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_literal_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal, compression float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_literal_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8[]) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8[], compression float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_weighted_percentile_step(internal, value "any", weight float8, q float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_weighted_percentile_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_weighted_percentile_step(internal, value "any", weight float8,
        q pds_literal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_weighted_percentile_literal_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_weighted_percentile_step(internal, value "any", weight float8,
        q float8[]) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_weighted_percentile_array_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

CREATE FUNCTION pds_approx_quantiles_step(internal, value "any", parts float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_quantiles_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3 SUPPORT pds_step_support;

-- Numbers give float8. Beside the other types, an untyped value needs an overload of its own.
@percentile value="any" result=float8 suffix=
@percentile value=pds_literal result=float8 suffix=_literal
@percentile value=interval result=interval suffix=_interval
@percentile value=timestamp result=timestamp suffix=_timestamp
@percentile value=timestamptz result=timestamptz suffix=_timestamptz
@percentile value=date result=date suffix=_date
@percentile value=time result=time suffix=_time
@percentile value=money result=money suffix=_money
