-- A C function that users do not call. `symbol` lacks the prefix pds_sql_.
@default nulls: STRICT
@default options:
CREATE FUNCTION {function} RETURNS {returns}
    AS 'MODULE_PATHNAME', 'pds_sql_{symbol}'
    LANGUAGE C IMMUTABLE {nulls} PARALLEL SAFE{ options};
COMMENT ON FUNCTION {function} IS 'internal to pds';
