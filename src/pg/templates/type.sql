-- A sketch type, and all that it has whatever its parameters. `space` is the bytes of a typical
-- aggregate state, and `cost` that of decoding and encoding a sketch, in operator calls.
@default cost: 1000
CREATE TYPE {type};

@use support
    function: pds_{type}_in(cstring, oid, integer)
    returns: {type}
    symbol: {type}_in

@use support
    function: pds_{type}_out({type})
    returns: cstring
    symbol: out

@use support
    function: pds_{type}_recv(internal, oid, integer)
    returns: {type}
    symbol: {type}_recv

@use internal
    function: pds_{type}_send({type})
    returns: bytea
    builtin: byteasend

-- The bytes do not compress, and uncompressed ones can be read in slices.
CREATE TYPE {type} (
    INPUT = pds_{type}_in, OUTPUT = pds_{type}_out,
    RECEIVE = pds_{type}_recv, SEND = pds_{type}_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE {type} IS $${about}$$;

@use support
    function: pds_{type}_from_bytea(bytea)
    returns: {type}
    symbol: {type}_from_bytea

CREATE CAST (bytea AS {type}) WITH FUNCTION pds_{type}_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS {type}) IS 'checks stored bytes and makes them a sketch';
CREATE CAST ({type} AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST ({type} AS bytea) IS 'the stored bytes of a sketch';

@use equality

@use function
    name: {type}_union
    args: a {type}, b {type}
    returns: {type}
    nulls: CALLED ON NULL INPUT
    about: merges two sketches; a NULL is skipped

CREATE OPERATOR || (LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = {type}_union);
COMMENT ON OPERATOR || ({type}, {type}) IS 'merges two sketches; a NULL is skipped';

@use probe
    name: {type}_add
    returns: {type}
    nulls: CALLED ON NULL INPUT
    about: the sketch with one more value; a NULL sketch counts as an empty one

@use probe
    name: {type}_add_all
    value: list
    typed: anyarray
    returns: {type}
    nulls: CALLED ON NULL INPUT
    about: the sketch with every element of an array added

@use function
    name: {type}_info
    args: s {type}
    returns: jsonb
    about: the parameters, size and present error of a sketch

@use support
    function: pds_{type}_deserialize(bytea, internal)
    returns: internal
    symbol: {type}_deserialize

@use support
    function: pds_{type}_final(internal)
    returns: {type}
    symbol: {type}_final
    nulls: CALLED ON NULL INPUT
    options: COST {cost}

@use support
    function: pds_{type}_union_step(internal, {type})
    returns: internal
    symbol: {type}_union_step
    nulls: CALLED ON NULL INPUT
    options: COST {cost}

@use aggregate
    name: {type}_union_agg
    args: s {type}
    step: pds_{type}_union_step
    about: merges the sketches of a group; an empty sketch if there are none
