/* uniq against theory: error, bias, coverage, size and overlaps. */
#include <math.h>

#include "core/distinct/uniq/uniq.h"
#include "harness.h"
#include "uniq_trials.h"

#define SIGMA(precision) (0.65 / sqrt(1 << (precision)))

static void test_exact_range(void)
{
    for (int precision = 4; precision <= 20; precision += 4) {
        pds_sketch *sketch = TEST_NEW(&pds_uniq_kind, precision);
        int64_t limit = PDS_MAX(16, 1 << precision >> 5);
        bool exact = uniq_count(sketch) == 0;

        for (int64_t n = 1; n <= limit; n++) {
            test_add_range(sketch, n, 1);
            test_add_range(sketch, 1 + n / 2, 1);
            exact &= uniq_count(sketch) == n;
        }
        check(exact, "precision %d counts exactly up to %lld", precision, (long long)limit);
        test_add_range(sketch, 0, 1);
        check(uniq_count(sketch) >= limit, "and does not fall back on leaving that range");
        test_free(sketch);
    }
}

/* An RMS from t trials has a relative error of 1 / sqrt(2t); a mean, one of 1 / sqrt(t) sigmas. */
static void test_error(void)
{
    static const uint64_t counts[] = {32,  33,  34,   40,   50,   70,   100,   150,   250,
                                      400, 700, 1024, 2000, 3000, 5000, 10000, 30000, 100000};
    enum {
        TRIALS = 4000
    };
    uniq_summary found[PDS_LENGTH(counts)];

    uniq_trials(10, counts, PDS_LENGTH(counts), TRIALS, found);
    for (size_t i = 0; i < PDS_LENGTH(counts); i++) {
        check(found[i].rms <= SIGMA(10) * (1 + 3.5 / sqrt(2 * TRIALS)) &&
                  fabs(found[i].bias) < 0.002,
              "at %llu values the error is %.3f / sqrt(m), and the bias %.3f%%",
              (unsigned long long)counts[i], found[i].rms * 32, found[i].bias * 100);
        if (counts[i] > 32)
            check(found[i].coverage >= 0.93 && found[i].coverage <= 0.97,
                  "and the bounds hold the count %.1f%% of the time", found[i].coverage * 100);
    }
}

static void test_small_precision(void)
{
    static const uint64_t count = 2000;
    enum {
        TRIALS = 20000
    };
    uniq_summary found;

    uniq_trials(4, &count, 1, TRIALS, &found);
    check(fabs(found.bias) < 3.5 * SIGMA(4) / sqrt(TRIALS), "16 buckets have a bias of %.2f%%",
          found.bias * 100);
}

static void test_merged_and_folded(void)
{
    pds_sketch *whole = TEST_NEW(&pds_uniq_kind, 10);
    pds_sketch *merged = NULL;
    uint64_t first = 0;

    for (uint64_t day = 0; day < 365; day++) {
        pds_sketch *part = TEST_NEW(&pds_uniq_kind, 10 + (double)(day % 5));

        test_add_range(part, first, 1 + day * day / 10);
        test_add_range(whole, first, 1 + day * day / 10);
        first += day * day / 20;
        MUST(test_merge(&merged, part));
        test_free(part);
    }
    check(test_same_bytes(whole, merged), "365 sketches of five precisions merge to the one built");
    test_free(whole);
    test_free(merged);
}

static void test_size(void)
{
    size_t largest = 0;

    for (uint64_t trial = 0; trial < 20; trial++) {
        pds_sketch *sketch = test_new(&pds_uniq_kind, NULL, 0);

        for (uint64_t step = 0; step < 100; step++) {
            test_add_range(sketch, trial << 32 | step << 16, 30000);
            largest = PDS_MAX(largest, test_stored_size(sketch));
        }
        test_free(sketch);
    }
    check(largest <= 5300, "the largest of 2,000 default sketches has %zu bytes", largest);
}

/* The top levels wait in a list while a sketch is built, and are bitmaps once it is decoded. */
static void test_waiting_bits(void)
{
    bool same = true;

    for (uint64_t count = 20; count < 100000; count += 1 + count / 4) {
        pds_sketch *built = TEST_NEW(&pds_uniq_kind, 4 + (double)(count % 11));
        pds_sketch *folded = TEST_NEW(&pds_uniq_kind, 15);
        pds_overlap overlap;

        for (int again = 0; again < 2; again++)
            test_add_range(built, count << 32, count);
        test_add_range(folded, count << 32, count);
        MUST(pds_uniq_fold(test_env, folded, pds_uniq_precision(built)));
        MUST(pds_uniq_overlap(test_env, built, folded, &overlap));
        same &= uniq_count(built) == uniq_count(folded) && overlap.jaccard == 1 &&
                test_same_bytes(built, folded);
        test_free(built);
        test_free(folded);
    }
    check(same, "bits that wait for their level are counted, compared, folded and stored");

    pds_sketch *day = test_new(&pds_uniq_kind, NULL, 0);

    test_add_range(day, 0, 27000);
    check(test_heap.bytes < 10240, "27,000 values take %zu bytes of memory", test_heap.bytes);
    test_free(day);
}

static pds_overlap overlap_of(int precision_a, int precision_b, uint64_t only_a, uint64_t both,
                              uint64_t only_b, uint64_t seed, int64_t counts[2])
{
    pds_sketch *a = TEST_NEW(&pds_uniq_kind, precision_a);
    pds_sketch *b = TEST_NEW(&pds_uniq_kind, precision_b);
    pds_overlap overlap;

    test_add_range(a, seed << 32, only_a + both);
    test_add_range(b, (seed << 32) + only_a, both + only_b);
    MUST(pds_uniq_overlap(test_env, a, b, &overlap));
    counts[0] = uniq_count(a);
    counts[1] = uniq_count(b);
    test_free(a);
    test_free(b);
    return overlap;
}

static void test_overlap_cases(void)
{
    int64_t n[2];
    pds_overlap o = overlap_of(13, 20, 100, 56, 3000, 1, n);

    check(o.both == 56 && o.only_a == 100 && o.only_b == 3000 && o.either == 3156 &&
              o.jaccard == 56.0 / 3156,
          "two small sketches overlap exactly");
    o = overlap_of(13, 13, 0, 0, 0, 1, n);
    check(o.either == 0 && isnan(o.jaccard), "two empty sets have nothing");
    o = overlap_of(4, 13, 0, 0, 50000, 1, n);
    check(o.both == 0 && o.only_a == 0 && o.only_b == n[1] && o.jaccard == 0, "nor has one");
    o = overlap_of(13, 13, 0, 50000, 0, 1, n);
    check(o.both == n[0] && o.only_a + o.only_b == 0 && o.jaccard == 1, "equal sets share all");
    o = overlap_of(15, 11, 0, 50000, 0, 1, n);
    check(o.both == PDS_MIN(n[0], n[1]) && o.jaccard == 1, "also at different precisions");
    o = overlap_of(13, 13, 0, 5000, 100000, 1, n);
    check(o.both == n[0] && o.only_a == 0, "a subset lies wholly in the intersection");
    o = overlap_of(13, 13, 100000, 200, 0, 1, n);
    check(o.both == 200 && o.only_b == 0, "also a small one");
    o = overlap_of(13, 13, 100000, 0, 100000, 1, n);
    check(o.both < 3.5 * SIGMA(13) * 100000, "disjoint sets share %lld", (long long)o.both);
}

static void test_overlap_limits(void)
{
    uint64_t random = 3;
    bool sound = true;

    for (uint64_t trial = 0; trial < 3000; trial++) {
        uint64_t sizes[3];
        int64_t n[2];

        for (int i = 0; i < 3; i++)
            sizes[i] = (uint64_t)pow(50000, test_uniform(&random)) - 1;

        int precision = 4 + (int)(test_random(&random) % 10);
        pds_overlap o = overlap_of(precision, 4 + (int)(test_random(&random) % 10), sizes[0],
                                   sizes[1], sizes[2], trial, n);

        sound &= o.both >= 0 && o.both <= PDS_MIN(n[0], n[1]) && o.only_a >= 0 &&
                 o.only_a <= n[0] && o.only_b >= 0 && o.only_b <= n[1] &&
                 (o.either == 0 || (o.jaccard >= 0 && o.jaccard <= 1));
    }
    check(sound, "no part of an overlap is negative, or larger than its set");
}

static void test_overlap_error(void)
{
    uniq_overlap_summary found = uniq_overlap_trials(200000, 200000, 20000, 2000);

    check(found.joint < 0.06 && found.joint < found.subtracted,
          "20,000 shared among 200,000: RMS error %.1f%%, against %.1f%% by subtraction",
          found.joint * 100, found.subtracted * 100);
}

int main(void)
{
    test_exact_range();
    test_error();
    test_small_precision();
    test_merged_and_folded();
    test_size();
    test_waiting_bits();
    test_overlap_cases();
    test_overlap_limits();
    test_overlap_error();
    return test_finish();
}
