/*
 * Count-Min (Cormode and Muthukrishnan, 2005): how often each value occurred.
 *
 * With width e / epsilon and depth ln(1 / delta), a count is never too low, and is too high by
 * more than epsilon times the total with probability at most delta.
 */
#ifndef PDS_CORE_CMS_H
#define PDS_CORE_CMS_H

#include "core/sketch/sketch.h"

/* Parameters: epsilon, delta. */
extern const pds_kind pds_cms_kind;

typedef enum pds_cms_estimator {
    PDS_CMS_MIN,
    /* Count-mean-min (Deng and Rafiei, 2007) takes off the expected noise, and can be too low. */
    PDS_CMS_MEAN_MIN
} pds_cms_estimator;

extern const pds_param pds_cms_estimator_param;

pds_status pds_cms_count(pds_env *env, pds_sketch *sketch, uint64_t hash,
                         pds_cms_estimator estimator, int64_t *count);
/* Epsilon times the total, rounded up; and one more where counts are rounded up. */
int64_t pds_cms_error(const pds_sketch *sketch);
/* The sum over all values of their count in a times their count in b; never too low. */
pds_status pds_cms_inner_product(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                                 int64_t *product);
/* No count exceeds this, though one may exceed the rounded total of a scaled sketch. */
int64_t pds_cms_total_above(const pds_sketch *sketch);
/* Multiplies every count by a factor. The promise then holds for the scaled counts. */
pds_status pds_cms_scale(pds_env *env, pds_sketch *sketch, double factor);

/* These two also serve cms_range. */
int64_t pds_cms_total(const pds_sketch *sketch);
/* Takes the values of another sketch out of `sketch`, all or nothing. */
pds_status pds_cms_subtract(pds_env *env, pds_sketch *sketch, const pds_sketch *other);

#endif
