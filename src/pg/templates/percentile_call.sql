-- One signature of approx_percentile.
@use support
    function: pds_approx_percentile_step(internal, {args})
    returns: internal
    symbol: {stem}_step
    nulls: CALLED ON NULL INPUT
    options: COST {row_cost} SUPPORT pds_step_support

@use aggregate
    name: approx_percentile
    step: pds_approx_percentile_step
