/* Feeds a topk with integers as a host would: raw, to be rendered as decimal text. */
#ifndef PDS_TEST_TOPK_NUMBERS_H
#define PDS_TEST_TOPK_NUMBERS_H

#include <stdio.h>

#include "core/frequency/topk/topk.h"
#include "zipf.h"

static inline pds_status render_number(void *context, const pds_item *raw, pds_item *text)
{
    static char digits[16];
    uint32_t value;

    (void)context;
    memcpy(&value, raw->data, sizeof(value));
    *text = (pds_item){digits, (size_t)snprintf(digits, sizeof(digits), "%u", value), false};
    return PDS_OK;
}

static inline pds_status add_item(pds_sketch *sketch, uint64_t hash, pds_item item, int64_t weight)
{
    pds_batch batch = {1, &(pds_word){.hash = hash}, &(pds_word){.integer = weight}, &item};

    return sketch->kind->add(test_env, sketch, &batch);
}

static inline pds_sketch *with_numbers(pds_sketch *sketch, const uint32_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        MUST(add_item(sketch, pds_hash_word(values[i]), (pds_item){&values[i], 4, true}, 1));
    return sketch;
}

/* What would be stored of a sketch, which it destroys. */
static inline pds_sketch *rendered(pds_sketch *sketch)
{
    pds_sketch *stored = NULL;

    MUST(sketch->kind->render(test_env, sketch, render_number, NULL, &stored));
    test_free(sketch);
    return stored;
}

/* The union of `parts` stored sketches, each of an equal stretch of the stream. */
static inline pds_sketch *merged_from_parts(zipf_stream data, double capacity, size_t parts)
{
    pds_sketch *merged = NULL;

    for (size_t i = 0; i < parts; i++) {
        size_t first = data.rows * i / parts;
        pds_sketch *part = with_numbers(TEST_NEW(&pds_topk_kind, capacity), data.values + first,
                                        data.rows * (i + 1) / parts - first);

        part = rendered(part);
        MUST(test_merge(&merged, part));
        test_free(part);
    }
    return merged;
}

static inline size_t number_of(pds_topk_row row)
{
    size_t value = 0;

    for (size_t i = 0; i < row.size; i++)
        value = value * 10 + (size_t)(row.text[i] - '0');
    return value;
}

#endif
