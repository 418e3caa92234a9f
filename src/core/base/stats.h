/* What the estimators share: from a real estimate and its standard error to whole numbers. */
#ifndef PDS_CORE_STATS_H
#define PDS_CORE_STATS_H

#include "core/base/env.h"

typedef struct pds_bounds {
    int64_t estimate;
    int64_t lower;
    int64_t upper;
} pds_bounds;

/* The nearest count, held between 0 and INT64_MAX. */
int64_t pds_round_count(double estimate);

/* The z with P(|Z| <= z) = confidence. */
double pds_normal_score(double confidence);

/*
 * A two-sided interval around `estimate`, symmetric in its logarithm and never below `at_least`.
 * `count` is the estimate as the sketch reports it, and always lies within.
 */
pds_bounds pds_bounds_around(int64_t count, double estimate, double relative_error,
                             double confidence, int64_t at_least);

#endif
