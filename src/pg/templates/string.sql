-- A type that holds a string just as text does.
CREATE TYPE {type};

@use internal
    function: {type}_in(cstring)
    returns: {type}
    builtin: textin

@use support
    function: {type}_out({type})
    returns: cstring
    symbol: literal_out

@use internal
    function: {type}_recv(internal)
    returns: {type}
    builtin: textrecv
    volatility: STABLE

@use internal
    function: {type}_send({type})
    returns: bytea
    builtin: textsend
    volatility: STABLE

CREATE TYPE {type} (
    INPUT = {type}_in, OUTPUT = {type}_out,
    RECEIVE = {type}_recv, SEND = {type}_send,
    LIKE = text, CATEGORY = 'S', COLLATABLE = {collatable}
);
COMMENT ON TYPE {type} IS $${about}$$;
