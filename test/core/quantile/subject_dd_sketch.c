#include "sketch/readers.h"

#include "core/exchange/quantiles.h"
#include "core/quantile/dd_sketch/dd_sketch.h"

/* The weights of forms have fractions, so test_dd_sketch.c has the weighted sketches. */
static const test_form forms[] = {
    {"few values", &pds_dd_sketch_kind, 1, {0.01}, 12},
    {"repeated values", &pds_dd_sketch_kind, 1, {0.05}, 400, 30},
    {"both signs", &pds_dd_sketch_kind, 1, {0.1}, 600},
    {"too fine for a table", &pds_dd_sketch_kind, 1, {1e-5}, 40, 20},
    {NULL},
};

static pds_status read_dd_sketch(pds_sketch *sketch, uint64_t *answers)
{
    const pds_dd_ranks *ranks = NULL;
    pds_bucket buckets[4 + PDS_EXTRA_BUCKETS];
    double before = -INFINITY;

    PDS_TRY(pds_dd_sketch_ranks(test_env, sketch, &ranks));
    if (ranks == NULL)
        return PDS_OK;
    for (size_t i = 0; i < PDS_LENGTH(shares); i++) {
        double value = pds_dd_quantile(ranks, shares[i]);
        double share = pds_dd_cdf(ranks, value);

        REQUIRE(!(value < before) && share >= 0 && share <= 1);
        note_real(answers, share);
        note_real(answers, before = value);
    }
    note_real(answers, pds_dd_mean(ranks));
    for (size_t i = pds_dd_histogram(ranks, 4, buckets); i-- > 0;)
        note_count(answers, buckets[i].count);
    return PDS_OK;
}

static pds_status read_two(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    return note_change(answers, pds_dd_sketch_subtract, a, b);
}

/* The arrays of a fine sketch are long, which would slow the fuzzer down. */
static pds_status to_otel(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    static const char small[] = "{\"scale\": 21, \"zero_count\": 1, \"zero_threshold\": 1e-9, "
                                "\"flags\": 0, \"negative\": {\"bucket_counts\": [2.0, 1e1]}}";
    size_t start = out->size;

    PDS_TRY(pds_dd_sketch_to_otel(env, sketch, out));
    if (out->size - start > 8192) {
        out->size = start;
        pds_write_bytes(out, small, strlen(small));
    }
    return out->status;
}

static const test_format formats[] = {
    {"otel", PDS_HASHED_BY_PDS, pds_dd_sketch_from_otel, to_otel},
    {NULL},
};

const test_subject dd_sketch_subject = {forms, read_dd_sketch, read_two, .formats = formats};
