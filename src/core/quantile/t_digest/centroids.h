/*
 * Lists of centroids. Means are finite and strictly increasing, weights are positive, and the
 * first and the last centroid are points: the minimum and the maximum.
 */
#ifndef PDS_CORE_T_DIGEST_CENTROIDS_H
#define PDS_CORE_T_DIGEST_CENTROIDS_H

#include "core/base/env.h"

typedef struct pds_centroid {
    double mean;
    double weight;
    bool point; /* all its values are equal; otherwise it is "mixed" */
} pds_centroid;

typedef struct pds_centroids {
    pds_centroid *at;
    size_t count;
    double weight;
    /* What to add to the mean of the centroids to undo the rounding of their stored means. */
    double correction;
} pds_centroids;

/* An empty list with room for `capacity` centroids. The caller frees list->at. */
pds_status pds_centroids_new(pds_env *env, void *arena, size_t capacity, pds_centroids *list);

/* The weighted mean of count > 0 centroids. It does not overflow. */
double pds_centroids_mean(const pds_centroid *at, size_t count);

/* How far the values of a mixed centroid are taken to reach on either side of its mean. */
typedef struct pds_reach {
    double below;
    double above;
} pds_reach;

/* For a mixed centroid within its list. `unit` is 1 where weights count values, and 0 for shares.
 */
pds_reach pds_centroid_reach(const pds_centroid *centroid, double unit);

/* The most centroids that combining turns one into. A point stays one. */
#define PDS_PIECES 4

/*
 * Fills `sum` with the weight of both a and b, of which neither is empty. Points alone are combined
 * exactly. `spare` has as much room as `sum`, and is not touched if b has only points.
 */
void pds_centroids_combine(const pds_centroids *a, const pds_centroids *b, double compression,
                           pds_centroid *spare, pds_centroids *sum);

/*
 * Cuts each mixed centroid into pieces as light as compression would leave them, spread evenly
 * between its two neighbours. `out` has room for `capacity` centroids, at least those of `in`.
 */
void pds_centroids_spread(const pds_centroids *in, double compression, size_t capacity,
                          pds_centroids *out);

/*
 * Joins neighbours, so that about `compression` centroids are left in `out`, which has room for all
 * of `in`. A caller that needs fewer tries again with the next `attempt`, counted from 0; the
 * attempts end in three centroids.
 */
void pds_centroids_compress(const pds_centroids *in, double compression, unsigned attempt,
                            pds_centroids *out);

#endif
