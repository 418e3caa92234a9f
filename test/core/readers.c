#include "readers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/bloom/bloom.h"
#include "core/cms/cms_range.h"
#include "core/hllpp/hllpp.h"
#include "core/linear_counter.h"
#include "core/q_digest/q_digest.h"
#include "core/t_digest/t_digest.h"
#include "core/topk/topk.h"
#include "core/uniq/uniq.h"

/* The values 0 .. PROBES - 1 are looked up. */
#define PROBES 8

static const double shares[] = {0, 0.3, 1};

void test_abort(const char *condition, const char *file, int line)
{
    (void)fflush(stdout);
    (void)fprintf(stderr, "%s:%d: failed: %s\nlast error: %s. %s\n", file, line, condition,
                  test_env->message, test_env->detail);
    abort();
}

static void note(uint64_t *answers, uint64_t answer)
{
    *answers = pds_remix(*answers, answer);
}

static void note_real(uint64_t *answers, double answer)
{
    note(answers, isnan(answer) ? 1 : (pds_word){.real = answer}.hash);
}

static void note_count(uint64_t *answers, int64_t count)
{
    REQUIRE(count >= 0);
    note(answers, count);
}

static void note_bounds(uint64_t *answers, pds_bounds bounds)
{
    REQUIRE(bounds.lower <= bounds.estimate && bounds.estimate <= bounds.upper);
    note_count(answers, bounds.lower);
    note_count(answers, bounds.estimate);
    note_count(answers, bounds.upper);
}

/* Whatever a function makes must be fit to store, and to read back. */
static pds_status note_result(uint64_t *answers, pds_status status, pds_sketch *result)
{
    pds_writer out = {.env = test_env};
    pds_sketch *again = NULL;

    if (status == PDS_OK)
        status = pds_encode(test_env, result, &out);
    if (status == PDS_OK) {
        note(answers, pds_hash_bytes(out.data, out.size));
        status = pds_decode(test_env, result->kind, out.data, out.size, &again);
        REQUIRE(status == PDS_OK || status == PDS_ERR_MEMORY);
    }
    pds_free(test_env, out.data);
    test_free(again);
    test_free(result);
    return status;
}

static pds_status read_info(pds_sketch *sketch, uint64_t *answers)
{
    pds_info info;

    PDS_TRY(pds_describe(test_env, sketch, &info));
    for (const pds_fact *fact = info.facts; fact < info.facts + info.count; fact++) {
        if (fact->type == PDS_FACT_INTEGER)
            note(answers, fact->integer);
        else if (fact->type == PDS_FACT_REAL)
            note_real(answers, fact->real);
        else if (fact->type == PDS_FACT_FLAG)
            note(answers, fact->flag);
        else if (fact->text != NULL)
            note(answers, pds_hash_bytes(fact->text, strlen(fact->text)));
    }
    return PDS_OK;
}

static pds_status read_hllpp(pds_sketch *sketch, uint64_t *answers)
{
    pds_hllpp_reading reading;
    pds_writer out = {.env = test_env};
    pds_status status = PDS_OK;

    for (int estimator = 0; pds_hllpp_estimator_param.choices[estimator] != NULL; estimator++) {
        PDS_TRY(pds_hllpp_read(test_env, sketch, estimator, &reading));
        note_bounds(answers, pds_hllpp_bounds(&reading, 0.95));
    }
    if (sketch->family == PDS_FAMILY_POSTGRESQL_HLL)
        status = pds_hllpp_to_postgresql_hll(test_env, sketch, &out);
    else if (sketch->family == PDS_FAMILY_REDIS)
        status = pds_hllpp_to_redis(test_env, sketch, &out);
    if (status == PDS_OK && out.size > 0)
        note(answers, pds_hash_bytes(out.data, out.size));
    pds_free(test_env, out.data);
    return status;
}

static pds_status read_bloom(pds_bloom *filter, uint64_t *answers)
{
    pds_bloom_load load;

    for (uint64_t value = 0; value < PROBES; value++)
        note(answers, pds_bloom_contains(filter, pds_hash_word(value)));
    PDS_TRY(pds_bloom_measure(test_env, filter, &load));
    REQUIRE(load.fpp >= 0 && load.fpp <= 1);
    note_count(answers, load.count);
    return PDS_OK;
}

static pds_status read_cms(pds_sketch *sketch, uint64_t *answers)
{
    int64_t count = 0;

    for (uint64_t value = 0; value < PROBES; value++) {
        PDS_TRY(pds_cms_count(test_env, sketch, pds_hash_word(value / 2), value % 2, &count));
        REQUIRE(count <= pds_cms_total(sketch));
        note_count(answers, count);
    }
    note_count(answers, pds_cms_error(sketch));
    return PDS_OK;
}

static pds_status read_cms_range(pds_sketch *sketch, uint64_t *answers)
{
    static const int64_t ranges[][2] = {{INT64_MIN, INT64_MAX}, {3, 700}, {-9, 1}, {5, 4}};
    int64_t answer = 0;

    for (size_t i = 0; i < PDS_LENGTH(ranges); i++) {
        PDS_TRY(pds_cms_range_count(test_env, sketch, ranges[i][0], ranges[i][1], &answer));
        REQUIRE(answer <= pds_cms_total(sketch));
        note_count(answers, answer);
    }
    for (size_t i = 0; i < PDS_LENGTH(shares) && !pds_is_empty(sketch); i++) {
        PDS_TRY(pds_cms_range_quantile(test_env, sketch, shares[i], &answer));
        note(answers, answer);
    }
    return PDS_OK;
}

static void note_rows(uint64_t *answers, pds_topk_rows rows)
{
    for (size_t i = 0; i < rows.count; i++) {
        REQUIRE(rows.at[i].lower <= rows.at[i].upper);
        note(answers, pds_hash_bytes(rows.at[i].text, rows.at[i].size));
        note_count(answers, rows.at[i].lower);
        note_count(answers, rows.at[i].upper);
    }
    pds_free(test_env, rows.at);
}

static pds_status read_topk(pds_sketch *sketch, uint64_t *answers)
{
    pds_topk_rows rows;

    PDS_TRY(pds_topk_items(test_env, sketch, 5, &rows));
    note_rows(answers, rows);
    PDS_TRY(pds_topk_heavy_hitters(test_env, sketch, 0.3, &rows));
    note_rows(answers, rows);
    return PDS_OK;
}

static pds_status read_t_digest(pds_sketch *sketch, uint64_t *answers)
{
    const pds_curve *curve = NULL;
    pds_bucket buckets[4 + PDS_EXTRA_BUCKETS];
    double before = -INFINITY;

    PDS_TRY(pds_t_digest_curve(test_env, sketch, &curve));
    if (curve == NULL)
        return PDS_OK;
    for (size_t i = 0; i < PDS_LENGTH(shares); i++) {
        double value = pds_curve_quantile(curve, shares[i]);
        double share = pds_curve_cdf(curve, value);

        REQUIRE(!(value < before) && share >= 0 && share <= 1);
        note_real(answers, value);
        note_real(answers, share);
        before = value;
    }
    note_real(answers, pds_curve_mean(curve, 0, 1));
    note_real(answers, pds_curve_mean(curve, 0.2, 0.7));
    for (size_t i = pds_curve_histogram(curve, 4, buckets); i-- > 0;)
        note_count(answers, buckets[i].count);
    return PDS_OK;
}

static pds_status read_q_digest(pds_sketch *sketch, uint64_t *answers)
{
    const pds_ranks *ranks = NULL;
    int64_t before = INT64_MIN;

    PDS_TRY(pds_q_digest_ranks(test_env, sketch, &ranks));
    for (size_t i = 0; i < PDS_LENGTH(shares) && ranks != NULL; i++) {
        int64_t value = pds_ranks_quantile(ranks, shares[i]);
        int64_t rank = pds_ranks_rank(ranks, value);

        REQUIRE(value >= before && rank <= pds_q_digest_count(sketch));
        note(answers, value);
        note_count(answers, rank);
        before = value;
    }
    return PDS_OK;
}

pds_status read_sketch(pds_sketch *sketch, uint64_t *answers)
{
    pds_uniq_census census;
    double estimate = 0;

    PDS_TRY(read_info(sketch, answers));
    switch (sketch->kind->tag) {
    case PDS_TAG_UNIQ:
        pds_uniq_take_census(sketch, &census);
        note_bounds(answers, pds_uniq_bounds(&census, 0.95));
        break;
    case PDS_TAG_HLLPP:
        return read_hllpp(sketch, answers);
    case PDS_TAG_LINEAR_COUNTER:
        PDS_TRY(pds_linear_counter_estimate(test_env, sketch, &estimate));
        REQUIRE(estimate >= 0);
        note_real(answers, estimate);
        break;
    case PDS_TAG_BLOOM:
        return read_bloom((pds_bloom *)sketch, answers);
    case PDS_TAG_CMS:
        return read_cms(sketch, answers);
    case PDS_TAG_TOPK:
        return read_topk(sketch, answers);
    case PDS_TAG_T_DIGEST:
        return read_t_digest(sketch, answers);
    case PDS_TAG_Q_DIGEST:
        return read_q_digest(sketch, answers);
    case PDS_TAG_CMS_RANGE:
        return read_cms_range(sketch, answers);
    }
    return PDS_OK;
}

static pds_status read_difference(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    pds_writer out = {.env = test_env};
    pds_sketch *copy = NULL;
    pds_status status = pds_encode(test_env, a, &out);

    if (status == PDS_OK)
        status = pds_decode(test_env, a->kind, out.data, out.size, &copy);
    pds_free(test_env, out.data);
    if (status == PDS_OK)
        status = pds_cms_subtract(test_env, copy, b);
    return note_result(answers, status, copy);
}

pds_status read_pair(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    pds_overlap overlap;
    pds_sketch *result = NULL;
    int64_t product = 0;
    pds_status status = PDS_OK;

    switch (a->kind->tag) {
    case PDS_TAG_UNIQ:
        PDS_TRY(pds_uniq_overlap(test_env, a, b, &overlap));
        REQUIRE(isnan(overlap.jaccard) || (overlap.jaccard >= 0 && overlap.jaccard <= 1));
        note_count(answers, overlap.both);
        note_count(answers, overlap.only_a);
        note_count(answers, overlap.only_b);
        note_count(answers, overlap.either);
        return PDS_OK;
    case PDS_TAG_BLOOM:
        status = pds_bloom_intersect(test_env, (pds_bloom *)a, (pds_bloom *)b, &result);
        return note_result(answers, status, result);
    case PDS_TAG_CMS:
        PDS_TRY(pds_cms_inner_product(test_env, a, b, &product));
        note_count(answers, product);
        return read_difference(a, b, answers);
    case PDS_TAG_CMS_RANGE:
        return read_difference(a, b, answers);
    default:
        return PDS_OK;
    }
}

static void read_slice(void *context, size_t offset, size_t size, uint8_t *to)
{
    const pds_reader *whole = context;

    REQUIRE(offset <= pds_read_left(whole) && size <= pds_read_left(whole) - offset);
    memcpy(to, whole->at + offset, size);
}

pds_status read_stored(const pds_kind *kind, const uint8_t *data, size_t size, uint64_t *answers)
{
    if (kind->tag == PDS_TAG_UNIQ) {
        pds_uniq_census census;

        PDS_TRY(pds_uniq_read_census(test_env, data, PDS_MIN(size, PDS_UNIQ_HEAD_BYTES), &census));
        note_count(answers, pds_uniq_count(&census));
    } else if (kind->tag == PDS_TAG_BLOOM) {
        pds_reader whole = {data, data + size, false};
        pds_bloom_stored stored;
        pds_bloom_answer answer;

        PDS_TRY(pds_bloom_open(test_env, (pds_bloom_source){read_slice, &whole, size}, &stored));
        for (uint64_t value = 0; value < PROBES; value++) {
            PDS_TRY(pds_bloom_probe(test_env, &stored, pds_hash_word(value), &answer));
            note(answers, answer);
        }
    }
    return PDS_OK;
}
