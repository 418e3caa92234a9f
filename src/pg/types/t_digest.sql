-- t_digest: percentiles of floats

@set type: t_digest
@set space: 8192
@set row_cost: 3
@set weight: float8

@use type
    about: a sketch of a distribution of numbers, for percentiles that are most exact in the tails

@use weighted

@use builder

@use builder
    params: compression float8
    with: in at most 8 bytes for each unit of compression (10 to 10000; the default is 500)

@set cost: 500

@use reading
    name: t_digest_quantile
    key: q
    takes: float8
    gives: float8
    about: the estimated percentile_cont at q, from 0 to 1

@use reading
    name: t_digest_cdf
    key: value
    takes: float8
    gives: float8
    about: the estimated share of the values that are at most this one

@use function
    name: t_digest_count
    args: s t_digest
    returns: bigint
    about: the number of values, or their total weight rounded to a whole number

@use function
    name: t_digest_min
    args: s t_digest
    returns: float8
    about: the exact minimum

@use function
    name: t_digest_max
    args: s t_digest
    returns: float8
    about: the exact maximum, which is NaN if any value was

@use function
    name: t_digest_mean
    args: s t_digest
    returns: float8
    about: the mean, exact but for rounding

@use function
    name: t_digest_trimmed_mean
    args: s t_digest, low float8, high float8
    returns: float8
    about: the estimated mean of the values between two quantiles, such as 0.1 and 0.9

@use function
    name: t_digest_histogram
    args: s t_digest, buckets float8 DEFAULT 10,
        OUT lower float8, OUT upper float8, OUT count bigint
    returns: SETOF record
    options: ROWS 10
    about: estimated counts in buckets of equal width, from the minimum to the maximum

@use support
    function: pds_approx_percentile_final(internal)
    returns: float8
    symbol: approx_percentile_final
    nulls: CALLED ON NULL INPUT
    options: COST 500

@use support
    function: pds_approx_percentile_array_final(internal)
    returns: float8[]
    symbol: approx_percentile_array_final
    nulls: CALLED ON NULL INPUT
    options: COST 500

@set final: pds_approx_percentile_final
@set about: the estimated percentile_cont of the values at q, from 0 to 1

@use percentile
    stem: approx_percentile
    takes: float8

@use percentile
    stem: approx_percentile_literal
    takes: pds_literal

@use percentile
    stem: approx_percentile_array
    takes: float8[]
    final: pds_approx_percentile_array_final
    about: the estimated percentile_cont of the values at each q of an array
