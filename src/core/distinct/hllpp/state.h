/*
 * What the files of hllpp share.
 *
 * A small sketch is a set of keys, and a large one an array of registers. A key is a hash, or a
 * stand-in that sets the same register to the same rank at this precision and every lower one. So
 * folding and merging never have to change a key. In the family of DataSketches it is a "coupon",
 * whose rank is the same at every precision.
 *
 * While the keys stand for one value each, and are few enough, the sketch is "sparse": it stores
 * them, and counts by them. Otherwise it means its registers, whichever way memory holds them.
 */
#ifndef PDS_CORE_HLLPP_STATE_H
#define PDS_CORE_HLLPP_STATE_H

#include "core/distinct/hllpp/hllpp.h"
#include "core/base/set.h"

#define HLLPP_MIN_PRECISION 4
#define HLLPP_MAX_PRECISION 20
/* The bits of a hash that the sparse form keeps: 1,000 values collide in one sketch of 130. */
#define HLLPP_SPARSE_PRECISION 26
/* Ranks go from 0, for no value, to 64. */
#define HLLPP_RANKS 65
#define HLLPP_TOP_COUPON_RANK 63

/* The only precision of Redis, and the default of postgresql-hll. */
#define HLLPP_REDIS_PRECISION 14

/* postgresql-hll's settings. Each merges to its minimum, so the highest value means "not set". */
#define HLLPP_NO_WIDTH 9
#define HLLPP_NO_CUTOFF 63

typedef struct hllpp_shape {
    uint8_t family;
    uint8_t precision;
    uint8_t width;            /* regwidth: the bits of a register */
    uint8_t cutoff;           /* expthresh: c allows floor(2^(c - 1)) keys */
    bool auto_cutoff;         /* the keys may take no more room than the registers would */
    bool sparse_on;           /* an export may use SPARSE */
    uint8_t sparse_precision; /* the low bits of a key that tell values apart; BigQuery sets it */
} hllpp_shape;

typedef struct hllpp {
    pds_sketch base;
    pds_set keys;
    uint8_t *registers; /* if set, there are no keys */
    hllpp_shape shape;
    bool lossy; /* there are registers, or keys that stand for registers */
} hllpp;

PDS_INLINE size_t hllpp_size(hllpp_shape shape)
{
    return (size_t)1 << shape.precision;
}

/* Imports keep precisions that no new sketch can have. */
PDS_INLINE unsigned hllpp_max_precision(unsigned family)
{
    return family == PDS_HASHED_BY_BIGQUERY           ? 24
           : family == PDS_HASHED_BY_DATASKETCHES_HLL ? 21
                                                      : HLLPP_MAX_PRECISION;
}

/* Whether its keys are shortened hashes. */
PDS_INLINE bool hllpp_has_tokens(hllpp_shape shape)
{
    return shape.family == PDS_HASHED_BY_PDS || shape.family == PDS_HASHED_BY_BIGQUERY;
}

/* The highest rank that a hash can have. postgresql-hll drops a hash that has no bit to rank. */
PDS_INLINE unsigned hllpp_top_rank(unsigned family, unsigned precision)
{
    if (family == PDS_HASHED_BY_DATASKETCHES_HLL)
        return HLLPP_TOP_COUPON_RANK;
    return 64 - precision + (family != PDS_HASHED_BY_POSTGRESQL_HLL);
}

/* The highest value of a register. */
PDS_INLINE unsigned hllpp_cap(hllpp_shape shape)
{
    return PDS_MIN(hllpp_top_rank(shape.family, shape.precision), (1U << shape.width) - 1);
}

/* The index has HLLPP_SPARSE_PRECISION bits. A coupon of rank 0 adds nothing. */
PDS_INLINE uint64_t hllpp_coupon(uint64_t index, unsigned rank)
{
    return index << 6 | rank;
}

PDS_INLINE uint64_t hllpp_coupon_index(uint64_t coupon)
{
    return coupon >> 6;
}

PDS_INLINE unsigned hllpp_coupon_rank(uint64_t coupon)
{
    return coupon & HLLPP_TOP_COUPON_RANK;
}

/* The key that stands for a register with a rank from 1 to the top. */
PDS_INLINE uint64_t hllpp_register_key(unsigned family, unsigned precision, uint64_t index,
                                       unsigned rank)
{
    if (family == PDS_HASHED_BY_DATASKETCHES_HLL)
        return hllpp_coupon(index, rank);
    return precision + rank > 64 ? index : index | (uint64_t)1 << (precision + rank - 1);
}

/* The shape of a sketch that was not imported. */
hllpp_shape hllpp_plain_shape(pds_hash_family family, unsigned precision);
/* The most keys of a sparse sketch. It never grows when shapes merge or fold. */
size_t hllpp_sparse_limit(hllpp_shape shape);

PDS_INLINE bool hllpp_is_sparse(const hllpp *sketch)
{
    return !sketch->lossy && sketch->keys.count <= hllpp_sparse_limit(sketch->shape);
}

void hllpp_destroy(pds_env *env, pds_sketch *base);
pds_status hllpp_add(pds_env *env, pds_sketch *base, const pds_batch *batch);
/* All or nothing. The shape is no finer than that of either sketch. */
pds_status hllpp_unite(pds_env *env, hllpp *into, const hllpp *from, hllpp_shape shape);
pds_status hllpp_add_key(pds_env *env, hllpp *sketch, uint64_t key);
/* Turns the sketch into registers of the given shape, which is no finer than its own. */
pds_status hllpp_make_dense(pds_env *env, hllpp *sketch, hllpp_shape shape);

/* The registers of any sketch at a shape no finer than its own, and how many hold each rank. */
typedef struct hllpp_view {
    const uint8_t *registers;
    uint8_t *scratch; /* for the caller to free */
    size_t size;
    size_t filled;
    uint32_t counts[HLLPP_RANKS];
} hllpp_view;

pds_status hllpp_view_open(pds_env *env, const hllpp *sketch, hllpp_shape shape, hllpp_view *view);

/* format.c and estimate.c: members of the descriptor. */
pds_status hllpp_encode(pds_env *env, pds_sketch *base, pds_writer *out);
pds_status hllpp_decode(pds_env *env, pds_sketch *base, pds_reader *in);
pds_status hllpp_describe(pds_env *env, pds_sketch *base, pds_info *info);

#endif
