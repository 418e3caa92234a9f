/* Where the parts of a run lie, for the files that write, read and probe one. */
#ifndef PDS_CORE_BLOOM_LAYOUT_H
#define PDS_CORE_BLOOM_LAYOUT_H

#include "core/membership/bloom/run.h"

/* A probe then scans two or three words, and the directory costs about a quarter bit a key. */
#define GROUP_BUCKETS 128
#define ENTRY_BYTES ((size_t)4)
/* The most bits that one unaligned load is sure to hold. */
#define WINDOW 56

typedef struct layout {
    unsigned low_bits;
    uint64_t buckets;
    size_t unary_at; /* in bytes, as are the next two */
    size_t low_at;
    size_t size;
} layout;

PDS_INLINE layout layout_of(uint64_t count, unsigned width)
{
    unsigned high_bits = PDS_MIN(width, pds_log2((count + count / 2) | 2));
    layout parts = {.low_bits = width - high_bits, .buckets = (uint64_t)1 << high_bits};

    parts.unary_at = (parts.buckets - 1) / GROUP_BUCKETS * ENTRY_BYTES;
    parts.low_at = parts.unary_at + (count + parts.buckets + 7) / 8;
    parts.size = parts.low_at + (count * parts.low_bits + 7) / 8;
    return parts;
}

PDS_INLINE uint32_t load_entry(const uint8_t *at)
{
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

/* How many prefixes come before a group. */
PDS_INLINE uint64_t before_group(const uint8_t *directory, uint64_t group)
{
    return group > 0 ? load_entry(directory + (group - 1) * ENTRY_BYTES) : 0;
}

static inline pds_status damaged(pds_env *env)
{
    return pds_corrupt(env, PDS_TAG_BLOOM, "A list of its hashes is out of order or malformed.");
}

#endif
