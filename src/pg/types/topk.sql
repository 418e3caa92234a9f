-- topk: the most frequent values

@set type: topk
@set space: 4096
@set row_cost: 5
@set weight: bigint

@use type
    about: a sketch that keeps the most frequent values, with bounds on their counts

@use weighted

@use builder

@use builder
    params: capacity float8
    with: keeping that many items (the default is 1000)

@use function
    name: topk_total
    args: s topk
    returns: bigint
    cost: 1000
    about: the exact number of values added, or the sum of their weights

@set counts: OUT count bigint, OUT lower bigint, OUT upper bigint

@use function
    name: topk_items
    args: s topk, OUT item text, {counts}
    returns: SETOF record
    cost: 1000
    about: all items as text, the most frequent first; the true count lies from lower to upper

@use function
    name: topk_items
    args: s topk, k float8, OUT item text, {counts}
    returns: SETOF record
    cost: 1000
    options: ROWS 10
    about: the k most frequent items as text

@use function
    name: topk_items
    args: s topk, k float8, as_type anyelement, OUT item anyelement, {counts}
    returns: SETOF record
    volatility: STABLE
    nulls: CALLED ON NULL INPUT
    cost: 1000
    options: ROWS 10
    about: the k most frequent items in the type of the last argument, such as NULL::bigint

@use function
    name: topk_heavy_hitters
    args: s topk, share float8, OUT item text, {counts}
    returns: SETOF record
    cost: 1000
    options: ROWS 10
    about: every item that may have more than this share of the total (0.01 is 1%), as text

@use function
    name: topk_heavy_hitters
    args: s topk, share float8, as_type anyelement, OUT item anyelement, {counts}
    returns: SETOF record
    volatility: STABLE
    nulls: CALLED ON NULL INPUT
    cost: 1000
    options: ROWS 10
    about: every item that may have more than this share, in the type of the last argument

@use support
    function: pds_approx_top_k_final(internal, anyelement, float8)
    returns: anyarray
    symbol: approx_top_k_final
    nulls: CALLED ON NULL INPUT
    options: COST 1000

@use step
    name: approx_top_k
    args: value anyelement, k float8
    final: pds_approx_top_k_final
    options: FINALFUNC_EXTRA
    about: an array of the k most frequent values, the most frequent first
