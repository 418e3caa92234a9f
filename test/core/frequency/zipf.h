/* Seeded streams of skewed values with their true counts, for the sketches that count. */
#ifndef PDS_TEST_ZIPF_H
#define PDS_TEST_ZIPF_H

#include <math.h>
#include <stdlib.h>

#include "harness.h"

typedef struct zipf_stream {
    size_t keys;
    size_t rows;
    uint32_t *values; /* one for each row, each below `keys` */
    int64_t *counts;  /* one for each key */
} zipf_stream;

static inline void *zipf_array(size_t count, size_t size)
{
    void *array = calloc(count, size);

    if (array == NULL)
        abort();
    return array;
}

/* Key i has a probability in proportion to 1 / (i + 1)^skew; a skew of 0 is uniform. */
static inline zipf_stream zipf_make(size_t keys, size_t rows, double skew, uint64_t seed)
{
    zipf_stream stream = {keys, rows, zipf_array(rows, sizeof(uint32_t)),
                          zipf_array(keys, sizeof(int64_t))};
    double *through = zipf_array(keys, sizeof(double));
    double sum = 0;

    seed <<= 32;
    for (size_t i = 0; i < keys; i++) {
        sum += pow((double)i + 1, -skew);
        through[i] = sum;
    }
    for (size_t row = 0; row < rows; row++) {
        double point = test_uniform(&seed) * sum;
        size_t key = 0;

        for (size_t left = keys; left > 1; left -= left / 2)
            key += through[key + left / 2 - 1] <= point ? left / 2 : 0;
        stream.values[row] = (uint32_t)key;
        stream.counts[key]++;
    }
    free(through);
    return stream;
}

static inline void zipf_free(zipf_stream stream)
{
    free(stream.values);
    free(stream.counts);
}

/* Adds one hash or integer with a weight, or takes it out if the weight is negative. */
static inline pds_status zipf_update(pds_sketch *sketch, uint64_t key, int64_t weight)
{
    pds_batch batch = {.count = 1,
                       .keys = &(pds_word){.hash = key},
                       .weights = &(pds_word){.integer = llabs(weight)}};

    return (weight > 0 ? sketch->kind->add : sketch->kind->remove)(test_env, sketch, &batch);
}

/* Adds each key's hash with its true count as the weight. */
static inline pds_sketch *zipf_add_counts(pds_sketch *sketch, zipf_stream stream)
{
    for (size_t key = 0; key < stream.keys; key++) {
        if (stream.counts[key] > 0)
            MUST(zipf_update(sketch, pds_hash_word(key), stream.counts[key]));
    }
    return sketch;
}

#endif
