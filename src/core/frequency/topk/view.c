#include "core/frequency/topk/view.h"

#include "core/frequency/topk/room.h"

/* The purpose of a watch: this, or the k of a list of leaders. */
#define TO_STORE 0

typedef enum criterion {
    EXCESS,
    LOWER,
    HASH
} criterion;

static uint64_t key_of(const pds_topk_record *record, criterion by)
{
    return by == EXCESS ? pds_topk_excess(record) : by == LOWER ? record->lower : ~record->hash;
}

static pds_status gather(pds_env *env, pds_topk *topk, size_t purpose, pds_topk_view *view)
{
    if (topk->watch != NULL && topk->watch->purpose != purpose)
        pds_topk_forget(env, topk);

    const pds_topk_watch *watch = topk->watch;
    pds_topk_record *record = NULL;

    *view = watch != NULL ? (pds_topk_view){NULL, watch->count, watch->rest}
                          : (pds_topk_view){NULL, topk->count, 0};
    view->records = pds_alloc(env, env->arena, view->count * sizeof(view->records[0]));
    if (view->records == NULL)
        return PDS_ERR_MEMORY;
    for (size_t i = 0; i < view->count; i++) {
        pds_poll_at(env, i);
        record = watch != NULL ? pds_topk_record_at(topk, watch->offsets[i])
                               : pds_topk_next(topk, record);
        view->records[i] = record;
    }
    return PDS_OK;
}

/*
 * The first *sure records are in. Of the others, drops those that cannot be among `keep` in all,
 * and moves to the sure ones those that do not tie with the last.
 */
static pds_status narrow(pds_env *env, pds_topk_view *view, size_t keep, criterion by, size_t *sure)
{
    if (view->count <= keep)
        return PDS_OK;

    pds_topk_record **records = view->records;
    size_t open = view->count - *sure;
    size_t kept = *sure;
    uint64_t *keys = pds_alloc(env, env->arena, open * sizeof(uint64_t));

    if (keys == NULL)
        return PDS_ERR_MEMORY;
    for (size_t i = 0; i < open; i++)
        keys[i] = key_of(records[*sure + i], by);

    uint64_t last = pds_topk_find_cut(env, keys, open, keep - *sure - 1).key;

    pds_free(env, keys);
    for (size_t i = *sure; i < view->count; i++) {
        pds_topk_record *record = records[i];

        pds_poll_at(env, i);
        if (key_of(record, by) < last) {
            view->rest = PDS_MAX(view->rest, pds_topk_excess(record));
        } else if (key_of(record, by) == last) {
            records[kept++] = record;
        } else {
            records[kept++] = records[*sure];
            records[(*sure)++] = record;
        }
    }
    view->count = kept;
    return PDS_OK;
}

static pds_status remember(pds_env *env, pds_topk *topk, size_t purpose, const pds_topk_view *view)
{
    size_t room = 2 * view->count + 64;

    pds_topk_forget(env, topk);
    if (topk->count <= room)
        return PDS_OK;
    topk->watch = pds_alloc(env, topk->base.arena, sizeof(*topk->watch) + room * sizeof(uint32_t));
    if (topk->watch == NULL)
        return PDS_ERR_MEMORY;
    *topk->watch = (pds_topk_watch){purpose, view->rest, 0, room};
    for (size_t i = 0; i < view->count; i++)
        pds_topk_touch(env, topk, view->records[i]);
    return PDS_OK;
}

pds_status pds_topk_look(pds_env *env, pds_topk *topk, pds_topk_view *view)
{
    size_t sure = 0;

    PDS_TRY(gather(env, topk, TO_STORE, view));
    for (criterion by = EXCESS; by <= HASH; by++)
        PDS_TRY(narrow(env, view, topk->capacity, by, &sure));
    return remember(env, topk, TO_STORE, view);
}

pds_status pds_topk_contenders(pds_env *env, pds_topk *topk, size_t k, pds_topk_view *view)
{
    size_t sure = 0;

    PDS_TRY(gather(env, topk, k, view));
    return narrow(env, view, k, LOWER, &sure);
}

pds_status pds_topk_settle(pds_env *env, pds_topk *topk, size_t k, pds_topk_view *view,
                           pds_topk_record *const *winners)
{
    size_t count = PDS_MIN(k, view->count);

    /* With no watch, its mark is free to tell the winners from the rest. */
    pds_topk_forget(env, topk);
    for (size_t i = 0; i < count; i++)
        pds_topk_find(topk, winners[i]->hash)->watched = true;
    for (size_t i = 0; i < view->count; i++) {
        if (!view->records[i]->watched)
            view->rest = PDS_MAX(view->rest, pds_topk_excess(view->records[i]));
        view->records[i]->watched = false;
    }
    for (size_t i = 0; i < count; i++)
        view->records[i] = pds_topk_find(topk, winners[i]->hash);
    view->count = count;
    return remember(env, topk, k, view);
}

pds_status pds_topk_copy_view(pds_env *env, const pds_topk *topk, const pds_topk_view *view,
                              pds_renderer renderer, void *context, pds_topk *copy)
{
    *copy = (pds_topk){topk->base, topk->total, topk->floor, .fine = topk->fine,
                       .rounded = topk->rounded};
    copy->base.arena = env->arena;
    pds_topk_set_capacity(copy, topk->capacity);
    PDS_TRY(pds_topk_reserve(env, copy, view->count, view->count * pds_topk_record_bytes(0)));
    for (size_t i = 0; i < view->count; i++) {
        const pds_topk_record *record = view->records[i];
        pds_item item = pds_topk_item(record);
        pds_item text = item;

        pds_poll(env);
        if (item.raw)
            PDS_TRY(renderer(context, &item, &text));
        text.raw = false;
        PDS_TRY(pds_topk_check_item(env, &text));
        PDS_TRY(pds_topk_reserve(env, copy, 1, pds_topk_record_bytes(text.size)));
        pds_topk_append(copy, record->hash, record->lower, pds_topk_excess(record), &text);
    }
    return PDS_OK;
}
