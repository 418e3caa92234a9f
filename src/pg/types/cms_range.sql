-- cms_range: range counts and percentiles of integers, with deletions

@set type: cms_range
@set space: 16384
@set row_cost: 16
@set weight: bigint
@set slides: yes

@use type
    cost: 10000
    about: a sketch of integers that gives range counts and percentiles, and allows deletions

@use weighted
    cost: 10000

@use builder
    with: for values from 0 to 2^32 - 1

@use builder
    params: bits float8
    with: for values from 0 to 2^bits - 1, or with 64 bits for any bigint

@use builder
    params: bits float8, epsilon float8
    with: for counts that are too high by at most epsilon times the total (the default is 0.01)

@use builder
    params: bits float8, epsilon float8, delta float8
    with: for counts that are too high by more than epsilon times the total with probability at
        most delta (the default is 0.01)

@set cost: 100

-- Every integer type converts to numeric, and so does the result of extract().
@use function
    name: cms_range_count
    args: s cms_range, low numeric, high numeric
    returns: bigint
    about: how many values lie from low to high, both included; never too low

@use reading
    name: cms_range_quantile
    key: q
    takes: float8
    gives: bigint
    about: an integer whose rank is within epsilon of q, as percentile_disc would give

@use function
    name: cms_range_total
    args: s cms_range
    returns: bigint
    about: the exact number of values added, or the sum of their weights

@use function
    name: cms_range_subtract
    args: a cms_range, b cms_range
    returns: cms_range
    cost: 10000
    about: sketch a without the values of b, which must have been added to it
