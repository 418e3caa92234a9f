/*
 * dd_sketch: quantiles of floats with a guaranteed relative error (Masson, Rim and Lee, "DDSketch",
 * 2019), on the base-2 buckets of OpenTelemetry's exponential histograms.
 *
 * At a scale s, each doubling of a value's magnitude is cut into 2^s buckets of equal ratio, which
 * count their values exactly. Two neighbours make one bucket of the next lower scale. So the sketch
 * is a function of the values alone: it has the highest scale, up to the one asked for, at which
 * they fill at most PDS_DD_MAX_BUCKETS. Values are ordered as in SQL, and the three that are not
 * finite are counted beside the buckets.
 *
 *   index.c      the bucket of a value, and the values of a bucket
 *   state.c      lists of buckets, and the sketch's sum of them
 *   dd_sketch.c  add, merge and subtract
 *   sliding.c    a window's moving frame, of values or of sketches
 *   format.c     the stored form
 *   ranks.c      the readers
 */
#ifndef PDS_CORE_DD_SKETCH_H
#define PDS_CORE_DD_SKETCH_H

#include "core/quantile/histogram.h"

/* At the default error, all of 77 orders of magnitude. */
#define PDS_DD_MAX_BUCKETS 16384

/* Weights are reals, but must be whole. */
extern const pds_kind pds_dd_sketch_kind;
/*
 * Has `remove`, for the oldest values first, and cannot merge. It writes the bytes that the other
 * kind would for the values that are left, and takes memory for each of them.
 */
extern const pds_kind pds_dd_sketch_sliding_kind;

/* The union of sketches that enter and leave in the same order. It lasts as long as its arena. */
typedef struct pds_dd_frame pds_dd_frame;

/* NULL without memory. */
pds_dd_frame *pds_dd_frame_new(pds_env *env, void *arena);
/* Takes a sketch both decoded and stored. */
pds_status pds_dd_frame_enter(pds_env *env, void *arena, pds_dd_frame *frame,
                              const pds_sketch *part, const uint8_t *data, size_t size);
/* Unless it is *done, the frame is spoilt, and the rest must enter a new one. */
pds_status pds_dd_frame_leave(pds_env *env, pds_dd_frame *frame, const pds_sketch *part,
                              bool *done);
/* NULL if nothing has entered. */
pds_sketch *pds_dd_frame_union(const pds_dd_frame *frame);

/* Takes the values of b out of a. It is an error if b has more in any bucket. */
pds_status pds_dd_sketch_subtract(pds_env *env, pds_sketch *a, const pds_sketch *b);

/* The total weight. */
int64_t pds_dd_sketch_count(const pds_sketch *sketch);

/* The buckets of a sketch, indexed for reading. */
typedef struct pds_dd_ranks pds_dd_ranks;

/* NULL for an empty sketch. The sketch owns the index, which lasts until it is next changed. */
pds_status pds_dd_sketch_ranks(pds_env *env, pds_sketch *sketch, const pds_dd_ranks **ranks);

/* As percentile_disc, for q from 0 to 1, to within the error. It never decreases as q grows. */
double pds_dd_quantile(const pds_dd_ranks *ranks, double q);
/* The share of the weight at or below `value`, and in the rest of its bucket. */
double pds_dd_cdf(const pds_dd_ranks *ranks, double value);
/* Off by at most the error times the mean magnitude. */
double pds_dd_mean(const pds_dd_ranks *ranks);
/* Whether this very value is known to have occurred. */
bool pds_dd_holds(const pds_dd_ranks *ranks, double value);
/* See pds_histogram. */
size_t pds_dd_histogram(const pds_dd_ranks *ranks, size_t parts, pds_bucket *buckets);

#endif
