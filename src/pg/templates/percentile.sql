-- approx_percentile for one type of q, without and with a compression. PDS_AGGREGATE(stem, ...)
-- defines the transition function.
@use percentile_call
    args: value "any", q {takes}

@use percentile_call
    args: value "any", q {takes}, compression float8
    about: {about}, from a t_digest of that compression (10 to 10000; the default is 500)
