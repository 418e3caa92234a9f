#include "sketch/readers.h"

#include <stdlib.h>

#include "core/exchange/quantiles.h"
#include "core/quantile/t_digest/t_digest.h"

static const test_form forms[] = {
    {"single values", &pds_t_digest_kind, 1, {100}, 15, .order_matters = true},
    {"repeated values", &pds_t_digest_kind, 1, {20}, 200, 8, .order_matters = true},
    {"centroids", &pds_t_digest_kind, 1, {10}, 1500, .order_matters = true},
    {"weighted, not all finite",
     &pds_t_digest_kind,
     1,
     {20},
     300,
     1000,
     true,
     .order_matters = true},
    {NULL},
};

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

/* pds only reads these formats. Their seeds are a few quantiles of a digest, as centroids. */
#define SEED_CENTROIDS 6

static pds_status seed_means(pds_env *env, const pds_sketch *sketch, double *means)
{
    const pds_curve *curve = NULL;

    PDS_TRY(pds_t_digest_curve(env, (pds_sketch *)sketch, &curve));
    for (int i = 0; i < SEED_CENTROIDS; i++)
        means[i] = curve != NULL ? pds_curve_quantile(curve, 0.25 + 0.1 * i) : i;
    return PDS_OK;
}

static void write_number(pds_writer *out, uint64_t value, unsigned size)
{
    while (size-- > 0)
        pds_write_u8(out, value >> 8 * size & 0xFF);
}

static void write_real(pds_writer *out, double value, unsigned size)
{
    float narrow = (float)value;
    uint32_t bits;

    memcpy(&bits, &narrow, sizeof(bits));
    write_number(out, size == 4 ? bits : (pds_word){.real = value}.hash, size);
}

static pds_status to_tdigest(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    double means[SEED_CENTROIDS];

    PDS_TRY(seed_means(env, sketch, means));
    write_number(out, 1, 4);
    write_number(out, SEED_CENTROIDS * (SEED_CENTROIDS + 1) / 2, 8);
    write_number(out, 100, 4);
    write_number(out, SEED_CENTROIDS, 4);
    for (int i = 0; i < SEED_CENTROIDS; i++) {
        write_real(out, means[i], 8);
        write_number(out, i + 1, 8);
    }
    return out->status;
}

static pds_status to_java(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    double means[SEED_CENTROIDS];

    PDS_TRY(seed_means(env, sketch, means));

    unsigned width = means[0] > 0 ? 4 : 8;

    write_number(out, width == 4 ? 2 : 1, 4);
    write_real(out, means[0] - 1, 8);
    write_real(out, means[SEED_CENTROIDS - 1] + 1, 8);
    write_real(out, 100, width);
    write_number(out, SEED_CENTROIDS, width == 4 ? 6 : 4);
    for (int i = 0; i < SEED_CENTROIDS; i++) {
        write_real(out, i + 1, width);
        write_real(out, means[i], width);
    }
    return out->status;
}

/* A histogram's arguments as bytes: u8 whether it is cumulative | f64 edges | f64 counts. */
static pds_status to_histogram(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    double means[SEED_CENTROIDS];

    PDS_TRY(seed_means(env, sketch, means));
    pds_write_u8(out, means[0] > 0);
    for (int i = 0; i < 2 * SEED_CENTROIDS + 1; i++)
        pds_write_f64(out, i < SEED_CENTROIDS ? means[i] + i : i);
    return out->status;
}

static pds_status from_histogram(pds_env *env, const uint8_t *data, size_t size,
                                 pds_sketch **sketch)
{
    pds_reader in = {data, data + size, false};
    bool cumulative = pds_read_u8(&in) % 2;
    size_t count = pds_read_left(&in) / sizeof(double);
    double *reals = malloc(count * sizeof(double) + 1);

    REQUIRE(reals != NULL);
    for (size_t i = 0; i < count; i++)
        reals[i] = pds_read_f64(&in);

    pds_fixed_buckets given = {reals, count / 2, reals + count / 2, count - count / 2, cumulative};
    pds_status status = pds_t_digest_from_histogram(env, &given, sketch);

    free(reals);
    return status;
}

static const test_format formats[] = {
    {"tdigest", PDS_HASHED_BY_PDS, pds_t_digest_from_tdigest, to_tdigest},
    {"java_t_digest", PDS_HASHED_BY_PDS, pds_t_digest_from_java, to_java},
    {"histogram", PDS_HASHED_BY_PDS, from_histogram, to_histogram},
    {NULL},
};

const test_subject t_digest_subject = {forms, read_t_digest, .formats = formats};
