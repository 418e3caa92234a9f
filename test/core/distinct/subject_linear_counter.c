#include "sketch/readers.h"

#include "core/distinct/linear_counter/linear_counter.h"

static const test_form forms[] = {
    {"positions", &pds_linear_counter_kind, 1, {8000}, 20},
    {"listed bitmap", &pds_linear_counter_kind, 1, {8000}, 80},
    {"bitmap", &pds_linear_counter_kind, 1, {1000}, 700},
    {"bitmap of odd size", &pds_linear_counter_kind, 1, {125}, 100},
    {NULL},
};

static pds_status read_estimate(pds_sketch *sketch, uint64_t *answers)
{
    double estimate = 0;

    PDS_TRY(pds_linear_counter_estimate(test_env, sketch, &estimate));
    REQUIRE(estimate >= 0);
    note_real(answers, estimate);
    return PDS_OK;
}

const test_subject linear_counter_subject = {forms, read_estimate};
