/*
 * A histogram's fixed buckets, as centroids. An edge is a point of a weight that vanishes in any
 * total, and a bucket is a mixed centroid halfway between two points. It reaches exactly to both,
 * so its weight is spread evenly. A point may also have a weight of its own: one just above an edge
 * holds the values that are only known to exceed that edge.
 */
#ifndef PDS_CORE_T_DIGEST_BUCKETS_H
#define PDS_CORE_T_DIGEST_BUCKETS_H

#include "core/quantile/t_digest/centroids.h"

#define PDS_EDGE_WEIGHT 0x1p-1000

PDS_INLINE bool pds_is_edge(const pds_centroid *centroid)
{
    return centroid->weight == PDS_EDGE_WEIGHT && centroid->point;
}

/* Whether a list has only points and buckets. *has_edge tells a histogram from plain points. */
bool pds_are_buckets(const pds_centroids *list, bool *has_edge);

/*
 * Appends up to two centroids: the weight `inside` the bucket from the last point up to `edge`, and
 * the weight `at` that edge. Either may be 0.
 */
void pds_buckets_append(pds_centroids *list, double edge, double inside, double at);

/* The exact sum of two such lists, into an empty one with room for twice their centroids. */
void pds_buckets_overlay(const pds_centroids *a, const pds_centroids *b, pds_centroids *sum);

#endif
