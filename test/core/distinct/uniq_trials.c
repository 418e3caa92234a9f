#include "uniq_trials.h"

#include <math.h>

#include "core/distinct/uniq/uniq.h"

int64_t uniq_count(const pds_sketch *sketch)
{
    pds_uniq_census census;

    pds_uniq_take_census(sketch, &census);
    return pds_uniq_count(&census);
}

void uniq_trials(int precision, const uint64_t *counts, size_t size, int trials,
                 uniq_summary *found)
{
    memset(found, 0, size * sizeof(*found));
    for (uint64_t trial = 0; trial < (uint64_t)trials; trial++) {
        pds_sketch *sketch = TEST_NEW(&pds_uniq_kind, precision);
        uint64_t added = 0;

        for (size_t i = 0; i < size; added = counts[i++]) {
            pds_uniq_census census;

            test_add_range(sketch, (trial << 36) + added, counts[i] - added);
            pds_uniq_take_census(sketch, &census);

            pds_bounds bounds = pds_uniq_bounds(&census, 0.95);
            double error = (double)bounds.estimate / (double)counts[i] - 1;

            found[i].bias += error / trials;
            found[i].rms += error * error / trials;
            if (bounds.lower <= (int64_t)counts[i] && (int64_t)counts[i] <= bounds.upper)
                found[i].coverage += 1.0 / trials;
        }
        test_free(sketch);
    }
    for (size_t i = 0; i < size; i++)
        found[i].rms = sqrt(found[i].rms);
}

uniq_overlap_summary uniq_overlap_trials(uint64_t in_a, uint64_t in_b, uint64_t shared, int trials)
{
    uniq_overlap_summary squares = {0, 0};

    for (uint64_t trial = 0; trial < (uint64_t)trials; trial++) {
        pds_sketch *a = test_new(&pds_uniq_kind, NULL, 0);
        pds_sketch *b = test_new(&pds_uniq_kind, NULL, 0);
        pds_overlap overlap;

        test_add_range(a, trial << 36, in_a);
        test_add_range(b, (trial << 36) + in_a - shared, in_b);
        MUST(pds_uniq_overlap(test_env, a, b, &overlap));

        int64_t sum = uniq_count(a) + uniq_count(b);

        MUST(test_merge(&a, b));
        squares.joint += pow((double)overlap.both / (double)shared - 1, 2);
        squares.subtracted += pow((double)(sum - uniq_count(a)) / (double)shared - 1, 2);
        test_free(a);
        test_free(b);
    }
    return (uniq_overlap_summary){sqrt(squares.joint / trials), sqrt(squares.subtracted / trials)};
}
