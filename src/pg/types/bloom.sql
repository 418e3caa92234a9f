-- bloom: was this value seen

@common type=bloom state_bytes=1024 cost=1000
COMMENT ON TYPE bloom IS
    'a filter that tells whether a value was seen, with false positives but no false negatives';

CREATE FUNCTION pds_bloom_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 8 SUPPORT pds_step_support;
--- a sketch of the values of a group, which sizes itself for a false-positive rate of 1%
CREATE AGGREGATE bloom_agg(value "any") (
    SFUNC = pds_bloom_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize, FINALFUNC = pds_bloom_final,
    PARALLEL = SAFE);

--- an empty sketch, which sizes itself for a false-positive rate of 1%
CREATE FUNCTION bloom_empty() RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_bloom_agg_step(internal, value "any", capacity float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
--- a sketch of the values of a group, with a false-positive rate of 1% at that many distinct values
CREATE AGGREGATE bloom_agg(value "any", capacity float8) (
    SFUNC = pds_bloom_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize, FINALFUNC = pds_bloom_final,
    PARALLEL = SAFE);

--- an empty sketch, with a false-positive rate of 1% at that many distinct values
CREATE FUNCTION bloom_empty(capacity float8) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_bloom_agg_step(internal, value "any", capacity float8, fpp float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2 SUPPORT pds_step_support;
--- a sketch of the values of a group, with a false-positive rate of fpp at that many distinct
--- values; NULL sizes itself
CREATE AGGREGATE bloom_agg(value "any", capacity float8, fpp float8) (
    SFUNC = pds_bloom_agg_step, STYPE = internal, SSPACE = 1024, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize, FINALFUNC = pds_bloom_final,
    PARALLEL = SAFE);

--- an empty sketch, with a false-positive rate of fpp at that many distinct values; NULL sizes
--- itself
CREATE FUNCTION bloom_empty(capacity float8, fpp float8) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_bloom_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_bloom_restrict(internal, oid, internal, integer) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_restrict' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_bloom_join(internal, oid, internal, smallint, internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_join' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

--- false if the value was never added; true if it was, or by a false positive
CREATE FUNCTION bloom_contains(s bloom, value anyelement) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_contains'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2 SUPPORT pds_bloom_support;

--- false if the value was never added; true if it was, or by a false positive
CREATE FUNCTION bloom_contains(s bloom, value pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_contains'
    LANGUAGE C STABLE STRICT PARALLEL SAFE COST 2 SUPPORT pds_bloom_support;

CREATE OPERATOR @> (
    LEFTARG = bloom, RIGHTARG = anyelement, FUNCTION = bloom_contains,
    RESTRICT = pds_bloom_restrict, JOIN = pds_bloom_join);
COMMENT ON OPERATOR @> (bloom, anyelement) IS
    'false if the value was never added; true if it was, or by a false positive';

CREATE OPERATOR @> (
    LEFTARG = bloom, RIGHTARG = pds_literal, FUNCTION = bloom_contains,
    RESTRICT = pds_bloom_restrict, JOIN = pds_bloom_join);
COMMENT ON OPERATOR @> (bloom, pds_literal) IS
    'false if the value was never added; true if it was, or by a false positive';

--- the estimated number of distinct values; exact while the filter is small
CREATE FUNCTION bloom_count(s bloom) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_count' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the present chance that a value which was never added is reported as present
CREATE FUNCTION bloom_fpp(s bloom) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_fpp' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- a filter that holds every value which is in both a and b
CREATE FUNCTION bloom_intersection(a bloom, b bloom) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_intersection'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
