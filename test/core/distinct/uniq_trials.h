/* Seeded trials of uniq, for its tests and its accuracy report. */
#ifndef PDS_TEST_UNIQ_TRIALS_H
#define PDS_TEST_UNIQ_TRIALS_H

#include "harness.h"

int64_t uniq_count(const pds_sketch *sketch);

typedef struct uniq_summary {
    double bias; /* these two are relative */
    double rms;
    double coverage; /* of the 95% bounds */
} uniq_summary;

/* One summary for each of some increasing counts. */
void uniq_trials(int precision, const uint64_t *counts, size_t size, int trials,
                 uniq_summary *found);

/* Relative RMS errors of an intersection at the default precision. */
typedef struct uniq_overlap_summary {
    double joint;
    double subtracted; /* by inclusion and exclusion */
} uniq_overlap_summary;

uniq_overlap_summary uniq_overlap_trials(uint64_t in_a, uint64_t in_b, uint64_t shared, int trials);

typedef struct uniq_pair {
    uint64_t in_a;
    uint64_t in_b;
    uint64_t shared;
    int precision;
    int finer_a; /* by how much a's precision is higher */
} uniq_pair;

/* By pds_overlap_part: how often the bounds hold, and their mean width. */
typedef struct uniq_bounds_summary {
    double coverage[2];
    double width[2];
} uniq_bounds_summary;

uniq_bounds_summary uniq_bounds_trials(uniq_pair pair, double confidence, int trials);

#endif
