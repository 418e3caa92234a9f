/* HyperLogLog++: bias at every count, the published constants, and exact folding. */
#include <inttypes.h>

#include "counter_trials.h"

static pds_sketch *sketch_of(unsigned precision, pds_hash_family family, uint64_t first,
                             uint64_t count)
{
    pds_sketch *sketch = TEST_NEW(&pds_hllpp_kind, precision, family);

    test_add_range(sketch, first, count);
    return sketch;
}

/* The trials are enough to put 0.5% at least four deviations of their mean away from zero. */
static void unbiased(unsigned precision, unsigned trials)
{
    static const double loads[] = {0.0625, 0.125, 0.1875, 0.25, 0.5, 0.75, 1, 1.5,
                                   2,      2.5,   3,      4,    5,   8,    20};
    double m = 1 << precision;
    hllpp_point points[PDS_LENGTH(loads)] = {{0}};
    double bias = 0;
    double error = 0;
    double lowest = 1;
    double highest = 0;

    for (size_t i = 0; i < PDS_LENGTH(loads); i++)
        points[i].count = (uint64_t)(loads[i] * m);
    hllpp_trials(precision, trials, points, PDS_LENGTH(points));
    for (size_t i = 0; i < PDS_LENGTH(points); i++) {
        bias = fmax(bias, fabs(tally_bias(&points[i].errors[PDS_HLLPP_ERTL])));
        error = fmax(error, tally_rms(&points[i].errors[PDS_HLLPP_ERTL]) * sqrt(m));
        /* Whole numbers make the bounds of a few hundred values wider than they need be. */
        if (points[i].count > 500) {
            lowest = fmin(lowest, points[i].covered);
            highest = fmax(highest, points[i].covered);
        }
    }
    check(bias < 0.005, "precision %u: the bias is at most %.2f%% up to 20 m", precision,
          100 * bias);
    check(error < 1.04 * (1 + 1 / m + 4 / sqrt(2 * trials)),
          "precision %u: the error is at most %.2f / sqrt(m)", precision, error);
    if (precision == 10) {
        check(fmax(highest - 0.95, 0.95 - lowest) < 0.005 + 4 * sqrt(0.95 * 0.05 / trials),
              "95%% bounds hold %.1f%% to %.1f%% of the time", 100 * lowest, 100 * highest);
        bias = tally_bias(&points[9].errors[PDS_HLLPP_HYPERLOGLOG]);
        check(bias > 0.01, "the original HyperLogLog is %.1f%% high at 2.5 m", 100 * bias);
    }
}

static void published_constants(void)
{
    static const double published[ESTIMATORS] = {1.04, 1.30, 1.05, 1.04};
    hllpp_point points[PHASES];
    double range[2];

    hllpp_doubling(8, 10000, points);
    for (int estimator = 0; estimator < ESTIMATORS; estimator++) {
        tally errors = over_phases(points, estimator);
        const char *name = pds_hllpp_estimator_param.choices[estimator];
        double constant = 16 * tally_rms(&errors);

        check(fabs(tally_bias(&errors)) < 4 * tally_rms(&errors) / sqrt(errors.trials),
              "%s: bias %.2f%%", name, 100 * tally_bias(&errors));
        if (estimator != PDS_HLLPP_SUPERLOGLOG) {
            check(tally_matches(&errors, published[estimator] / 16),
                  "%s: %.3f / sqrt(m), published as %.2f", name, constant, published[estimator]);
            continue;
        }
        phase_range(points, estimator, range);
        check(16 * range[0] < published[estimator] && 16 * range[1] < published[PDS_HLLPP_LOGLOG],
              "%s: %.3f / sqrt(m) on average, %.3f to %.3f by count: below the published %.2f at "
              "best, and always below LogLog",
              name, constant, 16 * range[0], 16 * range[1], published[estimator]);
    }
}

static void small_counts(void)
{
    pds_sketch *sketch = TEST_NEW(&pds_hllpp_kind, 14);
    bool zero = true;
    bool exact = true;

    for (int estimator = 0; estimator < ESTIMATORS; estimator++)
        zero &= read_hllpp(sketch, estimator).estimate == 0;
    check(zero, "every estimator counts nothing as 0");
    for (int64_t n = 1; n <= 1000; n++) {
        test_add_range(sketch, (uint64_t)n, 1);
        exact &= pds_round_count(read_hllpp(sketch, PDS_HLLPP_ERTL).estimate) == n;
        if (n == 5)
            check(test_heap.bytes <= 192, "five values take %zu bytes", test_heap.bytes);
    }
    check(exact, "the sparse form counts 1 to 1,000 exactly");
    test_add_range(sketch, 0, 1000000);
    check(test_stored_size(sketch) < 16384 * 3.5 / 8, "16,384 registers are stored in %zu bytes",
          test_stored_size(sketch));
    test_free(sketch);
}

/* Counts on both sides of every change of form, at each of the precisions. */
static void merging(pds_hash_family family)
{
    static const uint64_t counts[] = {1, 2, 3, 32, 33, 200, 512, 513, 600, 40000};
    static const unsigned precisions[] = {4, 8, 12};
    bool merged = true;
    bool folded = true;

    for (size_t i = 0; i < 900; i++) {
        uint64_t first = counts[i % 10];
        uint64_t second = counts[i / 10 % 10];
        unsigned first_precision = precisions[i / 100 % 3];
        unsigned second_precision = precisions[i / 300];
        uint64_t all = PDS_MAX(first, first / 2 + second);
        unsigned precision = PDS_MIN(first_precision, second_precision);
        pds_sketch *a = sketch_of(first_precision, family, 0, first);
        pds_sketch *b = sketch_of(second_precision, family, first / 2, second);
        pds_sketch *fine = sketch_of(13, family, 0, all);
        pds_sketch *whole = sketch_of(precision, family, 0, all);

        MUST(test_merge(&a, b));
        merged &= test_same_bytes(a, whole);
        MUST(pds_hllpp_fold(test_env, fine, precision));
        folded &= test_same_bytes(fine, whole);
        test_free(a);
        test_free(b);
        test_free(fine);
        test_free(whole);
    }
    check(merged, "family %d: a merge equals one build at the lower precision", family);
    check(folded, "family %d: so does a fold", family);
}

/* Random hashes never reach the high ranks, so these are made: a low index and one bit, or none. */
static void every_rank(unsigned precision)
{
    bool same = true;

    for (unsigned bit = 4; bit <= 64; bit++) {
        pds_word key = {.hash = 5 | (bit < 64 ? (uint64_t)1 << bit : 0)};
        pds_batch batch = {.count = 1, .keys = &key};
        pds_sketch *alone = TEST_NEW(&pds_hllpp_kind, 20);
        pds_sketch *direct = sketch_of(precision, PDS_HASHED_BY_PDS, 0, 1 << (precision - 1));
        pds_sketch *merged = test_copy(direct);

        MUST(alone->kind->add(test_env, alone, &batch));
        MUST(direct->kind->add(test_env, direct, &batch));
        MUST(test_merge(&merged, alone));

        pds_sketch *copy = test_copy(merged);

        same &= test_same_bytes(copy, direct);
        test_free(alone);
        test_free(direct);
        test_free(merged);
        test_free(copy);
    }
    check(same, "precision %u: the sparse and packed forms keep every rank", precision);
}

static void refusals(void)
{
    pds_sketch *ours = sketch_of(10, PDS_HASHED_BY_PDS, 0, 10);
    pds_sketch *theirs = sketch_of(10, PDS_HASHED_BY_REDIS, 0, 10);

    check(test_merge(&ours, theirs) == PDS_ERR_SHAPE &&
              strstr(test_env->message, "'pds' and 'redis'") != NULL,
          "a merge across families names both");
    check(pds_hllpp_fold(test_env, ours, 11) == PDS_ERR_SHAPE && pds_hllpp_precision(ours) == 10,
          "a fold cannot raise the precision");
    test_free(ours);
    test_free(theirs);
}

int main(void)
{
    unbiased(4, 50000);
    unbiased(7, 6000);
    unbiased(10, 2000);
    unbiased(14, 100);
    published_constants();
    small_counts();
    for (int family = PDS_HASHED_BY_PDS; family <= PDS_HASHED_BY_REDIS; family++)
        merging(family);
    every_rank(4);
    every_rank(16);
    refusals();
    return test_finish();
}
