-- q_digest: percentiles of integers, with a guaranteed rank error

@set type: q_digest
@set space: 8192
@set row_cost: 4
@set weight: bigint

@use type
    cost: 5000
    about: a sketch of a distribution of integers, for percentiles with a guaranteed rank error

@use weighted
    cost: 5000

@use builder

@use builder
    params: epsilon float8
    with: with a rank error of at most epsilon (0.0001 to 0.5; the default is 0.01)

@set cost: 2000

@use reading
    name: q_digest_quantile
    key: q
    takes: float8
    gives: bigint
    about: an integer whose rank is within epsilon of q, as percentile_disc would give

@use reading
    name: q_digest_cdf
    key: value
    takes: bigint
    gives: float8
    about: the share of the values that are at most this one, to within epsilon

@use function
    name: q_digest_count
    args: s q_digest
    returns: bigint
    about: the number of values, or their total weight
