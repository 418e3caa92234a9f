/*
 * XXH3-64 with seed 0, inlined from the system's header, and ways to derive more bits from a hash.
 * Stored sketches depend on every function here: none may ever change its result.
 */
#ifndef PDS_CORE_HASH_H
#define PDS_CORE_HASH_H

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/base/bytes.h"

#if XXH_VERSION_NUMBER < 800
#error "pds needs xxHash 0.8 or later: XXH3 gave other results before"
#endif

PDS_INLINE uint64_t pds_hash_bytes(const void *bytes, size_t size)
{
    /* The test lets the compiler inline the short case alone. */
    if (PDS_LIKELY(size <= 16))
        return XXH3_len_0to16_64b(bytes, size, XXH3_kSecret, 0);
    return XXH3_64bits(bytes, size);
}

/* The hash of a word's eight little-endian bytes. */
PDS_INLINE uint64_t pds_hash_word(uint64_t word)
{
    uint8_t bytes[8];

    pds_store64(bytes, word);
    return pds_hash_bytes(bytes, sizeof(bytes));
}

/* The n-th word derived from a hash: step n + 1 of SplitMix64 (Steele, Lea and Flood, 2014). */
PDS_INLINE uint64_t pds_remix(uint64_t hash, uint64_t n)
{
    uint64_t z = hash + (n + 1) * UINT64_C(0x9E3779B97F4A7C15);

    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

/*
 * Maps the top half of a hash to 0 .. range - 1. If d divides the range, then the result for
 * range / d is this result / d, which is what lets sketches of such sizes fold exactly.
 */
PDS_INLINE uint32_t pds_reduce(uint64_t hash, uint32_t range)
{
    return (uint32_t)((hash >> 32) * range >> 32);
}

#endif
