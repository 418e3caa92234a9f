-- What every sketch type has. A type's file starts with an @common line, which gives:
--   type         its name
--   state_bytes  the size of a typical aggregate state
--   cost         that of decoding and encoding a sketch, in operator calls

CREATE TYPE {type};

CREATE FUNCTION pds_{type}_in(cstring, oid, integer) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_in' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_out({type}) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_out' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_recv(internal, oid, integer) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_recv' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_send({type}) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE {type} (
    INPUT = pds_{type}_in, OUTPUT = pds_{type}_out, RECEIVE = pds_{type}_recv,
    SEND = pds_{type}_send, INTERNALLENGTH = VARIABLE, STORAGE = external);

CREATE FUNCTION pds_{type}_from_bytea(bytea) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_from_bytea' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (bytea AS {type}) WITH FUNCTION pds_{type}_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS {type}) IS 'checks stored bytes and makes them a sketch';

CREATE CAST ({type} AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST ({type} AS bytea) IS 'the stored bytes of a sketch';

-- Sketches compare as their bytes do.
CREATE FUNCTION pds_{type}_eq({type}, {type}) RETURNS boolean
    AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_ne({type}, {type}) RETURNS boolean
    AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_lt({type}, {type}) RETURNS boolean
    AS 'bytealt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_le({type}, {type}) RETURNS boolean
    AS 'byteale' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_ge({type}, {type}) RETURNS boolean
    AS 'byteage' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_gt({type}, {type}) RETURNS boolean
    AS 'byteagt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_cmp({type}, {type}) RETURNS integer
    AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_hash({type}) RETURNS integer
    AS 'MODULE_PATHNAME', 'pds_sql_hash' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_hash_extended({type}, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_hash_extended' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE OPERATOR = (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_eq, COMMUTATOR = =, NEGATOR = <>,
    RESTRICT = eqsel, JOIN = eqjoinsel, HASHES);
COMMENT ON OPERATOR = ({type}, {type}) IS 'whether two sketches have the same bytes';

CREATE OPERATOR <> (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_ne, COMMUTATOR = <>, NEGATOR = =,
    RESTRICT = neqsel, JOIN = neqjoinsel);
COMMENT ON OPERATOR <> ({type}, {type}) IS 'whether two sketches have different bytes';

CREATE OPERATOR < (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_lt, COMMUTATOR = >, NEGATOR = >=,
    RESTRICT = scalarltsel, JOIN = scalarltjoinsel);
COMMENT ON OPERATOR < ({type}, {type}) IS 'compares the bytes of two sketches, not their counts';

CREATE OPERATOR <= (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_le, COMMUTATOR = >=, NEGATOR = >,
    RESTRICT = scalarlesel, JOIN = scalarlejoinsel);
COMMENT ON OPERATOR <= ({type}, {type}) IS 'compares the bytes of two sketches, not their counts';

CREATE OPERATOR >= (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_ge, COMMUTATOR = <=, NEGATOR = <,
    RESTRICT = scalargesel, JOIN = scalargejoinsel);
COMMENT ON OPERATOR >= ({type}, {type}) IS 'compares the bytes of two sketches, not their counts';

CREATE OPERATOR > (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_gt, COMMUTATOR = <, NEGATOR = <=,
    RESTRICT = scalargtsel, JOIN = scalargtjoinsel);
COMMENT ON OPERATOR > ({type}, {type}) IS 'compares the bytes of two sketches, not their counts';

CREATE OPERATOR CLASS {type}_ops DEFAULT FOR TYPE {type} USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 pds_{type}_cmp({type}, {type});
COMMENT ON OPERATOR CLASS {type}_ops USING btree IS 'lets sketches be sorted';
COMMENT ON OPERATOR FAMILY {type}_ops USING btree IS 'lets sketches be sorted';

CREATE OPERATOR CLASS {type}_ops DEFAULT FOR TYPE {type} USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_{type}_hash({type}),
    FUNCTION 2 pds_{type}_hash_extended({type}, bigint);
COMMENT ON OPERATOR CLASS {type}_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY {type}_ops USING hash IS 'lets sketches be grouped and joined';

--- merges two sketches; a NULL is skipped
CREATE FUNCTION {type}_union(a {type}, b {type}) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_union' LANGUAGE C IMMUTABLE PARALLEL SAFE COST {cost};

CREATE OPERATOR || (LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = {type}_union);
COMMENT ON OPERATOR || ({type}, {type}) IS 'merges two sketches; a NULL is skipped';

--- the sketch, which from now on takes only values like the last argument, such as NULL::bigint
CREATE FUNCTION {type}_typed(s {type}, as_type anyelement) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_typed' LANGUAGE C IMMUTABLE PARALLEL SAFE COST {cost};

--- the sketch with one more value; a NULL sketch counts as an empty one
CREATE FUNCTION {type}_add(s {type}, value anyelement) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST {cost};

-- What takes an untyped literal is only stable, as settings decide how a date is read.
--- the sketch with one more value; a NULL sketch counts as an empty one
CREATE FUNCTION {type}_add(s {type}, value pds_literal) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_add' LANGUAGE C STABLE PARALLEL SAFE COST {cost};

--- the sketch with every element of an array added
CREATE FUNCTION {type}_add_all(s {type}, list anyarray) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_add_all' LANGUAGE C IMMUTABLE PARALLEL SAFE COST {cost};

--- the sketch with every element of an array added
CREATE FUNCTION {type}_add_all(s {type}, list pds_literal) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_add_all' LANGUAGE C STABLE PARALLEL SAFE COST {cost};

--- the parameters, size and present error of a sketch
CREATE FUNCTION {type}_info(s {type}) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_info'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST {cost};

CREATE FUNCTION pds_{type}_deserialize(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_deserialize' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_{type}_final(internal) RETURNS {type}
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_final' LANGUAGE C IMMUTABLE PARALLEL SAFE COST {cost};

CREATE FUNCTION pds_{type}_union_step(internal, {type}) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_{type}_union_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST {cost} SUPPORT pds_step_support;
--- merges the sketches of a group; an empty sketch if there are none
CREATE AGGREGATE {type}_union_agg(s {type}) (
    SFUNC = pds_{type}_union_step, STYPE = internal, SSPACE = {state_bytes},
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_{type}_deserialize,
    FINALFUNC = pds_{type}_final, PARALLEL = SAFE);
