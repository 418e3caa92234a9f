/*
 * A membership filter: no value that was added is ever missed, and others pass at a chosen rate.
 *
 * With a capacity it is a blocked Bloom filter of a fixed shape (fixed.h). Without one it sizes
 * itself, as layers of sorted hash prefixes (layers.h). Parameters: capacity (0 for none), fpp.
 */
#ifndef PDS_CORE_BLOOM_H
#define PDS_CORE_BLOOM_H

#include "core/sketch/sketch.h"

typedef struct pds_bloom pds_bloom;

extern const pds_kind pds_bloom_kind;

/* Slow on a self-sizing filter in the middle of a long build; never on one that was decoded. */
bool pds_bloom_contains(const pds_bloom *filter, uint64_t hash);
/* The same for many keys, whose waits for memory then overlap. */
void pds_bloom_contains_all(const pds_bloom *filter, const pds_word *keys, size_t count,
                            bool *found);

typedef struct pds_bloom_load {
    int64_t count; /* of distinct values, estimated */
    double fpp;    /* the chance that a value which was never added passes */
} pds_bloom_load;

pds_status pds_bloom_measure(pds_env *env, pds_bloom *filter, pds_bloom_load *load);
/* Whether that load is far past what was asked for. If so, `env` has the words of a warning. */
bool pds_bloom_doubt(pds_env *env, const pds_bloom *filter, pds_bloom_load load);

/* A new filter in env->arena that holds every value which is in both. */
pds_status pds_bloom_intersect(pds_env *env, pds_bloom *a, pds_bloom *b, pds_sketch **both);

/* A stored filter of `size` bytes that is read piece by piece. No read reaches past its end. */
typedef struct pds_bloom_source {
    void (*read)(void *context, size_t offset, size_t size, uint8_t *to);
    void *context;
    size_t size;
} pds_bloom_source;

/* Enough for the longest header. */
#define PDS_BLOOM_HEAD_BYTES 512

typedef struct pds_bloom_stored {
    pds_bloom_source source;
    pds_class value_class;
    size_t body_at;
    uint8_t head[PDS_BLOOM_HEAD_BYTES];
} pds_bloom_stored;

typedef enum pds_bloom_answer {
    PDS_BLOOM_ABSENT,
    PDS_BLOOM_PRESENT,
    PDS_BLOOM_UNDECIDED /* chosen values crowd this spot: decode the filter and ask again */
} pds_bloom_answer;

/*
 * A probe that reads only the header and the few bytes that a hash leads to. It cannot verify the
 * checksum: damage to those bytes may change the answer, but does no other harm.
 */
pds_status pds_bloom_open(pds_env *env, pds_bloom_source source, pds_bloom_stored *stored);
pds_status pds_bloom_probe(pds_env *env, const pds_bloom_stored *stored, uint64_t hash,
                           pds_bloom_answer *answer);

#endif
