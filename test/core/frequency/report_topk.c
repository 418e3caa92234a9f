/* The table in docs/formats/topk.md. */
#include "topk_numbers.h"

#define KEYS 100000
#define ROWS 2000000
#define TOP 20

static void measure(zipf_stream data, double skew, double capacity)
{
    pds_sketch *sketch = merged_from_parts(data, capacity, 30);
    pds_topk_rows rows;
    int found = 0;
    double worst = 0;

    MUST(pds_topk_items(test_env, sketch, TOP, &rows));
    for (size_t i = 0; i < rows.count; i++) {
        int64_t truth = data.counts[number_of(rows.at[i])];
        size_t above = 0;

        for (size_t key = 0; key < KEYS; key++)
            above += data.counts[key] > truth;
        found += above < TOP;
        worst = fmax(worst, 1 - (double)rows.at[i].lower / (double)truth);
    }
    printf("| %g | %g | %d | %.2f%% | %zu |\n", skew, capacity, found, 100 * worst,
           test_stored_size(sketch));
    pds_free(test_env, rows.at);
    test_free(sketch);
}

int main(void)
{
    const double skews[] = {0.5, 1, 1.5};
    const double capacities[] = {100, 1000, 4096};

    printf("## topk: %d rows of %d keys, merged from 30 stored sketches\n\n", ROWS, KEYS);
    printf("| skew | capacity | true top %d found | worst error of a count | bytes |\n", TOP);
    printf("|---|---|---|---|---|\n");
    for (size_t i = 0; i < PDS_LENGTH(skews); i++) {
        zipf_stream data = zipf_make(KEYS, ROWS, skews[i], 1);

        for (size_t j = 0; j < PDS_LENGTH(capacities); j++)
            measure(data, skews[i], capacities[j]);
        zipf_free(data);
    }
    printf("\n");
    return 0;
}
