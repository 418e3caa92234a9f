#include "forms.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "core/bloom/bloom.h"
#include "core/cms/cms_range.h"
#include "core/hllpp/hllpp.h"
#include "core/linear_counter.h"
#include "core/q_digest/q_digest.h"
#include "core/t_digest/t_digest.h"
#include "core/topk/topk.h"
#include "core/uniq/uniq.h"

#define BATCH 256

const test_form test_forms[] = {
    {"tokens", &pds_uniq_kind, 1, {10}, 20},
    {"just past tokens", &pds_uniq_kind, 1, {10}, 40},
    {"matrix", &pds_uniq_kind, 1, {7}, 3000},
    {"matrix narrower than a word", &pds_uniq_kind, 1, {4}, 500},

    {"keys", &pds_hllpp_kind, 1, {10}, 20},
    {"listed registers", &pds_hllpp_kind, 1, {10}, 300},
    {"packed registers", &pds_hllpp_kind, 1, {6}, 3000},
    {"postgresql-hll keys", &pds_hllpp_kind, 2, {9, PDS_FAMILY_POSTGRESQL_HLL}, 10},
    {"postgresql-hll listed", &pds_hllpp_kind, 2, {9, PDS_FAMILY_POSTGRESQL_HLL}, 60},
    {"postgresql-hll packed", &pds_hllpp_kind, 2, {6, PDS_FAMILY_POSTGRESQL_HLL}, 3000},
    {"redis keys", &pds_hllpp_kind, 2, {14, PDS_FAMILY_REDIS}, 20},

    {"positions", &pds_linear_counter_kind, 1, {8000}, 20},
    {"listed bitmap", &pds_linear_counter_kind, 1, {8000}, 80},
    {"bitmap", &pds_linear_counter_kind, 1, {1000}, 700},
    {"bitmap of odd size", &pds_linear_counter_kind, 1, {125}, 100},

    {"hashes", &pds_bloom_kind, 2, {400, 0.01}, 10},
    {"blocks", &pds_bloom_kind, 2, {200, 0.01}, 200},
    {"several blocks a key", &pds_bloom_kind, 2, {50, 1e-8}, 50},
    {"self-sizing, small", &pds_bloom_kind, 2, {0, 0.01}, 10},
    {"self-sizing", &pds_bloom_kind, 2, {0, 0.05}, 400},

    {"few counters", &pds_cms_kind, 2, {0.01, 0.1}, 10, 50},
    {"table", &pds_cms_kind, 2, {0.1, 0.1}, 500},
    {"weighted table", &pds_cms_kind, 2, {0.05, 0.3}, 300, 100, true},

    {"exact", &pds_topk_kind, 1, {20}, 30, 10},
    {"purged", &pds_topk_kind, 1, {8}, 500, 100},
    {"weighted", &pds_topk_kind, 1, {3}, 200, 40, true},

    {"single values", &pds_t_digest_kind, 1, {100}, 15},
    {"repeated values", &pds_t_digest_kind, 1, {20}, 200, 8},
    {"centroids", &pds_t_digest_kind, 1, {10}, 1500},
    {"weighted, not all finite", &pds_t_digest_kind, 1, {20}, 300, 1000, true},

    {"leaves", &pds_q_digest_kind, 1, {0.1}, 20},
    {"compressed", &pds_q_digest_kind, 1, {0.5}, 1000, 300},
    {"weighted", &pds_q_digest_kind, 1, {0.4}, 300, 1000, true},

    {"exact level alone", &pds_cms_range_kind, 3, {5, 0.1, 0.1}, 100, 32},
    {"few counters", &pds_cms_range_kind, 3, {16, 0.2, 0.3}, 3, 60000},
    {"weighted tables", &pds_cms_range_kind, 3, {10, 0.9, 0.5}, 300, 1024, true},
    {"all of bigint", &pds_cms_range_kind, 3, {64, 0.9, 0.9}, 2},

    {NULL},
};

const char *form_label(const test_form *form)
{
    static char label[80];

    (void)snprintf(label, sizeof(label), "%s, %s", pds_name(form->kind), form->name);
    return label;
}

bool form_is_exact(const test_form *form)
{
    pds_tag tag = form->kind->tag;

    if (tag == PDS_TAG_BLOOM)
        return form->params[0] > 0;
    return tag != PDS_TAG_TOPK && tag != PDS_TAG_T_DIGEST && tag != PDS_TAG_Q_DIGEST;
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

static pds_status update(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count,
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
    return update(form, sketch, first, count, form->kind->add);
}

pds_status form_remove(const test_form *form, pds_sketch *sketch, uint64_t first, uint64_t count)
{
    return update(form, sketch, first, count, form->kind->remove);
}

pds_sketch *form_build(const test_form *form, uint64_t first, uint64_t count)
{
    pds_sketch *sketch = form_empty(form);

    MUST(form_add(form, sketch, first, count));
    return sketch;
}
