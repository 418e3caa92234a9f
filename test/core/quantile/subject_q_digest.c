#include "sketch/readers.h"

#include "core/quantile/q_digest/q_digest.h"

static const test_form forms[] = {
    {"leaves", &pds_q_digest_kind, 1, {0.1}, 20, .order_matters = true},
    {"compressed", &pds_q_digest_kind, 1, {0.5}, 1000, 300, .order_matters = true},
    {"weighted", &pds_q_digest_kind, 1, {0.4}, 300, 1000, true, .order_matters = true},
    {NULL},
};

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

const test_subject q_digest_subject = {forms, read_q_digest};
