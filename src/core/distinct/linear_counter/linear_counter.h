/*
 * Linear counting (Whang, Vander-Zanden and Taylor, 1990): each hash sets one of m bits, and the
 * count is -m ln V, where V is the share of bits that are still zero. A bitmap merges with one
 * whose size divides its own, at that size. The bytes depend on the set of hashes alone.
 *
 * Parameter: bits.
 */
#ifndef PDS_CORE_LINEAR_COUNTER_H
#define PDS_CORE_LINEAR_COUNTER_H

#include "core/sketch/sketch.h"

extern const pds_kind pds_linear_counter_kind;

/* Fails if every bit is set. */
pds_status pds_linear_counter_estimate(pds_env *env, const pds_sketch *sketch, double *estimate);

/* The relative standard error of `bits` bits at `count` values. */
double pds_linear_counter_error(double bits, double count);

/* The fewest bits that count to `max_count` within `std_error`, and then are 99.3% sure to fit. */
pds_status pds_linear_counter_bits(pds_env *env, double max_count, double std_error, int64_t *bits);

#endif
