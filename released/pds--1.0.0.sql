\echo Use "CREATE EXTENSION pds" to load this file. \quit

-- What all sketch types share

CREATE TYPE pds_literal;

CREATE FUNCTION pds_literal_in(cstring) RETURNS pds_literal
    AS 'textin' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_literal_in(cstring) IS 'internal to pds';

CREATE FUNCTION pds_literal_out(pds_literal) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_literal_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_literal_out(pds_literal) IS 'internal to pds';

CREATE FUNCTION pds_literal_recv(internal) RETURNS pds_literal
    AS 'textrecv' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_literal_recv(internal) IS 'internal to pds';

CREATE FUNCTION pds_literal_send(pds_literal) RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_literal_send(pds_literal) IS 'internal to pds';

CREATE TYPE pds_literal (
    INPUT = pds_literal_in, OUTPUT = pds_literal_out,
    RECEIVE = pds_literal_recv, SEND = pds_literal_send,
    LIKE = text, CATEGORY = 'S', COLLATABLE = true
);
COMMENT ON TYPE pds_literal IS $$an untyped literal or parameter, which is read as the class of values in a sketch$$;

-- postgres_fdw sends no aggregate to a shard if a constant argument has a collation, as text does.
CREATE TYPE pds_option;

CREATE FUNCTION pds_option_in(cstring) RETURNS pds_option
    AS 'textin' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_option_in(cstring) IS 'internal to pds';

CREATE FUNCTION pds_option_out(pds_option) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_literal_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_option_out(pds_option) IS 'internal to pds';

CREATE FUNCTION pds_option_recv(internal) RETURNS pds_option
    AS 'textrecv' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_option_recv(internal) IS 'internal to pds';

CREATE FUNCTION pds_option_send(pds_option) RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_option_send(pds_option) IS 'internal to pds';

CREATE TYPE pds_option (
    INPUT = pds_option_in, OUTPUT = pds_option_out,
    RECEIVE = pds_option_recv, SEND = pds_option_send,
    LIKE = text, CATEGORY = 'S', COLLATABLE = false
);
COMMENT ON TYPE pds_option IS $$the name of an option; any text is cast to it$$;

CREATE CAST (text AS pds_option) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (text AS pds_option) IS 'lets text name an option';
CREATE CAST (varchar AS pds_option) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (varchar AS pds_option) IS 'lets varchar name an option';

CREATE FUNCTION pds_step_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_step_support'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_step_support(internal) IS 'internal to pds';

CREATE FUNCTION pds_combine(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_combine'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE;
COMMENT ON FUNCTION pds_combine(internal, internal) IS 'internal to pds';

CREATE FUNCTION pds_serialize(internal) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_serialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_serialize(internal) IS 'internal to pds';

-- bloom: was this value seen


CREATE TYPE bloom;

CREATE FUNCTION pds_bloom_in(cstring, oid, integer) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_bloom_out(bloom) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_out(bloom) IS 'internal to pds';

CREATE FUNCTION pds_bloom_recv(internal, oid, integer) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_bloom_send(bloom) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_send(bloom) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE bloom (
    INPUT = pds_bloom_in, OUTPUT = pds_bloom_out,
    RECEIVE = pds_bloom_recv, SEND = pds_bloom_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE bloom IS $$a filter that tells whether a value was seen, with false positives but no false negatives$$;

CREATE FUNCTION pds_bloom_from_bytea(bytea) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS bloom) WITH FUNCTION pds_bloom_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS bloom) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (bloom AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (bloom AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_bloom_eq(bloom, bloom) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_eq(bloom, bloom) IS 'internal to pds';

CREATE FUNCTION pds_bloom_ne(bloom, bloom) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_ne(bloom, bloom) IS 'internal to pds';

CREATE FUNCTION pds_bloom_hash(bloom) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_hash(bloom) IS 'internal to pds';

CREATE FUNCTION pds_bloom_hash_extended(bloom, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_hash_extended(bloom, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = bloom, RIGHTARG = bloom, FUNCTION = pds_bloom_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (bloom, bloom) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = bloom, RIGHTARG = bloom, FUNCTION = pds_bloom_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (bloom, bloom) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS bloom_ops DEFAULT FOR TYPE bloom USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_bloom_hash(bloom),
    FUNCTION 2 pds_bloom_hash_extended(bloom, bigint);
COMMENT ON OPERATOR CLASS bloom_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY bloom_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION bloom_union(a bloom, b bloom) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_union(a bloom, b bloom) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = bloom, RIGHTARG = bloom, FUNCTION = bloom_union);
COMMENT ON OPERATOR || (bloom, bloom) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION bloom_add(s bloom, value anyelement) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_add(s bloom, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION bloom_add(s bloom, value pds_literal) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_add(s bloom, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION bloom_add_all(s bloom, list anyarray) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_add_all(s bloom, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION bloom_add_all(s bloom, list pds_literal) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_add_all(s bloom, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION bloom_info(s bloom) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_info(s bloom) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_bloom_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_bloom_final(internal) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_bloom_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_bloom_union_step(internal, bloom) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_bloom_union_step(internal, bloom) IS 'internal to pds';

CREATE AGGREGATE bloom_union_agg(s bloom) (
    SFUNC = pds_bloom_union_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize,
    FINALFUNC = pds_bloom_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE bloom_union_agg(s bloom) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION pds_bloom_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 8 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_bloom_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE bloom_agg(value "any") (
    SFUNC = pds_bloom_agg_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize,
    FINALFUNC = pds_bloom_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE bloom_agg(value "any") IS
    $$a sketch of the values of a group, which sizes itself for a false-positive rate of 1%$$;

CREATE FUNCTION bloom_empty() RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION bloom_empty() IS
    $$an empty sketch, which sizes itself for a false-positive rate of 1%$$;

CREATE FUNCTION pds_bloom_agg_step(internal, value "any", capacity float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_bloom_agg_step(internal, value "any", capacity float8) IS 'internal to pds';

CREATE AGGREGATE bloom_agg(value "any", capacity float8) (
    SFUNC = pds_bloom_agg_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize,
    FINALFUNC = pds_bloom_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE bloom_agg(value "any", capacity float8) IS
    $$a sketch of the values of a group, with a false-positive rate of 1% at that many distinct values$$;

CREATE FUNCTION bloom_empty(capacity float8) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION bloom_empty(capacity float8) IS
    $$an empty sketch, with a false-positive rate of 1% at that many distinct values$$;

CREATE FUNCTION pds_bloom_agg_step(internal, value "any", capacity float8, fpp float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_bloom_agg_step(internal, value "any", capacity float8, fpp float8) IS 'internal to pds';

CREATE AGGREGATE bloom_agg(value "any", capacity float8, fpp float8) (
    SFUNC = pds_bloom_agg_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_bloom_deserialize,
    FINALFUNC = pds_bloom_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE bloom_agg(value "any", capacity float8, fpp float8) IS
    $$a sketch of the values of a group, with a false-positive rate of fpp at that many distinct values; NULL sizes itself$$;

CREATE FUNCTION bloom_empty(capacity float8, fpp float8) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION bloom_empty(capacity float8, fpp float8) IS
    $$an empty sketch, with a false-positive rate of fpp at that many distinct values; NULL sizes itself$$;

CREATE FUNCTION pds_bloom_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_support'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_support(internal) IS 'internal to pds';

CREATE FUNCTION pds_bloom_restrict(internal, oid, internal, integer) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_restrict'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_restrict(internal, oid, internal, integer) IS 'internal to pds';

CREATE FUNCTION pds_bloom_join(internal, oid, internal, smallint, internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_join'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_bloom_join(internal, oid, internal, smallint, internal) IS 'internal to pds';


CREATE FUNCTION bloom_contains(s bloom, value anyelement) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_contains'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2 SUPPORT pds_bloom_support;
COMMENT ON FUNCTION bloom_contains(s bloom, value anyelement) IS
    $$false if the value was never added; true if it was, or by a false positive$$;

CREATE FUNCTION bloom_contains(s bloom, value pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_contains'
    LANGUAGE C STABLE STRICT PARALLEL SAFE COST 2 SUPPORT pds_bloom_support;
COMMENT ON FUNCTION bloom_contains(s bloom, value pds_literal) IS
    $$false if the value was never added; true if it was, or by a false positive$$;

CREATE OPERATOR @> (
    LEFTARG = bloom, RIGHTARG = anyelement, FUNCTION = bloom_contains,
    RESTRICT = pds_bloom_restrict, JOIN = pds_bloom_join
);
COMMENT ON OPERATOR @> (bloom, anyelement) IS $$false if the value was never added; true if it was, or by a false positive$$;
CREATE OPERATOR @> (
    LEFTARG = bloom, RIGHTARG = pds_literal, FUNCTION = bloom_contains,
    RESTRICT = pds_bloom_restrict, JOIN = pds_bloom_join
);
COMMENT ON OPERATOR @> (bloom, pds_literal) IS $$false if the value was never added; true if it was, or by a false positive$$;


CREATE FUNCTION bloom_count(s bloom) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_count(s bloom) IS
    $$the estimated number of distinct values; exact while the filter is small$$;

CREATE FUNCTION bloom_fpp(s bloom) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_fpp'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_fpp(s bloom) IS
    $$the present chance that a value which was never added is reported as present$$;

CREATE FUNCTION bloom_intersection(a bloom, b bloom) RETURNS bloom
    AS 'MODULE_PATHNAME', 'pds_sql_bloom_intersection'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION bloom_intersection(a bloom, b bloom) IS
    $$a filter that holds every value which is in both a and b$$;

-- cms: how often a value occurred


CREATE TYPE cms;

CREATE FUNCTION pds_cms_in(cstring, oid, integer) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_cms_out(cms) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_out(cms) IS 'internal to pds';

CREATE FUNCTION pds_cms_recv(internal, oid, integer) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_cms_send(cms) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_send(cms) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE cms (
    INPUT = pds_cms_in, OUTPUT = pds_cms_out,
    RECEIVE = pds_cms_recv, SEND = pds_cms_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE cms IS $$a Count-Min sketch, which tells how often a value occurred$$;

CREATE FUNCTION pds_cms_from_bytea(bytea) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS cms) WITH FUNCTION pds_cms_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS cms) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (cms AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (cms AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_cms_eq(cms, cms) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_eq(cms, cms) IS 'internal to pds';

CREATE FUNCTION pds_cms_ne(cms, cms) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_ne(cms, cms) IS 'internal to pds';

CREATE FUNCTION pds_cms_hash(cms) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_hash(cms) IS 'internal to pds';

CREATE FUNCTION pds_cms_hash_extended(cms, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_hash_extended(cms, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = cms, RIGHTARG = cms, FUNCTION = pds_cms_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (cms, cms) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = cms, RIGHTARG = cms, FUNCTION = pds_cms_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (cms, cms) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS cms_ops DEFAULT FOR TYPE cms USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_cms_hash(cms),
    FUNCTION 2 pds_cms_hash_extended(cms, bigint);
COMMENT ON OPERATOR CLASS cms_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY cms_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION cms_union(a cms, b cms) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_union(a cms, b cms) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = cms, RIGHTARG = cms, FUNCTION = cms_union);
COMMENT ON OPERATOR || (cms, cms) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION cms_add(s cms, value anyelement) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_add(s cms, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION cms_add(s cms, value pds_literal) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_add(s cms, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION cms_add_all(s cms, list anyarray) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_add_all(s cms, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION cms_add_all(s cms, list pds_literal) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_add_all(s cms, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION cms_info(s cms) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_cms_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_info(s cms) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_cms_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_cms_final(internal) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_cms_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_cms_union_step(internal, cms) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_cms_union_step(internal, cms) IS 'internal to pds';

CREATE AGGREGATE cms_union_agg(s cms) (
    SFUNC = pds_cms_union_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE cms_union_agg(s cms) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION cms_add(s cms, value anyelement, weight bigint) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_add(s cms, value anyelement, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION cms_add(s cms, value pds_literal, weight bigint) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_add(s cms, value pds_literal, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION pds_cms_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_agg_step(internal, value "any") IS 'internal to pds';

CREATE FUNCTION pds_cms_agg_unstep(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION pds_cms_agg_unstep(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE cms_agg(value "any") (
    SFUNC = pds_cms_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_agg_step, MINVFUNC = pds_cms_agg_unstep, MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_agg(value "any") IS
    $$a sketch of the values of a group$$;

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint) IS 'internal to pds';

CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint) IS 'internal to pds';

CREATE AGGREGATE cms_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_weighted_agg(value "any", weight bigint) IS
    $$a sketch in which each value counts as often as its weight$$;

CREATE FUNCTION cms_empty() RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_empty() IS
    $$an empty sketch$$;

CREATE FUNCTION pds_cms_agg_step(internal, value "any", epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_agg_step(internal, value "any", epsilon float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_agg_unstep(internal, value "any", epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION pds_cms_agg_unstep(internal, value "any", epsilon float8) IS 'internal to pds';

CREATE AGGREGATE cms_agg(value "any", epsilon float8) (
    SFUNC = pds_cms_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_agg_step, MINVFUNC = pds_cms_agg_unstep, MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_agg(value "any", epsilon float8) IS
    $$a sketch of the values of a group, for counts that are too high by at most epsilon times the total (the default is 0.001)$$;

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint, epsilon float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint, epsilon float8) IS 'internal to pds';

CREATE AGGREGATE cms_weighted_agg(value "any", weight bigint, epsilon float8) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_weighted_agg(value "any", weight bigint, epsilon float8) IS
    $$a sketch in which each value counts as often as its weight, for counts that are too high by at most epsilon times the total (the default is 0.001)$$;

CREATE FUNCTION cms_empty(epsilon float8) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_empty(epsilon float8) IS
    $$an empty sketch, for counts that are too high by at most epsilon times the total (the default is 0.001)$$;

CREATE FUNCTION pds_cms_agg_step(internal, value "any", epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_agg_step(internal, value "any", epsilon float8, delta float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_agg_unstep(internal, value "any", epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION pds_cms_agg_unstep(internal, value "any", epsilon float8, delta float8) IS 'internal to pds';

CREATE AGGREGATE cms_agg(value "any", epsilon float8, delta float8) (
    SFUNC = pds_cms_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_agg_step, MINVFUNC = pds_cms_agg_unstep, MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_agg(value "any", epsilon float8, delta float8) IS
    $$a sketch of the values of a group, for counts that are too high by more than epsilon times the total with probability at most delta (the default is 0.01)$$;

CREATE FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint, epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_weighted_agg_step(internal, value "any", weight bigint, epsilon float8, delta float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint, epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION pds_cms_weighted_agg_unstep(internal, value "any", weight bigint, epsilon float8, delta float8) IS 'internal to pds';

CREATE AGGREGATE cms_weighted_agg(value "any", weight bigint, epsilon float8, delta float8) (
    SFUNC = pds_cms_weighted_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_deserialize,
    FINALFUNC = pds_cms_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_weighted_agg_step, MINVFUNC = pds_cms_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 4096, MFINALFUNC = pds_cms_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_weighted_agg(value "any", weight bigint, epsilon float8, delta float8) IS
    $$a sketch in which each value counts as often as its weight, for counts that are too high by more than epsilon times the total with probability at most delta (the default is 0.01)$$;

CREATE FUNCTION cms_empty(epsilon float8, delta float8) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_empty(epsilon float8, delta float8) IS
    $$an empty sketch, for counts that are too high by more than epsilon times the total with probability at most delta (the default is 0.01)$$;

CREATE FUNCTION cms_count(s cms, value anyelement) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION cms_count(s cms, value anyelement) IS
    $$how often the value occurred; never too low$$;

CREATE FUNCTION cms_count(s cms, value pds_literal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count'
    LANGUAGE C STABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION cms_count(s cms, value pds_literal) IS
    $$how often the value occurred; never too low$$;

CREATE FUNCTION cms_count(s cms, value anyelement, estimator text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION cms_count(s cms, value anyelement, estimator text) IS
    $$how often the value occurred, by 'min' or by 'mean_min', which suits flat data$$;

CREATE FUNCTION cms_count(s cms, value pds_literal, estimator text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_count'
    LANGUAGE C STABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION cms_count(s cms, value pds_literal, estimator text) IS
    $$how often the value occurred, by 'min' or by 'mean_min', which suits flat data$$;


CREATE FUNCTION cms_total(s cms) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_total'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_total(s cms) IS
    $$the exact number of values added, or the sum of their weights$$;

CREATE FUNCTION cms_error(s cms) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_error'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_error(s cms) IS
    $$epsilon times the total; a count is off by more with probability at most delta$$;

CREATE FUNCTION cms_inner_product(a cms, b cms) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_inner_product'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_inner_product(a cms, b cms) IS
    $$the estimated rows in a join of the two inputs on their values; never too low$$;

CREATE FUNCTION cms_subtract(a cms, b cms) RETURNS cms
    AS 'MODULE_PATHNAME', 'pds_sql_cms_subtract'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION cms_subtract(a cms, b cms) IS
    $$sketch a without the values of b, which must have been added to it$$;

-- cms_range: range counts and percentiles of integers, with deletions


CREATE TYPE cms_range;

CREATE FUNCTION pds_cms_range_in(cstring, oid, integer) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_out(cms_range) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_out(cms_range) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_recv(internal, oid, integer) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_send(cms_range) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_send(cms_range) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE cms_range (
    INPUT = pds_cms_range_in, OUTPUT = pds_cms_range_out,
    RECEIVE = pds_cms_range_recv, SEND = pds_cms_range_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE cms_range IS $$a sketch of integers that gives range counts and percentiles, and allows deletions$$;

CREATE FUNCTION pds_cms_range_from_bytea(bytea) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS cms_range) WITH FUNCTION pds_cms_range_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS cms_range) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (cms_range AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (cms_range AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_cms_range_eq(cms_range, cms_range) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_eq(cms_range, cms_range) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_ne(cms_range, cms_range) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_ne(cms_range, cms_range) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_hash(cms_range) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_hash(cms_range) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_hash_extended(cms_range, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_hash_extended(cms_range, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = cms_range, RIGHTARG = cms_range, FUNCTION = pds_cms_range_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (cms_range, cms_range) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = cms_range, RIGHTARG = cms_range, FUNCTION = pds_cms_range_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (cms_range, cms_range) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS cms_range_ops DEFAULT FOR TYPE cms_range USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_cms_range_hash(cms_range),
    FUNCTION 2 pds_cms_range_hash_extended(cms_range, bigint);
COMMENT ON OPERATOR CLASS cms_range_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY cms_range_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION cms_range_union(a cms_range, b cms_range) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_union(a cms_range, b cms_range) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = cms_range, RIGHTARG = cms_range, FUNCTION = cms_range_union);
COMMENT ON OPERATOR || (cms_range, cms_range) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION cms_range_add(s cms_range, value anyelement) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_add(s cms_range, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION cms_range_add(s cms_range, value pds_literal) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_add(s cms_range, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION cms_range_add_all(s cms_range, list anyarray) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_add_all(s cms_range, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION cms_range_add_all(s cms_range, list pds_literal) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_add_all(s cms_range, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION cms_range_info(s cms_range) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_info(s cms_range) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_cms_range_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_cms_range_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_final(internal) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION pds_cms_range_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_union_step(internal, cms_range) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION pds_cms_range_union_step(internal, cms_range) IS 'internal to pds';

CREATE AGGREGATE cms_range_union_agg(s cms_range) (
    SFUNC = pds_cms_range_union_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE cms_range_union_agg(s cms_range) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION cms_range_add(s cms_range, value anyelement, weight bigint) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_add(s cms_range, value anyelement, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION cms_range_add(s cms_range, value pds_literal, weight bigint) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_add(s cms_range, value pds_literal, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_agg_step(internal, value "any") IS 'internal to pds';

CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_agg_unstep(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE cms_range_agg(value "any") (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step, MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_agg(value "any") IS
    $$a sketch of the values of a group, for values from 0 to 2^32 - 1$$;

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint) IS 'internal to pds';

CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step, MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_weighted_agg(value "any", weight bigint) IS
    $$a sketch in which each value counts as often as its weight, for values from 0 to 2^32 - 1$$;

CREATE FUNCTION cms_range_empty() RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_range_empty() IS
    $$an empty sketch, for values from 0 to 2^32 - 1$$;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8) IS 'internal to pds';

CREATE AGGREGATE cms_range_agg(value "any", bits float8) (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step, MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_agg(value "any", bits float8) IS
    $$a sketch of the values of a group, for values from 0 to 2^bits - 1, or with 64 bits for any bigint$$;

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8) IS 'internal to pds';

CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step, MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8) IS
    $$a sketch in which each value counts as often as its weight, for values from 0 to 2^bits - 1, or with 64 bits for any bigint$$;

CREATE FUNCTION cms_range_empty(bits float8) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_range_empty(bits float8) IS
    $$an empty sketch, for values from 0 to 2^bits - 1, or with 64 bits for any bigint$$;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8, epsilon float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8, epsilon float8) IS 'internal to pds';

CREATE AGGREGATE cms_range_agg(value "any", bits float8, epsilon float8) (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step, MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_agg(value "any", bits float8, epsilon float8) IS
    $$a sketch of the values of a group, for counts that are too high by at most epsilon times the total (the default is 0.01)$$;

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8, epsilon float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8, epsilon float8) IS 'internal to pds';

CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8, epsilon float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step, MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8, epsilon float8) IS
    $$a sketch in which each value counts as often as its weight, for counts that are too high by at most epsilon times the total (the default is 0.01)$$;

CREATE FUNCTION cms_range_empty(bits float8, epsilon float8) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_range_empty(bits float8, epsilon float8) IS
    $$an empty sketch, for counts that are too high by at most epsilon times the total (the default is 0.01)$$;

CREATE FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8, epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_agg_step(internal, value "any", bits float8, epsilon float8, delta float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8, epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_agg_unstep(internal, value "any", bits float8, epsilon float8, delta float8) IS 'internal to pds';

CREATE AGGREGATE cms_range_agg(value "any", bits float8, epsilon float8, delta float8) (
    SFUNC = pds_cms_range_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_agg_step, MINVFUNC = pds_cms_range_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_agg(value "any", bits float8, epsilon float8, delta float8) IS
    $$a sketch of the values of a group, for counts that are too high by more than epsilon times the total with probability at most delta (the default is 0.01)$$;

CREATE FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8, epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_step(internal, value "any", weight bigint, bits float8, epsilon float8, delta float8) IS 'internal to pds';

CREATE FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8, epsilon float8, delta float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_weighted_unstep'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 16;
COMMENT ON FUNCTION pds_cms_range_weighted_agg_unstep(internal, value "any", weight bigint, bits float8, epsilon float8, delta float8) IS 'internal to pds';

CREATE AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8, epsilon float8, delta float8) (
    SFUNC = pds_cms_range_weighted_agg_step, STYPE = internal, SSPACE = 16384,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_cms_range_deserialize,
    FINALFUNC = pds_cms_range_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, MSFUNC = pds_cms_range_weighted_agg_step, MINVFUNC = pds_cms_range_weighted_agg_unstep, MSTYPE = internal, MSSPACE = 16384, MFINALFUNC = pds_cms_range_final, MFINALFUNC_MODIFY = READ_ONLY
);
COMMENT ON AGGREGATE cms_range_weighted_agg(value "any", weight bigint, bits float8, epsilon float8, delta float8) IS
    $$a sketch in which each value counts as often as its weight, for counts that are too high by more than epsilon times the total with probability at most delta (the default is 0.01)$$;

CREATE FUNCTION cms_range_empty(bits float8, epsilon float8, delta float8) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION cms_range_empty(bits float8, epsilon float8, delta float8) IS
    $$an empty sketch, for counts that are too high by more than epsilon times the total with probability at most delta (the default is 0.01)$$;


-- Every integer type converts to numeric, and so does the result of extract().
CREATE FUNCTION cms_range_count(s cms_range, low numeric, high numeric) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cms_range_count(s cms_range, low numeric, high numeric) IS
    $$how many values lie from low to high, both included; never too low$$;

CREATE FUNCTION cms_range_quantile(s cms_range, q float8) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cms_range_quantile(s cms_range, q float8) IS
    $$an integer whose rank is within epsilon of q, as percentile_disc would give$$;

CREATE FUNCTION cms_range_quantile(s cms_range, q pds_literal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cms_range_quantile(s cms_range, q pds_literal) IS
    $$an integer whose rank is within epsilon of q, as percentile_disc would give$$;

CREATE FUNCTION cms_range_quantile(s cms_range, q float8[]) RETURNS bigint[]
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cms_range_quantile(s cms_range, q float8[]) IS
    $$an integer whose rank is within epsilon of q, as percentile_disc would give, for each element of an array$$;

CREATE FUNCTION cms_range_total(s cms_range) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_total'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION cms_range_total(s cms_range) IS
    $$the exact number of values added, or the sum of their weights$$;

CREATE FUNCTION cms_range_subtract(a cms_range, b cms_range) RETURNS cms_range
    AS 'MODULE_PATHNAME', 'pds_sql_cms_range_subtract'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION cms_range_subtract(a cms_range, b cms_range) IS
    $$sketch a without the values of b, which must have been added to it$$;

-- hllpp: how many distinct values, in a form that postgresql-hll and Redis can exchange


CREATE TYPE hllpp;

CREATE FUNCTION pds_hllpp_in(cstring, oid, integer) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_out(hllpp) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_out(hllpp) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_recv(internal, oid, integer) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_send(hllpp) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_send(hllpp) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE hllpp (
    INPUT = pds_hllpp_in, OUTPUT = pds_hllpp_out,
    RECEIVE = pds_hllpp_recv, SEND = pds_hllpp_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE hllpp IS $$a HyperLogLog++ sketch that counts distinct values; exchanges with postgresql-hll and Redis$$;

CREATE FUNCTION pds_hllpp_from_bytea(bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS hllpp) WITH FUNCTION pds_hllpp_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS hllpp) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (hllpp AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (hllpp AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_hllpp_eq(hllpp, hllpp) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_eq(hllpp, hllpp) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_ne(hllpp, hllpp) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_ne(hllpp, hllpp) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_hash(hllpp) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_hash(hllpp) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_hash_extended(hllpp, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_hash_extended(hllpp, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = hllpp, RIGHTARG = hllpp, FUNCTION = pds_hllpp_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (hllpp, hllpp) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = hllpp, RIGHTARG = hllpp, FUNCTION = pds_hllpp_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (hllpp, hllpp) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS hllpp_ops DEFAULT FOR TYPE hllpp USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_hllpp_hash(hllpp),
    FUNCTION 2 pds_hllpp_hash_extended(hllpp, bigint);
COMMENT ON OPERATOR CLASS hllpp_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY hllpp_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION hllpp_union(a hllpp, b hllpp) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_union(a hllpp, b hllpp) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = hllpp, RIGHTARG = hllpp, FUNCTION = hllpp_union);
COMMENT ON OPERATOR || (hllpp, hllpp) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION hllpp_add(s hllpp, value anyelement) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_add(s hllpp, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION hllpp_add(s hllpp, value pds_literal) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_add(s hllpp, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION hllpp_add_all(s hllpp, list anyarray) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_add_all(s hllpp, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION hllpp_add_all(s hllpp, list pds_literal) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_add_all(s hllpp, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION hllpp_info(s hllpp) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_info(s hllpp) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_hllpp_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_final(internal) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_hllpp_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_hllpp_union_step(internal, hllpp) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_hllpp_union_step(internal, hllpp) IS 'internal to pds';

CREATE AGGREGATE hllpp_union_agg(s hllpp) (
    SFUNC = pds_hllpp_union_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize,
    FINALFUNC = pds_hllpp_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hllpp_union_agg(s hllpp) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION pds_hllpp_modifier_in(cstring[]) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_modifier_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_modifier_in(cstring[]) IS 'internal to pds';

ALTER TYPE hllpp SET (TYPMOD_IN = pds_hllpp_modifier_in);

CREATE FUNCTION pds_hllpp_fit(hllpp, integer, boolean) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_fit'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_hllpp_fit(hllpp, integer, boolean) IS 'internal to pds';

CREATE CAST (hllpp AS hllpp) WITH FUNCTION pds_hllpp_fit(hllpp, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (hllpp AS hllpp) IS 'folds a sketch down to the precision of a column';

CREATE FUNCTION pds_hllpp_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_hllpp_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE hllpp_agg(value "any") (
    SFUNC = pds_hllpp_agg_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize,
    FINALFUNC = pds_hllpp_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hllpp_agg(value "any") IS
    $$a sketch of the values of a group$$;

CREATE FUNCTION hllpp_empty() RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION hllpp_empty() IS
    $$an empty sketch$$;

CREATE FUNCTION pds_hllpp_agg_step(internal, value "any", "precision" float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_hllpp_agg_step(internal, value "any", "precision" float8) IS 'internal to pds';

CREATE AGGREGATE hllpp_agg(value "any", "precision" float8) (
    SFUNC = pds_hllpp_agg_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize,
    FINALFUNC = pds_hllpp_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hllpp_agg(value "any", "precision" float8) IS
    $$a sketch of the values of a group, with 2^precision registers (4 to 20; the default is 14)$$;

CREATE FUNCTION hllpp_empty("precision" float8) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION hllpp_empty("precision" float8) IS
    $$an empty sketch, with 2^precision registers (4 to 20; the default is 14)$$;

CREATE FUNCTION pds_hllpp_agg_step(internal, value "any", "precision" float8, family pds_option) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_hllpp_agg_step(internal, value "any", "precision" float8, family pds_option) IS 'internal to pds';

CREATE AGGREGATE hllpp_agg(value "any", "precision" float8, family pds_option) (
    SFUNC = pds_hllpp_agg_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_hllpp_deserialize,
    FINALFUNC = pds_hllpp_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hllpp_agg(value "any", "precision" float8, family pds_option) IS
    $$a sketch of the values of a group, hashed as by the family 'pds' (the default), 'postgresql-hll' or 'redis'$$;

CREATE FUNCTION hllpp_empty("precision" float8, family pds_option) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION hllpp_empty("precision" float8, family pds_option) IS
    $$an empty sketch, hashed as by the family 'pds' (the default), 'postgresql-hll' or 'redis'$$;


CREATE FUNCTION hllpp_count(s hllpp, estimator text DEFAULT 'ertl') RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_count(s hllpp, estimator text) IS
    $$the estimated number of distinct values, by 'ertl', 'loglog', 'superloglog' or 'hyperloglog'$$;

CREATE FUNCTION hllpp_bounds(s hllpp, confidence float8 DEFAULT 0.95, OUT estimate bigint, OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_bounds'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_bounds(s hllpp, confidence float8, OUT estimate bigint, OUT lower bigint, OUT upper bigint) IS
    $$the count, and an interval that holds the true one with the given probability$$;

CREATE FUNCTION hllpp_from_postgresql_hll(bytes bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_postgresql_hll'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_from_postgresql_hll(bytes bytea) IS
    $$imports a sketch of postgresql-hll, as hll_send gives it$$;

CREATE FUNCTION hllpp_to_postgresql_hll(s hllpp) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_to_postgresql_hll'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_to_postgresql_hll(s hllpp) IS
    $$exports a sketch of the family 'postgresql-hll'; cast the result to hll$$;

CREATE FUNCTION hllpp_from_redis(bytes bytea) RETURNS hllpp
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_from_redis'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_from_redis(bytes bytea) IS
    $$imports a Redis HyperLogLog, as GET gives it$$;

CREATE FUNCTION hllpp_to_redis(s hllpp) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_hllpp_to_redis'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hllpp_to_redis(s hllpp) IS
    $$exports a sketch of the family 'redis', to be stored with SET$$;

-- linear_counter: how many distinct values, from a bitmap


CREATE TYPE linear_counter;

CREATE FUNCTION pds_linear_counter_in(cstring, oid, integer) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_out(linear_counter) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_out(linear_counter) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_recv(internal, oid, integer) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_send(linear_counter) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_send(linear_counter) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE linear_counter (
    INPUT = pds_linear_counter_in, OUTPUT = pds_linear_counter_out,
    RECEIVE = pds_linear_counter_recv, SEND = pds_linear_counter_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE linear_counter IS $$a bitmap that counts distinct values up to the number that it was sized for$$;

CREATE FUNCTION pds_linear_counter_from_bytea(bytea) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS linear_counter) WITH FUNCTION pds_linear_counter_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS linear_counter) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (linear_counter AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (linear_counter AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_linear_counter_eq(linear_counter, linear_counter) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_eq(linear_counter, linear_counter) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_ne(linear_counter, linear_counter) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_ne(linear_counter, linear_counter) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_hash(linear_counter) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_hash(linear_counter) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_hash_extended(linear_counter, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_hash_extended(linear_counter, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = linear_counter, RIGHTARG = linear_counter, FUNCTION = pds_linear_counter_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (linear_counter, linear_counter) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = linear_counter, RIGHTARG = linear_counter, FUNCTION = pds_linear_counter_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (linear_counter, linear_counter) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS linear_counter_ops DEFAULT FOR TYPE linear_counter USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_linear_counter_hash(linear_counter),
    FUNCTION 2 pds_linear_counter_hash_extended(linear_counter, bigint);
COMMENT ON OPERATOR CLASS linear_counter_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY linear_counter_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION linear_counter_union(a linear_counter, b linear_counter) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_union(a linear_counter, b linear_counter) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = linear_counter, RIGHTARG = linear_counter, FUNCTION = linear_counter_union);
COMMENT ON OPERATOR || (linear_counter, linear_counter) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION linear_counter_add(s linear_counter, value anyelement) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_add(s linear_counter, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION linear_counter_add(s linear_counter, value pds_literal) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_add(s linear_counter, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION linear_counter_add_all(s linear_counter, list anyarray) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_add_all(s linear_counter, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION linear_counter_add_all(s linear_counter, list pds_literal) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_add_all(s linear_counter, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION linear_counter_info(s linear_counter) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_info(s linear_counter) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_linear_counter_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_linear_counter_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_final(internal) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_linear_counter_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_linear_counter_union_step(internal, linear_counter) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_linear_counter_union_step(internal, linear_counter) IS 'internal to pds';

CREATE AGGREGATE linear_counter_union_agg(s linear_counter) (
    SFUNC = pds_linear_counter_union_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_linear_counter_deserialize,
    FINALFUNC = pds_linear_counter_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE linear_counter_union_agg(s linear_counter) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION pds_linear_counter_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_linear_counter_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE linear_counter_agg(value "any") (
    SFUNC = pds_linear_counter_agg_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_linear_counter_deserialize,
    FINALFUNC = pds_linear_counter_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE linear_counter_agg(value "any") IS
    $$a sketch of the values of a group, in a bitmap of 1,048,576 bits$$;

CREATE FUNCTION linear_counter_empty() RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION linear_counter_empty() IS
    $$an empty sketch, in a bitmap of 1,048,576 bits$$;

CREATE FUNCTION pds_linear_counter_agg_step(internal, value "any", bits float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_linear_counter_agg_step(internal, value "any", bits float8) IS 'internal to pds';

CREATE AGGREGATE linear_counter_agg(value "any", bits float8) (
    SFUNC = pds_linear_counter_agg_step, STYPE = internal, SSPACE = 2048,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_linear_counter_deserialize,
    FINALFUNC = pds_linear_counter_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE linear_counter_agg(value "any", bits float8) IS
    $$a sketch of the values of a group, in a bitmap of this many bits; linear_counter_bits gives the size$$;

CREATE FUNCTION linear_counter_empty(bits float8) RETURNS linear_counter
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION linear_counter_empty(bits float8) IS
    $$an empty sketch, in a bitmap of this many bits; linear_counter_bits gives the size$$;

CREATE FUNCTION linear_counter_count(s linear_counter) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION linear_counter_count(s linear_counter) IS
    $$the estimated number of distinct values; an error if the bitmap is full$$;

CREATE FUNCTION linear_counter_bits(max_count float8, std_error float8) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_linear_counter_bits'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION linear_counter_bits(max_count float8, std_error float8) IS
    $$the fewest bits that count up to max_count with this standard error (0.01 is 1%)$$;

-- q_digest: percentiles of integers, with a guaranteed rank error


CREATE TYPE q_digest;

CREATE FUNCTION pds_q_digest_in(cstring, oid, integer) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_out(q_digest) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_out(q_digest) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_recv(internal, oid, integer) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_send(q_digest) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_send(q_digest) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE q_digest (
    INPUT = pds_q_digest_in, OUTPUT = pds_q_digest_out,
    RECEIVE = pds_q_digest_recv, SEND = pds_q_digest_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE q_digest IS $$a sketch of a distribution of integers, for percentiles with a guaranteed rank error$$;

CREATE FUNCTION pds_q_digest_from_bytea(bytea) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS q_digest) WITH FUNCTION pds_q_digest_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS q_digest) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (q_digest AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (q_digest AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_q_digest_eq(q_digest, q_digest) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_eq(q_digest, q_digest) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_ne(q_digest, q_digest) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_ne(q_digest, q_digest) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_hash(q_digest) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_hash(q_digest) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_hash_extended(q_digest, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_hash_extended(q_digest, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = q_digest, RIGHTARG = q_digest, FUNCTION = pds_q_digest_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (q_digest, q_digest) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = q_digest, RIGHTARG = q_digest, FUNCTION = pds_q_digest_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (q_digest, q_digest) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS q_digest_ops DEFAULT FOR TYPE q_digest USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_q_digest_hash(q_digest),
    FUNCTION 2 pds_q_digest_hash_extended(q_digest, bigint);
COMMENT ON OPERATOR CLASS q_digest_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY q_digest_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION q_digest_union(a q_digest, b q_digest) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_union(a q_digest, b q_digest) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = q_digest, RIGHTARG = q_digest, FUNCTION = q_digest_union);
COMMENT ON OPERATOR || (q_digest, q_digest) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION q_digest_add(s q_digest, value anyelement) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_add(s q_digest, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION q_digest_add(s q_digest, value pds_literal) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_add(s q_digest, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION q_digest_add_all(s q_digest, list anyarray) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_add_all(s q_digest, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION q_digest_add_all(s q_digest, list pds_literal) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_add_all(s q_digest, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION q_digest_info(s q_digest) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_info(s q_digest) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_q_digest_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_q_digest_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_final(internal) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION pds_q_digest_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_q_digest_union_step(internal, q_digest) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION pds_q_digest_union_step(internal, q_digest) IS 'internal to pds';

CREATE AGGREGATE q_digest_union_agg(s q_digest) (
    SFUNC = pds_q_digest_union_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE q_digest_union_agg(s q_digest) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION q_digest_add(s q_digest, value anyelement, weight bigint) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_add(s q_digest, value anyelement, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION q_digest_add(s q_digest, value pds_literal, weight bigint) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION q_digest_add(s q_digest, value pds_literal, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION pds_q_digest_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 4 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_q_digest_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE q_digest_agg(value "any") (
    SFUNC = pds_q_digest_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE q_digest_agg(value "any") IS
    $$a sketch of the values of a group$$;

CREATE FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 4 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight bigint) IS 'internal to pds';

CREATE AGGREGATE q_digest_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_q_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE q_digest_weighted_agg(value "any", weight bigint) IS
    $$a sketch in which each value counts as often as its weight$$;

CREATE FUNCTION q_digest_empty() RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION q_digest_empty() IS
    $$an empty sketch$$;

CREATE FUNCTION pds_q_digest_agg_step(internal, value "any", epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 4 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_q_digest_agg_step(internal, value "any", epsilon float8) IS 'internal to pds';

CREATE AGGREGATE q_digest_agg(value "any", epsilon float8) (
    SFUNC = pds_q_digest_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE q_digest_agg(value "any", epsilon float8) IS
    $$a sketch of the values of a group, with a rank error of at most epsilon (0.0001 to 0.5; the default is 0.01)$$;

CREATE FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight bigint, epsilon float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 4 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_q_digest_weighted_agg_step(internal, value "any", weight bigint, epsilon float8) IS 'internal to pds';

CREATE AGGREGATE q_digest_weighted_agg(value "any", weight bigint, epsilon float8) (
    SFUNC = pds_q_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_q_digest_deserialize,
    FINALFUNC = pds_q_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE q_digest_weighted_agg(value "any", weight bigint, epsilon float8) IS
    $$a sketch in which each value counts as often as its weight, with a rank error of at most epsilon (0.0001 to 0.5; the default is 0.01)$$;

CREATE FUNCTION q_digest_empty(epsilon float8) RETURNS q_digest
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION q_digest_empty(epsilon float8) IS
    $$an empty sketch, with a rank error of at most epsilon (0.0001 to 0.5; the default is 0.01)$$;


CREATE FUNCTION q_digest_quantile(s q_digest, q float8) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_quantile(s q_digest, q float8) IS
    $$an integer whose rank is within epsilon of q, as percentile_disc would give$$;

CREATE FUNCTION q_digest_quantile(s q_digest, q pds_literal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_quantile(s q_digest, q pds_literal) IS
    $$an integer whose rank is within epsilon of q, as percentile_disc would give$$;

CREATE FUNCTION q_digest_quantile(s q_digest, q float8[]) RETURNS bigint[]
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_quantile(s q_digest, q float8[]) IS
    $$an integer whose rank is within epsilon of q, as percentile_disc would give, for each element of an array$$;

CREATE FUNCTION q_digest_cdf(s q_digest, value bigint) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_cdf'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_cdf(s q_digest, value bigint) IS
    $$the share of the values that are at most this one, to within epsilon$$;

CREATE FUNCTION q_digest_cdf(s q_digest, value pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_cdf_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_cdf(s q_digest, value pds_literal) IS
    $$the share of the values that are at most this one, to within epsilon$$;

CREATE FUNCTION q_digest_cdf(s q_digest, value bigint[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_cdf_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_cdf(s q_digest, value bigint[]) IS
    $$the share of the values that are at most this one, to within epsilon, for each element of an array$$;

CREATE FUNCTION q_digest_count(s q_digest) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_q_digest_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION q_digest_count(s q_digest) IS
    $$the number of values, or their total weight$$;

-- t_digest: percentiles of floats


CREATE TYPE t_digest;

CREATE FUNCTION pds_t_digest_in(cstring, oid, integer) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_out(t_digest) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_out(t_digest) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_recv(internal, oid, integer) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_send(t_digest) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_send(t_digest) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE t_digest (
    INPUT = pds_t_digest_in, OUTPUT = pds_t_digest_out,
    RECEIVE = pds_t_digest_recv, SEND = pds_t_digest_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE t_digest IS $$a sketch of a distribution of numbers, for percentiles that are most exact in the tails$$;

CREATE FUNCTION pds_t_digest_from_bytea(bytea) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS t_digest) WITH FUNCTION pds_t_digest_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS t_digest) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (t_digest AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (t_digest AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_t_digest_eq(t_digest, t_digest) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_eq(t_digest, t_digest) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_ne(t_digest, t_digest) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_ne(t_digest, t_digest) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_hash(t_digest) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_hash(t_digest) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_hash_extended(t_digest, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_hash_extended(t_digest, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = t_digest, RIGHTARG = t_digest, FUNCTION = pds_t_digest_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (t_digest, t_digest) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = t_digest, RIGHTARG = t_digest, FUNCTION = pds_t_digest_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (t_digest, t_digest) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS t_digest_ops DEFAULT FOR TYPE t_digest USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_t_digest_hash(t_digest),
    FUNCTION 2 pds_t_digest_hash_extended(t_digest, bigint);
COMMENT ON OPERATOR CLASS t_digest_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY t_digest_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION t_digest_union(a t_digest, b t_digest) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_union(a t_digest, b t_digest) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = t_digest, RIGHTARG = t_digest, FUNCTION = t_digest_union);
COMMENT ON OPERATOR || (t_digest, t_digest) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION t_digest_add(s t_digest, value anyelement) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_add(s t_digest, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION t_digest_add(s t_digest, value pds_literal) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_add(s t_digest, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION t_digest_add_all(s t_digest, list anyarray) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_add_all(s t_digest, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION t_digest_add_all(s t_digest, list pds_literal) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_add_all(s t_digest, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION t_digest_info(s t_digest) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_info(s t_digest) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_t_digest_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_t_digest_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_final(internal) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_t_digest_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_t_digest_union_step(internal, t_digest) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_t_digest_union_step(internal, t_digest) IS 'internal to pds';

CREATE AGGREGATE t_digest_union_agg(s t_digest) (
    SFUNC = pds_t_digest_union_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE t_digest_union_agg(s t_digest) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION t_digest_add(s t_digest, value anyelement, weight float8) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_add(s t_digest, value anyelement, weight float8) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION t_digest_add(s t_digest, value pds_literal, weight float8) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION t_digest_add(s t_digest, value pds_literal, weight float8) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION pds_t_digest_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_t_digest_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE t_digest_agg(value "any") (
    SFUNC = pds_t_digest_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE t_digest_agg(value "any") IS
    $$a sketch of the values of a group$$;

CREATE FUNCTION pds_t_digest_weighted_agg_step(internal, value "any", weight float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_t_digest_weighted_agg_step(internal, value "any", weight float8) IS 'internal to pds';

CREATE AGGREGATE t_digest_weighted_agg(value "any", weight float8) (
    SFUNC = pds_t_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE t_digest_weighted_agg(value "any", weight float8) IS
    $$a sketch in which each value counts as often as its weight$$;

CREATE FUNCTION t_digest_empty() RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION t_digest_empty() IS
    $$an empty sketch$$;

CREATE FUNCTION pds_t_digest_agg_step(internal, value "any", compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_t_digest_agg_step(internal, value "any", compression float8) IS 'internal to pds';

CREATE AGGREGATE t_digest_agg(value "any", compression float8) (
    SFUNC = pds_t_digest_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE t_digest_agg(value "any", compression float8) IS
    $$a sketch of the values of a group, in at most 8 bytes for each unit of compression (10 to 10000; the default is 500)$$;

CREATE FUNCTION pds_t_digest_weighted_agg_step(internal, value "any", weight float8, compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_t_digest_weighted_agg_step(internal, value "any", weight float8, compression float8) IS 'internal to pds';

CREATE AGGREGATE t_digest_weighted_agg(value "any", weight float8, compression float8) (
    SFUNC = pds_t_digest_weighted_agg_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_t_digest_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE t_digest_weighted_agg(value "any", weight float8, compression float8) IS
    $$a sketch in which each value counts as often as its weight, in at most 8 bytes for each unit of compression (10 to 10000; the default is 500)$$;

CREATE FUNCTION t_digest_empty(compression float8) RETURNS t_digest
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION t_digest_empty(compression float8) IS
    $$an empty sketch, in at most 8 bytes for each unit of compression (10 to 10000; the default is 500)$$;


CREATE FUNCTION t_digest_quantile(s t_digest, q float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_quantile(s t_digest, q float8) IS
    $$the estimated percentile_cont at q, from 0 to 1$$;

CREATE FUNCTION t_digest_quantile(s t_digest, q pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_quantile(s t_digest, q pds_literal) IS
    $$the estimated percentile_cont at q, from 0 to 1$$;

CREATE FUNCTION t_digest_quantile(s t_digest, q float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_quantile_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_quantile(s t_digest, q float8[]) IS
    $$the estimated percentile_cont at q, from 0 to 1, for each element of an array$$;

CREATE FUNCTION t_digest_cdf(s t_digest, value float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_cdf(s t_digest, value float8) IS
    $$the estimated share of the values that are at most this one$$;

CREATE FUNCTION t_digest_cdf(s t_digest, value pds_literal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_literal'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_cdf(s t_digest, value pds_literal) IS
    $$the estimated share of the values that are at most this one$$;

CREATE FUNCTION t_digest_cdf(s t_digest, value float8[]) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_cdf_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_cdf(s t_digest, value float8[]) IS
    $$the estimated share of the values that are at most this one, for each element of an array$$;

CREATE FUNCTION t_digest_count(s t_digest) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_count(s t_digest) IS
    $$the number of values, or their total weight rounded to a whole number$$;

CREATE FUNCTION t_digest_min(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_min'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_min(s t_digest) IS
    $$the exact minimum$$;

CREATE FUNCTION t_digest_max(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_max'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_max(s t_digest) IS
    $$the exact maximum, which is NaN if any value was$$;

CREATE FUNCTION t_digest_mean(s t_digest) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_mean'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_mean(s t_digest) IS
    $$the mean, exact but for rounding$$;

CREATE FUNCTION t_digest_trimmed_mean(s t_digest, low float8, high float8) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_trimmed_mean'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION t_digest_trimmed_mean(s t_digest, low float8, high float8) IS
    $$the estimated mean of the values between two quantiles, such as 0.1 and 0.9$$;

CREATE FUNCTION t_digest_histogram(s t_digest, buckets float8 DEFAULT 10, OUT lower float8, OUT upper float8, OUT count bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_t_digest_histogram'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500 ROWS 10;
COMMENT ON FUNCTION t_digest_histogram(s t_digest, buckets float8, OUT lower float8, OUT upper float8, OUT count bigint) IS
    $$estimated counts in buckets of equal width, from the minimum to the maximum$$;

CREATE FUNCTION pds_approx_percentile_final(internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION pds_approx_percentile_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_approx_percentile_array_final(internal) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION pds_approx_percentile_array_final(internal) IS 'internal to pds';


CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_percentile_step(internal, value "any", q float8) IS 'internal to pds';

CREATE AGGREGATE approx_percentile(value "any", q float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_percentile(value "any", q float8) IS
    $$the estimated percentile_cont of the values at q, from 0 to 1$$;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8, compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_percentile_step(internal, value "any", q float8, compression float8) IS 'internal to pds';

CREATE AGGREGATE approx_percentile(value "any", q float8, compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_percentile(value "any", q float8, compression float8) IS
    $$the estimated percentile_cont of the values at q, from 0 to 1, from a t_digest of that compression (10 to 10000; the default is 500)$$;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_literal_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal) IS 'internal to pds';

CREATE AGGREGATE approx_percentile(value "any", q pds_literal) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_percentile(value "any", q pds_literal) IS
    $$the estimated percentile_cont of the values at q, from 0 to 1$$;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal, compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_literal_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_percentile_step(internal, value "any", q pds_literal, compression float8) IS 'internal to pds';

CREATE AGGREGATE approx_percentile(value "any", q pds_literal, compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_percentile(value "any", q pds_literal, compression float8) IS
    $$the estimated percentile_cont of the values at q, from 0 to 1, from a t_digest of that compression (10 to 10000; the default is 500)$$;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8[]) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_percentile_step(internal, value "any", q float8[]) IS 'internal to pds';

CREATE AGGREGATE approx_percentile(value "any", q float8[]) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_array_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_percentile(value "any", q float8[]) IS
    $$the estimated percentile_cont of the values at each q of an array$$;

CREATE FUNCTION pds_approx_percentile_step(internal, value "any", q float8[], compression float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_percentile_array_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 3 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_percentile_step(internal, value "any", q float8[], compression float8) IS 'internal to pds';

CREATE AGGREGATE approx_percentile(value "any", q float8[], compression float8) (
    SFUNC = pds_approx_percentile_step, STYPE = internal, SSPACE = 8192,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_t_digest_deserialize,
    FINALFUNC = pds_approx_percentile_array_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_percentile(value "any", q float8[], compression float8) IS
    $$the estimated percentile_cont of the values at each q of an array, from a t_digest of that compression (10 to 10000; the default is 500)$$;

-- topk: the most frequent values


CREATE TYPE topk;

CREATE FUNCTION pds_topk_in(cstring, oid, integer) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_topk_out(topk) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_out(topk) IS 'internal to pds';

CREATE FUNCTION pds_topk_recv(internal, oid, integer) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_topk_send(topk) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_send(topk) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE topk (
    INPUT = pds_topk_in, OUTPUT = pds_topk_out,
    RECEIVE = pds_topk_recv, SEND = pds_topk_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE topk IS $$a sketch that keeps the most frequent values, with bounds on their counts$$;

CREATE FUNCTION pds_topk_from_bytea(bytea) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS topk) WITH FUNCTION pds_topk_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS topk) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (topk AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (topk AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_topk_eq(topk, topk) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_eq(topk, topk) IS 'internal to pds';

CREATE FUNCTION pds_topk_ne(topk, topk) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_ne(topk, topk) IS 'internal to pds';

CREATE FUNCTION pds_topk_hash(topk) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_hash(topk) IS 'internal to pds';

CREATE FUNCTION pds_topk_hash_extended(topk, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_hash_extended(topk, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = topk, RIGHTARG = topk, FUNCTION = pds_topk_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (topk, topk) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = topk, RIGHTARG = topk, FUNCTION = pds_topk_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (topk, topk) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS topk_ops DEFAULT FOR TYPE topk USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_topk_hash(topk),
    FUNCTION 2 pds_topk_hash_extended(topk, bigint);
COMMENT ON OPERATOR CLASS topk_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY topk_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION topk_union(a topk, b topk) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_union(a topk, b topk) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = topk, RIGHTARG = topk, FUNCTION = topk_union);
COMMENT ON OPERATOR || (topk, topk) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION topk_add(s topk, value anyelement) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_add(s topk, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION topk_add(s topk, value pds_literal) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_add(s topk, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION topk_add_all(s topk, list anyarray) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_add_all(s topk, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION topk_add_all(s topk, list pds_literal) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_add_all(s topk, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION topk_info(s topk) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_topk_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_info(s topk) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_topk_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_topk_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_topk_final(internal) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_topk_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_topk_union_step(internal, topk) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_topk_union_step(internal, topk) IS 'internal to pds';

CREATE AGGREGATE topk_union_agg(s topk) (
    SFUNC = pds_topk_union_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_topk_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE topk_union_agg(s topk) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION topk_add(s topk, value anyelement, weight bigint) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_add(s topk, value anyelement, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION topk_add(s topk, value pds_literal, weight bigint) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_add(s topk, value pds_literal, weight bigint) IS
    $$the sketch with a value added as often as its weight$$;

CREATE FUNCTION pds_topk_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_topk_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE topk_agg(value "any") (
    SFUNC = pds_topk_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_topk_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE topk_agg(value "any") IS
    $$a sketch of the values of a group$$;

CREATE FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight bigint) IS 'internal to pds';

CREATE AGGREGATE topk_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_topk_weighted_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_topk_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE topk_weighted_agg(value "any", weight bigint) IS
    $$a sketch in which each value counts as often as its weight$$;

CREATE FUNCTION topk_empty() RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION topk_empty() IS
    $$an empty sketch$$;

CREATE FUNCTION pds_topk_agg_step(internal, value "any", capacity float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_topk_agg_step(internal, value "any", capacity float8) IS 'internal to pds';

CREATE AGGREGATE topk_agg(value "any", capacity float8) (
    SFUNC = pds_topk_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_topk_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE topk_agg(value "any", capacity float8) IS
    $$a sketch of the values of a group, keeping that many items (the default is 1000)$$;

CREATE FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight bigint, capacity float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_weighted_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight bigint, capacity float8) IS 'internal to pds';

CREATE AGGREGATE topk_weighted_agg(value "any", weight bigint, capacity float8) (
    SFUNC = pds_topk_weighted_agg_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_topk_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE topk_weighted_agg(value "any", weight bigint, capacity float8) IS
    $$a sketch in which each value counts as often as its weight, keeping that many items (the default is 1000)$$;

CREATE FUNCTION topk_empty(capacity float8) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION topk_empty(capacity float8) IS
    $$an empty sketch, keeping that many items (the default is 1000)$$;

CREATE FUNCTION topk_total(s topk) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_topk_total'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_total(s topk) IS
    $$the exact number of values added, or the sum of their weights$$;


CREATE FUNCTION topk_items(s topk, OUT item text, OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_items'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION topk_items(s topk, OUT item text, OUT count bigint, OUT lower bigint, OUT upper bigint) IS
    $$all items as text, the most frequent first; the true count lies from lower to upper$$;

CREATE FUNCTION topk_items(s topk, k float8, OUT item text, OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_items'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION topk_items(s topk, k float8, OUT item text, OUT count bigint, OUT lower bigint, OUT upper bigint) IS
    $$the k most frequent items as text$$;

CREATE FUNCTION topk_items(s topk, k float8, as_type anyelement, OUT item anyelement, OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_items'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION topk_items(s topk, k float8, as_type anyelement, OUT item anyelement, OUT count bigint, OUT lower bigint, OUT upper bigint) IS
    $$the k most frequent items in the type of the last argument, such as NULL::bigint$$;

CREATE FUNCTION topk_heavy_hitters(s topk, share float8, OUT item text, OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_heavy_hitters'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION topk_heavy_hitters(s topk, share float8, OUT item text, OUT count bigint, OUT lower bigint, OUT upper bigint) IS
    $$every item that may have more than this share of the total (0.01 is 1%), as text$$;

CREATE FUNCTION topk_heavy_hitters(s topk, share float8, as_type anyelement, OUT item anyelement, OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_heavy_hitters'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION topk_heavy_hitters(s topk, share float8, as_type anyelement, OUT item anyelement, OUT count bigint, OUT lower bigint, OUT upper bigint) IS
    $$every item that may have more than this share, in the type of the last argument$$;

CREATE FUNCTION pds_approx_top_k_final(internal, anyelement, float8) RETURNS anyarray
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_k_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_approx_top_k_final(internal, anyelement, float8) IS 'internal to pds';

CREATE FUNCTION pds_approx_top_k_step(internal, value anyelement, k float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_top_k_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 5 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_top_k_step(internal, value anyelement, k float8) IS 'internal to pds';

CREATE AGGREGATE approx_top_k(value anyelement, k float8) (
    SFUNC = pds_approx_top_k_step, STYPE = internal, SSPACE = 4096,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize,
    FINALFUNC = pds_approx_top_k_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE, FINALFUNC_EXTRA
);
COMMENT ON AGGREGATE approx_top_k(value anyelement, k float8) IS
    $$an array of the k most frequent values, the most frequent first$$;

-- uniq: how many distinct values


CREATE TYPE uniq;

CREATE FUNCTION pds_uniq_in(cstring, oid, integer) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_in(cstring, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_uniq_out(uniq) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_out(uniq) IS 'internal to pds';

CREATE FUNCTION pds_uniq_recv(internal, oid, integer) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_recv'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_recv(internal, oid, integer) IS 'internal to pds';

CREATE FUNCTION pds_uniq_send(uniq) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_send(uniq) IS 'internal to pds';

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE uniq (
    INPUT = pds_uniq_in, OUTPUT = pds_uniq_out,
    RECEIVE = pds_uniq_recv, SEND = pds_uniq_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE uniq IS $$a sketch that counts distinct values, and what two sets share$$;

CREATE FUNCTION pds_uniq_from_bytea(bytea) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_from_bytea'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_from_bytea(bytea) IS 'internal to pds';

CREATE CAST (bytea AS uniq) WITH FUNCTION pds_uniq_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS uniq) IS 'checks stored bytes and makes them a sketch';
CREATE CAST (uniq AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (uniq AS bytea) IS 'the stored bytes of a sketch';

CREATE FUNCTION pds_uniq_eq(uniq, uniq) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_eq(uniq, uniq) IS 'internal to pds';

CREATE FUNCTION pds_uniq_ne(uniq, uniq) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_ne(uniq, uniq) IS 'internal to pds';

CREATE FUNCTION pds_uniq_hash(uniq) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_hash(uniq) IS 'internal to pds';

CREATE FUNCTION pds_uniq_hash_extended(uniq, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_hash_extended(uniq, bigint) IS 'internal to pds';

CREATE OPERATOR = (
    LEFTARG = uniq, RIGHTARG = uniq, FUNCTION = pds_uniq_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = (uniq, uniq) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = uniq, RIGHTARG = uniq, FUNCTION = pds_uniq_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (uniq, uniq) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS uniq_ops DEFAULT FOR TYPE uniq USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_uniq_hash(uniq),
    FUNCTION 2 pds_uniq_hash_extended(uniq, bigint);
COMMENT ON OPERATOR CLASS uniq_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY uniq_ops USING hash IS 'lets sketches be grouped and joined';

CREATE FUNCTION uniq_union(a uniq, b uniq) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_union'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_union(a uniq, b uniq) IS
    $$merges two sketches; a NULL is skipped$$;

CREATE OPERATOR || (LEFTARG = uniq, RIGHTARG = uniq, FUNCTION = uniq_union);
COMMENT ON OPERATOR || (uniq, uniq) IS 'merges two sketches; a NULL is skipped';

CREATE FUNCTION uniq_add(s uniq, value anyelement) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_add'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_add(s uniq, value anyelement) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION uniq_add(s uniq, value pds_literal) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_add'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_add(s uniq, value pds_literal) IS
    $$the sketch with one more value; a NULL sketch counts as an empty one$$;

CREATE FUNCTION uniq_add_all(s uniq, list anyarray) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_add_all'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_add_all(s uniq, list anyarray) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION uniq_add_all(s uniq, list pds_literal) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_add_all'
    LANGUAGE C STABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_add_all(s uniq, list pds_literal) IS
    $$the sketch with every element of an array added$$;

CREATE FUNCTION uniq_info(s uniq) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_info(s uniq) IS
    $$the parameters, size and present error of a sketch$$;

CREATE FUNCTION pds_uniq_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_deserialize'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_deserialize(bytea, internal) IS 'internal to pds';

CREATE FUNCTION pds_uniq_final(internal) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_uniq_final(internal) IS 'internal to pds';

CREATE FUNCTION pds_uniq_union_step(internal, uniq) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_union_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION pds_uniq_union_step(internal, uniq) IS 'internal to pds';

CREATE AGGREGATE uniq_union_agg(s uniq) (
    SFUNC = pds_uniq_union_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_uniq_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE uniq_union_agg(s uniq) IS
    $$merges the sketches of a group; an empty sketch if there are none$$;

CREATE FUNCTION pds_uniq_modifier_in(cstring[]) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_modifier_in'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_modifier_in(cstring[]) IS 'internal to pds';

ALTER TYPE uniq SET (TYPMOD_IN = pds_uniq_modifier_in);

CREATE FUNCTION pds_uniq_fit(uniq, integer, boolean) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_fit'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION pds_uniq_fit(uniq, integer, boolean) IS 'internal to pds';

CREATE CAST (uniq AS uniq) WITH FUNCTION pds_uniq_fit(uniq, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (uniq AS uniq) IS 'folds a sketch down to the precision of a column';

CREATE FUNCTION pds_uniq_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_uniq_agg_step(internal, value "any") IS 'internal to pds';

CREATE AGGREGATE uniq_agg(value "any") (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_uniq_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE uniq_agg(value "any") IS
    $$a sketch of the values of a group$$;

CREATE FUNCTION uniq_empty() RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION uniq_empty() IS
    $$an empty sketch$$;

CREATE FUNCTION pds_uniq_agg_step(internal, value "any", "precision" float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_agg_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_uniq_agg_step(internal, value "any", "precision" float8) IS 'internal to pds';

CREATE AGGREGATE uniq_agg(value "any", "precision" float8) (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_uniq_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE uniq_agg(value "any", "precision" float8) IS
    $$a sketch of the values of a group, with 2^precision buckets (4 to 20; the default is 13)$$;

CREATE FUNCTION uniq_empty("precision" float8) RETURNS uniq
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_empty'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION uniq_empty("precision" float8) IS
    $$an empty sketch, with 2^precision buckets (4 to 20; the default is 13)$$;

CREATE FUNCTION uniq_count(s uniq) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION uniq_count(s uniq) IS
    $$the estimated number of distinct values; exact while the sketch is small$$;

CREATE FUNCTION uniq_bounds(s uniq, confidence float8 DEFAULT 0.95, OUT estimate bigint, OUT lower bigint, OUT upper bigint) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_bounds'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION uniq_bounds(s uniq, confidence float8, OUT estimate bigint, OUT lower bigint, OUT upper bigint) IS
    $$the count, and an interval that holds the true one with the given probability$$;


CREATE FUNCTION uniq_intersection_count(a uniq, b uniq) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_intersection_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_intersection_count(a uniq, b uniq) IS
    $$the estimated number of values in both a and b$$;

CREATE FUNCTION uniq_difference_count(a uniq, b uniq) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_difference_count'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_difference_count(a uniq, b uniq) IS
    $$the estimated number of values in a but not in b$$;

CREATE FUNCTION uniq_jaccard(a uniq, b uniq) RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_jaccard'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_jaccard(a uniq, b uniq) IS
    $$the share of all values that are in both a and b; NULL if both are empty$$;

CREATE FUNCTION uniq_overlap(a uniq, b uniq, OUT intersection bigint, OUT only_a bigint, OUT only_b bigint, OUT either bigint, OUT jaccard float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pds_sql_uniq_overlap'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION uniq_overlap(a uniq, b uniq, OUT intersection bigint, OUT only_a bigint, OUT only_b bigint, OUT either bigint, OUT jaccard float8) IS
    $$the intersection, both differences, the union and the Jaccard index in one row$$;

CREATE FUNCTION pds_approx_distinct_final(internal) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_approx_distinct_final'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION pds_approx_distinct_final(internal) IS 'internal to pds';


-- With uniq_agg's transition function, so that the two share a state in one query.
CREATE AGGREGATE approx_distinct(value "any") (
    SFUNC = pds_uniq_agg_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_approx_distinct_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_distinct(value "any") IS
    $$the estimated number of distinct values, with a standard error of 0.72%$$;

CREATE FUNCTION pds_approx_distinct_step(internal, value "any", std_error float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_approx_distinct_step'
    LANGUAGE C IMMUTABLE CALLED ON NULL INPUT PARALLEL SAFE COST 1 SUPPORT pds_step_support;
COMMENT ON FUNCTION pds_approx_distinct_step(internal, value "any", std_error float8) IS 'internal to pds';

CREATE AGGREGATE approx_distinct(value "any", std_error float8) (
    SFUNC = pds_approx_distinct_step, STYPE = internal, SSPACE = 1024,
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_uniq_deserialize,
    FINALFUNC = pds_approx_distinct_final, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE
);
COMMENT ON AGGREGATE approx_distinct(value "any", std_error float8) IS
    $$the estimated number of distinct values, with at most this standard error (0.01 is 1%)$$;

-- Sketches of a table that lies on several servers, built where the rows are
--
-- These functions write a query and run it with the caller's own rights. They fix their
-- search_path, and look up the extension's schema on each call because it can move.

CREATE FUNCTION pds_shard_column(source regclass, column_name text) RETURNS regtype
    LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    result regtype;
BEGIN
    SELECT atttypid INTO result FROM pg_attribute
    WHERE attrelid = source AND attname::text = column_name AND attnum > 0 AND NOT attisdropped;
    IF NOT FOUND THEN
        RAISE undefined_column USING
            MESSAGE = format('column "%s" of %s does not exist', column_name, source),
            HINT = 'Give a column''s exact name, without quotes. '
                'For an expression, add a generated column.';
    END IF;
    WHILE (SELECT typtype = 'd' FROM pg_type WHERE oid = result) LOOP
        result := (SELECT typbasetype FROM pg_type WHERE oid = result);
    END LOOP;
    RETURN result;
END $$;
COMMENT ON FUNCTION pds_shard_column(regclass, text) IS 'internal to pds';

-- One comparison of a filter, as SQL.
CREATE FUNCTION pds_shard_condition(column_name text, base regtype, comparison text, operand jsonb)
    RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    type_name text := format_type(base, -1);
    is_list boolean := jsonb_typeof(operand) = 'array';
    members jsonb := CASE WHEN is_list THEN operand ELSE jsonb_build_array(operand) END;
    literals text[];
    home regnamespace;
BEGIN
    IF comparison NOT IN ('=', '<>', '<', '<=', '>', '>=') THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('unknown comparison "%s" in the filter on "%s"', comparison, column_name),
            HINT = 'The comparisons are =, <>, <, <=, > and >=.';
    ELSIF comparison IN ('=', '<>') AND operand = 'null' THEN
        RETURN format('%I IS %sNULL', column_name, CASE comparison WHEN '<>' THEN 'NOT ' END);
    ELSIF (is_list AND comparison NOT IN ('=', '<>')) OR EXISTS (
        SELECT FROM jsonb_array_elements(members) m
        WHERE jsonb_typeof(m) IN ('null', 'array', 'object'))
    THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('cannot filter by "%s" %s %s', column_name, comparison, operand),
            HINT = 'Compare with a string, a number or a boolean. '
                'Only = and <> also take null, or a list without nulls.';
    ELSIF operand = '[]' THEN
        RETURN (comparison = '<>')::text;
    END IF;

    literals := ARRAY(SELECT jsonb_array_elements_text(members));
    -- A time means what it means in this session, whatever the shard's TimeZone and DateStyle.
    IF (SELECT typcategory = 'D' FROM pg_type WHERE oid = base) THEN
        EXECUTE format('SELECT array_agg(to_jsonb(l::%s) ->> 0) FROM unnest($1) l', type_name)
            INTO literals USING literals;
    END IF;
    literals := ARRAY(SELECT format('%L::%s', l, type_name) FROM unnest(literals) l);

    -- The type's own operator: in pg_catalog, citext would be compared as text.
    SELECT o.oprnamespace INTO home
    FROM pg_opclass c JOIN pg_amop m ON m.amopfamily = c.opcfamily
        JOIN pg_operator o ON o.oid = m.amopopr
    WHERE c.opcintype = base AND c.opcdefault AND o.oprleft = base AND o.oprname = '=';

    RETURN format('%I::%s OPERATOR(%s.%s) %s', column_name, type_name,
        coalesce(home, 'pg_catalog'), comparison,
        CASE WHEN is_list
            THEN format('%s (ARRAY[%s])', CASE comparison WHEN '=' THEN 'ANY' ELSE 'ALL' END,
                array_to_string(literals, ', '))
            ELSE literals[1] END);
END $$;
COMMENT ON FUNCTION pds_shard_condition(text, regtype, text, jsonb) IS 'internal to pds';

-- `head || table || tail` is the query for one table. This returns it for each partition that can
-- hold rows which meet `conditions`, or NULL if only a query of `source` itself is right.
CREATE FUNCTION pds_shard_partitions(source regclass, columns text[], conditions text,
        head text, tail text)
    RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    plan jsonb;
    parts regclass[];
    closed regclass;
    statement text;
    pulled text;
BEGIN
    IF NOT (SELECT relhassubclass OR relkind = 'f' FROM pg_class WHERE oid = source) THEN
        RETURN NULL;
    END IF;
    -- The planner knows how to prune every kind of partitioning and inheritance.
    EXECUTE format('EXPLAIN (VERBOSE, FORMAT JSON) SELECT FROM %s WHERE %s', source, conditions)
        INTO plan;
    -- Another extension's scan need not say which tables it reads.
    IF plan @? 'strict $.** ? (@."Node Type" == "Custom Scan")' THEN
        RETURN NULL;
    END IF;
    parts := ARRAY(
        SELECT DISTINCT c.oid
        FROM jsonb_path_query(plan, 'strict $.** ? (exists (@."Relation Name"))') scan
            JOIN pg_namespace n ON n.oid = CASE scan ->> 'Schema'
                WHEN 'pg_temp' THEN pg_my_temp_schema()
                ELSE quote_ident(scan ->> 'Schema')::regnamespace::oid END
            JOIN pg_class c ON c.relnamespace = n.oid AND c.relname = (scan ->> 'Relation Name')::name
        ORDER BY 1);
    IF NOT EXISTS (SELECT FROM pg_class WHERE oid = ANY (parts) AND relkind = 'f') THEN
        RETURN NULL;
    ELSIF row_security_active(source) THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = 'Its row-level security applies to this role.';
        RETURN NULL;
    END IF;

    SELECT oid INTO closed FROM pg_class
    WHERE oid = ANY (parts) AND (row_security_active(oid)
        OR NOT has_schema_privilege(relnamespace, 'USAGE')
        OR EXISTS (SELECT FROM unnest(columns) c WHERE NOT has_column_privilege(oid, c, 'SELECT')));
    IF FOUND THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = format('This role may not read all of %s directly.', closed),
            HINT = 'Grant it SELECT on the partitions, and USAGE on their schemas.';
        RETURN NULL;
    END IF;

    SELECT string_agg(head || 'ONLY ' || part::text || tail, E'\nUNION ALL ') INTO statement
    FROM unnest(parts) part;

    EXECUTE 'EXPLAIN (FORMAT JSON) ' || statement INTO plan;
    SELECT string_agg(scan ->> 'Relation Name', ', ') INTO pulled
    FROM jsonb_path_query(plan, 'strict $.** ? (@."Node Type" == "Foreign Scan")') scan;
    IF pulled IS NOT NULL THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', pulled USING
            DETAIL = 'The foreign data wrapper does not send the aggregate to the shard.',
            HINT = 'List pds, and any extension whose types the filter uses, '
                'in the "extensions" option of the foreign server.';
    END IF;
    RETURN statement;
END $$;
COMMENT ON FUNCTION pds_shard_partitions(regclass, text[], text, text, text) IS 'internal to pds';

-- The same for a Citus table. `merge_head || query || merge_tail` merges the results of a query.
-- Citus returns one value for each command, so a command's rows travel as a JSON array.
CREATE FUNCTION pds_shard_citus(source regclass, head text, tail text,
        merge_head text, merge_tail text)
    RETURNS SETOF json LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    connections integer := current_setting('citus.max_adaptive_executor_pool_size');
    hosts text[];
    ports integer[];
    commands text[];
    covered bigint;
    reply record;
BEGIN
    WITH placed AS (
        SELECT DISTINCT ON (shardid) shardid, nodename, nodeport
        FROM pg_dist_shard JOIN pg_dist_placement USING (shardid) JOIN pg_dist_node USING (groupid)
        WHERE logicalrelid = source AND shardstate = 1 AND isactive AND noderole = 'primary'
        ORDER BY shardid, placementid
    ), dealt AS (
        SELECT *, row_number() OVER (PARTITION BY nodename, nodeport ORDER BY shardid)
            % connections AS connection
        FROM placed
    ), batches AS (
        SELECT nodename, nodeport, count(*) AS shards,
            string_agg(head || shard_name(source, shardid, false) || tail, ' UNION ALL ') AS query
        FROM dealt GROUP BY nodename, nodeport, connection
    )
    SELECT array_agg(nodename), array_agg(nodeport), sum(shards),
        array_agg(format('SELECT coalesce(pg_catalog.json_agg(merged.*), ''[]'') FROM (%s) merged',
            merge_head || query || merge_tail))
    INTO hosts, ports, covered, commands FROM batches;

    IF covered IS DISTINCT FROM (SELECT count(*) FROM pg_dist_shard WHERE logicalrelid = source) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('some shards of %s are on no active worker', source);
    END IF;
    FOR reply IN SELECT * FROM master_run_on_worker(hosts, ports, commands, true) LOOP
        IF reply.success IS NOT TRUE THEN
            RAISE external_routine_exception USING
                MESSAGE = format('could not sketch %s on worker %s:%s: %s',
                    source, reply.node_name, reply.node_port, reply.result);
        END IF;
        RETURN NEXT reply.result::json;
    END LOOP;
END $$;
COMMENT ON FUNCTION pds_shard_citus(regclass, text, text, text, text) IS 'internal to pds';

-- Whether pds_shard_citus, which opens connections of its own, would see the caller's rows.
CREATE FUNCTION pds_shard_citus_applies(source regclass) RETURNS boolean
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF to_regclass('pg_catalog.pg_dist_partition') IS NULL THEN
        RETURN false;
    END IF;
    -- Citus sends the whole query to a table that has one shard.
    IF (SELECT count(*) FROM pg_dist_shard WHERE logicalrelid = source) < 2 THEN
        RETURN false;
    ELSIF row_security_active(source) THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = 'Its row-level security applies to this role.';
        RETURN false;
    END IF;
    -- A write reaches the table through its partitions, its parents or a foreign key.
    IF EXISTS (
        WITH RECURSIVE related (relation) AS (
            SELECT source::oid UNION SELECT relid FROM pg_partition_tree(pg_partition_root(source))
            UNION SELECT confrelid FROM related JOIN pg_constraint ON conrelid = relation
                WHERE contype = 'f')
        SELECT FROM related JOIN pg_locks USING (relation)
        WHERE pid = pg_backend_pid() AND mode NOT IN ('AccessShareLock', 'RowShareLock'))
    THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = 'This transaction may have changed the table.', HINT = 'Commit first.';
        RETURN false;
    END IF;
    RETURN true;
END $$;
COMMENT ON FUNCTION pds_shard_citus_applies(regclass) IS 'internal to pds';

CREATE FUNCTION pds_shard_query(kind anyelement, source regclass, value text,
        group_by text[] DEFAULT '{}', filter jsonb DEFAULT '{}',
        parameters text[] DEFAULT '{}', weight text DEFAULT NULL)
    RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    pds regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'pds');
    sketch_type regtype := pg_typeof(kind);
    type_name text := (SELECT typname FROM pg_type WHERE oid = sketch_type);
    prefix text := format('%s.%s', pds, type_name);
    columns text[];
    base regtype;
    bases jsonb := '{}';
    item record;
    conditions text := 'true';
    builder text;
    keys text;          -- the grouping columns, each followed by a comma
    aliases text;       -- the names that they go by in subqueries, likewise
    definitions text;   -- those names with their types, likewise
    column_pairs text;  -- the arguments of the key, from the columns
    alias_pairs text;   -- and from their aliases
    grouped text;
    head text;
    tail text;
    merge_head text;
    merge_tail text;
    parts text;
    on_citus boolean;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_proc WHERE pronamespace = pds AND prorettype = sketch_type
        AND proname = (type_name || '_union_agg')::name)
    THEN
        RAISE wrong_object_type USING MESSAGE = format('%s is not a sketch type', sketch_type),
            HINT = 'The first argument names the sketch to build, as in NULL::uniq.';
    ELSIF weight IS NOT NULL AND NOT EXISTS (SELECT FROM pg_proc WHERE pronamespace = pds
        AND proname = (type_name || '_weighted_agg')::name)
    THEN
        RAISE undefined_function USING MESSAGE = format('%s has no weighted aggregate', type_name);
    ELSIF source IS NULL OR value IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'the table and the column must not be null';
    ELSIF jsonb_typeof(filter) <> 'object' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('the filter must be a JSON object, not %s', filter),
            HINT = 'For example: {"country": "NZ", "day": {">=": "2026-01-01"}}';
    END IF;

    columns := ARRAY(SELECT value UNION SELECT unnest(group_by) UNION SELECT jsonb_object_keys(filter)
        UNION SELECT weight WHERE weight IS NOT NULL);
    FOR item IN SELECT unnest(columns) AS name LOOP
        EXECUTE format('SELECT %s.pds_shard_column($1, $2)', pds) INTO base USING source, item.name;
        bases := bases || jsonb_build_object(item.name, base::oid);
    END LOOP;

    FOR item IN
        SELECT f.key AS name, c.key AS comparison, c.value AS operand
        FROM jsonb_each(filter) f LEFT JOIN jsonb_each(CASE jsonb_typeof(f.value)
            WHEN 'object' THEN f.value ELSE jsonb_build_object('=', f.value) END) c ON true
    LOOP
        EXECUTE format('SELECT $1 || '' AND '' || %s.pds_shard_condition($2, $3, $4, $5)', pds)
            INTO conditions USING conditions, item.name, (bases ->> item.name)::regtype,
                coalesce(item.comparison, ''), item.operand;
    END LOOP;

    IF (bases ->> value)::regtype <> sketch_type THEN
        builder := format('%s_%sagg(%s)', prefix, CASE WHEN weight IS NOT NULL THEN 'weighted_' END,
            array_to_string(ARRAY[quote_ident(value), quote_ident(weight)]
                || ARRAY(SELECT quote_nullable(p) FROM unnest(parameters) p), ', '));
    ELSIF weight IS NULL AND coalesce(cardinality(parameters), 0) = 0 THEN
        builder := format('%s_union_agg(%I)', prefix, value);
    ELSE
        RAISE invalid_parameter_value USING
            MESSAGE = format('column "%s" holds sketches, which take no parameters or weight', value);
    END IF;

    SELECT string_agg(format('%I, ', attname), '' ORDER BY n),
        string_agg(format('k%s, ', n), '' ORDER BY n),
        string_agg(format('k%s %s%s, ', n, format_type(atttypid, atttypmod),
            ' COLLATE ' || nullif(attcollation, 0)::regcollation::text), '' ORDER BY n),
        string_agg(format('%L, %1$I', attname), ', ' ORDER BY n),
        string_agg(format('%L, k%s', attname, n), ', ' ORDER BY n),
        ' GROUP BY ' || string_agg(n::text, ', ' ORDER BY n)
    INTO keys, aliases, definitions, column_pairs, alias_pairs, grouped
    FROM unnest(group_by) WITH ORDINALITY g (name, n)
        JOIN pg_attribute ON attrelid = source AND attname::text = g.name;

    head := format('SELECT %s%s FROM ', keys, builder);
    tail := format(' WHERE %s%s', conditions, grouped);
    merge_head := format('SELECT %s%s_union_agg(sketch) AS sketch FROM (', aliases, prefix);
    merge_tail := format(') parts (%ssketch)%s', aliases, grouped);

    -- A caller who may not read the table itself gets the plain query, which refuses.
    IF (SELECT bool_and(has_column_privilege(source, c, 'SELECT')) FROM unnest(columns) c) THEN
        EXECUTE format('SELECT %s.pds_shard_citus_applies($1)', pds) INTO on_citus USING source;
        IF on_citus THEN
            parts := format('SELECT part.* FROM %s.pds_shard_citus(%L::regclass, %L::text, %L::text, '
                '%L::text, %L::text) reply, pg_catalog.json_to_recordset(reply) part (%ssketch %s)',
                pds, source, head, tail, merge_head, merge_tail, definitions, sketch_type);
        ELSE
            EXECUTE format('SELECT %s.pds_shard_partitions($1, $2, $3, $4, $5)', pds)
                INTO parts USING source, columns, conditions, head, tail;
        END IF;
    END IF;
    IF parts IS NULL THEN
        RETURN format('SELECT pg_catalog.jsonb_build_object(%s) AS key, %s AS sketch FROM %s WHERE %s%s',
            column_pairs, builder, source, conditions, ' GROUP BY ' || rtrim(keys, ', '));
    END IF;
    RETURN format('SELECT pg_catalog.jsonb_build_object(%s) AS key, sketch FROM (%s) merged',
        alias_pairs, concat_ws(E'\n', merge_head, parts, merge_tail));
END $$;
COMMENT ON FUNCTION pds_shard_query(anyelement, regclass, text, text[], jsonb, text[], text)
    IS 'the query that pds_shard_agg runs for the same arguments';

CREATE FUNCTION pds_shard_agg(kind anyelement, source regclass, value text,
        group_by text[] DEFAULT '{}', filter jsonb DEFAULT '{}',
        parameters text[] DEFAULT '{}', weight text DEFAULT NULL)
    RETURNS TABLE (key jsonb, sketch anyelement)
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    statement text;
BEGIN
    EXECUTE format('SELECT %s.pds_shard_query($1, $2, $3, $4, $5, $6, $7)',
            (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pds'))
        INTO statement USING kind, source, value, group_by, filter, parameters, weight;
    RETURN QUERY EXECUTE statement;
END $$;
COMMENT ON FUNCTION pds_shard_agg(anyelement, regclass, text, text[], jsonb, text[], text)
    IS 'a sketch of a column for each group, built on the shards of a partitioned or Citus table';

