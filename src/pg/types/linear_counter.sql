-- linear_counter: how many distinct values, from a bitmap

@common type=linear_counter state_bytes=2048 cost=1000
COMMENT ON TYPE linear_counter IS
    'a bitmap that counts distinct values up to the number that it was sized for';

CREATE FUNCTION pds_linear_counter_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group, in a bitmap of 1,048,576 bits
CREATE AGGREGATE linear_counter_agg(value "any") (
    SFUNC = pds_linear_counter_agg_step, STYPE = internal, SSPACE = 2048, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_linear_counter_deserialize,
    FINALFUNC = pds_linear_counter_final, PARALLEL = SAFE);

--- an empty sketch, in a bitmap of 1,048,576 bits
CREATE FUNCTION linear_counter_empty() RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_linear_counter_agg_step(internal, value "any", bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE SUPPORT pds_step_support;
--- a sketch of the values of a group, in a bitmap of this many bits; linear_counter_bits gives the
--- size
CREATE AGGREGATE linear_counter_agg(value "any", bits float8) (
    SFUNC = pds_linear_counter_agg_step, STYPE = internal, SSPACE = 2048, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_linear_counter_deserialize,
    FINALFUNC = pds_linear_counter_final, PARALLEL = SAFE);

--- an empty sketch, in a bitmap of this many bits; linear_counter_bits gives the size
CREATE FUNCTION linear_counter_empty(bits float8) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- the estimated number of distinct values; an error if the bitmap is full
CREATE FUNCTION linear_counter_count(s linear_counter) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the fewest bits that count up to max_count with this standard error (0.01 is 1%)
CREATE FUNCTION linear_counter_bits(max_count float8, std_error float8) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_bits'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
