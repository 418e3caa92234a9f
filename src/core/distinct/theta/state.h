/*
 * What the files of theta share.
 *
 * A key is a hash of 63 bits, and never 0. The family 'pds' cuts it to its leading significant
 * bits, which keeps the order. New keys below theta are only appended. When the array is full, or
 * is read, it "settles": it is sorted, loses its repeats, and is trimmed to k.
 */
#ifndef PDS_CORE_THETA_STATE_H
#define PDS_CORE_THETA_STATE_H

#include "core/distinct/theta/theta.h"

#define THETA_MIN_PRECISION 4
#define THETA_MAX_PRECISION 26
#define THETA_DEFAULT_PRECISION 12
/* No sketch of DataSketches has more, and nothing here adds to more than k. */
#define THETA_MAX_ENTRIES ((uint32_t)2 << THETA_MAX_PRECISION)
/* The theta of a sketch that has kept every hash. */
#define THETA_ALL ((uint64_t)INT64_MAX)
/* How DataSketches marks its default seed, 9001. */
#define THETA_DEFAULT_SEED_HASH 0x93CC

/*
 * A key of the family 'pds' has this many significant bits more than the precision. A stored entry
 * then takes 30.6 bits at any precision, and collides with one of k others at most once in 2^28.
 */
#define THETA_EXTRA_BITS 28

typedef struct theta_shape {
    uint8_t family;
    uint8_t precision;
    uint16_t seed_hash;
} theta_shape;

typedef struct theta_sketch {
    pds_sketch base;
    uint64_t theta;
    uint64_t *keys;
    uint64_t *recent; /* optional: keys that need not be appended again, by their low bits */
    uint32_t recent_mask;
    uint32_t settled; /* the keys up to here rise */
    uint32_t count;
    uint32_t capacity;
    theta_shape shape;
    bool used;     /* not empty, even if no key is left */
    bool trim_due; /* since a merge; otherwise more than k keys stay until a new one comes */
} theta_sketch;

PDS_INLINE unsigned theta_key_bits(theta_shape shape)
{
    return shape.family == PDS_HASHED_BY_PDS ? shape.precision + THETA_EXTRA_BITS : 63;
}

/* How many low bits a cut to `bits` significant ones clears. */
PDS_INLINE unsigned theta_dropped(uint64_t key, unsigned bits)
{
    return pds_log2(key >> (bits - 1));
}

PDS_INLINE uint64_t theta_cut(uint64_t key, unsigned bits)
{
    return key >> theta_dropped(key, bits) << theta_dropped(key, bits);
}

PDS_INLINE uint64_t theta_cut_threshold(uint64_t theta, unsigned bits)
{
    return theta == THETA_ALL ? theta : theta_cut(theta, bits);
}

/* state.c */
void theta_destroy(pds_env *env, pds_sketch *base);
pds_status theta_add(pds_env *env, pds_sketch *base, const pds_batch *batch);
/* Makes room to append `more` keys. It may settle the sketch. */
pds_status theta_reserve(pds_env *env, theta_sketch *sketch, size_t more);
pds_status theta_settle(pds_env *env, theta_sketch *sketch);
/* The shape at which two sketches meet, or an error that says they cannot be put to `use`. */
pds_status theta_common_shape(pds_env *env, const char *use, theta_shape a, theta_shape b,
                              theta_shape *common);

/* format.c and estimate.c */
typedef struct theta_head {
    theta_shape shape;
    bool used;
    uint64_t theta;
    uint32_t entries;
} theta_head;

pds_status theta_read_head(pds_env *env, pds_reader *in, theta_head *head);
pds_status theta_encode(pds_env *env, pds_sketch *base, pds_writer *out);
pds_status theta_decode(pds_env *env, pds_sketch *base, pds_reader *in);
pds_status theta_merge_stored(pds_env *env, pds_sketch *base, pds_reader *in, bool *done);
pds_status theta_describe(pds_env *env, pds_sketch *base, pds_info *info);

#endif
