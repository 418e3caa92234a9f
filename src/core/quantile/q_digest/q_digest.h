/*
 * q_digest: quantiles of 64-bit integers with a guaranteed rank error (Shrivastava, Buragohain,
 * Agrawal and Suri, "Medians and beyond", 2004).
 *
 * Each of N values is counted at a node of the binary tree over all integers: at its own leaf, or
 * at an ancestor. No node but a leaf counts more than N / k, and merging keeps that true. Only the
 * 64 ancestors of x leave doubt about the rank of x, and an estimate near the middle of that doubt
 * is off by at most 32 N / k. So k = 32 / epsilon, and a digest has at most 3k nodes.
 *
 *   tree.c      lists of nodes: adding two, and compressing one
 *   state.c     the sum of two trees, or of a tree and the buffer
 *   q_digest.c  the sketch: its buffer, add and merge
 *   format.c    the stored form
 *   ranks.c     the readers
 */
#ifndef PDS_CORE_Q_DIGEST_H
#define PDS_CORE_Q_DIGEST_H

#include "core/quantile/quantile.h"

extern const pds_kind pds_q_digest_kind;

/* The total weight. */
int64_t pds_q_digest_count(const pds_sketch *sketch);

/* The nodes of a digest, indexed for reading. */
typedef struct pds_ranks pds_ranks;

/* NULL for an empty digest. The digest owns the index, which lasts until it is next changed. */
pds_status pds_q_digest_ranks(pds_env *env, pds_sketch *sketch, const pds_ranks **ranks);

/* The weight at or below `value`, to within epsilon of the total. It never decreases. */
int64_t pds_ranks_rank(const pds_ranks *ranks, int64_t value);
/* As percentile_disc, for q from 0 to 1: the least value whose rank reaches q of the total. */
int64_t pds_ranks_quantile(const pds_ranks *ranks, double q);
/* The most by which a rank of this digest can be off. */
int64_t pds_ranks_error(const pds_ranks *ranks);

#endif
