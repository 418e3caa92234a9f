/* Fails each allocation of each operation in turn: no leak, and no sketch left half updated. */
#include "core/distinct/hllpp/hllpp.h"
#include "core/distinct/uniq/uniq.h"
#include "forms.h"
#include "readers.h"

typedef struct scene {
    const test_form *form;
    pds_sketch *sketch; /* what the operation works on */
    pds_sketch *other;
    pds_writer other_bytes;
    uint64_t answers;
} scene;

typedef pds_status (*operation)(scene *on);

static pds_status create(scene *on)
{
    pds_sketch *made = NULL;

    PDS_TRY(pds_create(test_env, on->form->kind, on->form->params, on->form->param_count, &made));
    test_free(made);
    return PDS_OK;
}

static pds_status encode_as(scene *on, bool partial)
{
    pds_writer out = {.env = test_env, .partial = partial};
    pds_status status = pds_encode(test_env, on->sketch, &out);

    if (status == PDS_OK)
        on->answers = pds_hash_bytes(out.data, out.size);
    pds_free(test_env, out.data);
    return status;
}

static pds_status encode(scene *on)
{
    PDS_TRY(encode_as(on, true));
    return encode_as(on, false);
}

static pds_status decode(scene *on)
{
    pds_sketch *made = NULL;

    PDS_TRY(
        pds_decode(test_env, on->other->kind, on->other_bytes.data, on->other_bytes.size, &made));
    test_free(made);
    return PDS_OK;
}

static pds_status merge(scene *on)
{
    return pds_merge(test_env, on->other->kind, NULL, &on->sketch, on->other_bytes.data,
                     on->other_bytes.size);
}

static pds_status read_one(scene *on)
{
    return read_sketch(on->sketch, &on->answers);
}

static pds_status read_two(scene *on)
{
    return read_pair(on->sketch, on->other, &on->answers);
}

static pds_status fold(scene *on)
{
    if (on->form->kind == &pds_uniq_kind)
        return pds_uniq_fold(test_env, on->sketch, 4);
    return pds_hllpp_fold(test_env, on->sketch, 4);
}

static pds_status exchange(scene *on)
{
    const test_format *format = subject_of(on->form->kind)->formats;
    pds_status status = PDS_OK;

    for (; format != NULL && format->name != NULL && status == PDS_OK; format++) {
        pds_writer out = {.env = test_env};
        pds_sketch *back = NULL;

        if (format->family != on->sketch->family)
            continue;
        status = format->export(test_env, on->sketch, &out);
        if (status == PDS_OK)
            status = format->import(test_env, out.data, out.size, &back);
        pds_free(test_env, out.data);
        test_free(back);
    }
    return status;
}

static scene set_up(const test_form *form, uint64_t rows, const test_form *other, uint64_t more)
{
    scene made = {form, form_build(form, 0, rows), form_build(other, rows / 2, more)};

    made.other_bytes = test_encode(made.other);
    return made;
}

static void tear_down(scene *on)
{
    test_free(on->sketch);
    test_free(on->other);
    pds_free(test_env, on->other_bytes.data);
}

typedef struct tally {
    long injected;
    long wrong;
} tally;

/* Whether the allocation that was set to fail has been reached. */
static bool disarm(tally *seen)
{
    bool reached = test_heap.fail_in == 0;

    test_heap.fail_in = 0;
    seen->injected += reached;
    return reached;
}

/* After each failure the sketch must be as before, and a second try as good as a first. */
static void fail_each(operation run, const test_form *form, uint64_t rows, const test_form *other,
                      uint64_t more, tally *seen)
{
    size_t blocks = test_heap.blocks;
    scene before = set_up(form, rows, other, more);
    scene after = set_up(form, rows, other, more);
    pds_status expected = run(&after);

    for (long n = 1, reached = true; reached; n++) {
        scene on = set_up(form, rows, other, more);

        test_heap.fail_in = n;

        pds_status status = run(&on);

        reached = disarm(seen);
        if (status == PDS_ERR_MEMORY) {
            seen->wrong += !test_same_bytes(on.sketch, before.sketch) ||
                           !test_same_bytes(on.other, before.other);
            on.answers = 0;
            status = run(&on);
        }
        seen->wrong += status != expected || on.answers != after.answers ||
                       !test_same_bytes(on.sketch, after.sketch);
        tear_down(&on);
    }
    tear_down(&before);
    tear_down(&after);
    seen->wrong += test_heap.blocks != blocks;
}

static void report(const test_form *form, const char *what, tally seen)
{
    check(seen.wrong == 0, "%s: %s survives %ld failures (%ld wrong)", form_label(form), what,
          seen.injected, seen.wrong);
}

/* At several sizes, and with `pairs` against every form of the kind at several sizes. */
static void survives(const test_form *form, const char *what, operation run, bool pairs)
{
    static const uint64_t quarters[] = {0, 1, 4, 12};
    tally seen = {0};

    FOR_EACH_FORM (other) {
        if (pairs ? other->kind != form->kind : other != form)
            continue;
        for (size_t i = 0; i < PDS_LENGTH(quarters); i++) {
            for (size_t j = 0; j < PDS_LENGTH(quarters); j++) {
                if (pairs || i == j)
                    fail_each(run, form, form->rows * quarters[i] / 4, other,
                              other->rows * quarters[j] / 4, &seen);
            }
        }
    }
    report(form, what, seen);
}

/* A twin takes the same rows with no failure. */
static void survives_row_by_row(const test_form *form, bool removing)
{
    pds_status (*apply)(const test_form *, pds_sketch *, uint64_t, uint64_t) =
        removing ? form_remove : form_add;
    uint64_t rows = form->rows * 20;
    pds_sketch *sketch = form_build(form, 0, removing ? rows : 0);
    pds_sketch *twin = form_build(form, 0, removing ? rows : 0);
    tally seen = {0};

    for (uint64_t row = 0; row < rows; row++) {
        pds_status status = PDS_ERR_MEMORY;

        for (long n = 1; status == PDS_ERR_MEMORY; n++) {
            test_heap.fail_in = n;
            status = apply(form, sketch, row, 1);
            (void)disarm(&seen);
            seen.wrong += status == PDS_ERR_MEMORY && !test_same_bytes(sketch, twin);
        }
        MUST(status);
        MUST(apply(form, twin, row, 1));
    }
    seen.wrong += !test_same_bytes(sketch, twin);
    report(form, removing ? "removing a row" : "adding a row", seen);
    test_free(sketch);
    test_free(twin);
}

/* A failed batch may leave any of its rows in the sketch, which must still be a valid one. */
static void survives_in_batches(const test_form *form)
{
    tally seen = {0};

    for (long n = 1, reached = true; reached; n++) {
        pds_sketch *sketch = form_empty(form);

        test_heap.fail_in = n;

        pds_status status = form_add(form, sketch, 0, form->rows * 3);

        reached = disarm(&seen);
        MUST(form_add(form, sketch, 0, 1));

        pds_sketch *copy = test_copy(sketch);

        seen.wrong +=
            (status != PDS_OK && status != PDS_ERR_MEMORY) || !test_same_bytes(copy, sketch);
        test_free(copy);
        test_free(sketch);
    }
    seen.wrong += seen.injected == 0;
    report(form, "adding batches", seen);
}

int main(void)
{
    FOR_EACH_FORM (form) {
        survives(form, "creating", create, false);
        survives(form, "encoding", encode, false);
        survives(form, "decoding", decode, false);
        survives(form, "reading", read_one, false);
        survives(form, "reading a pair", read_two, true);
        survives(form, "merging", merge, true);
        if (form->kind == &pds_uniq_kind || form->kind == &pds_hllpp_kind)
            survives(form, "folding", fold, false);
        if (subject_of(form->kind)->formats != NULL)
            survives(form, "exchanging", exchange, false);
        survives_row_by_row(form, false);
        if (form->kind->remove != NULL)
            survives_row_by_row(form, true);
        survives_in_batches(form);
    }
    return test_finish();
}
