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

/*
 * The values of the larger set alone are drawn anew only after as many trials as it is times
 * larger, up to 20. The error then comes mostly from where the values of the smaller one fall.
 */
uniq_bounds_summary uniq_bounds_trials(uniq_pair pair, double confidence, int trials)
{
    const int64_t truth[2] = {(int64_t)pair.shared, (int64_t)(pair.in_a - pair.shared)};
    const uint64_t sizes[2] = {pair.in_a, pair.in_b};
    const int precisions[2] = {pair.precision + pair.finer_a, pair.precision};
    const int larger = pair.in_b > pair.in_a;
    const uint64_t reuse = PDS_MIN(sizes[larger] / sizes[!larger], 20);
    uniq_bounds_summary found = {0};
    pds_sketch *alone = NULL;

    for (uint64_t trial = 0; trial < (uint64_t)trials; trial++) {
        pds_sketch *sets[2];

        if (trial % reuse == 0) {
            test_free(alone);
            alone = TEST_NEW(&pds_uniq_kind, precisions[larger]);
            test_add_range(alone, (2 * trial + 1) << 36, sizes[larger] - pair.shared);
        }
        sets[larger] = test_copy(alone);
        sets[!larger] = TEST_NEW(&pds_uniq_kind, precisions[!larger]);
        test_add_range(sets[larger], 2 * trial << 36, pair.shared);
        test_add_range(sets[!larger], 2 * trial << 36, sizes[!larger]);
        for (pds_overlap_part part = PDS_INTERSECTION; part <= PDS_DIFFERENCE; part++) {
            pds_bounds bounds;

            MUST(pds_uniq_overlap_bounds(test_env, sets[0], sets[1], part, confidence, &bounds));
            if (bounds.lower <= truth[part] && truth[part] <= bounds.upper)
                found.coverage[part] += 1.0 / trials;
            found.width[part] += (double)(bounds.upper - bounds.lower) / trials;
        }
        test_free(sets[0]);
        test_free(sets[1]);
    }
    test_free(alone);
    return found;
}
