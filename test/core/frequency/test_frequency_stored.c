/* An add that edits the stored bytes gives just what decoding, adding and encoding would. */
#include <inttypes.h>
#include <stdio.h>

#include "core/frequency/cms_range/cms_range.h"
#include "core/frequency/topk/topk.h"
#include "sketch/forms.h"

static const test_form forms[] = {
    {"narrow", &pds_cms_kind, 2, {0.3, 0.1}, 600},
    {"filling up", &pds_cms_kind, 2, {0.02, 0.05}, 1500},
    {"few values", &pds_cms_kind, 2, {0.001, 1e-12}, 300, 40},
    {"weighted", &pds_cms_kind, 2, {0.05, 0.01}, 600, 1000, true},
    {"exact", &pds_cms_range_kind, 1, {6}, 600, 64},
    {"two grids", &pds_cms_range_kind, 3, {8, 0.5, 0.3}, 600, 256, true},
    {"64 bits", &pds_cms_range_kind, 3, {64, 0.9, 0.5}, 100},
    {"one item", &pds_topk_kind, 1, {1}, 200, 5},
    {"ties", &pds_topk_kind, 1, {20}, 600, 60},
    {"weighted", &pds_topk_kind, 1, {50}, 600, 300, true},
};

typedef struct one_value {
    pds_word key;
    pds_word weight;
    pds_item item;
    char text[1024];
} one_value;

static pds_batch draw(const test_form *form, uint64_t *seed, one_value *one)
{
    uint64_t value = test_random(seed);

    if (form->spread > 0)
        value %= 1 + test_random(seed) % form->spread;
    one->item = (pds_item){one->text, snprintf(one->text, sizeof(one->text), "%" PRIu64, value)};
    /* Each of the three sources of an item's hash. */
    one->key.hash = form->kind->input == PDS_INPUT_INTEGER ? value
                    : value % 3 == 0 ? pds_hash_bytes(one->text, one->item.size)
                                     : pds_hash_word(value * (value % 3));
    one->weight.integer = 1 + (int64_t)(test_random(seed) >> (10 + test_random(seed) % 54));
    return (pds_batch){1, &one->key, form->weighted ? &one->weight : NULL, &one->item};
}

static bool add_stored(const pds_kind *kind, pds_writer before, const pds_batch *one,
                       pds_writer *out)
{
    pds_envelope opened;
    bool done = false;

    *out = (pds_writer){.env = test_env};
    return pds_envelope_open(test_env, kind->tag, before.data, before.size, &opened) == PDS_OK &&
           pds_add_stored(test_env, kind, &opened, one, out, &done) == PDS_OK && done;
}

static bool is_sound(const pds_kind *kind, pds_writer bytes)
{
    pds_sketch *sketch = NULL;
    pds_status status = pds_decode(test_env, kind, bytes.data, bytes.size, &sketch);

    test_free(sketch);
    return status == PDS_OK;
}

/* Flips a bit. Whatever the decoder then still takes must stay sound. */
static bool survives_damage(const pds_kind *kind, pds_writer bytes, const pds_batch *one,
                            uint64_t *seed)
{
    pds_writer out;

    bytes.data[test_random(seed) % bytes.size] ^= 1 << test_random(seed) % 8;
    test_reseal(bytes.data, bytes.size);

    bool good =
        !add_stored(kind, bytes, one, &out) || is_sound(kind, out) || !is_sound(kind, bytes);

    pds_free(test_env, out.data);
    return good;
}

static void try_form(const test_form *form)
{
    pds_sketch *sketch = form_build(form, 0, 1);
    uint64_t seed = 1;
    int wrong = 0;
    int unsound = 0;

    for (uint64_t row = 0; row < form->rows; row++) {
        pds_writer before = test_encode(sketch);
        pds_sketch *next = test_copy(sketch);
        one_value one;
        pds_batch batch = draw(form, &seed, &one);
        pds_writer out;
        bool done = add_stored(form->kind, before, &batch, &out);

        MUST(form->kind->add(test_env, next, &batch));

        pds_writer after = test_encode(next);

        wrong += !done || out.size != after.size || memcmp(out.data, after.data, out.size) != 0;
        unsound += !survives_damage(form->kind, before, &batch, &seed);
        pds_free(test_env, before.data);
        pds_free(test_env, after.data);
        pds_free(test_env, out.data);
        test_free(sketch);
        sketch = next;
    }
    check(wrong == 0, "%s: %d adds are declined or differ", form_label(form), wrong);
    check(unsound == 0, "%s: %d adds spoil an altered sketch", form_label(form), unsound);
    test_free(sketch);
}

int main(void)
{
    for (size_t i = 0; i < PDS_LENGTH(forms); i++)
        try_form(&forms[i]);
    return test_finish();
}
