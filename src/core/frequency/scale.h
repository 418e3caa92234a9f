/*
 * Counts that are multiplied by a factor, for decay.
 *
 * Whole counts cannot decay: rounded up, 9 times 0.9 stays 9 for ever. So a scaled sketch is
 * "fine", and counts in units of 2^-16, unless its counts are all whole or its total leaves no
 * room.
 */
#ifndef PDS_CORE_FREQUENCY_SCALE_H
#define PDS_CORE_FREQUENCY_SCALE_H

#include "core/base/bytes.h"
#include "core/sketch/sketch.h"

#define PDS_FINE_BITS 16
/* The largest whole total of a fine sketch. Half the range is left for what rounding adds. */
#define PDS_FINE_MAX ((uint64_t)1 << (62 - PDS_FINE_BITS))

typedef unsigned __int128 pds_wide;

extern const pds_param pds_factor_param;

/* A factor, together with a change of unit. */
typedef struct pds_ratio {
    uint64_t over;
    uint64_t under;
    bool from_fine;
    bool to_fine;
} pds_ratio;

/*
 * The ratio that scales a sketch of this total, or an error if that would overflow. The factor is
 * read as the decimal that was typed, to 18 places, so that a tenth of 1000 is 100 and not 101.
 */
pds_status pds_ratio_for(pds_env *env, pds_tag tag, double factor, uint64_t total, bool fine,
                         pds_ratio *ratio);
/* For a count of at most that total. */
uint64_t pds_scaled(uint64_t count, pds_ratio ratio, bool round_up);

PDS_INLINE pds_ratio pds_change_of_unit(bool from_fine, bool to_fine)
{
    return (pds_ratio){1, 1, from_fine, to_fine};
}

PDS_INLINE unsigned pds_fine_shift(bool fine)
{
    return fine ? PDS_FINE_BITS : 0;
}

PDS_INLINE int64_t pds_whole_below(uint64_t count, bool fine)
{
    return (int64_t)(count >> pds_fine_shift(fine));
}

PDS_INLINE int64_t pds_whole_above(uint64_t count, bool fine)
{
    return pds_whole_below(count + pds_mask(pds_fine_shift(fine)), fine);
}

PDS_INLINE int64_t pds_whole_nearest(uint64_t count, bool fine)
{
    return pds_whole_below(count + (pds_mask(pds_fine_shift(fine)) + 1) / 2, fine);
}

PDS_INLINE uint64_t pds_weight_at(const pds_batch *batch, size_t i)
{
    return batch->weights != NULL ? (uint64_t)batch->weights[i].integer : 1;
}

/* Whether a fine sketch of this total can take the batch and stay fine. */
bool pds_stays_fine(uint64_t total, const pds_batch *batch);

/* The error for a total past the range of bigint. */
pds_status pds_total_overflow(pds_env *env, pds_tag tag);

#endif
