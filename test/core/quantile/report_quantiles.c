/* The accuracy tables of docs/formats/t_digest.md and q_digest.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/quantile/q_digest/q_digest.h"
#include "core/quantile/t_digest/t_digest.h"
#include "quantile_data.h"

#define DAYS 365
#define ROWS ((size_t)DAYS * 3000)
#define SEEDS 3

static void print_row(const pds_kind *kind, double param, test_shape shape)
{
    static const double spans[][2] = {
        {0.0001, 0.0001}, {0.5, 0.5}, {0.99, 0.99}, {0.9999, 0.9999}, {0, 1}};
    double worst[PDS_LENGTH(spans)] = {0};
    size_t bytes = 0;

    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        pds_word *values = test_values(kind, shape, ROWS, seed);
        pds_sketch *year = test_roll_up(kind, param, values, ROWS, DAYS);
        size_t size = test_stored_size(year);

        test_sort_values(kind, values, ROWS);
        for (size_t i = 0; i < PDS_LENGTH(spans); i++)
            worst[i] =
                fmax(worst[i], test_worst_error(year, values, ROWS, spans[i][0], spans[i][1]));
        bytes = PDS_MAX(bytes, size);
        test_free(year);
        free(values);
    }
    printf("| `%s` | %g | %s | %zu |", pds_name(kind), param, test_shape_names[shape], bytes);
    for (size_t i = 0; i < PDS_LENGTH(spans); i++)
        printf(" %.0f |", 1e6 * worst[i]);
    printf("\n");
}

int main(void)
{
    printf("Rank error in parts per million: %zu values in %d sketches, worst of %d seeds\n\n"
           "| sketch | parameter | input | bytes | q = 0.0001 | 0.5 | 0.99 | 0.9999 | any q |\n"
           "|---|--:|---|--:|--:|--:|--:|--:|--:|\n",
           ROWS, DAYS, SEEDS);
    for (test_shape shape = 0; shape < SHAPE_COUNT; shape++)
        print_row(&pds_t_digest_kind, 500, shape);
    print_row(&pds_t_digest_kind, 100, SHAPE_LATENCIES);
    print_row(&pds_t_digest_kind, 2000, SHAPE_LATENCIES);
    print_row(&pds_q_digest_kind, 0.01, SHAPE_LATENCIES);
    print_row(&pds_q_digest_kind, 0.01, SHAPE_CLUSTERED);
    print_row(&pds_q_digest_kind, 0.05, SHAPE_LATENCIES);
    print_row(&pds_q_digest_kind, 0.001, SHAPE_LATENCIES);
    printf("\n");
    return 0;
}
