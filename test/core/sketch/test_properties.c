/* What holds of every kind in every form. */
#include "core/frequency/cms/cms.h"
#include "core/distinct/hllpp/hllpp.h"
#include "core/base/kernels.h"
#include "core/distinct/linear_counter/linear_counter.h"
#include "core/distinct/uniq/uniq.h"
#include "forms.h"
#include "readers.h"

#define TRIALS 40

/* From none to three times the form's rows, each order of magnitude about as often. */
static uint64_t some_rows(const test_form *form, uint64_t *seed)
{
    uint64_t most = form->rows * 3;

    return test_random(seed) % (1 + (most >> test_random(seed) % (pds_log2(most) + 1)));
}

/* A reader may refuse, as that of a full bitmap does. That too is an answer. */
static uint64_t answers_of(pds_sketch *sketch)
{
    uint64_t answers = 0;
    pds_status alone = read_sketch(sketch, &answers);
    pds_status paired = read_pair(sketch, sketch, &answers);

    return pds_remix(answers, alone * 100 + paired);
}

/* Whether two sketches have the same bytes and answers. Destroys both. */
static bool agree(pds_sketch *a, pds_sketch *b)
{
    bool same = test_same_bytes(a, b) && answers_of(a) == answers_of(b);

    test_free(a);
    test_free(b);
    return same;
}

/* Destroys b. */
static pds_sketch *merged(pds_sketch *a, pds_sketch *b)
{
    MUST(test_merge(&a, b));
    test_free(b);
    return a;
}

/* In memory, the kinds that are not exact may know more than they store. Destroys the sketch. */
static bool round_trips(const test_form *form, pds_sketch *sketch)
{
    pds_sketch *copy = test_copy(sketch);
    bool same = test_same_bytes(copy, sketch);

    if (form->order_matters) {
        test_free(sketch);
        sketch = test_copy(copy);
    }
    return agree(copy, sketch) && same;
}

static bool bytes_round_trip(const test_form *form, uint64_t *seed)
{
    return round_trips(form, form_build(form, 0, some_rows(form, seed)));
}

static bool partial_bytes_round_trip(const test_form *form, uint64_t *seed)
{
    pds_sketch *sketch = form_build(form, 0, some_rows(form, seed));
    pds_writer out = {.env = test_env, .partial = true};
    pds_sketch *copy = NULL;

    MUST(pds_encode(test_env, sketch, &out));
    MUST(pds_merge_partial(test_env, form->kind, NULL, &copy, out.data, out.size));
    pds_free(test_env, out.data);
    return agree(copy, sketch);
}

static bool cut_into_batches(const test_form *form, uint64_t *seed, bool read_between)
{
    uint64_t rows = some_rows(form, seed);
    pds_sketch *sketch = form_empty(form);

    for (uint64_t done = 0, step = 0; done < rows; done += step) {
        step = 1 + some_rows(form, seed) % (rows - done);
        MUST(form_add(form, sketch, done, step));
        if (read_between) {
            (void)answers_of(sketch);
            (void)test_stored_size(sketch);
        }
    }
    return agree(sketch, form_build(form, 0, rows));
}

static bool batches_do_not_matter(const test_form *form, uint64_t *seed)
{
    return cut_into_batches(form, seed, false);
}

static bool reading_changes_nothing(const test_form *form, uint64_t *seed)
{
    return cut_into_batches(form, seed, true);
}

static bool vector_equals_portable(const test_form *form, uint64_t *seed)
{
    uint64_t rows[] = {some_rows(form, seed), some_rows(form, seed)};
    pds_sketch *sketches[2];
    uint64_t answers[2];

    for (int vector = 0; vector < 2; vector++) {
        pds_vector_enable(vector);
        sketches[vector] = merged(form_build(form, 0, rows[0]), form_build(form, 99, rows[1]));
        answers[vector] = answers_of(sketches[vector]);
    }
    return agree(sketches[0], sketches[1]) && answers[0] == answers[1];
}

static bool empty_changes_nothing(const test_form *form, uint64_t *seed)
{
    pds_sketch *sketch = merged(NULL, form_build(form, 0, some_rows(form, seed)));
    bool before =
        agree(merged(test_new(form->kind, NULL, 0), test_copy(sketch)), test_copy(sketch));

    return agree(merged(test_copy(sketch), test_new(form->kind, NULL, 0)), sketch) && before;
}

static bool unions_round_trip(const test_form *form, uint64_t *seed)
{
    pds_sketch *sketch = NULL;

    for (int i = 0; i < 5; i++)
        sketch = merged(sketch, form_build(form, some_rows(form, seed), some_rows(form, seed)));
    return round_trips(form, sketch);
}

static bool order_does_not_matter(const test_form *form, uint64_t *seed)
{
    uint64_t rows = some_rows(form, seed);
    pds_sketch *backwards = form_empty(form);

    for (uint64_t row = rows; row-- > 0;)
        MUST(form_add(form, backwards, row, 1));
    return agree(backwards, form_build(form, 0, rows));
}

/* The parts are small or dense by chance, so this also shows that those forms agree. */
static bool merging_equals_building(const test_form *form, uint64_t *seed)
{
    static const int orders[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                    {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    uint64_t cuts[4] = {0};
    bool same = true;

    for (int i = 1; i < 4; i++)
        cuts[i] = cuts[i - 1] + some_rows(form, seed);
    for (size_t tree = 0; tree < 2 * PDS_LENGTH(orders); tree++) {
        pds_sketch *parts[3];

        for (int i = 0; i < 3; i++) {
            int part = orders[tree / 2][i];

            parts[i] = form_build(form, cuts[part], cuts[part + 1] - cuts[part]);
        }
        same &= agree(tree % 2 == 0 ? merged(merged(parts[0], parts[1]), parts[2])
                                    : merged(parts[0], merged(parts[1], parts[2])),
                      form_build(form, 0, cuts[3]));
    }
    return same;
}

static bool removing_undoes_adding(const test_form *form, uint64_t *seed)
{
    uint64_t gone = some_rows(form, seed);
    uint64_t kept = some_rows(form, seed);
    pds_sketch *sketch = form_build(form, 0, gone + kept);

    MUST(form_remove(form, sketch, 0, gone));
    return agree(sketch, form_build(form, gone, kept));
}

static void holds(const test_form *form, const char *what,
                  bool (*property)(const test_form *, uint64_t *))
{
    uint64_t seed = 1;
    int failures = 0;

    for (int trial = 0; trial < TRIALS; trial++)
        failures += !property(form, &seed);
    check(failures == 0, "%s: %s (%d failures)", form_label(form), what, failures);
}

static pds_status decode_status(const pds_kind *kind, const uint8_t *data, size_t size)
{
    pds_sketch *sketch = NULL;
    pds_status status = pds_decode(test_env, kind, data, size, &sketch);

    test_free(sketch);
    return status;
}

static void damage_is_refused(const test_form *form)
{
    pds_sketch *sketch = form_build(form, 0, form->rows);
    pds_writer bytes = test_encode(sketch);
    bool refused = true;

    for (size_t bit = 0; bit < bytes.size * 8; bit++) {
        bytes.data[bit / 8] ^= 1 << bit % 8;
        refused &= decode_status(form->kind, bytes.data, bytes.size) != PDS_OK;
        bytes.data[bit / 8] ^= 1 << bit % 8;
    }
    check(refused, "%s: any flipped bit is refused", form_label(form));

    uint8_t version = bytes.data[1];

    bytes.data[1] = PDS_FORMAT_VERSION + 1;
    check(decode_status(form->kind, bytes.data, bytes.size) == PDS_ERR_VERSION &&
              strstr(test_env->hint, "Upgrade") != NULL,
          "%s: a newer version says to upgrade", form_label(form));
    bytes.data[1] = version;

    size_t whole = bytes.size;

    pds_write_u8(&bytes, 0);
    refused = true;
    for (size_t size = whole + 1; size > 0; size--) {
        test_reseal(bytes.data, size);
        refused &= size == whole || decode_status(form->kind, bytes.data, size) != PDS_OK;
    }
    check(refused, "%s: any other length is refused, even with its checksum", form_label(form));
    pds_free(test_env, bytes.data);
    test_free(sketch);
}

static void classes_do_not_mix(const test_form *form)
{
    pds_sketch *numbers = form_build(form, 0, form->rows);
    pds_sketch *dates = form_build(form, 7, form->rows);

    dates->value_class = pds_class_named("date");

    bool refused = test_merge(&numbers, dates) == PDS_ERR_CLASS;

    check(agree(numbers, form_build(form, 0, form->rows)) && refused,
          "%s: a merge across classes is refused, and changes nothing", form_label(form));
    test_free(dates);
}

/* Pairs of a fine and a coarse shape. */
static const test_form foldings[][2] = {
    {{"12 to 8", &pds_uniq_kind, 1, {12}, 3000}, {"", &pds_uniq_kind, 1, {8}}},
    {{"7 to 4", &pds_uniq_kind, 1, {7}, 300}, {"", &pds_uniq_kind, 1, {4}}},
    {{"12 to 8", &pds_hllpp_kind, 1, {12}, 3000}, {"", &pds_hllpp_kind, 1, {8}}},
    {{"postgresql-hll, 11 to 6", &pds_hllpp_kind, 2, {11, PDS_HASHED_BY_POSTGRESQL_HLL}, 1000},
     {"", &pds_hllpp_kind, 2, {6, PDS_HASHED_BY_POSTGRESQL_HLL}}},
    {{"9000 to 3000", &pds_linear_counter_kind, 1, {9000}, 1000},
     {"", &pds_linear_counter_kind, 1, {3000}}},
    {{"272 x 5 to 34 x 3", &pds_cms_kind, 2, {0.01, 0.01}, 500},
     {"", &pds_cms_kind, 2, {0.08, 0.1}}},
};

static bool folding_equals_building(const test_form *fine, uint64_t *seed)
{
    const test_form *coarse = fine + 1;
    uint64_t a = 1 + some_rows(fine, seed);
    uint64_t b = 1 + some_rows(fine, seed);

    return agree(merged(form_build(fine, 0, a), form_build(coarse, a, b)),
                 form_build(coarse, 0, a + b)) &&
           agree(merged(form_build(coarse, 0, a), form_build(fine, a, b)),
                 form_build(coarse, 0, a + b));
}

int main(void)
{
    FOR_EACH_FORM (form) {
        holds(form, "bytes round-trip", bytes_round_trip);
        holds(form, "partial bytes round-trip", partial_bytes_round_trip);
        holds(form, "unions round-trip", unions_round_trip);
        holds(form, "batches do not matter", batches_do_not_matter);
        holds(form, "reading changes nothing", reading_changes_nothing);
        holds(form, "vector equals portable", vector_equals_portable);
        holds(form, "an empty sketch changes nothing", empty_changes_nothing);
        if (!form->order_matters) {
            holds(form, "order does not matter", order_does_not_matter);
            holds(form, "any merge tree equals building", merging_equals_building);
        }
        if (form->kind->remove != NULL)
            holds(form, "removing undoes adding", removing_undoes_adding);
        if (pds_takes_hashes(form->kind))
            classes_do_not_mix(form);
        damage_is_refused(form);
    }
    for (size_t i = 0; i < PDS_LENGTH(foldings); i++)
        holds(foldings[i], "folding equals building coarse", folding_equals_building);
    return test_finish();
}
