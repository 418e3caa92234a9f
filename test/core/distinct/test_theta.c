/* theta against a plain sort, the binomial law and its promised size. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/distinct/theta/state.h"
#include "theta_trials.h"

static int rising(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* With so many repeats that the table of recent keys comes into use, and with none. */
static void keeps_the_smallest(uint64_t distinct, uint64_t passes)
{
    pds_sketch *sketch = TEST_NEW(&pds_theta_kind, 8);
    const theta_sketch *self = (const theta_sketch *)sketch;
    uint64_t *all = malloc(distinct * sizeof(all[0]));

    for (uint64_t i = 0; i < distinct; i++) {
        for (all[i] = pds_hash_word(i) >> 1 | 1; pds_log2(all[i]) - __builtin_ctzll(all[i]) >= 36;)
            all[i] &= all[i] - 1;
    }
    qsort(all, distinct, sizeof(all[0]), rising);
    for (uint64_t i = 0; i < passes; i++)
        test_add_range(sketch, 0, distinct);

    uint64_t entries = census_of(sketch).entries;

    check(entries == PDS_MIN(distinct, 256) && memcmp(self->keys, all, entries * 8) == 0 &&
              self->theta == (distinct > 256 ? all[256] : THETA_ALL) &&
              (self->recent != NULL) == (passes > 1),
          "%" PRIu64 " values, %" PRIu64 " times each, leave the smallest hashes", distinct,
          passes);
    free(all);
    test_free(sketch);
}

static void folds(void)
{
    bool same = true;

    for (uint64_t count = 1; count < 100000; count = count * 3 / 2 + 1) {
        pds_sketch *fine = theta_of(12, count, count);
        pds_sketch *coarse = theta_of(7, 0, count + 1);
        pds_sketch *whole = theta_of(7, 0, 2 * count);
        pds_sketch *other_way = test_copy(fine);

        MUST(test_merge(&other_way, coarse));
        MUST(test_merge(&coarse, fine));
        same &= test_same_bytes(coarse, whole) && test_same_bytes(other_way, whole);
        test_free(fine);
        test_free(coarse);
        test_free(whole);
        test_free(other_way);
    }
    check(same, "precisions 12 and 7 merge to the bytes of a sketch built at 7");
}

static void sizes(void)
{
    for (unsigned precision = 8; precision <= 16; precision += 4) {
        size_t k = (size_t)1 << precision;
        size_t most = 0;

        for (uint64_t count = k; count < 40 * k; count += count / 2) {
            pds_sketch *sketch = theta_of(precision, 0, count);

            most = PDS_MAX(most, test_stored_size(sketch));
            test_free(sketch);
        }
        check(most <= 4 * k, "precision %u: at most %.2f bytes an entry", precision,
              (double)most / (double)k);
    }

    pds_sketch *small = theta_of(26, 0, 3);

    check(test_heap.bytes <= 256, "three values take %zu bytes of memory", test_heap.bytes);
    test_free(small);
}

/* P(X <= n), term by term. */
static double binomial(int64_t n, int64_t trials, double chance)
{
    double sum = 0;

    for (int64_t i = 0; i <= PDS_MIN(n, trials); i++) {
        double hits = (double)i;
        double misses = (double)(trials - i);

        sum += exp(lgamma(hits + misses + 1) - lgamma(hits + 1) - lgamma(misses + 1) +
                   hits * log(chance) + misses * log1p(-chance));
    }
    return sum;
}

/* A count just outside the bounds must be unlikely; that for two entries more or less must not. */
static void bounds_follow_the_law(double confidence)
{
    static const double shares[] = {0.9999, 0.9, 0.5, 0.04, 1e-5};
    double tail = (1 - confidence) / 2;
    bool safe = true;
    bool tight = true;

    for (size_t i = 0; i < PDS_LENGTH(shares); i++) {
        for (int64_t n = 0; n < 5000; n += 1 + n / 2) {
            double share = shares[i];
            pds_bounds bounds = pds_theta_bounds(&(pds_theta_census){n, share}, confidence);

            safe &= binomial(n, bounds.upper + 1, share) <= tail &&
                    1 - binomial(n - 1, bounds.lower - 1, share) <= tail + (n == 0);
            tight &= binomial(n + 2, bounds.upper, share) > tail &&
                     1 - binomial(n - 3, bounds.lower, share) > tail;
        }
    }
    check(safe && tight, "bounds at %g are safe (%d) and tight (%d)", confidence, safe, tight);
}

static void exact_bounds_allow_for_collisions(void)
{
    pds_sketch *sketch = theta_of(12, 0, 4096);
    pds_theta_census census = census_of(sketch);
    pds_bounds usual = pds_theta_bounds(&census, 0.9999);
    pds_bounds extreme = pds_theta_bounds(&census, 1 - 1e-9);

    check(usual.lower == 4096 && usual.upper == 4096 && extreme.upper == 4097,
          "exact bounds widen only where a collision of cut hashes is likelier than the tail");
    test_free(sketch);
}

static void expressions(void)
{
    enum {
        TRIALS = 1000
    };
    funnel funnels[] = {{8000, 8000, 8000}, {8000, 4000, 2000}, {8000, 4000, 100},
                        {8000, 4000, 3},    {8000, 4000, 0},    {270, 200, 100}};

    for (funnel *f = funnels; f < funnels + PDS_LENGTH(funnels); f++) {
        funnel_trials(8, TRIALS, f);

        double error = f->left > 0 ? sqrt(((double)f->size / 256 - 1) / (double)f->left) : 0;
        bool unbiased = f->left == 0 || fabs(tally_bias(&f->errors)) < 4 * error / sqrt(TRIALS);

        check(unbiased && f->covered > 0.95 - 3 * sqrt(0.95 * 0.05 / TRIALS) &&
                  (f->left < 2000 || tally_matches(&f->errors, error)),
              "%" PRIu64 " of %" PRIu64 ": %.1f entries, the bounds hold in %.1f%%", f->left,
              f->size, f->entries, 100 * f->covered);
    }
}

/* Two hashes that differ only in bits which the coarser sketch cuts off. */
static void neighbours_that_collide(void)
{
    pds_word keys[] = {{.hash = (uint64_t)1 << 60}, {.hash = ((uint64_t)1 << 60) + (1 << 24)}};
    pds_sketch *sets[4] = {TEST_NEW(&pds_theta_kind, 12), TEST_NEW(&pds_theta_kind, 4)};

    MUST(pds_theta_kind.add(test_env, sets[0], &(pds_batch){2, keys}));
    MUST(pds_theta_kind.add(test_env, sets[1], &(pds_batch){1, keys}));
    MUST(pds_theta_intersection(test_env, sets[0], sets[1], &sets[2]));
    MUST(pds_theta_difference(test_env, sets[0], sets[1], &sets[3]));
    check(census_of(sets[0]).entries == 2 && test_same_bytes(sets[2], sets[1]) &&
              census_of(sets[3]).entries == 0,
          "entries that a lower precision makes equal count as one");
    for (size_t i = 0; i < PDS_LENGTH(sets); i++)
        test_free(sets[i]);
}

int main(void)
{
    keeps_the_smallest(200, 1);
    keeps_the_smallest(200, 50);
    keeps_the_smallest(257, 1);
    keeps_the_smallest(1000, 50);
    keeps_the_smallest(100000, 1);
    folds();
    sizes();
    bounds_follow_the_law(0.5);
    bounds_follow_the_law(0.95);
    bounds_follow_the_law(0.9999);
    exact_bounds_allow_for_collisions();
    expressions();
    neighbours_that_collide();
    return test_finish();
}
