/* What the test and the report of bloom share. */
#ifndef PDS_TEST_MEMBERSHIP_H
#define PDS_TEST_MEMBERSHIP_H

#include "core/membership/bloom/bloom.h"
#include "harness.h"

/* No test adds an integer from here on. */
#define ABSENT ((uint64_t)1 << 40)

double textbook_bits(double fpp);
/* The share of other e-mail addresses that pass a filter which is full of such addresses. */
double rate_on_text(uint64_t capacity, double fpp, uint64_t probes);

/* A filter of `count` integers from `first` on. */
pds_sketch *filled(double capacity, double fpp, uint64_t first, uint64_t count);
pds_sketch *self_sizing(double fpp);
/* Adds `count` integers from `first` on, and gives the filter as it comes back from store. */
pds_sketch *stored_with(pds_sketch *filter, uint64_t first, uint64_t count);

/* How many of `count` integers from `first` on pass. */
uint64_t passing(const pds_sketch *filter, uint64_t first, uint64_t count);
pds_bloom_load load_of(pds_sketch *filter);

/* Self-sizing filters of 1%: one stored with 1,000 values, then after each doubling to 1,024,000;
 */
pds_sketch *grown_thousandfold(void);
/* and the union of 365, each with `daily` values that start `step` after those of the last. */
pds_sketch *year_of(uint64_t daily, uint64_t step);

#endif
