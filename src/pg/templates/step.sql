-- An aggregate over values with its transition function, which PDS_AGGREGATE(name, ...) defines.
-- `row_cost` is 1, and 1 more for each 8 ns that a row takes beyond count's in the benchmark. With
-- `unstep: unstep` or `weighted_unstep` it slides in a window.
@default row_cost: 1
@use support
    function: pds_{name}_step(internal, {args})
    returns: internal
    symbol: {name}_step
    nulls: CALLED ON NULL INPUT
    options: COST {row_cost} SUPPORT pds_step_support

@if unstep
@use support
    function: pds_{name}_unstep(internal, {args})
    returns: internal
    symbol: {unstep}
    nulls: CALLED ON NULL INPUT
    options: COST {row_cost}

@default options: MSFUNC = pds_{name}_step, MINVFUNC = pds_{name}_unstep, MSTYPE = internal,
        MSSPACE = {space}, MFINALFUNC = pds_{type}_final, MFINALFUNC_MODIFY = READ_ONLY
@end
@use aggregate
    step: pds_{name}_step
