#include "core/frequency/topk/topk.h"

#include "core/frequency/scale.h"
#include "core/frequency/topk/format.h"
#include "core/frequency/topk/room.h"
#include "core/frequency/topk/view.h"

/* Up to so many records, the table stays in the processor's cache. */
#define CACHED_RECORDS 8192

static const pds_param params[] = {
    {.name = "capacity",
     .min = 1,
     .max = PDS_TOPK_MAX_CAPACITY,
     .fallback = 1000,
     .whole = true,
     .hint = "The capacity is the number of items kept. Make it many times the number you read."},
};

/*
 * Under Zipf's law the k-th value has about 1 / (10 k) of the total, so its count is then off by
 * less than a sixth even in the worst order.
 */
double pds_topk_capacity_for(double k)
{
    return PDS_MIN(PDS_MAX(64 * k, 4096), PDS_TOPK_MAX_CAPACITY);
}

int64_t pds_topk_total(const pds_sketch *sketch)
{
    const pds_topk *topk = (const pds_topk *)sketch;

    return pds_whole_nearest(topk->total, topk->fine);
}

static pds_status topk_create(pds_env *env, pds_sketch *sketch, const double *values)
{
    (void)env;
    pds_topk_set_capacity((pds_topk *)sketch, (uint32_t)values[0]);
    return PDS_OK;
}

static void topk_destroy(pds_env *env, pds_sketch *sketch)
{
    pds_topk_clear(env, (pds_topk *)sketch);
}

static bool topk_is_empty(const pds_sketch *sketch)
{
    return ((const pds_topk *)sketch)->total == 0;
}

/* Notes in the sketch whether it had to round. */
static uint64_t scaled(pds_topk *topk, uint64_t count, pds_ratio ratio, bool round_up)
{
    uint64_t result = pds_scaled(count, ratio, round_up);

    topk->rounded |= result != pds_scaled(count, ratio, !round_up);
    return result;
}

/* Rounds bounds outward. An item whose lower bound reaches 0 goes, and the floor covers it. */
static void rescale(pds_env *env, pds_topk *topk, pds_ratio ratio)
{
    uint64_t floor = scaled(topk, topk->floor, ratio, true);
    uint64_t faded = 0;
    pds_topk_record *record = NULL;

    while ((record = pds_topk_next(topk, record)) != NULL) {
        uint64_t excess = scaled(topk, pds_topk_upper(topk, record), ratio, true) - floor;

        pds_poll(env);
        record->lower = scaled(topk, record->lower, ratio, false);
        record->spared = record->lower - excess;
        faded = PDS_MAX(faded, record->lower == 0 ? excess : 0);
    }
    while ((record = pds_topk_next(topk, record)) != NULL)
        record->spared = record->lower - PDS_MAX(pds_topk_excess(record), faded);
    topk->floor = floor;
    if (topk->count > 0)
        pds_topk_purge(env, topk, (pds_topk_cut){faded, SIZE_MAX});
    topk->total = scaled(topk, topk->total, ratio, true);
    topk->fine = ratio.to_fine;
}

static void set_unit(pds_env *env, pds_topk *topk, bool fine)
{
    if (topk->fine != fine)
        rescale(env, topk, pds_change_of_unit(topk->fine, fine));
}

pds_status pds_topk_scale(pds_env *env, pds_sketch *sketch, double factor)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_ratio ratio;

    PDS_TRY(pds_ratio_for(env, PDS_TAG_TOPK, factor, topk->total, topk->fine, &ratio));
    rescale(env, topk, ratio);

    uint64_t bits = topk->total | topk->floor;

    for (pds_topk_record *record = NULL; (record = pds_topk_next(topk, record)) != NULL;)
        bits |= record->lower | record->spared;
    if ((bits & pds_mask(PDS_FINE_BITS)) == 0)
        set_unit(env, topk, false);
    topk->rounded &= topk->total > 0;
    return PDS_OK;
}

/* With no branch between the look-ups of a batch, their waits for memory overlap. */
static void prefetch(const pds_topk *topk, const pds_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++)
        __builtin_prefetch(&topk->index[pds_topk_home(topk, batch->keys[i].hash)]);
    for (size_t i = 0; i < batch->count; i++)
        __builtin_prefetch(
            pds_topk_record_at(topk, topk->index[pds_topk_home(topk, batch->keys[i].hash)]));
}

static pds_status topk_add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_topk *topk = (pds_topk *)sketch;

    if (PDS_UNLIKELY(topk->fine))
        set_unit(env, topk, pds_stays_fine(topk->total, batch));
    if (batch->count > 1 && topk->count > CACHED_RECORDS)
        prefetch(topk, batch);

    unsigned shift = pds_fine_shift(topk->fine);

    for (size_t i = 0; i < batch->count; i++) {
        uint64_t hash = batch->keys[i].hash;
        uint64_t weight = pds_weight_at(batch, i) << shift;
        pds_topk_record *record = pds_topk_find(topk, hash);

        if (PDS_UNLIKELY(topk->total + weight > INT64_MAX))
            return pds_total_overflow(env, PDS_TAG_TOPK);
        if (record != NULL) {
            record->lower += weight;
        } else {
            const pds_item *item = &batch->items[i];

            if (PDS_UNLIKELY(topk->count >= topk->limit || item->size > PDS_TOPK_MAX_ITEM_BYTES ||
                             !pds_topk_has_room(topk, pds_topk_record_bytes(item->size))))
                PDS_TRY(pds_topk_make_room(env, topk, item));
            record = pds_topk_append(topk, hash, weight, weight, item);
        }
        pds_topk_touch(env, topk, record);
        topk->total += weight;
    }
    return PDS_OK;
}

/* Bounds add up, and a value that one side lacks has there the bounds 0 and its floor. */
static pds_status topk_merge(pds_env *env, pds_sketch *into_sketch, pds_sketch *from_sketch)
{
    pds_topk *into = (pds_topk *)into_sketch;
    pds_topk *from = (pds_topk *)from_sketch;
    uint64_t total = (uint64_t)pds_whole_above(into->total, into->fine) +
                     (uint64_t)pds_whole_above(from->total, from->fine);
    bool fine = (into->fine || from->fine) && total <= PDS_FINE_MAX;

    if (total > INT64_MAX)
        return pds_total_overflow(env, PDS_TAG_TOPK);
    /* Whole units may drop items, and so come first. Past the room, nothing can fail. */
    set_unit(env, from, fine);
    set_unit(env, into, into->fine && fine);
    PDS_TRY(pds_topk_make_room_for(env, into, from));
    set_unit(env, into, fine);

    for (pds_topk_record *record = NULL; (record = pds_topk_next(from, record)) != NULL;) {
        pds_topk_record *match = pds_topk_find(into, record->hash);
        pds_item item = pds_topk_item(record);

        pds_poll(env);
        if (match != NULL) {
            match->lower += record->lower;
            match->spared += record->spared;
        } else {
            match =
                pds_topk_append(into, record->hash, record->lower, pds_topk_excess(record), &item);
        }
        pds_topk_touch(env, into, match);
    }
    into->total += from->total;
    into->floor += from->floor;
    into->rounded |= from->rounded;
    into->capacity = PDS_MIN(into->capacity, from->capacity);
    return PDS_OK;
}

static pds_status topk_render(pds_env *env, pds_sketch *sketch, pds_renderer renderer,
                              void *context, pds_sketch **stored)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk *copy = pds_alloc_zero(env, env->arena, sizeof(*copy));
    pds_topk_view view;

    if (copy == NULL)
        return PDS_ERR_MEMORY;

    pds_status status = pds_topk_look(env, topk, &view);

    if (status == PDS_OK)
        status = pds_topk_copy_view(env, topk, &view, renderer, context, copy);
    pds_free(env, view.records);
    if (status != PDS_OK) {
        pds_topk_clear(env, copy);
        pds_free(env, copy);
        return status;
    }
    for (pds_topk_record *record = NULL; (record = pds_topk_next(copy, record)) != NULL;)
        record->spared += view.rest;
    copy->floor += view.rest;
    *stored = &copy->base;
    return PDS_OK;
}

static pds_status topk_describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk_view view;
    pds_status status = pds_topk_look(env, topk, &view);
    int64_t error = pds_whole_above(pds_topk_view_floor(topk, &view), topk->fine);

    /* Rounding can leave bounds further apart than the floor. */
    for (size_t i = 0; status == PDS_OK && i < view.count; i++) {
        const pds_topk_record *record = view.records[i];
        int64_t upper = pds_whole_above(pds_topk_upper(topk, record), topk->fine);

        error = PDS_MAX(error, upper - pds_whole_below(record->lower, topk->fine));
    }
    pds_free(env, view.records);
    pds_info_integer(info, "capacity", topk->capacity);
    pds_info_integer(info, "items", (int64_t)view.count);
    pds_info_integer(info, "total", pds_topk_total(sketch));
    pds_info_integer(info, "error", error);
    pds_info_flag(info, "exact", error == 0);
    return status;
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
    .add_stored = pds_topk_add_stored,
    .version = pds_topk_version,
    .encode = pds_topk_encode,
    .decode = pds_topk_decode,
    .describe = topk_describe,
    .render = topk_render,
};
