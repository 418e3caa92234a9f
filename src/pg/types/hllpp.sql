-- hllpp: how many distinct values, in a form that other systems can exchange

@common type=hllpp state_bytes=2048 cost=1000
COMMENT ON TYPE hllpp IS
    'a HyperLogLog++ sketch that counts distinct values; exchanges with other systems';

CREATE FUNCTION pds_hllpp_modifier_in(cstring[]) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_modifier_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

ALTER TYPE hllpp SET (TYPMOD_IN = pds_hllpp_modifier_in);

CREATE FUNCTION pds_hllpp_fit(hllpp, integer, boolean) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_fit' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (hllpp AS hllpp) WITH FUNCTION pds_hllpp_fit(hllpp, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (hllpp AS hllpp) IS 'folds a sketch down to the precision of a column';

CREATE FUNCTION pds_hllpp_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group
CREATE AGGREGATE hllpp_agg(value "any") (
    SFUNC = pds_hllpp_agg_step, STYPE = internal, SSPACE = 2048, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize, FINALFUNC = pds_hllpp_final,
    PARALLEL = SAFE);

--- an empty sketch
CREATE FUNCTION hllpp_empty() RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_hllpp_agg_step(internal, value "any", "precision" float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group, with 2^precision registers (4 to 20; the default is 14)
CREATE AGGREGATE hllpp_agg(value "any", "precision" float8) (
    SFUNC = pds_hllpp_agg_step, STYPE = internal, SSPACE = 2048, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize, FINALFUNC = pds_hllpp_final,
    PARALLEL = SAFE);

--- an empty sketch, with 2^precision registers (4 to 20; the default is 14)
CREATE FUNCTION hllpp_empty("precision" float8) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_hllpp_agg_step(internal, value "any", "precision" float8, family pds_option)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group, hashed as by the family 'pds' (the default), 'postgresql-hll',
--- 'redis' or 'datasketches'
CREATE AGGREGATE hllpp_agg(value "any", "precision" float8, family pds_option) (
    SFUNC = pds_hllpp_agg_step, STYPE = internal, SSPACE = 2048, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize, FINALFUNC = pds_hllpp_final,
    PARALLEL = SAFE);

--- an empty sketch, hashed as by the family 'pds' (the default), 'postgresql-hll', 'redis' or
--- 'datasketches'
CREATE FUNCTION hllpp_empty("precision" float8, family pds_option) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- the estimated number of distinct values, by 'ertl', 'loglog', 'superloglog' or 'hyperloglog'
CREATE FUNCTION hllpp_count(s hllpp, estimator text DEFAULT 'ertl') RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_count' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the count, and an interval that holds the true one with the given probability
CREATE FUNCTION hllpp_bounds(s hllpp, confidence float8 DEFAULT 0.95, OUT estimate bigint,
        OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_bounds'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- imports a sketch of postgresql-hll, as hll_send gives it
CREATE FUNCTION hllpp_from_postgresql_hll(bytes bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_postgresql_hll'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- exports a sketch of the family 'postgresql-hll'; cast the result to hll
CREATE FUNCTION hllpp_to_postgresql_hll(s hllpp) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_to_postgresql_hll'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- imports a Redis HyperLogLog, as GET gives it
CREATE FUNCTION hllpp_from_redis(bytes bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_redis'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- exports a sketch of the family 'redis', to be stored with SET
CREATE FUNCTION hllpp_to_redis(s hllpp) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_to_redis'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- imports an HLL sketch of DataSketches, as Spark's hll_sketch_agg gives it
CREATE FUNCTION hllpp_from_datasketches(bytes bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_datasketches'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- exports a sketch of the family 'datasketches'
CREATE FUNCTION hllpp_to_datasketches(s hllpp) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_to_datasketches'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- imports a sketch of BigQuery, as HLL_COUNT.INIT gives it
CREATE FUNCTION hllpp_from_bigquery(bytes bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_bigquery'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
