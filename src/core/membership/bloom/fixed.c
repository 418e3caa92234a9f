#include "core/membership/bloom/fixed.h"

#include <inttypes.h>

/* Hashes that are handed to the blocks at a time, so that it can prefetch. */
#define BATCH 256

pds_status pds_bloom_fixed_allocate(pds_env *env, pds_bloom *filter, const uint8_t *bits)
{
    size_t size = pds_bloom_shape_bytes(filter->params.shape);
    size_t padded = size + PDS_BLOOM_BLOCK_BYTES - 8;
    uint8_t *start = bits != NULL ? pds_alloc(env, filter->base.arena, padded)
                                  : pds_alloc_zero(env, filter->base.arena, padded);

    if (start == NULL)
        return PDS_ERR_MEMORY;
    filter->allocation = start;
    filter->bits = start + -(uintptr_t)start % PDS_BLOOM_BLOCK_BYTES;
    if (bits != NULL) {
        pds_expect_random_reads(filter->bits, size);
        pds_copy_large(env, filter->bits, bits, size);
    }
    return PDS_OK;
}

void pds_bloom_fixed_release(pds_env *env, pds_bloom *filter)
{
    pds_set_clear(env, &filter->keys);
    pds_free(env, filter->allocation);
    filter->allocation = filter->bits = NULL;
}

/* Sets the bits of all that `from` holds, in either form. */
static void pour(pds_env *env, pds_bloom *into, const pds_bloom *from)
{
    pds_word hashes[BATCH];
    size_t count;
    size_t at = 0;

    if (from->bits != NULL)
        pds_bloom_blocks_fold(env, into->bits, into->params.shape.blocks, from->bits,
                              from->params.shape.blocks);
    do {
        for (count = 0; count < BATCH && pds_set_next(&from->keys, &at, &hashes[count].hash);)
            count++;
        pds_bloom_blocks_add(into->params.shape, into->bits, hashes, count);
        pds_poll(env);
    } while (count == BATCH);
}

/* Turns a filter of either form into blocks with parameters that are no finer. */
static pds_status make_dense(pds_env *env, pds_bloom *filter, const pds_bloom_params *params)
{
    pds_bloom dense = {.base = filter->base, .params = *params};

    PDS_TRY(pds_bloom_fixed_allocate(env, &dense, NULL));
    pour(env, &dense, filter);
    pds_bloom_fixed_release(env, filter);
    *filter = dense;
    return PDS_OK;
}

pds_status pds_bloom_fixed_add(pds_env *env, pds_bloom *filter, const pds_batch *batch)
{
    size_t limit = pds_bloom_small_limit(filter->params.shape);
    size_t i = 0;

    if (filter->bits == NULL && filter->keys.count == 0)
        PDS_TRY(
            pds_set_expect(env, filter->base.arena, &filter->keys, PDS_MIN(batch->count, limit)));
    for (; filter->bits == NULL && i < batch->count; i++) {
        uint64_t hash = batch->keys[i].hash;

        if (pds_set_contains(&filter->keys, hash))
            continue;
        if (filter->keys.count == limit) {
            PDS_TRY(make_dense(env, filter, &filter->params));
            break;
        }
        PDS_TRY(pds_set_add(env, filter->base.arena, &filter->keys, hash));
    }
    if (filter->bits != NULL)
        pds_bloom_blocks_add(filter->params.shape, filter->bits, batch->keys + i, batch->count - i);
    return PDS_OK;
}

/* A total order, so that the parameters of a union do not depend on the merge tree. */
static bool is_coarser(const pds_bloom_params *a, const pds_bloom_params *b)
{
    if (a->shape.blocks != b->shape.blocks)
        return a->shape.blocks < b->shape.blocks;
    return a->capacity != b->capacity ? a->capacity < b->capacity : a->fpp > b->fpp;
}

pds_status pds_bloom_fixed_common(pds_env *env, const char *use, const pds_bloom_params *a,
                                  const pds_bloom_params *b, pds_bloom_params *common)
{
    const pds_bloom_params *coarse = is_coarser(a, b) ? a : b;
    const pds_bloom_params *fine = coarse == a ? b : a;
    bool same_bits = a->shape.visits == b->shape.visits && a->shape.bits == b->shape.bits;

    if (same_bits && fine->shape.blocks % coarse->shape.blocks == 0) {
        *common = *coarse;
        return PDS_OK;
    }
    pds_message(env,
                "cannot %s bloom filters with capacity %" PRIu64 ", fpp %.15g and with capacity "
                "%" PRIu64 ", fpp %.15g",
                use, a->capacity, a->fpp, b->capacity, b->fpp);
    if (same_bits)
        pds_detail(env, "They have %u and %u blocks, and neither number divides the other.",
                   a->shape.blocks, b->shape.blocks);
    else
        pds_detail(env, "They set different bits for the same value.");
    pds_hint(env, "Build both with one fpp, and with one capacity or with multiples of 1000 of "
                  "which one divides the other. Filters without a capacity always go together.");
    return PDS_ERR_SHAPE;
}

static size_t count_missing(pds_env *env, const pds_set *set, const pds_set *wanted)
{
    size_t missing = 0;
    uint64_t hash;

    for (size_t at = 0, seen = 0; pds_set_next(wanted, &at, &hash); seen++) {
        pds_poll_at(env, seen);
        missing += !pds_set_contains(set, hash);
    }
    return missing;
}

pds_status pds_bloom_fixed_merge(pds_env *env, pds_bloom *into, const pds_bloom *from,
                                 const pds_bloom_params *common)
{
    bool small = into->bits == NULL && from->bits == NULL;
    size_t count = small ? into->keys.count + count_missing(env, &into->keys, &from->keys) : 0;
    uint64_t hash;

    if (small && count <= pds_bloom_small_limit(common->shape)) {
        PDS_TRY(pds_set_reserve(env, into->base.arena, &into->keys, count));
        for (size_t at = 0, seen = 0; pds_set_next(&from->keys, &at, &hash); seen++) {
            pds_poll_at(env, seen);
            pds_set_insert(&into->keys, hash);
        }
    } else {
        if (into->bits == NULL || into->params.shape.blocks != common->shape.blocks)
            PDS_TRY(make_dense(env, into, common));
        pour(env, into, from);
    }
    into->params = *common;
    return PDS_OK;
}

/* Whole hashes can be looked up in the other filter, which is tighter than an AND of bits. */
static pds_status keep_found(pds_env *env, const pds_set *hashes, const pds_bloom *other,
                             pds_bloom *both)
{
    pds_word key;
    const pds_batch one = {.count = 1, .keys = &key};

    for (size_t at = 0, seen = 0; pds_set_next(hashes, &at, &key.hash); seen++) {
        pds_poll_at(env, seen);
        if (pds_bloom_fixed_has(other, key.hash))
            PDS_TRY(pds_bloom_fixed_add(env, both, &one));
    }
    return PDS_OK;
}

pds_status pds_bloom_fixed_intersect(pds_env *env, const pds_bloom *a, const pds_bloom *b,
                                     pds_bloom *both)
{
    if (a->bits == NULL)
        return keep_found(env, &a->keys, b, both);
    if (b->bits == NULL)
        return keep_found(env, &b->keys, a, both);

    bool a_is_finer = a->params.shape.blocks > b->params.shape.blocks;

    PDS_TRY(pds_bloom_fixed_allocate(env, both, NULL));
    pour(env, both, a_is_finer ? a : b);
    if (!pds_bloom_blocks_and(env, both->bits, (a_is_finer ? b : a)->bits,
                              both->params.shape.blocks))
        pds_bloom_fixed_release(env, both);
    return PDS_OK;
}
