/*
 * A filter with a capacity. It is the set of its values' hashes while they are few, and blocks of
 * bits after that. The form depends on the shape and the set of values alone.
 */
#ifndef PDS_CORE_BLOOM_FIXED_H
#define PDS_CORE_BLOOM_FIXED_H

#include "core/membership/bloom/state.h"

/* The most hashes in the small form. They take under half the bytes of the blocks. */
PDS_INLINE size_t pds_bloom_small_limit(pds_bloom_shape shape)
{
    return PDS_MIN(pds_bloom_shape_bytes(shape) / 16, PDS_BLOOM_MAX_SET);
}

PDS_INLINE bool pds_bloom_fixed_has(const pds_bloom *filter, uint64_t hash)
{
    return filter->bits != NULL ? pds_bloom_blocks_have(filter->params.shape, filter->bits, hash)
                                : pds_set_contains(&filter->keys, hash);
}

/* Gives a filter that has no bits its blocks: a copy of `bits`, or zeros for NULL. */
pds_status pds_bloom_fixed_allocate(pds_env *env, pds_bloom *filter, const uint8_t *bits);
void pds_bloom_fixed_release(pds_env *env, pds_bloom *filter);

pds_status pds_bloom_fixed_add(pds_env *env, pds_bloom *filter, const pds_batch *batch);

/* The parameters of the coarser filter, or an error that says the two cannot be put to `use`. */
pds_status pds_bloom_fixed_common(pds_env *env, const char *use, const pds_bloom_params *a,
                                  const pds_bloom_params *b, pds_bloom_params *common);
pds_status pds_bloom_fixed_merge(pds_env *env, pds_bloom *into, const pds_bloom *from,
                                 const pds_bloom_params *common);
/* `both` is empty and has the common parameters. */
pds_status pds_bloom_fixed_intersect(pds_env *env, const pds_bloom *a, const pds_bloom *b,
                                     pds_bloom *both);

#endif
