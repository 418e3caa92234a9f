-- A C function for users. `symbol` lacks the prefix pds_sql_.
@default symbol: {name}
@default volatility: IMMUTABLE
@default nulls: STRICT
@default cost: 1
@default options:
CREATE FUNCTION {name}({args}) RETURNS {returns}
    AS 'MODULE_PATHNAME', 'pds_sql_{symbol}'
    LANGUAGE C {volatility} {nulls} PARALLEL SAFE COST {cost}{ options};
COMMENT ON FUNCTION {name}({args}) IS
    $${about}$$;
