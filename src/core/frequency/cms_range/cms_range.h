/*
 * Count-Min over dyadic ranges (Cormode and Muthukrishnan, 2005): range counts and quantiles of
 * integers that can also be taken out again.
 *
 * Values run from 0 to 2^bits - 1; with 64 bits, over all of int64_t. A range count is never too
 * low, and is too high by more than epsilon times the total with probability at most delta.
 */
#ifndef PDS_CORE_CMS_RANGE_H
#define PDS_CORE_CMS_RANGE_H

#include "core/frequency/cms/cms.h"

/* Parameters: bits, epsilon, delta. */
extern const pds_kind pds_cms_range_kind;

/* How many values lie from `low` to `high`, both included. Either may be outside the bits. */
pds_status pds_cms_range_count(pds_env *env, pds_sketch *sketch, int64_t low, int64_t high,
                               int64_t *count);
/* The least value whose rank reaches the share q, from 0 to 1, of a sketch that is not empty. */
pds_status pds_cms_range_quantile(pds_env *env, pds_sketch *sketch, double q, int64_t *value);

#endif
