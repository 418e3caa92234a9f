/*
 * The bits of a blocked Bloom filter (Putze, Sanders and Singler, 2007), and its sizing.
 *
 * A value sets a few bits in one 512-bit block, or in two or three blocks at very low rates. Its
 * bits within a block do not depend on the number of blocks, so ORing each d neighbours gives the
 * filter that a d-th of the blocks would have been.
 */
#ifndef PDS_CORE_BLOOM_BLOCKS_H
#define PDS_CORE_BLOOM_BLOCKS_H

#include "core/membership/bloom/bloom.h"

#define PDS_BLOOM_BLOCK_BYTES ((size_t)64)
#define PDS_BLOOM_BLOCK_BITS 512
/* Leaves room for the header and the checksum. */
#define PDS_BLOOM_MAX_BLOCKS ((PDS_MAX_BYTES - 128) / PDS_BLOOM_BLOCK_BYTES)
#define PDS_BLOOM_MAX_VISITS 3
/* Seven positions of nine bits from one word, and three from what choosing the block leaves. */
#define PDS_BLOOM_MAX_BITS 10

typedef struct pds_bloom_shape {
    uint32_t blocks;
    uint8_t visits; /* blocks for each value */
    uint8_t bits;   /* bits set on each visit */
} pds_bloom_shape;

/* The smallest shape that keeps the rate at that capacity, or an error if it is too large. */
pds_status pds_bloom_shape_for(pds_env *env, double capacity, double fpp, pds_bloom_shape *shape);

PDS_INLINE size_t pds_bloom_shape_bytes(pds_bloom_shape shape)
{
    return shape.blocks * PDS_BLOOM_BLOCK_BYTES;
}

/* Where in the bits a value's block starts. */
size_t pds_bloom_block_at(pds_bloom_shape shape, uint64_t hash, unsigned visit);
/* Whether that block has all of the value's bits. */
bool pds_bloom_block_has(pds_bloom_shape shape, const uint8_t *block, uint64_t hash,
                         unsigned visit);

bool pds_bloom_blocks_have(pds_bloom_shape shape, const uint8_t *bits, uint64_t hash);
void pds_bloom_blocks_have_all(pds_bloom_shape shape, const uint8_t *bits, const pds_word *keys,
                               size_t count, bool *found);
void pds_bloom_blocks_add(pds_bloom_shape shape, uint8_t *bits, const pds_word *keys, size_t count);

/* ORs `from` into `into`, whose number of blocks divides that of `from`. */
void pds_bloom_blocks_fold(pds_env *env, uint8_t *into, uint32_t into_blocks, const uint8_t *from,
                           uint32_t from_blocks);
/* ANDs `from` into `into`, and returns whether a bit is left. */
bool pds_bloom_blocks_and(pds_env *env, uint8_t *into, const uint8_t *from, uint32_t blocks);

pds_bloom_load pds_bloom_blocks_measure(pds_env *env, pds_bloom_shape shape, const uint8_t *bits);

#endif
