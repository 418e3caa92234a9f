/* The inside of a q_digest, for the files of this folder. */
#ifndef PDS_CORE_Q_DIGEST_STATE_H
#define PDS_CORE_Q_DIGEST_STATE_H

#include <math.h>

#include "core/quantile/q_digest/q_digest.h"
#include "core/quantile/q_digest/tree.h"

/* The least keeps a digest under a million nodes. */
#define PDS_Q_DIGEST_MIN_EPSILON 0.0001
#define PDS_Q_DIGEST_MAX_EPSILON 0.5

/* A rank is off by at most this many full nodes. */
#define PDS_Q_DIGEST_DOUBT 32

typedef struct pds_q_digest {
    pds_sketch base;
    double epsilon;
    uint64_t k;
    uint64_t total; /* with the buffer, as are the least and the greatest key */
    uint64_t min;
    uint64_t max;
    pds_tree tree;
    pds_buffer buffer;
    pds_ranks *ranks; /* NULL until a reader asks for it */
} pds_q_digest;

/* Keys sort as unsigned numbers. */
PDS_INLINE uint64_t pds_integer_key(int64_t value)
{
    return (uint64_t)value ^ (uint64_t)INT64_MIN;
}

PDS_INLINE int64_t pds_key_integer(uint64_t key)
{
    return (int64_t)(key ^ (uint64_t)INT64_MIN);
}

static inline void pds_q_digest_start(pds_q_digest *digest, double epsilon)
{
    digest->epsilon = epsilon;
    digest->k = (uint64_t)ceil(PDS_Q_DIGEST_DOUBT / epsilon);
    digest->min = UINT64_MAX;
}

/* A copy in `arena` of the tree as it would be with the buffer emptied into it. */
pds_status pds_q_digest_settled(pds_env *env, const pds_q_digest *digest, void *arena,
                                pds_tree *settled);

/* The sum of two trees, in `arena`. */
pds_status pds_q_digest_unite(pds_env *env, void *arena, uint64_t k, const pds_tree *a,
                              const pds_tree *b, pds_tree *sum);
/*
 * Whether a single new key, which the total already counts, just joins a tree of so many nodes as a
 * leaf. Compressing for each would cost most of an update, and gain about one node.
 */
bool pds_q_digest_only_inserts(const pds_q_digest *digest, size_t nodes, uint64_t key);

/* The number of nodes. */
size_t pds_ranks_nodes(const pds_ranks *ranks);

pds_status pds_q_digest_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_q_digest_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);
pds_status pds_q_digest_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                                   pds_writer *out, bool *done);

#endif
