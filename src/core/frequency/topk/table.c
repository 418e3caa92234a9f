#include "core/frequency/topk/table.h"

#include "core/base/hash.h"

/* So many records are scanned, which spares a small group the index. */
#define MAX_UNINDEXED 8
/* Up to here an allocator is likely to round a block to a power of two. */
#define SMALL_HEAP 8192

void pds_topk_forget(pds_env *env, pds_topk *topk)
{
    for (size_t i = 0; topk->watch != NULL && i < topk->watch->count; i++)
        pds_topk_record_at(topk, topk->watch->offsets[i])->watched = false;
    pds_free(env, topk->watch);
    topk->watch = NULL;
}

void pds_topk_clear(pds_env *env, pds_topk *topk)
{
    pds_free(env, topk->heap);
    pds_free(env, topk->index);
    pds_free(env, topk->watch);
}

void pds_topk_reindex(pds_env *env, pds_topk *topk)
{
    size_t i = 0;

    if (topk->index == NULL)
        return;
    memset(topk->index, 0, (pds_topk_last_slot(topk) + 1) * sizeof(uint32_t));
    for (pds_topk_record *record = NULL; (record = pds_topk_next(topk, record)) != NULL;) {
        pds_poll_at(env, i++);
        *pds_topk_slot(topk, record->hash) = pds_topk_offset(topk, record);
    }
}

/* A large heap about doubles too, but aims at what the records will take at the limit. */
static size_t heap_size(const pds_topk *topk, size_t count, size_t bytes)
{
    size_t needed = sizeof(pds_topk_heap) + pds_topk_bytes(topk) + bytes;

    if (topk->heap != NULL && needed <= topk->heap->size)
        return topk->heap->size;
    if (needed <= SMALL_HEAP)
        return (size_t)2 << pds_log2(needed - 1);

    size_t at_limit = needed * topk->limit / (topk->count + count) * 17 / 16;

    return PDS_MIN(PDS_MAX(at_limit, needed * 5 / 4), needed * 9 / 4);
}

static size_t index_slots(const pds_topk *topk, size_t count)
{
    size_t slots = topk->index != NULL ? pds_topk_last_slot(topk) + 1 : 0;
    size_t wanted = (topk->count + count) * PDS_TOPK_SLOTS_PER_RECORD;

    if (wanted <= slots || topk->count + count <= MAX_UNINDEXED)
        return slots;
    return (size_t)2 << pds_log2(wanted - 1);
}

size_t pds_topk_memory(const pds_topk *topk, size_t count, size_t bytes)
{
    return heap_size(topk, count, bytes) + index_slots(topk, count) * sizeof(uint32_t);
}

static pds_status grow_heap(pds_env *env, pds_topk *topk, size_t count, size_t bytes)
{
    size_t used = sizeof(pds_topk_heap) + pds_topk_bytes(topk);
    size_t size = PDS_MIN(heap_size(topk, count, bytes), PDS_TOPK_MAX_HEAP);

    if (used + bytes > size) {
        pds_message(env, "items of topk would exceed the limit of %zu bytes in memory", size);
        pds_hint(env, "Use a smaller capacity or shorter items.");
        return PDS_ERR_LIMIT;
    }
    if (topk->heap != NULL && size == topk->heap->size)
        return PDS_OK;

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
    size_t slots = index_slots(topk, count);

    PDS_TRY(grow_heap(env, topk, count, bytes));
    if (slots == index_slots(topk, 0))
        return PDS_OK;

    uint32_t *index = pds_alloc(env, topk->base.arena, slots * sizeof(uint32_t));

    if (index == NULL)
        return PDS_ERR_MEMORY;
    pds_free(env, topk->index);
    topk->index = index;
    topk->shift = (uint8_t)(64 - pds_log2(slots));
    pds_topk_reindex(env, topk);
    return PDS_OK;
}

/*
 * Quickselect of the key that has `keep` others before it in falling order, without branches on
 * the keys. Most of them are equal, which ends it early. The pivots do not affect the result.
 */
pds_topk_cut pds_topk_find_cut(pds_env *env, uint64_t *keys, size_t count, size_t keep)
{
    size_t rank = keep;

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
            return (pds_topk_cut){pivot, rank - above};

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

void pds_topk_purge(pds_env *env, pds_topk *topk, pds_topk_cut cut)
{
    size_t from = sizeof(pds_topk_heap);
    size_t to = from;
    uint32_t kept = 0;

    pds_topk_forget(env, topk);
    for (size_t i = 0; i < topk->count; i++) {
        pds_topk_record *record = pds_topk_record_at(topk, from);
        size_t bytes = pds_topk_record_bytes(record->size);
        bool tie = (pds_topk_excess(record) == cut.key) & (cut.ties > 0);

        pds_poll_at(env, i);
        cut.ties -= tie;
        if ((tie | (pds_topk_excess(record) > cut.key)) & (record->lower > 0)) {
            record->spared += cut.key;
            if (to < from)
                memmove(pds_topk_record_at(topk, to), record, bytes);
            to += bytes;
            kept++;
        }
        from += bytes;
    }
    topk->heap->used = (uint32_t)to;
    topk->count = kept;
    topk->floor += cut.key;
    pds_topk_reindex(env, topk);
}
