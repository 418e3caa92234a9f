#include "sketch/readers.h"

#include "core/frequency/topk/topk.h"

static const test_form forms[] = {
    {"exact", &pds_topk_kind, 1, {20}, 30, 10, .order_matters = true},
    {"purged", &pds_topk_kind, 1, {8}, 500, 100, .order_matters = true},
    {"weighted", &pds_topk_kind, 1, {3}, 200, 40, true, .order_matters = true},
    {NULL},
};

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

static pds_status decay(pds_env *env, pds_sketch *sketch, const pds_sketch *unused)
{
    (void)unused;
    return pds_topk_scale(env, sketch, 0.3);
}

static pds_status read_topk(pds_sketch *sketch, uint64_t *answers)
{
    pds_topk_rows rows;

    PDS_TRY(pds_topk_items(test_env, sketch, 5, &rows));
    note_rows(answers, rows);
    PDS_TRY(pds_topk_heavy_hitters(test_env, sketch, 0.3, &rows));
    note_rows(answers, rows);
    return note_change(answers, decay, sketch, NULL);
}

const test_subject topk_subject = {forms, read_topk};
