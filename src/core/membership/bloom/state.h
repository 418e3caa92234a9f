/* The state of a filter, for the files of this folder. */
#ifndef PDS_CORE_BLOOM_STATE_H
#define PDS_CORE_BLOOM_STATE_H

#include "core/membership/bloom/blocks.h"
#include "core/membership/bloom/run.h"

/* Below this, collisions of the 64-bit hashes themselves would break the promise. */
#define PDS_BLOOM_MIN_FPP 1e-9
#define PDS_BLOOM_MAX_FPP 0.5
/* Only keeps the arithmetic safe: PDS_BLOOM_MAX_BLOCKS is reached far sooner. */
#define PDS_BLOOM_MAX_CAPACITY 1e15

/* What a table of 1 MB holds. A larger one misses the cache, and slows a large build down. */
#define PDS_BLOOM_MAX_SET ((size_t)3 << 15)

typedef struct pds_bloom_params {
    uint64_t capacity; /* 0 for a self-sizing filter */
    double fpp;
    pds_bloom_shape shape; /* with a capacity */
} pds_bloom_params;

struct pds_bloom {
    pds_sketch base;
    pds_bloom_params params;
    /* With a capacity, the whole hashes of the small form. Without, keys not yet in a run. */
    pds_set keys;

    /* With a capacity, after the small form. */
    uint8_t *bits; /* aligned to a cache line within `allocation` */
    void *allocation;

    /* Without a capacity. No run is empty. */
    pds_run *runs;
    uint64_t *queue; /* takes the place of `keys` in a long build: unsorted, with repeats */
    uint32_t queue_count;
    uint32_t queue_capacity;
    uint32_t run_count;
    uint8_t key_width;   /* of `keys` and `queue` */
    uint8_t clean_up_to; /* no sealed run up to this width has a covered key */
    bool repeats;        /* the last queue had mostly keys that the filter held already */
};

/* Whether a filter's present rate calls for a warning, whose words it then leaves in `env`. */
bool pds_bloom_overfull(pds_env *env, const pds_bloom_params *params, double rate);

#endif
