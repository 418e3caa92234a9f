#include "readers.h"

#include <stdio.h>
#include <stdlib.h>

void test_abort(const char *condition, const char *file, int line)
{
    (void)fflush(stdout);
    (void)fprintf(stderr, "%s:%d: failed: %s\nlast error: %s. %s\n", file, line, condition,
                  test_env->message, test_env->detail);
    abort();
}

void note(uint64_t *answers, uint64_t answer)
{
    *answers = pds_remix(*answers, answer);
}

void note_real(uint64_t *answers, double answer)
{
    note(answers, isnan(answer) ? 1 : (pds_word){.real = answer}.hash);
}

void note_count(uint64_t *answers, int64_t count)
{
    REQUIRE(count >= 0);
    note(answers, count);
}

void note_bounds(uint64_t *answers, pds_bounds bounds)
{
    REQUIRE(bounds.lower <= bounds.estimate && bounds.estimate <= bounds.upper);
    note_count(answers, bounds.lower);
    note_count(answers, bounds.estimate);
    note_count(answers, bounds.upper);
}

pds_status note_result(uint64_t *answers, pds_status status, pds_sketch *result)
{
    pds_writer out = {.env = test_env};
    pds_sketch *again = NULL;

    if (status == PDS_OK)
        status = pds_encode(test_env, result, &out);
    if (status == PDS_OK) {
        note(answers, pds_hash_bytes(out.data, out.size));
        status = pds_decode(test_env, result->kind, out.data, out.size, &again);
        REQUIRE(status == PDS_OK || status == PDS_ERR_MEMORY);
    }
    pds_free(test_env, out.data);
    test_free(again);
    test_free(result);
    return status;
}

static pds_status read_info(pds_sketch *sketch, uint64_t *answers)
{
    pds_info info;

    PDS_TRY(pds_describe(test_env, sketch, &info));
    for (const pds_fact *fact = info.facts; fact < info.facts + info.count; fact++) {
        if (fact->type == PDS_FACT_INTEGER)
            note(answers, fact->integer);
        else if (fact->type == PDS_FACT_REAL)
            note_real(answers, fact->real);
        else if (fact->type == PDS_FACT_FLAG)
            note(answers, fact->flag);
        else if (fact->text != NULL)
            note(answers, pds_hash_bytes(fact->text, strlen(fact->text)));
    }
    return PDS_OK;
}

pds_status note_change(uint64_t *answers, test_change change, pds_sketch *a, const pds_sketch *b)
{
    pds_writer out = {.env = test_env};
    pds_sketch *copy = NULL;
    pds_status status = pds_encode(test_env, a, &out);

    if (status == PDS_OK)
        status = pds_decode(test_env, a->kind, out.data, out.size, &copy);
    pds_free(test_env, out.data);
    if (status == PDS_OK)
        status = change(test_env, copy, b);
    return note_result(answers, status, copy);
}

pds_status read_sketch(pds_sketch *sketch, uint64_t *answers)
{
    PDS_TRY(read_info(sketch, answers));
    return subject_of(sketch->kind)->read_sketch(sketch, answers);
}

pds_status read_pair(pds_sketch *a, pds_sketch *b, uint64_t *answers)
{
    const test_subject *subject = subject_of(a->kind);

    return subject->read_pair != NULL ? subject->read_pair(a, b, answers) : PDS_OK;
}

pds_status read_stored(const pds_kind *kind, const uint8_t *data, size_t size, uint64_t *answers)
{
    const test_subject *subject = subject_of(kind);

    return subject->read_stored != NULL ? subject->read_stored(data, size, answers) : PDS_OK;
}
