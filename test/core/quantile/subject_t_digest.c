#include "sketch/readers.h"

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

const test_subject t_digest_subject = {forms, read_t_digest};
