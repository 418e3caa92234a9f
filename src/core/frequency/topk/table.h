/*
 * The items of a topk: records packed in the order of their arrival, and an index by hash.
 *
 * Many more than the capacity gather before a purge cuts them back (room.h), so that an update
 * takes constant time on average. Readers and the stored form see only the best (view.h).
 *
 * Every upper bound lies from the floor to the total. Unless a scaling has rounded the counts,
 * sum(upper - floor) + (capacity + 1) floor <= total.
 */
#ifndef PDS_CORE_TOPK_TABLE_H
#define PDS_CORE_TOPK_TABLE_H

#include <stddef.h>

#include "core/frequency/topk/topk.h"

typedef struct pds_topk_record {
    uint64_t hash;
    uint64_t lower; /* occurrences since it was taken in */
    /*
     * The lower bound less the excess, modulo 2^64. With the upper bound kept relative to the
     * floor, an add writes one count, and a merge touches only the records of the other side.
     */
    uint64_t spared;
    uint32_t size : 30;
    uint32_t raw : 1;
    uint32_t watched : 1;
    char text[];
} pds_topk_record;

typedef struct pds_topk_heap {
    uint32_t used; /* in bytes, with this header: so no record is at offset 0 */
    uint32_t size;
} pds_topk_heap;

/* The records that the last reader chose, and those that have grown since. */
typedef struct pds_topk_watch {
    size_t purpose;
    uint64_t rest; /* no other record has more excess */
    size_t count;
    size_t room;
    uint32_t offsets[];
} pds_topk_watch;

typedef struct pds_topk {
    pds_sketch base;
    uint64_t total; /* at most INT64_MAX */
    uint64_t floor;
    uint32_t capacity;
    uint32_t count;
    uint32_t limit; /* the count at which to weigh a purge */
    bool asked;     /* it has asked the host for memory before */
    bool fine;      /* see scale.h */
    bool rounded;   /* by a scaling */
    uint8_t shift;  /* 64 less the bits of a slot's number */
    pds_topk_heap *heap;
    /*
     * Offsets of records, by linear probing; 0 is a free slot. It has no header, as an allocator
     * would double it for one. NULL while the records are so few that a scan will do.
     */
    uint32_t *index;
    pds_topk_watch *watch; /* NULL unless it was read while it had many records */
} pds_topk;

/* By how much the upper bound is above the floor. */
PDS_INLINE uint64_t pds_topk_excess(const pds_topk_record *record)
{
    return record->lower - record->spared;
}

PDS_INLINE uint64_t pds_topk_upper(const pds_topk *topk, const pds_topk_record *record)
{
    return topk->floor + pds_topk_excess(record);
}

PDS_INLINE size_t pds_topk_record_bytes(size_t text_size)
{
    return (offsetof(pds_topk_record, text) + text_size + 7) & ~(size_t)7;
}

PDS_INLINE pds_topk_record *pds_topk_record_at(const pds_topk *topk, size_t offset)
{
    return (pds_topk_record *)((char *)topk->heap + offset);
}

PDS_INLINE uint32_t pds_topk_offset(const pds_topk *topk, const pds_topk_record *record)
{
    return (uint32_t)((const char *)record - (const char *)topk->heap);
}

/* The size of all records. */
PDS_INLINE size_t pds_topk_bytes(const pds_topk *topk)
{
    return topk->heap != NULL ? topk->heap->used - sizeof(pds_topk_heap) : 0;
}

/* The record after one, or the first after NULL; NULL at the end. */
PDS_INLINE pds_topk_record *pds_topk_next(const pds_topk *topk, const pds_topk_record *record)
{
    size_t offset = record == NULL
                        ? sizeof(pds_topk_heap)
                        : pds_topk_offset(topk, record) + pds_topk_record_bytes(record->size);

    return topk->count > 0 && offset < topk->heap->used ? pds_topk_record_at(topk, offset) : NULL;
}

PDS_INLINE size_t pds_topk_last_slot(const pds_topk *topk)
{
    return UINT64_MAX >> topk->shift;
}

/* The salt keeps crafted hashes, and those of a stored sketch in their order, from piling up. */
PDS_INLINE size_t pds_topk_home(const pds_topk *topk, uint64_t hash)
{
    uint64_t z = (hash ^ (uintptr_t)topk->index) * UINT64_C(0x9E3779B97F4A7C15);

    return (z ^ z >> 32) * UINT64_C(0xBF58476D1CE4E5B9) >> topk->shift;
}

PDS_INLINE uint32_t *pds_topk_slot(const pds_topk *topk, uint64_t hash)
{
    uint32_t *index = topk->index;
    size_t i = pds_topk_home(topk, hash);

    while (index[i] != 0 && pds_topk_record_at(topk, index[i])->hash != hash)
        i = (i + 1) & pds_topk_last_slot(topk);
    return &index[i];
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

/* More items are in memory than are stored. It also keeps offsets within 32 bits. */
#define PDS_TOPK_MAX_HEAP (2 * PDS_MAX_BYTES)

/* The index is kept sparse, as each collision costs a mispredicted branch. */
#define PDS_TOPK_SLOTS_PER_RECORD 4

/* Whether one more record of so many bytes is sure to fit. */
PDS_INLINE bool pds_topk_has_room(const pds_topk *topk, size_t bytes)
{
    return topk->index != NULL &&
           topk->count <= pds_topk_last_slot(topk) / PDS_TOPK_SLOTS_PER_RECORD &&
           bytes <= topk->heap->size - topk->heap->used;
}

/* Appends a record for a hash that has none. Needs room for it. */
PDS_INLINE pds_topk_record *pds_topk_append(pds_topk *topk, uint64_t hash, uint64_t lower,
                                            uint64_t excess, const pds_item *item)
{
    pds_topk_record *record = pds_topk_record_at(topk, topk->heap->used);
    size_t bytes = pds_topk_record_bytes(item->size);

    if (topk->index != NULL)
        *pds_topk_slot(topk, hash) = topk->heap->used;
    /* The padding travels with a partial state. */
    memset((char *)record + bytes - 8, 0, 8);
    *record = (pds_topk_record){hash, lower, lower - excess, (uint32_t)item->size, item->raw};
    if (item->size > 0)
        memcpy(record->text, item->data, item->size);
    topk->heap->used += bytes;
    topk->count++;
    return record;
}

PDS_INLINE pds_item pds_topk_item(const pds_topk_record *record)
{
    return (pds_item){record->text, record->size, record->raw};
}

/* Drops the watch. */
void pds_topk_forget(pds_env *env, pds_topk *topk);

/* Call this for a record that is new, or whose counts have risen. */
PDS_INLINE void pds_topk_touch(pds_env *env, pds_topk *topk, pds_topk_record *record)
{
    pds_topk_watch *watch = topk->watch;

    if (PDS_LIKELY(watch == NULL) || record->watched)
        return;
    if (watch->count == watch->room) {
        pds_topk_forget(env, topk);
        return;
    }
    watch->offsets[watch->count++] = pds_topk_offset(topk, record);
    record->watched = true;
}

/* Frees what the struct points to. */
void pds_topk_clear(pds_env *env, pds_topk *topk);

/* The memory that it would have with room for `count` more records, of `bytes` in all. */
size_t pds_topk_memory(const pds_topk *topk, size_t count, size_t bytes);
/* Makes that room. Records may move. */
pds_status pds_topk_reserve(pds_env *env, pds_topk *topk, size_t count, size_t bytes);
/* Builds the index anew, after records have moved. */
void pds_topk_reindex(pds_env *env, pds_topk *topk);

/* A line through a list of keys: those above `key` are in, and the first `ties` that equal it. */
typedef struct pds_topk_cut {
    uint64_t key;
    size_t ties;
} pds_topk_cut;

/* The cut that lets `keep` keys in, which is fewer than all. It overwrites them. */
pds_topk_cut pds_topk_find_cut(pds_env *env, uint64_t *keys, size_t count, size_t keep);
/* Keeps the records with a count whose excess is within the cut, and adds its key to the floor. */
void pds_topk_purge(pds_env *env, pds_topk *topk, pds_topk_cut cut);

#endif
