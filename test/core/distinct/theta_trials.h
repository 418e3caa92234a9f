/* Repeated trials of theta, for its test and its report. */
#ifndef PDS_TEST_THETA_TRIALS_H
#define PDS_TEST_THETA_TRIALS_H

#include "core/distinct/theta/theta.h"
#include "counter_trials.h"

static inline pds_sketch *theta_of(unsigned precision, uint64_t first, uint64_t count)
{
    pds_sketch *sketch = TEST_NEW(&pds_theta_kind, precision);

    test_add_range(sketch, first, count);
    return sketch;
}

static inline pds_theta_census census_of(pds_sketch *sketch)
{
    pds_theta_census census;

    MUST(pds_theta_take_census(test_env, sketch, &census));
    return census;
}

/* (a & b) - c, where a and b have `size` values each and share `shared`, and c all but `left`. */
typedef struct funnel {
    uint64_t size;
    uint64_t shared;
    uint64_t left;
    tally errors;
    double entries; /* on average */
    double covered; /* the share of trials whose 95% bounds held the count */
} funnel;

static inline void funnel_trials(unsigned precision, unsigned trials, funnel *f)
{
    for (unsigned trial = 0; trial < trials; trial++) {
        uint64_t overlap = first_value(trial) + f->size - f->shared;
        pds_sketch *sets[5] = {theta_of(precision, first_value(trial), f->size),
                               theta_of(precision, overlap, f->size),
                               theta_of(precision, overlap, f->shared - f->left)};

        MUST(pds_theta_intersection(test_env, sets[0], sets[1], &sets[3]));
        MUST(pds_theta_difference(test_env, sets[3], sets[2], &sets[4]));

        pds_theta_census census = census_of(sets[4]);
        pds_bounds bounds = pds_theta_bounds(&census, 0.95);
        int64_t truth = (int64_t)f->left;

        tally_add(&f->errors, (double)bounds.estimate, PDS_MAX(f->left, 1));
        f->entries += (double)census.entries / trials;
        f->covered += (double)(bounds.lower <= truth && truth <= bounds.upper) / trials;
        for (size_t i = 0; i < PDS_LENGTH(sets); i++)
            test_free(sets[i]);
    }
}

#endif
