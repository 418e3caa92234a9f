#include "exchange/writers.h"
#include "sketch/readers.h"

#include "core/exchange/datasketches.h"
#include "core/exchange/hll.h"

static const test_form forms[] = {
    {"keys", &pds_hllpp_kind, 1, {10}, 20},
    {"listed registers", &pds_hllpp_kind, 1, {10}, 300},
    {"packed registers", &pds_hllpp_kind, 1, {6}, 3000},
    {"postgresql-hll keys", &pds_hllpp_kind, 2, {9, PDS_HASHED_BY_POSTGRESQL_HLL}, 10},
    {"postgresql-hll listed", &pds_hllpp_kind, 2, {9, PDS_HASHED_BY_POSTGRESQL_HLL}, 60},
    {"postgresql-hll packed", &pds_hllpp_kind, 2, {6, PDS_HASHED_BY_POSTGRESQL_HLL}, 3000},
    {"redis keys", &pds_hllpp_kind, 2, {14, PDS_HASHED_BY_REDIS}, 20},
    {"datasketches coupons", &pds_hllpp_kind, 2, {9, PDS_HASHED_BY_DATASKETCHES_HLL}, 18},
    {"datasketches packed", &pds_hllpp_kind, 2, {5, PDS_HASHED_BY_DATASKETCHES_HLL}, 5},
    /* Only imports have this family in SQL. */
    {"bigquery", &pds_hllpp_kind, 2, {6, PDS_HASHED_BY_BIGQUERY}, 30},
    {NULL},
};

static pds_status fold(pds_env *env, pds_sketch *sketch, const pds_sketch *unused)
{
    (void)unused;
    return pds_hllpp_fold(env, sketch, PDS_MAX(pds_hllpp_precision(sketch), 6) - 2);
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
    if (sketch->family == PDS_HASHED_BY_POSTGRESQL_HLL)
        status = pds_hllpp_to_postgresql_hll(test_env, sketch, &out);
    else if (sketch->family == PDS_HASHED_BY_REDIS)
        status = pds_hllpp_to_redis(test_env, sketch, &out);
    else if (sketch->family == PDS_HASHED_BY_DATASKETCHES_HLL)
        status = pds_hllpp_to_datasketches(test_env, sketch, &out);
    if (status == PDS_OK && out.size > 0)
        note(answers, pds_hash_bytes(out.data, out.size));
    pds_free(test_env, out.data);
    return status == PDS_OK ? note_change(answers, fold, sketch, NULL) : status;
}

static const test_format formats[] = {
    {"postgresql_hll", PDS_HASHED_BY_POSTGRESQL_HLL, pds_hllpp_from_postgresql_hll,
     pds_hllpp_to_postgresql_hll},
    {"redis", PDS_HASHED_BY_REDIS, pds_hllpp_from_redis, pds_hllpp_to_redis},
    {"datasketches_hll", PDS_HASHED_BY_DATASKETCHES_HLL, pds_hllpp_from_datasketches,
     write_datasketches},
    {"bigquery", PDS_HASHED_BY_BIGQUERY, pds_hllpp_from_bigquery, write_bigquery},
    {NULL},
};

const test_subject hllpp_subject = {forms, read_hllpp, .formats = formats};
