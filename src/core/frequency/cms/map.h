/*
 * A growing map from 64-bit keys to positive counts. All zeros is an empty map.
 *
 * As in a pds_set, slots are chosen with a salt, and no result may depend on their order.
 */
#ifndef PDS_CORE_CMS_MAP_H
#define PDS_CORE_CMS_MAP_H

#include "core/base/hash.h"

typedef struct pds_map_slot {
    uint64_t key;
    uint64_t count; /* 0 is a free slot */
} pds_map_slot;

typedef struct pds_map {
    pds_map_slot *slots; /* linear probing */
    uint32_t capacity;
    uint32_t size;
} pds_map;

/* Makes room for `size` keys in all, so that adding them cannot fail. */
pds_status pds_map_reserve(pds_env *env, void *arena, pds_map *map, size_t size);
/* Takes from a key that has at least that count, and drops the key at zero. */
void pds_map_take(pds_map *map, uint64_t key, uint64_t count);

/* A few slots may all be used: there memory matters, and a full scan is short. */
PDS_INLINE size_t pds_map_room(size_t capacity)
{
    return capacity <= 8 ? capacity : capacity / 2;
}

PDS_INLINE size_t pds_map_home(const pds_map *map, uint64_t key)
{
    return pds_reduce(pds_remix(key, (uintptr_t)map->slots), map->capacity);
}

/* The slot that holds a key, or the free one where it belongs, or NULL if there is neither. */
PDS_INLINE pds_map_slot *pds_map_find(const pds_map *map, uint64_t key)
{
    size_t i = pds_map_home(map, key);

    for (size_t left = map->capacity; left > 0; left--, i = (i + 1) & (map->capacity - 1)) {
        if (map->slots[i].key == key || map->slots[i].count == 0)
            return &map->slots[i];
    }
    return NULL;
}

PDS_INLINE uint64_t pds_map_get(const pds_map *map, uint64_t key)
{
    const pds_map_slot *slot = pds_map_find(map, key);

    return slot != NULL ? slot->count : 0;
}

/* Adds to a key's count, unless the key is new and there is no room for it. */
PDS_INLINE bool pds_map_add(pds_map *map, uint64_t key, uint64_t count)
{
    pds_map_slot *slot = pds_map_find(map, key);

    if (PDS_UNLIKELY(slot == NULL || slot->count == 0)) {
        if (slot == NULL || map->size == pds_map_room(map->capacity))
            return false;
        slot->key = key;
        map->size++;
    }
    slot->count += count;
    return true;
}

#endif
