#include "core/frequency/topk/table.h"

#include "core/base/hash.h"

/* So many records are scanned, which spares a small group the index. */
#define MAX_UNINDEXED 8
/* More items are in memory than are stored. It also keeps offsets within 32 bits. */
#define MAX_HEAP_BYTES (2 * PDS_MAX_BYTES)

/* The index must be all free. */
static void fill_index(pds_env *env, pds_topk *topk)
{
    size_t i = 0;

    for (pds_topk_record *record = NULL; (record = pds_topk_next(topk, record)) != NULL;) {
        pds_poll_at(env, i++);
        *pds_topk_slot(topk, record->hash) = (uint32_t)((char *)record - (char *)topk->heap);
    }
}

static pds_status grow_heap(pds_env *env, pds_topk *topk, size_t bytes)
{
    size_t used = topk->heap != NULL ? topk->heap->used : sizeof(pds_topk_heap);

    if (topk->heap != NULL && used + bytes <= topk->heap->size)
        return PDS_OK;
    if (used + bytes > MAX_HEAP_BYTES) {
        pds_message(env, "items of topk would exceed the limit of %zu bytes in memory",
                    MAX_HEAP_BYTES);
        pds_hint(env, "Use a smaller capacity or shorter items.");
        return PDS_ERR_LIMIT;
    }

    size_t size = PDS_MIN((size_t)2 << pds_log2(used + bytes - 1), MAX_HEAP_BYTES);
    pds_topk_heap *heap = pds_alloc(env, topk->base.arena, size);

    if (heap == NULL)
        return PDS_ERR_MEMORY;
    if (topk->heap != NULL)
        pds_copy_large(env, heap, topk->heap, used);
    *heap = (pds_topk_heap){(uint32_t)used, (uint32_t)size};
    pds_free(env, topk->heap);
    topk->heap = heap;
    return PDS_OK;
}

pds_status pds_topk_reserve(pds_env *env, pds_topk *topk, size_t count, size_t bytes)
{
    size_t wanted = (topk->count + count) * PDS_TOPK_SLOTS_PER_RECORD;

    PDS_TRY(grow_heap(env, topk, bytes));
    if (topk->index != NULL ? wanted <= (size_t)topk->index->mask + 1
                            : topk->count + count <= MAX_UNINDEXED)
        return PDS_OK;

    unsigned bits = pds_log2(wanted - 1) + 1;
    pds_topk_index *index =
        pds_alloc_zero(env, topk->base.arena, sizeof(*index) + (sizeof(uint32_t) << bits));

    if (index == NULL)
        return PDS_ERR_MEMORY;
    index->shift = 64 - bits;
    index->mask = (uint32_t)pds_mask(bits);
    pds_free(env, topk->index);
    topk->index = index;
    fill_index(env, topk);
    return PDS_OK;
}

/* Which records outlast a purge: those above the new floor, and the `ties` oldest that are at it.
 */
typedef struct cut {
    uint64_t floor;
    size_t ties;
} cut;

/*
 * Quickselect of the key that has `rank` others before it in falling order, without branches on
 * the keys. Most of them are equal, which ends it early. The pivots do not affect the result.
 */
static cut select_key(pds_env *env, uint64_t *keys, size_t count, size_t rank)
{
    for (uint64_t round = 0;; round++) {
        uint64_t pivot = keys[pds_reduce(pds_remix((uintptr_t)keys, round), (uint32_t)count)];
        size_t above = 0;
        size_t below = 0;
        size_t kept = 0;

        for (size_t i = 0; i < count; i++) {
            above += keys[i] > pivot;
            below += keys[i] < pivot;
        }
        if (rank >= above && rank < count - below)
            return (cut){pivot, rank - above};

        uint64_t flip = rank < above ? 0 : UINT64_MAX;

        for (size_t i = 0; i < count; i++) {
            keys[kept] = keys[i];
            kept += (keys[i] ^ flip) > (pivot ^ flip);
        }
        rank -= rank < above ? 0 : count - below;
        count = kept;
        pds_poll(env);
    }
}

static pds_status find_cut(pds_env *env, const pds_topk *topk, cut *found)
{
    *found = (cut){topk->floor, topk->count};
    if (topk->count <= topk->capacity)
        return PDS_OK;

    uint64_t *uppers = pds_alloc(env, env->arena, topk->count * sizeof(uint64_t));
    size_t offset = sizeof(pds_topk_heap);

    if (uppers == NULL)
        return PDS_ERR_MEMORY;
    for (size_t i = 0; i < topk->count; i++) {
        const pds_topk_record *record = pds_topk_record_at(topk, offset);

        pds_poll_at(env, i);
        uppers[i] = pds_topk_upper(record);
        offset += pds_topk_record_bytes(record->size);
    }
    *found = select_key(env, uppers, topk->count, topk->capacity);
    pds_free(env, uppers);
    return PDS_OK;
}

/* Must be asked of each record in turn. */
static bool outlasts(cut *line, const pds_topk_record *record)
{
    bool tie = (pds_topk_upper(record) == line->floor) & (line->ties > 0);

    line->ties -= tie;
    return tie | (pds_topk_upper(record) > line->floor);
}

pds_status pds_topk_purge(pds_env *env, pds_topk *topk)
{
    size_t from = sizeof(pds_topk_heap);
    size_t to = from;
    cut line;

    PDS_TRY(find_cut(env, topk, &line));
    for (size_t i = 0; i < topk->count; i++) {
        const pds_topk_record *record = pds_topk_record_at(topk, from);
        size_t bytes = pds_topk_record_bytes(record->size);

        pds_poll_at(env, i);
        if (outlasts(&line, record)) {
            if (to < from)
                memmove(pds_topk_record_at(topk, to), record, bytes);
            to += bytes;
        }
        from += bytes;
    }
    topk->heap->used = (uint32_t)to;
    topk->count = PDS_MIN(topk->count, topk->capacity);
    topk->floor = line.floor;
    if (topk->index != NULL) {
        memset(topk->index->slots, 0, ((size_t)topk->index->mask + 1) * sizeof(uint32_t));
        fill_index(env, topk);
    }
    return PDS_OK;
}

pds_status pds_topk_look(pds_env *env, const pds_topk *topk, pds_topk_view *view)
{
    cut line;

    PDS_TRY(find_cut(env, topk, &line));
    *view = (pds_topk_view){.floor = line.floor};
    view->records =
        pds_alloc(env, env->arena, PDS_MIN(topk->count, topk->capacity) * sizeof(view->records[0]));
    if (view->records == NULL)
        return PDS_ERR_MEMORY;
    for (pds_topk_record *record = NULL; (record = pds_topk_next(topk, record)) != NULL;) {
        pds_poll_at(env, view->count);
        if (outlasts(&line, record))
            view->records[view->count++] = record;
    }
    return PDS_OK;
}
