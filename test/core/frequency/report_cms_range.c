/* The table in docs/formats/cms_range.md. */
#include <stdio.h>

#include "core/frequency/cms_range/cms_range.h"
#include "core/frequency/cms/linear.h"
#include "zipf.h"

#define ROWS 1000000
#define QUERIES 10000

/* The value of a rank. The values are packed closely, so that the exact level is of little help. */
static int64_t value_at(unsigned bits, uint64_t rank)
{
    return (int64_t)(bits < 20 ? rank * (1 << bits) / ROWS : rank << (bits > 40 ? bits - 40 : 0));
}

/* Stored, with values spread at random over all the bits, which sets the most counters. */
static double kilobytes(unsigned bits, double epsilon, size_t rows)
{
    static pds_word values[ROWS];
    pds_sketch *sketch = TEST_NEW(&pds_cms_range_kind, bits, epsilon);
    uint64_t seed = bits;

    for (size_t i = 0; i < rows; i++)
        values[i].hash = test_random(&seed) & pds_mask(bits);
    MUST(sketch->kind->add(test_env, sketch, &(pds_batch){rows, values, NULL, NULL}));

    size_t size = test_stored_size(sketch);

    test_free(sketch);
    return (double)size / 1000;
}

static void measure(unsigned bits, double epsilon)
{
    static pds_word values[ROWS];
    pds_sketch *sketch = TEST_NEW(&pds_cms_range_kind, bits, epsilon);
    uint64_t seed = bits;
    int64_t worst_count = 0;
    int64_t worst_rank = 0;

    for (size_t i = 0; i < ROWS; i++)
        values[i].integer = value_at(bits, i);
    MUST(sketch->kind->add(test_env, sketch, &(pds_batch){ROWS, values, NULL, NULL}));
    for (int i = 0; i < QUERIES; i++) {
        int64_t a = (int64_t)(test_random(&seed) % ROWS);
        int64_t b = (int64_t)(test_random(&seed) % ROWS);
        int64_t low = PDS_MIN(a, b);
        int64_t high = PDS_MAX(a, b);
        int64_t answer;

        while (low > 0 && values[low - 1].integer == values[low].integer)
            low--;
        while (high + 1 < ROWS && values[high + 1].integer == values[high].integer)
            high++;
        MUST(pds_cms_range_count(test_env, sketch, values[low].integer, values[high].integer,
                                 &answer));
        worst_count = PDS_MAX(worst_count, answer - (high - low + 1));

        MUST(pds_cms_range_quantile(test_env, sketch, ((double)a + 0.5) / ROWS, &answer));
        while (a >= worst_rank && values[a - worst_rank].integer > answer)
            worst_rank++;
    }
    printf("| %u | %g | %.3f%% | %.3f%% | %.1f | %.0f | %.0f |\n", bits, epsilon,
           100.0 * (double)worst_count / ROWS, 100.0 * (double)worst_rank / ROWS,
           kilobytes(bits, epsilon, 1000), kilobytes(bits, epsilon, ROWS),
           (double)pds_cms_cells(pds_linear_table(sketch)->shape) * 8 / 1000);
    test_free(sketch);
}

int main(void)
{
    printf("## cms_range: %d rows, the worst of %d queries\n\n", ROWS, QUERIES);
    printf("| bits | epsilon | count error | rank error | kB at 1,000 rows | kB stored "
           "| kB in memory |\n|---|---|---|---|---|---|---|\n");
    measure(12, 0.01);
    measure(16, 0.01);
    measure(24, 0.01);
    measure(32, 0.01);
    measure(32, 0.1);
    measure(64, 0.01);
    measure(64, 0.1);
    printf("\n");
    return 0;
}
