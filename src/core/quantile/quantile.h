/* What the quantile sketches share: checks, the order of reals, and a buffer that gets sorted. */
#ifndef PDS_CORE_QUANTILE_H
#define PDS_CORE_QUANTILE_H

#include <math.h>

#include "core/sketch/sketch.h"

/* Checks a share of the rows, from 0 to 1. The message calls it `name` of the function `owner`. */
pds_status pds_check_share(pds_env *env, const char *owner, const char *name, double share);

/* The error for a total weight that a bigint cannot hold. */
pds_status pds_fail_total(pds_env *env, pds_tag tag);

/* The values that are not finite, in their order. */
enum {
    PDS_MINUS_INFINITY,
    PDS_PLUS_INFINITY,
    PDS_NOT_A_NUMBER,
    PDS_SPECIAL_VALUES
};

PDS_INLINE int pds_special_of(double value)
{
    return isnan(value) ? PDS_NOT_A_NUMBER : value > 0 ? PDS_PLUS_INFINITY : PDS_MINUS_INFINITY;
}

#define PDS_SIGN_BIT ((uint64_t)1 << 63)

/* The value a share t of the way from a to b >= a. An end that is not finite takes all the way. */
double pds_between(double a, double b, double t);
/* The reverse, for finite a <= value <= b and a < b. */
double pds_share_of_way(double a, double b, double value);

/* 0, -1, 1, -2, ... as 0, 1, 2, 3, ... */
PDS_INLINE uint64_t pds_zigzag(int64_t value)
{
    return (uint64_t)value << 1 ^ -(uint64_t)(value < 0);
}

PDS_INLINE int64_t pds_unzigzag(uint64_t code)
{
    return (int64_t)(code >> 1 ^ -(code & 1));
}

/* pds_read_u8 and pds_read_varint for loops over thousands of small records. */
PDS_INLINE unsigned pds_read_head(pds_reader *in)
{
    if (PDS_LIKELY(in->at < in->end))
        return *in->at++;
    in->failed = true;
    return 0;
}

PDS_INLINE uint64_t pds_read_short_varint(pds_reader *in)
{
    const uint8_t *at = in->at;

    if (PDS_LIKELY(in->end - at >= 2)) {
        if (at[0] < 0x80)
            return *in->at++;
        if (at[1] - 1U < 0x7F) {
            in->at += 2;
            return (at[0] & 0x7FU) | (unsigned)at[1] << 7;
        }
    }

    pds_reader copy = *in; /* so that `in` can stay in registers */
    uint64_t value = pds_read_varint(&copy);

    *in = copy;
    return value;
}

/* Values as keys that sort as unsigned numbers. */
typedef struct pds_buffer {
    uint64_t *keys;
    pds_word *weights; /* NULL while all are 1; in the same block as the keys */
    uint32_t count;
    uint32_t capacity;
} pds_buffer;

/*
 * Makes room in a buffer of `owner` that has fewer than `limit` keys, and for weights if the batch
 * has any. *room is how many may be appended, at least 1.
 */
pds_status pds_buffer_reserve(pds_env *env, const pds_sketch *owner, pds_buffer *buffer,
                              size_t limit, const pds_batch *batch, size_t *room);

/*
 * A sorted copy of a buffer, in which each key stands once with its total weight. It lies in
 * `work`, which has two words for each key.
 */
pds_buffer pds_buffer_tally(pds_env *env, const pds_sketch *owner, const pds_buffer *buffer,
                            void *work);

/*
 * Allocates both or neither: the block for the result of a merge, in `arena`, and then one for all
 * its work. With several large blocks, or in the other order, malloc returns the memory to the
 * system after each round, and the page faults cost many times more than the merge.
 */
pds_status pds_alloc_merge(pds_env *env, void *arena, size_t result_size, size_t work_size,
                           void **result, void **work);

#endif
