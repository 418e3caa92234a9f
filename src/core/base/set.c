#include "core/base/set.h"

#include "core/base/sort.h"

/* One cache line of slots. */
#define FIRST_CAPACITY 8
/* 2 GB of slots: more than the small form of any sketch needs. */
#define MAX_CAPACITY ((uint32_t)1 << 28)

pds_status pds_set_reserve(pds_env *env, void *arena, pds_set *set, size_t count)
{
    if (pds_set_has_room(set, count))
        return PDS_OK;

    pds_set grown = {.capacity = FIRST_CAPACITY};
    uint64_t key;

    for (; !pds_set_has_room(&grown, count); grown.capacity *= 2) {
        if (grown.capacity == MAX_CAPACITY)
            return pds_fail(env, PDS_ERR_LIMIT, "a set of %zu keys is too large", count);
    }
    grown.slots = pds_alloc_zero(env, arena, grown.capacity * sizeof(grown.slots[0]));
    if (grown.slots == NULL)
        return PDS_ERR_MEMORY;
    for (size_t at = 0; set->count > 0 && pds_set_next(set, &at, &key);) {
        pds_poll_at(env, grown.count);
        pds_set_insert(&grown, key);
    }
    pds_free(env, set->slots);
    *set = grown;
    return PDS_OK;
}

void pds_set_clear(pds_env *env, pds_set *set)
{
    pds_free(env, set->slots);
    *set = (pds_set){0};
}

pds_status pds_set_sorted(pds_env *env, const pds_set *set, uint64_t **keys)
{
    /* The second half is the sort's scratch. */
    uint64_t *sorted = pds_alloc(env, env->arena, (size_t)set->count * 2 * sizeof(sorted[0]));
    size_t count = 0;

    if (sorted == NULL)
        return PDS_ERR_MEMORY;
    if (set->has_zero)
        sorted[count++] = 0;
    /* No branch asks whether a slot is free: it could not be predicted. */
    for (size_t at = 0; count < set->count; at++) {
        pds_poll_at(env, at);
        sorted[count] = set->slots[at];
        count += set->slots[at] != 0;
    }
    pds_sort(env, sorted, sorted + count, count);
    *keys = sorted;
    return PDS_OK;
}
