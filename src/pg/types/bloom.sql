-- bloom: was this value seen

@set type: bloom
@set space: 1024
@set row_cost: 2

@use type
    about: a filter that tells whether a value was seen, with false positives but no false negatives

@use builder
    row_cost: 8
    with: which sizes itself for a false-positive rate of 1%

@use builder
    params: capacity float8
    with: with a false-positive rate of 1% at that many distinct values

@use builder
    params: capacity float8, fpp float8
    with: with a false-positive rate of fpp at that many distinct values; NULL sizes itself

@use support
    function: pds_bloom_support(internal)
    returns: internal
    symbol: bloom_support

@use support
    function: pds_bloom_restrict(internal, oid, internal, integer)
    returns: float8
    symbol: bloom_restrict

@use support
    function: pds_bloom_join(internal, oid, internal, smallint, internal)
    returns: float8
    symbol: bloom_join

@set about: false if the value was never added; true if it was, or by a false positive

@use probe
    name: bloom_contains
    returns: boolean
    cost: 2
    options: SUPPORT pds_bloom_support

CREATE OPERATOR @> (
    LEFTARG = bloom, RIGHTARG = anyelement, FUNCTION = bloom_contains,
    RESTRICT = pds_bloom_restrict, JOIN = pds_bloom_join
);
COMMENT ON OPERATOR @> (bloom, anyelement) IS $${about}$$;
CREATE OPERATOR @> (
    LEFTARG = bloom, RIGHTARG = pds_literal, FUNCTION = bloom_contains,
    RESTRICT = pds_bloom_restrict, JOIN = pds_bloom_join
);
COMMENT ON OPERATOR @> (bloom, pds_literal) IS $${about}$$;

@set cost: 1000

@use function
    name: bloom_count
    args: s bloom
    returns: bigint
    about: the estimated number of distinct values; exact while the filter is small

@use function
    name: bloom_fpp
    args: s bloom
    returns: float8
    about: the present chance that a value which was never added is reported as present

@use function
    name: bloom_intersection
    args: a bloom, b bloom
    returns: bloom
    about: a filter that holds every value which is in both a and b
