\echo Use "CREATE EXTENSION pds" to load this file. \quit

-- What all sketch types share

CREATE TYPE pds_literal;

@use internal
    function: pds_literal_in(cstring)
    returns: pds_literal
    builtin: textin

@use support
    function: pds_literal_out(pds_literal)
    returns: cstring
    symbol: literal_out

@use internal
    function: pds_literal_recv(internal)
    returns: pds_literal
    builtin: textrecv
    volatility: STABLE

@use internal
    function: pds_literal_send(pds_literal)
    returns: bytea
    builtin: textsend
    volatility: STABLE

CREATE TYPE pds_literal (
    INPUT = pds_literal_in, OUTPUT = pds_literal_out,
    RECEIVE = pds_literal_recv, SEND = pds_literal_send,
    LIKE = text, CATEGORY = 'S', COLLATABLE = true
);
COMMENT ON TYPE pds_literal IS
    'an untyped literal or parameter, which is read as the class of values in a sketch';

@use support
    function: pds_step_support(internal)
    returns: internal
    symbol: step_support

@use support
    function: pds_combine(internal, internal)
    returns: internal
    symbol: combine
    nulls: CALLED ON NULL INPUT

@use support
    function: pds_serialize(internal)
    returns: bytea
    symbol: serialize
