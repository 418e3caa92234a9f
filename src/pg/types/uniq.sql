-- uniq: how many distinct values

@set type: uniq
@set space: 1024

@use type
    about: a sketch that counts distinct values, and what two sets share

@use precision

@use builder

@use builder
    params: "precision" float8
    with: with 2^precision buckets (4 to 20; the default is 13)

@use function
    name: uniq_count
    args: s uniq
    returns: bigint
    cost: 300
    about: the estimated number of distinct values; exact while the sketch is small

@use function
    name: uniq_bounds
    args: s uniq, confidence float8 DEFAULT 0.95,
        OUT estimate bigint, OUT lower bigint, OUT upper bigint
    returns: record
    cost: 300
    about: the count, and an interval that holds the true one with the given probability

@set cost: 1000

@use function
    name: uniq_intersection_count
    args: a uniq, b uniq
    returns: bigint
    about: the estimated number of values in both a and b

@use function
    name: uniq_difference_count
    args: a uniq, b uniq
    returns: bigint
    about: the estimated number of values in a but not in b

@use function
    name: uniq_jaccard
    args: a uniq, b uniq
    returns: float8
    about: the share of all values that are in both a and b; NULL if both are empty

@use function
    name: uniq_overlap
    args: a uniq, b uniq, OUT intersection bigint, OUT only_a bigint, OUT only_b bigint,
        OUT either bigint, OUT jaccard float8
    returns: record
    about: the intersection, both differences, the union and the Jaccard index in one row

@use support
    function: pds_approx_distinct_final(internal)
    returns: bigint
    symbol: approx_distinct_final
    nulls: CALLED ON NULL INPUT
    options: COST 100

@set final: pds_approx_distinct_final

-- With uniq_agg's transition function, so that the two share a state in one query.
@use aggregate
    name: approx_distinct
    args: value "any"
    step: pds_uniq_agg_step
    about: the estimated number of distinct values, with a standard error of 0.72%

@use step
    name: approx_distinct
    args: value "any", std_error float8
    about: the estimated number of distinct values, with at most this standard error (0.01 is 1%)
