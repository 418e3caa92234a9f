#include "core/frequency/cms/map.h"

/* 64 bytes: the first block of a group. */
#define FIRST_CAPACITY 4

pds_status pds_map_reserve(pds_env *env, void *arena, pds_map *map, size_t size)
{
    pds_map grown = {.capacity = FIRST_CAPACITY};

    if (size <= pds_map_room(map->capacity))
        return PDS_OK;
    while (pds_map_room(grown.capacity) < size)
        grown.capacity *= 2;
    grown.slots = pds_alloc_zero(env, arena, grown.capacity * sizeof(pds_map_slot));
    if (grown.slots == NULL)
        return PDS_ERR_MEMORY;

    for (size_t i = 0; i < map->capacity; i++) {
        pds_poll_at(env, i);
        if (map->slots[i].count > 0)
            pds_map_add(&grown, map->slots[i].key, map->slots[i].count);
    }
    pds_free(env, map->slots);
    *map = grown;
    return PDS_OK;
}

void pds_map_take(pds_map *map, uint64_t key, uint64_t count)
{
    pds_map_slot *slot = pds_map_find(map, key);

    if (slot == NULL)
        return;
    slot->count -= count;
    if (slot->count > 0)
        return;

    /* Later keys of the run move back into the hole, unless that is before their home. */
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(slot - map->slots);

    for (size_t i = (hole + 1) & mask; map->slots[i].count > 0; i = (i + 1) & mask) {
        if (((i - pds_map_home(map, map->slots[i].key)) & mask) >= ((i - hole) & mask)) {
            map->slots[hole] = map->slots[i];
            map->slots[i].count = 0;
            hole = i;
        }
    }
    map->size--;
}
