/*
 * t_digest: quantiles of floats (Dunning and Ertl, "Computing extremely accurate quantiles using
 * t-digests", 2019).
 *
 * The values are summed up in centroids, each a mean and a weight, which are light near both ends
 * of the distribution and heavy in its middle. The error is small in practice, but has no bound.
 * Values are ordered as in SQL: -Infinity, the finite ones, Infinity, NaN. The three that are not
 * finite are counted exactly, beside the centroids.
 *
 *   centroids.c  lists of centroids: combining two, and compressing one
 *   buckets.c    the lists that stand for histograms
 *   state.c      the sum of two lists, or of a list and the buffer
 *   t_digest.c   the sketch: its buffer, add and merge
 *   format.c     the stored form
 *   curve.c      the readers
 */
#ifndef PDS_CORE_T_DIGEST_H
#define PDS_CORE_T_DIGEST_H

#include "core/quantile/histogram.h"

extern const pds_kind pds_t_digest_kind;

/* The distribution that a digest stands for. */
typedef struct pds_curve pds_curve;

/* NULL for an empty digest. The digest owns the curve, which lasts until it is next changed. */
pds_status pds_t_digest_curve(pds_env *env, pds_sketch *sketch, const pds_curve **curve);

/* The total weight. */
double pds_curve_weight(const pds_curve *curve);
/* As percentile_cont, for q from 0 to 1. It never decreases as q grows. */
double pds_curve_quantile(const pds_curve *curve, double q);
/* The share of the weight at or below `value`. */
double pds_curve_cdf(const pds_curve *curve, double value);
/* The mean of the values between two quantiles, low < high. From 0 to 1 it is not an estimate. */
double pds_curve_mean(const pds_curve *curve, double low, double high);
/* Whether this very value is known to have occurred. */
bool pds_curve_holds(const pds_curve *curve, double value);
/* See pds_histogram. */
size_t pds_curve_histogram(const pds_curve *curve, size_t parts, pds_bucket *buckets);

#endif
