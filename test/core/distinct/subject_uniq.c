#include "sketch/readers.h"

#include "core/distinct/uniq/uniq.h"

static const test_form forms[] = {
    {"tokens", &pds_uniq_kind, 1, {10}, 20},
    {"just past tokens", &pds_uniq_kind, 1, {10}, 40},
    {"matrix", &pds_uniq_kind, 1, {7}, 3000},
    {"matrix narrower than a word", &pds_uniq_kind, 1, {4}, 500},
    {NULL},
};

static pds_status read_uniq(pds_sketch *sketch, uint64_t *answers)
{
    pds_uniq_census census;

    pds_uniq_take_census(sketch, &census);
    note_bounds(answers, pds_uniq_bounds(&census, 0.95));
    return PDS_OK;
}

static pds_status read_overlap(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    pds_overlap overlap;

    PDS_TRY(pds_uniq_overlap(test_env, a, b, &overlap));
    REQUIRE(isnan(overlap.jaccard) || (overlap.jaccard >= 0 && overlap.jaccard <= 1));
    note_count(answers, overlap.both);
    note_count(answers, overlap.only_a);
    note_count(answers, overlap.only_b);
    note_count(answers, overlap.either);
    for (pds_overlap_part part = PDS_INTERSECTION; part <= PDS_DIFFERENCE; part++) {
        pds_bounds bounds;

        PDS_TRY(pds_uniq_overlap_bounds(test_env, a, b, part, 0.95, &bounds));
        note_bounds(answers, bounds);
    }
    return PDS_OK;
}

static pds_status read_head(const uint8_t *data, size_t size, uint64_t *answers)
{
    pds_uniq_census census;

    PDS_TRY(pds_uniq_read_census(test_env, data, PDS_MIN(size, PDS_UNIQ_HEAD_BYTES), &census));
    note_count(answers, pds_uniq_count(&census));
    return PDS_OK;
}

const test_subject uniq_subject = {forms, read_uniq, read_overlap, read_head};
