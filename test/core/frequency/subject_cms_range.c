#include "sketch/readers.h"

#include "core/frequency/cms_range/cms_range.h"

static const test_form forms[] = {
    {"exact level alone", &pds_cms_range_kind, 3, {5, 0.1, 0.1}, 100, 32},
    {"few counters", &pds_cms_range_kind, 3, {16, 0.2, 0.3}, 3, 60000},
    {"weighted tables", &pds_cms_range_kind, 3, {10, 0.9, 0.5}, 300, 1024, true},
    {"all of bigint", &pds_cms_range_kind, 3, {64, 0.9, 0.9}, 2},
    {NULL},
};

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

static pds_status read_difference(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    return note_change(answers, pds_cms_subtract, a, b);
}

const test_subject cms_range_subject = {forms, read_cms_range, read_difference};
