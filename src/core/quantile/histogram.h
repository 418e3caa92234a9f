/* Buckets of equal width, for any sketch of reals that can tell the weight below a value. */
#ifndef PDS_CORE_HISTOGRAM_H
#define PDS_CORE_HISTOGRAM_H

#include "core/quantile/quantile.h"

/* The values from `lower` up to `upper`. The last finite bucket includes its upper end. */
typedef struct pds_bucket {
    double lower;
    double upper;
    double weight;
    int64_t count; /* the weight, rounded so that the counts add up to the rounded total */
} pds_bucket;

/* A histogram has one more bucket for each of -Infinity, Infinity and NaN that occurs. */
#define PDS_EXTRA_BUCKETS PDS_SPECIAL_VALUES

typedef struct pds_outline {
    double min; /* of the finite values; NaN if there are none */
    double max;
    bool has[PDS_SPECIAL_VALUES];
    double total;
    /* The weight of the values that sort before this one, which may be an infinity or NaN. */
    double (*below)(const void *context, double value);
    const void *context;
} pds_outline;

/*
 * Cuts the range of the finite values into `parts` of equal width, less any that floats cannot
 * tell apart. Returns the number of buckets.
 */
size_t pds_histogram(const pds_outline *outline, size_t parts, pds_bucket *buckets);

#endif
