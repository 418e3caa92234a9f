-- Makes {type}(precision) a column type.
@use support
    function: pds_{type}_modifier_in(cstring[])
    returns: integer
    symbol: {type}_modifier_in

ALTER TYPE {type} SET (TYPMOD_IN = pds_{type}_modifier_in);

@use support
    function: pds_{type}_fit({type}, integer, boolean)
    returns: {type}
    symbol: {type}_fit

CREATE CAST ({type} AS {type}) WITH FUNCTION pds_{type}_fit({type}, integer, boolean) AS IMPLICIT;
COMMENT ON CAST ({type} AS {type}) IS 'folds a sketch down to the precision of a column';
