#include "forms.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BATCH 256

#define DECLARE(name, NAME, tag) extern const test_subject name##_subject;
#define ADDRESS(name, NAME, tag) &name##_subject,

PDS_KINDS(DECLARE)

const test_subject *const test_subjects[] = {PDS_KINDS(ADDRESS) NULL};

const test_subject *subject_of(const pds_kind *kind)
{
    for (size_t i = 0; test_subjects[i] != NULL; i++) {
        if (test_subjects[i]->forms->kind == kind)
            return test_subjects[i];
    }
    abort();
}

const test_form *all_forms(void)
{
    static test_form all[256];
    size_t count = 0;

    for (size_t i = 0; test_subjects[i] != NULL; i++) {
        for (const test_form *form = test_subjects[i]->forms; form->name != NULL; form++) {
            if (count + 1 == PDS_LENGTH(all))
                abort();
            all[count++] = *form;
        }
    }
    return all;
}

const char *form_label(const test_form *form)
{
    static char label[80];

    (void)snprintf(label, sizeof(label), "%s, %s", pds_name(form->kind), form->name);
    return label;
}

pds_sketch *form_empty(const test_form *form)
{
    return test_new(form->kind, form->params, form->param_count);
}

/* Small values are the commoner. */
static uint64_t value_of(const test_form *form, uint64_t row)
{
    if (form->spread == 0)
        return row;
    return pds_remix(row, 0) % (1 + pds_remix(row, 1) % form->spread);
}

static pds_word key_of(const test_form *form, uint64_t value, const pds_item *text)
{
    static const double odd_reals[] = {-INFINITY, INFINITY, NAN, -0.0};
    uint64_t mixed = pds_remix(value, 2);

    switch (form->kind->input) {
    case PDS_INPUT_HASH:
        return (pds_word){.hash = pds_hash_word(value)};
    case PDS_INPUT_ITEM:
        return (pds_word){.hash = pds_hash_bytes(text->data, text->size)};
    case PDS_INPUT_INTEGER:
        return (pds_word){.hash = form->spread > 0 ? value : mixed};
    default:
        if (form->weighted && value < PDS_LENGTH(odd_reals))
            return (pds_word){.real = odd_reals[value]};
        return (pds_word){.real = form->spread > 0 ? (double)value : (double)(int64_t)mixed / 3e15};
    }
}

pds_status form_apply(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count,
                      pds_status (*apply)(pds_env *, pds_sketch *, const pds_batch *))
{
    bool has_items = form->kind->input == PDS_INPUT_ITEM;
    pds_word keys[BATCH];
    pds_word weights[BATCH];
    pds_item items[BATCH];
    char texts[BATCH][48];

    while (count > 0) {
        pds_batch batch = {PDS_MIN(count, BATCH), keys, form->weighted ? weights : NULL,
                           has_items ? items : NULL};

        for (size_t i = 0; i < batch.count; i++, first++) {
            uint64_t value = value_of(form, first);
            int64_t weight = 1 + (int64_t)(pds_remix(first, 3) % 1000);

            if (has_items)
                items[i] = (pds_item){texts[i], snprintf(texts[i], sizeof(texts[i]), "%0*" PRIu64,
                                                         (int)(value % 5 * 10), value)};
            keys[i] = key_of(form, value, &items[i]);
            weights[i] = form->kind->input == PDS_INPUT_REAL
                             ? (pds_word){.real = (double)weight / 8}
                             : (pds_word){.integer = weight};
        }
        PDS_TRY(apply(test_env, sketch, &batch));
        count -= batch.count;
    }
    return PDS_OK;
}

pds_status form_add(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count)
{
    if (pds_takes_hashes(form->kind) && pds_is_empty(sketch))
        sketch->value_class = pds_class_named("number");
    return form_apply(form, sketch, first, count, form->kind->add);
}

pds_status form_remove(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count)
{
    return form_apply(form, sketch, first, count, form->kind->remove);
}

pds_sketch *form_build(const test_form *form, uint64_t first, uint64_t count)
{
    pds_sketch *sketch = form_empty(form);

    MUST(form_add(form, sketch, first, count));
    return sketch;
}
