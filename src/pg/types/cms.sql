-- cms: how often a value occurred

@set type: cms
@set space: 4096
@set row_cost: 2
@set weight: bigint
@set slides: yes

@use type
    about: a Count-Min sketch, which tells how often a value occurred

@use weighted

@use builder

@use builder
    params: epsilon float8
    with: for counts that are too high by at most epsilon times the total (the default is 0.001)

@use builder
    params: epsilon float8, delta float8
    with: for counts that are too high by more than epsilon times the total with probability at
        most delta (the default is 0.01)

@use probe
    name: cms_count
    returns: bigint
    cost: 5
    about: how often the value occurred; never too low

@use probe
    name: cms_count
    more: estimator text
    returns: bigint
    cost: 10
    about: how often the value occurred, by 'min' or by 'mean_min', which suits flat data

@set cost: 1000

@use function
    name: cms_total
    args: s cms
    returns: bigint
    about: the exact number of values added, or the sum of their weights

@use function
    name: cms_error
    args: s cms
    returns: bigint
    about: epsilon times the total; a count is off by more with probability at most delta

@use function
    name: cms_inner_product
    args: a cms, b cms
    returns: bigint
    about: the estimated rows in a join of the two inputs on their values; never too low

@use function
    name: cms_subtract
    args: a cms, b cms
    returns: cms
    about: sketch a without the values of b, which must have been added to it
