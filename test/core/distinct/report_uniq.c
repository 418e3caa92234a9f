/* Prints the tables of docs/distinct.md. */
#include <stdio.h>

#include "core/distinct/uniq/uniq.h"
#include "uniq_trials.h"

static void by_precision(void)
{
    printf("| precision | exact up to | error | bias | 95%% bounds hold | bytes when full |\n"
           "|--:|--:|--:|--:|--:|--:|\n");
    for (int precision = 8; precision <= 16;
         precision += precision < 10 || precision > 13 ? 2 : 1) {
        uint64_t count = (uint64_t)100 << precision;
        pds_sketch *sketch = TEST_NEW(&pds_uniq_kind, precision);
        uniq_summary found;

        uniq_trials(precision, &count, 1, PDS_MAX(1000, 1 << (23 - precision)), &found);
        test_add_range(sketch, 0, count);
        printf("| %d | %d | %.2f%% | %+.2f%% | %.1f%% | %zu |\n", precision,
               PDS_MAX(16, 1 << precision >> 5), found.rms * 100, found.bias * 100,
               found.coverage * 100, test_stored_size(sketch));
        test_free(sketch);
    }
}

static void by_overlap(void)
{
    static const uniq_pair cases[] = {{200000, 200000, 2000, 13},
                                      {200000, 200000, 100000, 13},
                                      {10000, 200000, 1000, 13},
                                      {10000, 200000, 9000, 13},
                                      {200, 1000000, 100, 13}};

    printf("\n| in a | in b | shared | error | by inclusion-exclusion | 95%% bounds hold | their "
           "width | hold for a \u2212 b |\n|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (const uniq_pair *pair = cases; pair < cases + PDS_LENGTH(cases); pair++) {
        uniq_overlap_summary error =
            uniq_overlap_trials(pair->in_a, pair->in_b, pair->shared, 1000);
        uniq_bounds_summary found = uniq_bounds_trials(*pair, 0.95, 1000);

        printf("| %d | %d | %d | %.1f%% | %.1f%% | %.1f%% | %.0f | %.1f%% |\n", (int)pair->in_a,
               (int)pair->in_b, (int)pair->shared, error.joint * 100, error.subtracted * 100,
               found.coverage[PDS_INTERSECTION] * 100, found.width[PDS_INTERSECTION],
               found.coverage[PDS_DIFFERENCE] * 100);
    }
}

int main(void)
{
    by_precision();
    by_overlap();
    return 0;
}
