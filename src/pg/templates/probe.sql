-- A function of a sketch and a value, with its twin for an untyped literal. That one is only
-- stable, as settings decide how a date is read. It takes the keys of `function` too.
@default more:
@default value: value
@default typed: anyelement
@use function
    args: s {type}, {value} {typed}{, more}

@use function
    args: s {type}, {value} pds_literal{, more}
    volatility: STABLE
