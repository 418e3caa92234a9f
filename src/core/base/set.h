/*
 * A growing set of 64-bit keys: the small form of several sketches. All zeros is an empty set.
 *
 * Slots are chosen with a salt that differs from table to table, so neither crafted keys nor the
 * keys of another set in slot order pile up. No result may depend on the order of iteration.
 */
#ifndef PDS_CORE_SET_H
#define PDS_CORE_SET_H

#include "core/base/env.h"

typedef struct pds_set {
    uint64_t *slots; /* linear probing; 0 is a free slot */
    uint32_t capacity;
    uint32_t count;
    bool has_zero;
} pds_set;

/* Makes room for `count` keys in all, so that inserting them cannot fail. */
pds_status pds_set_reserve(pds_env *env, void *arena, pds_set *set, size_t count);
/* Frees the slots and leaves an empty set. */
void pds_set_clear(pds_env *env, pds_set *set);
/* The keys in increasing order, in env->arena. */
pds_status pds_set_sorted(pds_env *env, const pds_set *set, uint64_t **keys);

/* The most keys that it takes without growing. */
PDS_INLINE size_t pds_set_room(const pds_set *set)
{
    return set->capacity - set->capacity / 4;
}

PDS_INLINE bool pds_set_has_room(const pds_set *set, size_t count)
{
    return count <= pds_set_room(set);
}

/*
 * Makes room for at least one of `coming` keys. A new set starts at a size that spares them growth
 * and most collisions; but at no more than a kilobyte, as they may all be the same.
 */
PDS_INLINE pds_status pds_set_expect(pds_env *env, void *arena, pds_set *set, size_t coming)
{
    if (PDS_LIKELY(pds_set_has_room(set, (size_t)set->count + 1)))
        return PDS_OK;
    return pds_set_reserve(env, arena, set,
                           set->count > 0 ? (size_t)set->count + 1 : PDS_MIN(2 * coming, 96));
}

PDS_INLINE size_t pds_set_home(const pds_set *set, uint64_t key)
{
    uint64_t z = (key ^ (uintptr_t)set->slots) * UINT64_C(0x9E3779B97F4A7C15);

    z = (z ^ z >> 32) * UINT64_C(0xBF58476D1CE4E5B9);
    return (size_t)((z >> 32) * set->capacity >> 32);
}

/* The slot that holds a nonzero key, or the free one where it belongs. */
PDS_INLINE uint64_t *pds_set_find(const pds_set *set, uint64_t key)
{
    size_t i = pds_set_home(set, key);

    while (set->slots[i] != key && set->slots[i] != 0)
        i = (i + 1) & (set->capacity - 1);
    return &set->slots[i];
}

PDS_INLINE bool pds_set_contains(const pds_set *set, uint64_t key)
{
    return key == 0 ? set->has_zero : set->count > 0 && *pds_set_find(set, key) == key;
}

/* Needs room for the key. */
PDS_INLINE void pds_set_insert(pds_set *set, uint64_t key)
{
    if (PDS_UNLIKELY(key == 0)) {
        set->count += !set->has_zero;
        set->has_zero = true;
    } else {
        uint64_t *slot = pds_set_find(set, key);

        set->count += *slot == 0;
        *slot = key;
    }
}

/* Inserts a key, growing the set if need be. */
PDS_INLINE pds_status pds_set_add(pds_env *env, void *arena, pds_set *set, uint64_t key)
{
    PDS_TRY(pds_set_expect(env, arena, set, 1));
    pds_set_insert(set, key);
    return PDS_OK;
}

/* for (size_t at = 0; pds_set_next(set, &at, &key);) visits every key once. */
PDS_INLINE bool pds_set_next(const pds_set *set, size_t *at, uint64_t *key)
{
    while (*at < set->capacity) {
        *key = set->slots[(*at)++];
        if (*key != 0)
            return true;
    }
    *key = 0;
    return (*at)++ == set->capacity && set->has_zero;
}

#endif
