#include "sketch/readers.h"

#include "core/frequency/cms/cms.h"

static const test_form forms[] = {
    {"few counters", &pds_cms_kind, 2, {0.01, 0.1}, 10, 50},
    {"table", &pds_cms_kind, 2, {0.1, 0.1}, 500},
    {"weighted table", &pds_cms_kind, 2, {0.05, 0.3}, 300, 100, true},
    {NULL},
};

static pds_status decay(pds_env *env, pds_sketch *sketch, const pds_sketch *unused)
{
    (void)unused;
    return pds_cms_scale(env, sketch, 0.3);
}

static pds_status read_cms(pds_sketch *sketch, uint64_t *answers)
{
    int64_t count = 0;

    for (uint64_t value = 0; value < PROBES; value++) {
        PDS_TRY(pds_cms_count(test_env, sketch, pds_hash_word(value / 2), value % 2, &count));
        REQUIRE(count <= pds_cms_total_above(sketch));
        note_count(answers, count);
    }
    note_count(answers, pds_cms_error(sketch));
    return note_change(answers, decay, sketch, NULL);
}

static pds_status read_both(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    int64_t product = 0;

    PDS_TRY(pds_cms_inner_product(test_env, a, b, &product));
    note_count(answers, product);
    return note_change(answers, pds_cms_subtract, a, b);
}

const test_subject cms_subject = {forms, read_cms, read_both};
