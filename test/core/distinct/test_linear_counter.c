/* Linear counting: the paper's figures, folding, and a full bitmap. */
#include <inttypes.h>

#include "counter_trials.h"

static pds_sketch *counter_of(double bits, uint64_t first, uint64_t count)
{
    pds_sketch *sketch = TEST_NEW(&pds_linear_counter_kind, bits);

    test_add_range(sketch, first, count);
    return sketch;
}

static void published_errors(void)
{
    static const double percent[] = {0.2680, 0.4228, 0.7548, 1.4905};

    for (unsigned i = 0; i < PDS_LENGTH(percent); i++) {
        unsigned load = 2 * i + 1;
        double formula = pds_linear_counter_error(1e5, load * 1e5);
        tally errors = linear_counter_trials(1e5, load * 100000, 300);

        check(fabs(100 * formula - percent[i]) < 0.0001, "load %u: the formula gives %.4f%%", load,
              100 * formula);
        check(tally_matches(&errors, percent[i] / 100), "load %u: the measured error is %.3f%%",
              load, 100 * tally_rms(&errors));
        check(fabs(tally_bias(&errors)) < 4 * formula / sqrt(errors.trials), "load %u: no bias",
              load);
    }
}

static bool paper_accepts(double bits, double count, double error)
{
    double t = count / bits;

    return bits > fmax(5, 1 / (error * t * error * t)) * (exp(t) - t - 1);
}

static void sizing(void)
{
    static const double errors[] = {0.001, 0.01, 0.1};
    bool least = true;
    int64_t bits = 0;

    MUST(pds_linear_counter_bits(test_env, 1e9, 0.01, &bits));
    check(llround((double)bits / 1e5) == 706, "10^9 values at 1%% need %" PRId64 " bits", bits);
    for (int digits = 3; digits <= 9; digits++) {
        for (size_t i = 0; i < PDS_LENGTH(errors); i++) {
            double count = pow(10, digits);

            MUST(pds_linear_counter_bits(test_env, count, errors[i], &bits));
            least &= paper_accepts((double)bits, count, errors[i]) &&
                     !paper_accepts((double)bits - 1, count, errors[i]);
        }
    }
    check(least, "every size is the least that meets the paper's condition");

    MUST(pds_linear_counter_bits(test_env, 1e5, 0.01, &bits));

    tally measured = linear_counter_trials((double)bits, 100000, 500);

    check(tally_matches(&measured, 0.01), "a bitmap sized for 1%% gives %.2f%%",
          100 * tally_rms(&measured));
    check(pds_linear_counter_bits(test_env, 1e12, 0.01, &bits) == PDS_ERR_LIMIT,
          "a size beyond the limit is refused");
}

/* Positions, a listed bitmap and a raw one, on either side of a merge. */
static void folding(void)
{
    static const uint64_t counts[] = {1, 20, 100, 400, 30000};
    static const double sizes[] = {10001, 30003};
    bool same = true;

    for (size_t i = 0; i < 100; i++) {
        uint64_t first = counts[i % 5];
        uint64_t second = counts[i / 5 % 5];
        double first_bits = sizes[i / 25 % 2];
        double second_bits = sizes[i / 50];
        pds_sketch *a = counter_of(first_bits, 0, first);
        pds_sketch *b = counter_of(second_bits, first / 2, second);
        pds_sketch *whole =
            counter_of(fmin(first_bits, second_bits), 0, PDS_MAX(first, first / 2 + second));

        MUST(test_merge(&a, b));
        same &= test_same_bytes(a, whole);
        test_free(a);
        test_free(b);
        test_free(whole);
    }
    check(same, "a merge equals one build at the smaller size, in every form");

    pds_sketch *a = counter_of(1000, 0, 10);
    pds_sketch *b = counter_of(1500, 0, 10);

    check(test_merge(&a, b) == PDS_ERR_SHAPE && strstr(test_env->message, "1000 and 1500") != NULL,
          "sizes that do not divide are refused, and named");
    test_free(a);
    test_free(b);
}

static void extremes(void)
{
    pds_sketch *full = counter_of(100, 0, 10000);
    double estimate = 0;

    check(pds_linear_counter_estimate(test_env, full, &estimate) == PDS_ERR_RANGE &&
              strstr(test_env->hint, "linear_counter_bits") != NULL,
          "a full bitmap says how to size it");
    test_free(full);

    pds_sketch *huge = counter_of(0x1p31, 0, 5);

    check(test_heap.bytes <= 192 && test_stored_size(huge) <= 48,
          "five values in the largest bitmap take %zu bytes, and %zu stored", test_heap.bytes,
          test_stored_size(huge));
    MUST(pds_linear_counter_estimate(test_env, huge, &estimate));
    check(llround(estimate) == 5, "and count as five");
    test_free(huge);

    tally errors = linear_counter_trials(5e6, 1000000, 1);

    check(tally_rms(&errors) < 4 * pds_linear_counter_error(5e6, 1e6),
          "a bitmap large enough to be prefetched counts within its error");
}

int main(void)
{
    published_errors();
    sizing();
    folding();
    extremes();
    return test_finish();
}
