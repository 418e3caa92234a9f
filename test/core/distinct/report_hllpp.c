/* The tables of docs/distinct.md on hllpp. */
#include <inttypes.h>
#include <stdio.h>

#include "counter_trials.h"

static void by_count(void)
{
    hllpp_point points[] = {{100},   {2000},  {4096},  {8192},   {16384},
                            {40960}, {49152}, {81920}, {163840}, {1000000}};

    hllpp_trials(14, 1000, points, PDS_LENGTH(points));
    printf("hllpp at precision 14, 1,000 trials\n\n"
           "| values | bytes | bias | RMS error | 95%% bounds hold | bias of `hyperloglog` |\n"
           "|--:|--:|--:|--:|--:|--:|\n");
    for (hllpp_point *at = points; at < points + PDS_LENGTH(points); at++) {
        pds_sketch *sketch = TEST_NEW(&pds_hllpp_kind, 14);

        test_add_range(sketch, 0, at->count);
        printf("| %" PRIu64 " | %zu | %+.2f%% | %.2f%% | %.1f%% | %+.2f%% |\n", at->count,
               test_stored_size(sketch), 100 * tally_bias(&at->errors[PDS_HLLPP_ERTL]),
               100 * tally_rms(&at->errors[PDS_HLLPP_ERTL]), 100 * at->covered,
               100 * tally_bias(&at->errors[PDS_HLLPP_HYPERLOGLOG]));
        test_free(sketch);
    }
}

static void constants(unsigned precision)
{
    double root = sqrt(1 << precision);
    hllpp_point points[PHASES];
    double range[2];

    hllpp_doubling(precision, 2000, points);
    printf("| %u |", precision);
    for (int estimator = 0; estimator < ESTIMATORS; estimator++) {
        tally all = over_phases(points, estimator);

        printf(" %.2f |", tally_rms(&all) * root);
    }
    phase_range(points, PDS_HLLPP_SUPERLOGLOG, range);
    printf(" %.2f to %.2f |\n", range[0] * root, range[1] * root);
}

int main(void)
{
    by_count();
    printf("\nhllpp: RMS error times sqrt(m), 2,000 trials, 8 counts from 32 m to 64 m\n\n"
           "| precision | `ertl` | `loglog` | `superloglog` | `hyperloglog` | "
           "`superloglog`, best and worst count |\n"
           "|--:|--:|--:|--:|--:|--:|\n");
    for (unsigned precision = 6; precision <= 14; precision += 2)
        constants(precision);
    printf("\n");
    return 0;
}
