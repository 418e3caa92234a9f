/*
 * The items of a topk: records packed in the order of their arrival, and an index by hash.
 *
 * Two to four times the capacity gather before a purge cuts them back to it, so that an update
 * takes constant time on average. Readers and the stored form see what a purge would leave.
 *
 * Always: sum(upper - floor) + (capacity + 1) floor <= total, and no upper is below the floor.
 */
#ifndef PDS_CORE_TOPK_TABLE_H
#define PDS_CORE_TOPK_TABLE_H

#include <stddef.h>

#include "core/frequency/topk/topk.h"

typedef struct pds_topk_record {
    uint64_t hash;
    uint64_t lower; /* occurrences since it was taken in */
    uint64_t slack; /* the most that it can have had before; upper = lower + slack */
    uint32_t size : 31;
    uint32_t raw : 1;
    char text[];
} pds_topk_record;

typedef struct pds_topk_heap {
    uint32_t used; /* in bytes, with this header: so no record is at offset 0 */
    uint32_t size;
} pds_topk_heap;

typedef struct pds_topk_index {
    uint32_t shift;
    uint32_t mask;
    uint32_t slots[]; /* offsets of records, by linear probing; 0 is a free slot */
} pds_topk_index;

typedef struct pds_topk {
    pds_sketch base;
    uint64_t total; /* at most INT64_MAX */
    uint64_t floor;
    uint32_t capacity;
    uint32_t count;
    pds_topk_heap *heap;
    pds_topk_index *index; /* NULL while the records are so few that a scan will do */
} pds_topk;

PDS_INLINE uint64_t pds_topk_upper(const pds_topk_record *record)
{
    return record->lower + record->slack;
}

PDS_INLINE size_t pds_topk_record_bytes(size_t text_size)
{
    return (offsetof(pds_topk_record, text) + text_size + 7) & ~(size_t)7;
}

PDS_INLINE pds_topk_record *pds_topk_record_at(const pds_topk *topk, size_t offset)
{
    return (pds_topk_record *)((char *)topk->heap + offset);
}

/* The record after one, or the first after NULL; NULL at the end. */
PDS_INLINE pds_topk_record *pds_topk_next(const pds_topk *topk, const pds_topk_record *record)
{
    size_t offset = record == NULL ? sizeof(pds_topk_heap)
                                   : (size_t)((const char *)record - (const char *)topk->heap) +
                                         pds_topk_record_bytes(record->size);

    return topk->count > 0 && offset < topk->heap->used ? pds_topk_record_at(topk, offset) : NULL;
}

/* The salt keeps crafted hashes, and those of a stored sketch in their order, from piling up. */
PDS_INLINE uint32_t *pds_topk_slot(const pds_topk *topk, uint64_t hash)
{
    pds_topk_index *index = topk->index;
    uint64_t z = (hash ^ (uintptr_t)index) * UINT64_C(0x9E3779B97F4A7C15);
    size_t i = (z ^ z >> 32) * UINT64_C(0xBF58476D1CE4E5B9) >> index->shift;

    while (index->slots[i] != 0 && pds_topk_record_at(topk, index->slots[i])->hash != hash)
        i = (i + 1) & index->mask;
    return &index->slots[i];
}

PDS_INLINE pds_topk_record *pds_topk_find(const pds_topk *topk, uint64_t hash)
{
    pds_topk_record *record = NULL;

    if (PDS_LIKELY(topk->index != NULL)) {
        uint32_t offset = *pds_topk_slot(topk, hash);

        return offset != 0 ? pds_topk_record_at(topk, offset) : NULL;
    }
    do
        record = pds_topk_next(topk, record);
    while (record != NULL && record->hash != hash);
    return record;
}

/* The index is kept sparse, as each collision costs a mispredicted branch. */
#define PDS_TOPK_SLOTS_PER_RECORD 4

/* Whether one more record of so many bytes is sure to fit. */
PDS_INLINE bool pds_topk_has_room(const pds_topk *topk, size_t bytes)
{
    return topk->index != NULL && topk->count <= topk->index->mask / PDS_TOPK_SLOTS_PER_RECORD &&
           bytes <= topk->heap->size - topk->heap->used;
}

/* Appends a record for a hash that has none. Needs room for it. */
PDS_INLINE void pds_topk_append(pds_topk *topk, uint64_t hash, uint64_t lower, uint64_t slack,
                                const pds_item *item)
{
    pds_topk_record *record = pds_topk_record_at(topk, topk->heap->used);

    if (topk->index != NULL)
        *pds_topk_slot(topk, hash) = topk->heap->used;
    *record = (pds_topk_record){hash, lower, slack, (uint32_t)item->size, item->raw};
    if (item->size > 0)
        memcpy(record->text, item->data, item->size);
    topk->heap->used += pds_topk_record_bytes(item->size);
    topk->count++;
}

PDS_INLINE pds_item pds_topk_item(const pds_topk_record *record)
{
    return (pds_item){record->text, record->size, record->raw};
}

/* Makes room for `count` more records, of `bytes` in all. Records may move. */
pds_status pds_topk_reserve(pds_env *env, pds_topk *topk, size_t count, size_t bytes);
/* Cuts the records back to the capacity, and raises the floor to the largest upper bound lost. */
pds_status pds_topk_purge(pds_env *env, pds_topk *topk);

/* What a purge would leave. */
typedef struct pds_topk_view {
    const pds_topk_record **records; /* in env->arena; the caller frees it */
    size_t count;
    uint64_t floor;
} pds_topk_view;

pds_status pds_topk_look(pds_env *env, const pds_topk *topk, pds_topk_view *view);

#endif
