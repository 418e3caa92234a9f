-- Sketches are equal if their bytes are.
@use internal
    function: pds_{type}_eq({type}, {type})
    returns: boolean
    builtin: byteaeq

@use internal
    function: pds_{type}_ne({type}, {type})
    returns: boolean
    builtin: byteane

@use support
    function: pds_{type}_hash({type})
    returns: integer
    symbol: hash

@use support
    function: pds_{type}_hash_extended({type}, bigint)
    returns: bigint
    symbol: hash_extended

CREATE OPERATOR = (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR = ({type}, {type}) IS 'whether two sketches have the same bytes';
CREATE OPERATOR <> (
    LEFTARG = {type}, RIGHTARG = {type}, FUNCTION = pds_{type}_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> ({type}, {type}) IS 'whether two sketches have different bytes';
CREATE OPERATOR CLASS {type}_ops DEFAULT FOR TYPE {type} USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 pds_{type}_hash({type}),
    FUNCTION 2 pds_{type}_hash_extended({type}, bigint);
COMMENT ON OPERATOR CLASS {type}_ops USING hash IS 'lets sketches be grouped and joined';
COMMENT ON OPERATOR FAMILY {type}_ops USING hash IS 'lets sketches be grouped and joined';
