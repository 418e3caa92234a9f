/* Repeated trials of hllpp and linear_counter, for their tests and their reports. */
#ifndef PDS_TEST_COUNTER_TRIALS_H
#define PDS_TEST_COUNTER_TRIALS_H

#include <math.h>

#include "core/distinct/hllpp/hllpp.h"
#include "core/distinct/linear_counter/linear_counter.h"
#include "harness.h"

#define ESTIMATORS 4

/* Relative errors. */
typedef struct tally {
    double trials;
    double sum;
    double squares;
} tally;

static inline void tally_add(tally *errors, double estimate, uint64_t truth)
{
    double error = estimate / (double)truth - 1;

    errors->trials++;
    errors->sum += error;
    errors->squares += error * error;
}

static inline double tally_bias(const tally *errors)
{
    return errors->sum / errors->trials;
}

static inline double tally_rms(const tally *errors)
{
    return sqrt(errors->squares / errors->trials);
}

/* Whether an RMS error is within four of its own deviations, 1 / sqrt(2 trials), of a theory's. */
static inline bool tally_matches(const tally *errors, double std_error)
{
    return fabs(tally_rms(errors) / std_error - 1) < 4 / sqrt(2 * errors->trials);
}

/* Each trial has values of its own. */
static inline uint64_t first_value(unsigned trial)
{
    return (uint64_t)trial << 40;
}

static inline pds_hllpp_reading read_hllpp(const pds_sketch *sketch, pds_hllpp_estimator estimator)
{
    pds_hllpp_reading reading;

    MUST(pds_hllpp_read(test_env, sketch, estimator, &reading));
    return reading;
}

typedef struct hllpp_point {
    uint64_t count;
    tally errors[ESTIMATORS];
    double covered; /* the share of trials whose 95% bounds held the count */
} hllpp_point;

/* Grows one sketch for each trial through the rising counts of `points`. */
static inline void hllpp_trials(unsigned precision, unsigned trials, hllpp_point *points,
                                size_t point_count)
{
    for (unsigned trial = 0; trial < trials; trial++) {
        pds_sketch *sketch = TEST_NEW(&pds_hllpp_kind, precision);
        uint64_t added = 0;

        for (hllpp_point *at = points; at < points + point_count; added = at++->count) {
            test_add_range(sketch, first_value(trial) + added, at->count - added);
            for (int estimator = 0; estimator < ESTIMATORS; estimator++) {
                pds_hllpp_reading reading = read_hllpp(sketch, estimator);

                tally_add(&at->errors[estimator], reading.estimate, at->count);
                if (estimator == PDS_HLLPP_ERTL) {
                    pds_bounds bounds = pds_hllpp_bounds(&reading, 0.95);
                    int64_t truth = (int64_t)at->count;

                    at->covered +=
                        (double)(bounds.lower <= truth && truth <= bounds.upper) / trials;
                }
            }
        }
        test_free(sketch);
    }
}

#define PHASES 8

/* SuperLogLog's error swings with log2 of the count, so these counts span one doubling. */
static inline void hllpp_doubling(unsigned precision, unsigned trials, hllpp_point points[PHASES])
{
    for (int i = 0; i < PHASES; i++)
        points[i] = (hllpp_point){.count = (uint64_t)exp2(precision + 5 + (double)i / PHASES)};
    hllpp_trials(precision, trials, points, PHASES);
}

/* The phases of a trial are not independent, so together they count as one trial. */
static inline tally over_phases(const hllpp_point points[PHASES], int estimator)
{
    tally all = {.trials = points[0].errors[estimator].trials};

    for (int i = 0; i < PHASES; i++) {
        all.sum += points[i].errors[estimator].sum / PHASES;
        all.squares += points[i].errors[estimator].squares / PHASES;
    }
    return all;
}

/* The lowest and the highest RMS error among the phases. */
static inline void phase_range(const hllpp_point points[PHASES], int estimator, double range[2])
{
    range[0] = INFINITY;
    range[1] = 0;
    for (int i = 0; i < PHASES; i++) {
        range[0] = fmin(range[0], tally_rms(&points[i].errors[estimator]));
        range[1] = fmax(range[1], tally_rms(&points[i].errors[estimator]));
    }
}

static inline tally linear_counter_trials(double bits, uint64_t count, unsigned trials)
{
    tally errors = {0};

    for (unsigned trial = 0; trial < trials; trial++) {
        pds_sketch *sketch = TEST_NEW(&pds_linear_counter_kind, bits);
        double estimate = 0;

        test_add_range(sketch, first_value(trial), count);
        MUST(pds_linear_counter_estimate(test_env, sketch, &estimate));
        tally_add(&errors, estimate, count);
        test_free(sketch);
    }
    return errors;
}

#endif
