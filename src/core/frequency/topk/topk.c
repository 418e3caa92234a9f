#include "core/frequency/topk/topk.h"

#include <inttypes.h>

#include "core/frequency/topk/format.h"
#include "core/frequency/topk/order.h"

/* With a capacity of 1024, about 256 kB of short records and their index. */
#define CACHED_SPARE 3072

static const pds_param params[] = {
    {.name = "capacity",
     .min = 1,
     .max = PDS_TOPK_MAX_CAPACITY,
     .fallback = 1000,
     .whole = true,
     .hint = "The capacity is the number of items kept. Make it many times the number you read."},
};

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

/*
 * Under Zipf's law the k-th value has about 1 / (10 k) of the total, so its count is then off by
 * less than a sixth even in the worst order. The least capacity still fits a second-level cache.
 */
double pds_topk_capacity_for(double k)
{
    return PDS_MIN(PDS_MAX(64 * k, 4096), PDS_TOPK_MAX_CAPACITY);
}

int64_t pds_topk_total(const pds_sketch *sketch)
{
    return (int64_t)((const pds_topk *)sketch)->total;
}

static pds_status topk_create(pds_env *env, pds_sketch *sketch, const double *values)
{
    (void)env;
    ((pds_topk *)sketch)->capacity = (uint32_t)values[0];
    return PDS_OK;
}

static void topk_destroy(pds_env *env, pds_sketch *sketch)
{
    pds_free(env, ((pds_topk *)sketch)->heap);
    pds_free(env, ((pds_topk *)sketch)->index);
}

static bool topk_is_empty(const pds_sketch *sketch)
{
    return pds_topk_total(sketch) == 0;
}

static pds_status overflow(pds_env *env)
{
    pds_message(env, "total count of topk would exceed %" PRId64, INT64_MAX);
    pds_hint(env, "Use weights in a larger unit.");
    return PDS_ERR_RANGE;
}

PDS_INLINE pds_status make_room(pds_env *env, pds_topk *topk, const pds_item *item)
{
    size_t bytes = pds_topk_record_bytes(item->size);

    if (PDS_UNLIKELY(item->size > PDS_TOPK_MAX_ITEM_BYTES)) {
        pds_message(env, "item of %zu bytes exceeds the limit of %d bytes for topk", item->size,
                    PDS_TOPK_MAX_ITEM_BYTES);
        pds_hint(env, "Count a prefix or a digest of the value, such as left(value, 1000).");
        return PDS_ERR_LIMIT;
    }
    return PDS_LIKELY(pds_topk_has_room(topk, bytes)) ? PDS_OK
                                                      : pds_topk_reserve(env, topk, 1, bytes);
}

/* Rarer purges are faster and lose less, as long as the records stay in the processor's cache. */
static pds_status purge_if_full(pds_env *env, pds_topk *topk)
{
    uint32_t spare = PDS_MAX(topk->capacity, PDS_MIN(3 * topk->capacity, CACHED_SPARE));

    return topk->count < topk->capacity + spare ? PDS_OK : pds_topk_purge(env, topk);
}

static pds_status topk_add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_topk *topk = (pds_topk *)sketch;

    for (size_t i = 0; i < batch->count; i++) {
        uint64_t hash = batch->keys[i].hash;
        uint64_t weight = batch->weights != NULL ? (uint64_t)batch->weights[i].integer : 1;
        pds_topk_record *record = pds_topk_find(topk, hash);

        if (PDS_UNLIKELY(topk->total + weight > INT64_MAX))
            return overflow(env);
        if (record != NULL) {
            record->lower += weight;
        } else {
            PDS_TRY(purge_if_full(env, topk));
            PDS_TRY(make_room(env, topk, &batch->items[i]));
            pds_topk_append(topk, hash, weight, topk->floor, &batch->items[i]);
        }
        topk->total += weight;
    }
    return PDS_OK;
}

/* Bounds add up, and a value that one side lacks has there the bounds 0 and its floor. */
static pds_status topk_merge(pds_env *env, pds_sketch *into_sketch, pds_sketch *from_sketch)
{
    pds_topk *into = (pds_topk *)into_sketch;
    const pds_topk *from = (pds_topk *)from_sketch;
    pds_topk_record *record = NULL;
    size_t step = 0;

    if (into->total + from->total > INT64_MAX)
        return overflow(env);
    /* Purging first leaves nothing to fail once the counts have begun to change. */
    PDS_TRY(purge_if_full(env, into));
    PDS_TRY(pds_topk_reserve(env, into, from->count, from->heap->used - sizeof(pds_topk_heap)));

    while (from->floor > 0 && (record = pds_topk_next(into, record)) != NULL) {
        pds_poll_at(env, step++);
        record->slack += from->floor;
    }
    while ((record = pds_topk_next(from, record)) != NULL) {
        pds_topk_record *match = pds_topk_find(into, record->hash);
        pds_item item = pds_topk_item(record);

        pds_poll(env);
        if (match != NULL) {
            match->lower += record->lower;
            match->slack -= from->floor - record->slack;
        } else {
            pds_topk_append(into, record->hash, record->lower, record->slack + into->floor, &item);
        }
    }
    into->total += from->total;
    into->floor += from->floor;
    into->capacity = PDS_MIN(into->capacity, from->capacity);
    return PDS_OK;
}

static pds_status copy_rendered(pds_env *env, const pds_topk *from, pds_topk *to,
                                pds_renderer renderer, void *context)
{
    PDS_TRY(pds_topk_reserve(env, to, from->count, from->heap->used - sizeof(pds_topk_heap)));
    for (pds_topk_record *record = NULL; (record = pds_topk_next(from, record)) != NULL;) {
        pds_item item = pds_topk_item(record);
        pds_item text = item;

        pds_poll(env);
        if (item.raw)
            PDS_TRY(renderer(context, &item, &text));
        text.raw = false;
        PDS_TRY(make_room(env, to, &text));
        pds_topk_append(to, record->hash, record->lower, record->slack, &text);
    }
    return PDS_OK;
}

static pds_status topk_render(pds_env *env, pds_sketch *sketch, pds_renderer renderer,
                              void *context)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk made = {topk->base, topk->total, topk->floor, topk->capacity, 0, NULL, NULL};
    pds_topk_record *raw = pds_topk_next(topk, NULL);

    while (raw != NULL && !raw->raw)
        raw = pds_topk_next(topk, raw);
    if (raw == NULL)
        return PDS_OK;

    pds_status status = copy_rendered(env, topk, &made, renderer, context);

    topk_destroy(env, status == PDS_OK ? sketch : &made.base);
    if (status == PDS_OK)
        *topk = made;
    return status;
}

static pds_status topk_describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    const pds_topk *topk = (pds_topk *)sketch;
    pds_topk_view view;

    PDS_TRY(pds_topk_look(env, topk, &view));
    pds_free(env, view.records);
    pds_info_integer(info, "capacity", topk->capacity);
    pds_info_integer(info, "items", (int64_t)view.count);
    pds_info_integer(info, "total", pds_topk_total(sketch));
    pds_info_integer(info, "error", (int64_t)view.floor);
    pds_info_flag(info, "exact", view.floor == 0);
    return PDS_OK;
}

const pds_kind pds_topk_kind = {
    .tag = PDS_TAG_TOPK,
    .input = PDS_INPUT_ITEM,
    .weighted = true,
    .size = sizeof(pds_topk),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = topk_create,
    .destroy = topk_destroy,
    .is_empty = topk_is_empty,
    .add = topk_add,
    .merge = topk_merge,
    .encode = pds_topk_encode,
    .decode = pds_topk_decode,
    .describe = topk_describe,
    .render = topk_render,
};

/* Makes rows of the first k records of a view, and frees it. */
static pds_status list_rows(pds_env *env, const pds_sketch *sketch, pds_topk_view view, size_t k,
                            pds_topk_rows *rows)
{
    const char *name = sketch->value_class.name;
    bool numbers = strcmp(name, "number") == 0 || strcmp(name, "float") == 0;

    *rows = (pds_topk_rows){0};
    if (pds_topk_sort(env, &view, numbers ? PDS_TOPK_BY_NUMBER : PDS_TOPK_BY_BYTES, k) == PDS_OK)
        rows->at = pds_alloc(env, env->arena, view.count * sizeof(pds_topk_row));
    for (size_t i = 0; rows->at != NULL && i < view.count; i++) {
        const pds_topk_record *record = view.records[i];

        rows->at[rows->count++] = (pds_topk_row){record->text, record->size, (int64_t)record->lower,
                                                 (int64_t)pds_topk_upper(record)};
    }
    pds_free(env, view.records);
    return rows->at != NULL ? PDS_OK : PDS_ERR_MEMORY;
}

pds_status pds_topk_items(pds_env *env, const pds_sketch *sketch, size_t k, pds_topk_rows *rows)
{
    pds_topk_view view;

    PDS_TRY(pds_topk_look(env, (const pds_topk *)sketch, &view));
    return list_rows(env, sketch, view, k, rows);
}

/* By division, since 29 / 100 equals 0.29 as doubles, where 0.29 * 100 falls short of 29. */
static bool exceeds(const pds_topk *topk, uint64_t count, double share)
{
    return count > 0 && (double)count / (double)topk->total > share;
}

pds_status pds_topk_heavy_hitters(pds_env *env, const pds_sketch *sketch, double share,
                                  pds_topk_rows *rows)
{
    const pds_topk *topk = (const pds_topk *)sketch;
    pds_topk_view view;
    size_t kept = 0;

    PDS_TRY(pds_topk_look(env, topk, &view));
    if (exceeds(topk, view.floor, share)) {
        pds_free(env, view.records);
        pds_message(env, "share %.15g is too small for this topk of capacity %u", share,
                    topk->capacity);
        pds_detail(env,
                   "Values that it does not hold may have up to %" PRIu64 " of its %" PRIu64
                   " occurrences.",
                   view.floor, topk->total);
        pds_hint(env, "Ask for a larger share, or build it with a capacity of at least 1 / share.");
        return PDS_ERR_PARAMETER;
    }
    for (size_t i = 0; i < view.count; i++) {
        if (exceeds(topk, pds_topk_upper(view.records[i]), share))
            view.records[kept++] = view.records[i];
    }
    view.count = kept;
    return list_rows(env, sketch, view, kept, rows);
}
