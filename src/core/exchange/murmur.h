/*
 * Two of Austin Appleby's MurmurHash functions, as other systems use them to fill their sketches.
 * Words are read little-endian on every processor.
 */
#ifndef PDS_CORE_MURMUR_H
#define PDS_CORE_MURMUR_H

#include "core/base/env.h"

typedef struct pds_murmur128 {
    uint64_t first;
    uint64_t second;
} pds_murmur128;

/* MurmurHash3 x64 128. */
pds_murmur128 pds_murmur3(const void *bytes, size_t size, uint64_t seed);

/* Its first half with seed 0: the hash of postgresql-hll. */
uint64_t pds_murmur_postgresql_hll(const void *bytes, size_t size);
/* The same for the `size` little-endian bytes, up to 8, of a word whose other bytes are zero. */
uint64_t pds_murmur_postgresql_hll_word(uint64_t word, size_t size);

/* MurmurHash64A with the seed of Redis's PFADD. */
uint64_t pds_murmur_redis(const void *bytes, size_t size);

#endif
