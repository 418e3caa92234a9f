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
    static const uint64_t cases[][3] = {{200000, 200000, 2000},   {200000, 200000, 20000},
                                        {200000, 200000, 100000}, {200000, 200000, 180000},
                                        {200000, 10000, 1000},    {200000, 10000, 9000}};

    printf("\n| in a | in b | shared | `uniq_intersection_count` | inclusion-exclusion |\n"
           "|--:|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < PDS_LENGTH(cases); i++) {
        const uint64_t *sizes = cases[i];
        uniq_overlap_summary found = uniq_overlap_trials(sizes[0], sizes[1], sizes[2], 1000);

        printf("| %llu | %llu | %llu | %.1f%% | %.1f%% |\n", (unsigned long long)sizes[0],
               (unsigned long long)sizes[1], (unsigned long long)sizes[2], found.joint * 100,
               found.subtracted * 100);
    }
}

int main(void)
{
    by_precision();
    by_overlap();
    return 0;
}
