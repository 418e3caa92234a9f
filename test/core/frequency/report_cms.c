/* The tables in docs/formats/cms.md. */
#include <stdio.h>

#include "core/frequency/cms/cms.h"
#include "zipf.h"

#define KEYS 100000
#define ROWS 10000000
#define HEAVY 100

/* Prints the mean absolute error over the first `keys`, which are the likeliest. */
static void print_error(pds_sketch *sketch, zipf_stream data, size_t keys,
                        pds_cms_estimator estimator)
{
    double sum = 0;

    for (size_t key = 0; key < keys; key++) {
        int64_t count;

        MUST(pds_cms_count(test_env, sketch, pds_hash_word(key), estimator, &count));
        sum += (double)llabs(count - data.counts[key]);
    }
    printf(" %.1f |", sum / (double)keys);
}

static void estimators(double skew)
{
    zipf_stream data = zipf_make(KEYS, ROWS, skew, 1);
    pds_sketch *sketch = zipf_add_counts(test_new(&pds_cms_kind, NULL, 0), data);
    size_t over = 0;

    for (size_t key = 0; key < KEYS; key++) {
        int64_t count;

        MUST(pds_cms_count(test_env, sketch, pds_hash_word(key), PDS_CMS_MIN, &count));
        over += count - data.counts[key] > ROWS / 1000;
    }
    printf("| %g |", skew);
    print_error(sketch, data, KEYS, PDS_CMS_MIN);
    print_error(sketch, data, KEYS, PDS_CMS_MEAN_MIN);
    print_error(sketch, data, HEAVY, PDS_CMS_MIN);
    print_error(sketch, data, HEAVY, PDS_CMS_MEAN_MIN);
    printf(" %zu |\n", over);
    test_free(sketch);
    zipf_free(data);
}

static void sizes(void)
{
    const size_t rows[] = {1, 100, 10000, ROWS};
    const double epsilons[] = {0.01, 0.001, 0.0001};

    printf("\n| rows | bytes at epsilon 0.01 | 0.001 | 0.0001 |\n|---|---|---|---|\n");
    for (size_t i = 0; i < PDS_LENGTH(rows); i++) {
        zipf_stream data = zipf_make(KEYS, rows[i], 1, 1);

        printf("| %zu |", rows[i]);
        for (size_t j = 0; j < PDS_LENGTH(epsilons); j++) {
            pds_sketch *sketch = zipf_add_counts(TEST_NEW(&pds_cms_kind, epsilons[j]), data);

            printf(" %zu |", test_stored_size(sketch));
            test_free(sketch);
        }
        printf("\n");
        zipf_free(data);
    }
}

int main(void)
{
    const double skews[] = {0, 0.5, 1, 1.5, 2};

    printf("## cms: %d rows of %d keys\n\n", ROWS, KEYS);
    printf("| skew | all keys: min | mean_min | top %d: min | mean_min | keys over epsilon N |\n",
           HEAVY);
    printf("|---|---|---|---|---|---|\n");
    for (size_t i = 0; i < PDS_LENGTH(skews); i++)
        estimators(skews[i]);
    sizes();
    printf("\n");
    return 0;
}
