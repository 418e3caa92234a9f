/* The lists that a topk gives. */
#include <inttypes.h>

#include "core/frequency/scale.h"
#include "core/frequency/topk/order.h"

const pds_param pds_topk_k_param = {
    .name = "k",
    .min = 1,
    .max = PDS_TOPK_MAX_CAPACITY,
    .fallback = 10,
    .whole = true,
    .hint = "It is the number of values to return.",
};

const pds_param pds_topk_share_param = {
    .name = "share",
    .min = 0,
    .max = 1,
    .fraction = true,
    .hint = "It is a share of the total count.",
};

static pds_status sort(pds_env *env, const pds_topk *topk, pds_topk_view *view, size_t k)
{
    const char *name = topk->base.value_class.name;
    bool numbers = strcmp(name, "number") == 0 || strcmp(name, "float") == 0;

    return pds_topk_sort(env, view, numbers ? PDS_TOPK_BY_NUMBER : PDS_TOPK_BY_BYTES, k);
}

/* Makes rows of a view, unless making that has failed, and frees it. */
static pds_status list_rows(pds_env *env, pds_status status, const pds_topk *topk,
                            pds_topk_view *view, pds_topk_rows *rows)
{
    *rows = (pds_topk_rows){0};
    if (status == PDS_OK)
        rows->at = pds_alloc(env, env->arena, view->count * sizeof(pds_topk_row));
    for (size_t i = 0; rows->at != NULL && i < view->count; i++) {
        const pds_topk_record *record = view->records[i];

        rows->at[rows->count++] =
            (pds_topk_row){record->text,
                           record->size,
                           pds_whole_below(record->lower, topk->fine),
                           pds_whole_above(pds_topk_upper(topk, record), topk->fine),
                           record->hash,
                           record->raw};
    }
    pds_free(env, view->records);
    return status == PDS_OK && rows->at == NULL ? PDS_ERR_MEMORY : status;
}

pds_status pds_topk_items(pds_env *env, pds_sketch *sketch, size_t k, pds_topk_rows *rows)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk_view view;
    pds_status status = pds_topk_look(env, topk, &view);

    if (status == PDS_OK)
        status = sort(env, topk, &view, k);
    return list_rows(env, status, topk, &view, rows);
}

/* By division, since 29 / 100 equals 0.29 as doubles, where 0.29 * 100 falls short of 29. */
static bool exceeds(const pds_topk *topk, uint64_t count, double share)
{
    return count > 0 && (double)count / (double)topk->total > share;
}

static pds_status find_hitters(pds_env *env, pds_topk *topk, double share, pds_topk_view *view)
{
    size_t kept = 0;

    PDS_TRY(pds_topk_look(env, topk, view));

    uint64_t floor = pds_topk_view_floor(topk, view);

    if (exceeds(topk, floor, share)) {
        pds_message(env, "share %.15g is too small for this topk of capacity %u", share,
                    topk->capacity);
        pds_detail(env,
                   "Values that it does not hold may have up to %" PRId64 " of its %" PRId64
                   " occurrences.",
                   pds_whole_above(floor, topk->fine), pds_whole_above(topk->total, topk->fine));
        pds_hint(env, "Ask for a larger share, or build it with a capacity of at least 1 / share.");
        return PDS_ERR_PARAMETER;
    }
    for (size_t i = 0; i < view->count; i++) {
        if (exceeds(topk, pds_topk_upper(topk, view->records[i]), share))
            view->records[kept++] = view->records[i];
    }
    view->count = kept;
    return sort(env, topk, view, kept);
}

pds_status pds_topk_heavy_hitters(pds_env *env, pds_sketch *sketch, double share,
                                  pds_topk_rows *rows)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk_view view;

    return list_rows(env, find_hitters(env, topk, share, &view), topk, &view, rows);
}

/* Orders the contenders by way of a copy in which they are text. */
static pds_status find_leaders(pds_env *env, pds_topk *topk, size_t k, pds_renderer renderer,
                               void *context, pds_topk_view *view)
{
    pds_topk copy;
    pds_topk_view texts = {0};

    PDS_TRY(pds_topk_contenders(env, topk, k, view));

    pds_status status = pds_topk_copy_view(env, topk, view, renderer, context, &copy);

    copy.capacity = copy.count;
    if (status == PDS_OK)
        status = pds_topk_look(env, &copy, &texts);
    if (status == PDS_OK)
        status = sort(env, topk, &texts, k);
    if (status == PDS_OK)
        status = pds_topk_settle(env, topk, k, view, texts.records);
    pds_free(env, texts.records);
    pds_topk_clear(env, &copy);
    return status;
}

pds_status pds_topk_leaders(pds_env *env, pds_sketch *sketch, size_t k, pds_renderer renderer,
                            void *context, pds_topk_rows *rows, int64_t *rival)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk_view view;
    pds_status status = find_leaders(env, topk, k, renderer, context, &view);

    *rival = pds_whole_above(pds_topk_view_floor(topk, &view), topk->fine);
    return list_rows(env, status, topk, &view, rows);
}
