-- hllpp: how many distinct values, in a form that postgresql-hll and Redis can exchange

@set type: hllpp
@set space: 2048

@use type
    about: a HyperLogLog++ sketch that counts distinct values; exchanges with postgresql-hll and Redis

@use precision

@use builder

@use builder
    params: "precision" float8
    with: with 2^precision registers (4 to 20; the default is 14)

@use builder
    params: "precision" float8, family pds_option
    with: hashed as by the family 'pds' (the default), 'postgresql-hll' or 'redis'

@set cost: 1000

@use function
    name: hllpp_count
    args: s hllpp, estimator text DEFAULT 'ertl'
    returns: bigint
    about: the estimated number of distinct values, by 'ertl', 'loglog', 'superloglog' or
        'hyperloglog'

@use function
    name: hllpp_bounds
    args: s hllpp, confidence float8 DEFAULT 0.95,
        OUT estimate bigint, OUT lower bigint, OUT upper bigint
    returns: record
    about: the count, and an interval that holds the true one with the given probability

@use function
    name: hllpp_from_postgresql_hll
    args: bytes bytea
    returns: hllpp
    about: imports a sketch of postgresql-hll, as hll_send gives it

@use function
    name: hllpp_to_postgresql_hll
    args: s hllpp
    returns: bytea
    about: exports a sketch of the family 'postgresql-hll'; cast the result to hll

@use function
    name: hllpp_from_redis
    args: bytes bytea
    returns: hllpp
    about: imports a Redis HyperLogLog, as GET gives it

@use function
    name: hllpp_to_redis
    args: s hllpp
    returns: bytea
    about: exports a sketch of the family 'redis', to be stored with SET
