#include "sketch/readers.h"

#include "core/membership/bloom/bloom.h"

static const test_form forms[] = {
    {"hashes", &pds_bloom_kind, 2, {400, 0.01}, 10},
    {"blocks", &pds_bloom_kind, 2, {200, 0.01}, 200},
    {"several blocks a key", &pds_bloom_kind, 2, {50, 1e-8}, 50},
    {"self-sizing, small", &pds_bloom_kind, 2, {0, 0.01}, 10, .order_matters = true},
    {"self-sizing", &pds_bloom_kind, 2, {0, 0.05}, 400, .order_matters = true},
    {NULL},
};

static pds_status read_bloom(pds_sketch *sketch, uint64_t *answers)
{
    pds_bloom *filter = (pds_bloom *)sketch;
    pds_bloom_load load;

    for (uint64_t value = 0; value < PROBES; value++)
        note(answers, pds_bloom_contains(filter, pds_hash_word(value)));
    PDS_TRY(pds_bloom_measure(test_env, filter, &load));
    REQUIRE(load.fpp >= 0 && load.fpp <= 1);
    note_count(answers, load.count);
    return PDS_OK;
}

static pds_status read_intersection(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    pds_sketch *result = NULL;
    pds_status status = pds_bloom_intersect(test_env, (pds_bloom *)a, (pds_bloom *)b, &result);

    return note_result(answers, status, result);
}

static void read_slice(void *context, size_t offset, size_t size, uint8_t *to)
{
    const pds_reader *whole = context;

    REQUIRE(offset <= pds_read_left(whole) && size <= pds_read_left(whole) - offset);
    memcpy(to, whole->at + offset, size);
}

static pds_status read_slices(const uint8_t *data, size_t size, uint64_t *answers)
{
    pds_reader whole = {data, data + size, false};
    pds_bloom_stored stored;
    pds_bloom_answer answer;

    PDS_TRY(pds_bloom_open(test_env, (pds_bloom_source){read_slice, &whole, size}, &stored));
    for (uint64_t value = 0; value < PROBES; value++) {
        PDS_TRY(pds_bloom_probe(test_env, &stored, pds_hash_word(value), &answer));
        note(answers, answer);
    }
    return PDS_OK;
}

const test_subject bloom_subject = {forms, read_bloom, read_intersection, read_slices};
