\echo Use "CREATE EXTENSION pds" to load this file. \quit

-- What all sketch types share

@use string
    type: pds_literal
    collatable: true
    about: an untyped literal or parameter, which is read as the class of values in a sketch

-- postgres_fdw sends no aggregate to a shard if a constant argument has a collation, as text does.
@use string
    type: pds_option
    collatable: false
    about: the name of an option; any text is cast to it

CREATE CAST (text AS pds_option) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (text AS pds_option) IS 'lets text name an option';
CREATE CAST (varchar AS pds_option) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (varchar AS pds_option) IS 'lets varchar name an option';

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
