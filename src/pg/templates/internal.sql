-- A function that users do not call, and that the server already has for another type.
@default volatility: IMMUTABLE
CREATE FUNCTION {function} RETURNS {returns}
    AS '{builtin}' LANGUAGE internal {volatility} STRICT PARALLEL SAFE;
COMMENT ON FUNCTION {function} IS 'internal to pds';
