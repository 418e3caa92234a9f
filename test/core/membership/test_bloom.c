/* A filter with a capacity: its rate against theory, its size, its two forms, and folding. */
#include <math.h>

#include "core/membership/bloom/fixed.h"
#include "membership.h"

/*
 * The mean rate with a Poisson load of each block. A probe names d distinct bits; by inclusion and
 * exclusion, all are set unless some j of them were missed by every visit.
 */
static double mean_rate(pds_bloom_shape shape, double count)
{
    double load = count * shape.visits / shape.blocks;
    double distinct[PDS_BLOOM_MAX_BITS + 1] = {1};
    double rate = 0;

    for (int i = 0; i < shape.bits; i++) {
        for (int d = shape.bits; d >= 0; d--)
            distinct[d] = (distinct[d] * d + (d > 0 ? distinct[d - 1] * (513 - d) : 0)) / 512;
    }
    for (int d = 1; d <= shape.bits; d++) {
        double ways = 1;

        for (int j = 0; j <= d; j++) {
            rate += distinct[d] * ways * exp(-load * (1 - pow(1 - j / 512.0, shape.bits)));
            ways *= -(d - j) / (j + 1.0);
        }
    }
    return pow(rate, shape.visits);
}

static void test_sizing(void)
{
    pds_bloom_shape shape;
    double worst = 0;

    for (int step = 0; step <= 2000; step++) {
        double fpp = 0.5 * pow(2e-9, step / 2000.0);

        MUST(pds_bloom_shape_for(test_env, 1e6, fpp, &shape));
        worst = fmax(worst, mean_rate(shape, 1.03e6) / fpp);
    }
    check(worst <= 1, "every rate holds by the formula at 3%% over capacity (%.4f)", worst);
    check(fabs(textbook_bits(0.01) - 9.6) < 0.05, "the textbook takes 9.6 bits a value at 1%%");

    worst = 0;
    for (uint64_t capacity = 1; capacity < 200000000; capacity += 1 + capacity / 50) {
        for (int digits = 2; digits <= 3; digits++) {
            double fpp = pow(10, -digits);

            MUST(pds_bloom_shape_for(test_env, (double)capacity, fpp, &shape));
            worst = fmax(worst, (shape.blocks - 1) * 512.0 / (double)capacity / textbook_bits(fpp));
        }
    }
    check(worst <= 1.15, "any capacity takes one block and %.3f x the textbook bits", worst);

    pds_sketch *huge = NULL;

    check(pds_create(test_env, &pds_bloom_kind, (double[]){4e8, 0.01}, 2, &huge) == PDS_ERR_LIMIT,
          "too large a capacity is refused: %s", test_env->hint);
}

static void test_rate(double fpp)
{
    const uint64_t capacity = 200000;
    uint64_t probes = (uint64_t)fmin(fmax(4000 / fpp, 1e6), 5e7);
    pds_sketch *filter = filled((double)capacity, fpp, 0, capacity);
    pds_bloom_load load = load_of(filter);
    double passed = (double)passing(filter, ABSENT, probes);
    double expected = load.fpp * (double)probes;
    double theory = mean_rate(((pds_bloom *)filter)->params.shape, (double)capacity);

    check(passing(filter, 0, capacity) == capacity, "fpp %g: no value is missed", fpp);
    check(passed <= fpp * (double)probes && load.fpp <= fpp, "fpp %g: measured %.3g", fpp,
          passed / (double)probes);
    check(fabs(passed - expected) < 4 * sqrt(expected) && fabs(load.fpp / theory - 1) < 0.06,
          "fpp %g: the fill gives %.3g, and the formula %.3g", fpp, load.fpp, theory);
    /* Linear counting of 500,000 bits or more at half fill errs by under 0.15%. */
    check(fabs((double)load.count / (double)capacity - 1) < 0.006, "fpp %g: counts %lld", fpp,
          (long long)load.count);
    test_free(filter);
}

static void test_rate_on_text(double fpp)
{
    double rate = rate_on_text(100000, fpp, 2000000);

    check(rate <= fpp, "fpp %g on text: measured %.3g", fpp, rate);
}

static void test_overfull(void)
{
    pds_sketch *filter = filled(1000, 0.01, 0, 3000);

    check(passing(filter, 0, 3000) == 3000 && load_of(filter).fpp > 0.1,
          "past its capacity a filter misses nothing, and knows its rate");
    test_add_range(filter, 0, 200000);
    check(load_of(filter).fpp == 1 && load_of(filter).count > 10000 &&
              load_of(filter).count < 200000,
          "a full filter gives a lower bound for its count");
    test_free(filter);
}

/* 8,000 values at 1% are 160 blocks, whose small form ends at 640; 2,000 are 40 and 160. */
static void test_forms_and_folding(void)
{
    static const uint64_t counts[] = {1, 80, 81, 160, 161, 320, 321, 640, 641, 3000};
    bool same = true;
    bool exact = true;

    for (size_t i = 0; i < PDS_LENGTH(counts); i++) {
        for (size_t j = 0; j < PDS_LENGTH(counts) * 4; j++) {
            double capacity_a = j % 2 ? 8000 : 2000;
            double capacity_b = j / 2 % 2 ? 8000 : 2000;
            uint64_t first = counts[i] / 2;
            pds_sketch *a = filled(capacity_a, 0.01, 0, counts[i]);
            pds_sketch *b = filled(capacity_b, 0.01, first, counts[j / 4]);
            pds_sketch *whole = filled(fmin(capacity_a, capacity_b), 0.01, 0,
                                       PDS_MAX(counts[i], first + counts[j / 4]));

            if (counts[i] <= 160)
                exact &= load_of(a).count == (int64_t)counts[i] && passing(a, ABSENT, 1000) == 0;
            MUST(test_merge(&a, b));
            same &= test_same_bytes(a, whole);
            test_free(a);
            test_free(b);
            test_free(whole);
        }
    }
    check(same, "a union of any two forms and sizes is the coarser filter of all their values");
    check(exact, "the small form is exact");

    pds_sketch *few = filled(3e8, 0.01, 0, 5);

    check(test_heap.bytes <= 256 + 64 && test_stored_size(few) < 100,
          "five values in a filter for 3e8 take %zu bytes", test_heap.bytes);
    test_free(few);
}

static void test_refused(pds_sketch *other, const char *why)
{
    pds_sketch *filter = filled(3000, 0.01, 0, 10);
    pds_sketch *both = NULL;

    test_add_range(other, 0, 10);
    check(pds_bloom_intersect(test_env, (pds_bloom *)filter, (pds_bloom *)other, &both) ==
                  PDS_ERR_SHAPE &&
              test_merge(&filter, other) == PDS_ERR_SHAPE && strstr(test_env->message, why) != NULL,
          "%s", test_env->message);
    test_free(filter);
    test_free(other);
}

static void test_intersection(double capacity_a, uint64_t count_a, uint64_t count_b)
{
    uint64_t shared = PDS_MIN(count_a, count_b) / 2;
    pds_sketch *a = filled(capacity_a, 0.01, 0, count_a);
    pds_sketch *b = filled(20000, 0.01, count_a - shared, count_b);
    pds_sketch *both = NULL;

    MUST(pds_bloom_intersect(test_env, (pds_bloom *)a, (pds_bloom *)b, &both));
    check(passing(both, count_a - shared, shared) == shared &&
              passing(both, 0, count_a + count_b) <= shared + (count_a + count_b) / 100 &&
              pds_is_empty(both) == (shared == 0),
          "filters of %d and %d values share %d", (int)count_a, (int)count_b, (int)shared);
    test_free(a);
    test_free(b);
    test_free(both);
}

int main(void)
{
    test_sizing();
    for (int digits = 1; digits <= 6; digits++)
        test_rate(pow(10, -digits));
    test_rate_on_text(0.1);
    test_rate_on_text(0.001);
    test_rate_on_text(0.0001);
    test_overfull();
    test_forms_and_folding();
    test_refused(TEST_NEW(&pds_bloom_kind, 2000, 0.01), "capacity 2000");
    test_refused(TEST_NEW(&pds_bloom_kind, 3000, 0.001), "fpp 0.001");
    test_refused(self_sizing(0.01), "self-sizing");
    test_intersection(20000, 20000, 15000);
    test_intersection(60000, 20000, 15000);
    test_intersection(20000, 100, 15000);
    test_intersection(60000, 4000, 100);
    test_intersection(20000, 0, 15000);
    return test_finish();
}
