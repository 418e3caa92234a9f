#include "exchange/writers.h"
#include "sketch/readers.h"

#include "core/exchange/datasketches.h"

static const test_form forms[] = {
    {"exact", &pds_theta_kind, 1, {8}, 20},
    {"sampled", &pds_theta_kind, 1, {4}, 300},
    {"repeated values", &pds_theta_kind, 1, {7}, 600, 200},
    {"datasketches exact", &pds_theta_kind, 2, {12, 1}, 10},
    {"datasketches sampled", &pds_theta_kind, 2, {4, 1}, 100},
    {NULL},
};

static pds_status fold(pds_env *env, pds_sketch *sketch, const pds_sketch *unused)
{
    (void)unused;
    return pds_theta_fold(env, sketch, 4);
}

static pds_status read_theta(pds_sketch *sketch, uint64_t *answers)
{
    pds_theta_census census;

    PDS_TRY(pds_theta_take_census(test_env, sketch, &census));
    note_bounds(answers, pds_theta_bounds(&census, 0.95));
    for (int compressed = 0; compressed < 2 && sketch->family != PDS_HASHED_BY_PDS; compressed++) {
        pds_writer out = {.env = test_env};
        pds_sketch *back = NULL;
        pds_status status = pds_theta_to_datasketches(test_env, sketch, compressed, &out);

        if (status == PDS_OK)
            status = pds_theta_from_datasketches(test_env, out.data, out.size, 0, &back);
        REQUIRE(status == PDS_OK || status == PDS_ERR_MEMORY);
        pds_free(test_env, out.data);
        PDS_TRY(note_result(answers, status, back));
    }
    return note_change(answers, fold, sketch, NULL);
}

static pds_status read_both(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    double jaccard = 0;

    PDS_TRY(pds_theta_jaccard(test_env, a, b, &jaccard));
    note_real(answers, jaccard);
    for (int i = 0; i < 2; i++) {
        pds_sketch *result = NULL;
        pds_status status =
            (i == 0 ? pds_theta_intersection : pds_theta_difference)(test_env, a, b, &result);

        PDS_TRY(note_result(answers, status, result));
    }
    return PDS_OK;
}

static pds_status read_head(const uint8_t *data, size_t size, uint64_t *answers)
{
    pds_theta_census census;

    PDS_TRY(pds_theta_read_census(test_env, data, PDS_MIN(size, PDS_THETA_HEAD_BYTES), &census));
    note_bounds(answers, pds_theta_bounds(&census, 1 - 1e-12));
    return PDS_OK;
}

static pds_status import(pds_env *env, const uint8_t *data, size_t size, pds_sketch **sketch)
{
    return pds_theta_from_datasketches(env, data, size, 0, sketch);
}

static const test_format formats[] = {
    {"datasketches_theta", PDS_HASHED_BY_DATASKETCHES_THETA, import, write_datasketches_theta},
    {NULL},
};

const test_subject theta_subject = {forms, read_theta, read_both, read_head, .formats = formats};
