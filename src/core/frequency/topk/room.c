#include "core/frequency/topk/room.h"

/* So many records cost no more than a typical state of any other sketch. */
#define FREE_RECORDS 32
/* About 450 kB of short records and their index. */
#define FIRST_LIMIT 8192
/* About 7 MB. The floor then rises by one for each 100,000 values that occur once. */
#define LAST_LIMIT 131072
/* A purge is harmless if it leaves the floor at this fraction of every count that is stored. */
#define HARMLESS 32

/* What a sketch may hold whatever the host says. */
static size_t granted(const pds_topk *topk)
{
    return PDS_MAX(2 * (size_t)topk->capacity, FREE_RECORDS);
}

void pds_topk_set_capacity(pds_topk *topk, uint32_t capacity)
{
    topk->capacity = capacity;
    topk->limit = (uint32_t)PDS_MAX(granted(topk), FIRST_LIMIT);
}

pds_status pds_topk_check_item(pds_env *env, const pds_item *item)
{
    if (item->size <= PDS_TOPK_MAX_ITEM_BYTES)
        return PDS_OK;
    pds_message(env, "item of %zu bytes exceeds the limit of %d bytes for topk", item->size,
                PDS_TOPK_MAX_ITEM_BYTES);
    pds_hint(env, "Count a prefix or a digest of the value, such as left(value, 1000).");
    return PDS_ERR_LIMIT;
}

/* Needs more records than the capacity. Keeping a quarter makes purges rare, and so cheap. */
static pds_status plan_purge(pds_env *env, const pds_topk *topk, pds_topk_cut *cut)
{
    uint64_t *keys = pds_alloc(env, env->arena, topk->count * sizeof(uint64_t));
    size_t count = 0;

    if (keys == NULL)
        return PDS_ERR_MEMORY;
    for (pds_topk_record *record = NULL; (record = pds_topk_next(topk, record)) != NULL;) {
        pds_poll_at(env, count);
        keys[count++] = pds_topk_excess(record);
    }
    *cut = pds_topk_find_cut(env, keys, count, PDS_MAX(topk->capacity, count / 4));
    pds_free(env, keys);
    return PDS_OK;
}

static pds_status purge(pds_env *env, pds_topk *topk)
{
    pds_topk_cut cut;

    PDS_TRY(plan_purge(env, topk, &cut));
    pds_topk_purge(env, topk, cut);
    return PDS_OK;
}

static bool is_harmless(const pds_topk *topk, pds_topk_cut cut)
{
    pds_topk_record *record = NULL;
    size_t clear = 0;

    while (clear < topk->capacity && (record = pds_topk_next(topk, record)) != NULL)
        clear += record->lower / HARMLESS >= topk->floor + cut.key;
    return clear == topk->capacity;
}

static pds_status mind_limit(pds_env *env, pds_topk *topk)
{
    pds_topk_cut cut;

    if (topk->count < topk->limit)
        return PDS_OK;
    PDS_TRY(plan_purge(env, topk, &cut));
    if (topk->count >= LAST_LIMIT || is_harmless(topk, cut))
        pds_topk_purge(env, topk, cut);
    else
        topk->limit = PDS_MIN((uint32_t)2 << pds_log2(topk->count), LAST_LIMIT);
    return PDS_OK;
}

static bool can_afford(pds_env *env, pds_topk *topk, size_t count, size_t bytes)
{
    size_t held = pds_topk_memory(topk, 0, 0);
    size_t wanted = pds_topk_memory(topk, count, bytes);
    bool first = !topk->asked;

    if (wanted == held)
        return true;
    if (wanted > PDS_TOPK_MAX_HEAP)
        return false;
    topk->asked = true;
    return env->afford == NULL || env->afford(topk->base.arena, held, wanted - held, first);
}

pds_status pds_topk_make_room(pds_env *env, pds_topk *topk, const pds_item *item)
{
    size_t bytes = pds_topk_record_bytes(item->size);

    PDS_TRY(pds_topk_check_item(env, item));
    PDS_TRY(mind_limit(env, topk));
    if (topk->count >= granted(topk) && !can_afford(env, topk, 1, bytes))
        PDS_TRY(purge(env, topk));
    return pds_topk_reserve(env, topk, 1, bytes);
}

pds_status pds_topk_make_room_for(pds_env *env, pds_topk *topk, pds_topk *from)
{
    PDS_TRY(mind_limit(env, topk));
    /* If all of them fit, there is no need to look up which are new. */
    if (topk->count > 0 &&
        pds_topk_memory(topk, from->count, pds_topk_bytes(from)) == pds_topk_memory(topk, 0, 0))
        return PDS_OK;
    for (;;) {
        pds_topk *larger = topk->count * granted(from) >= from->count * granted(topk) ? topk : from;
        size_t count = 0;
        size_t bytes = 0;
        size_t step = 0;

        for (pds_topk_record *record = NULL; (record = pds_topk_next(from, record)) != NULL;) {
            bool is_new = pds_topk_find(topk, record->hash) == NULL;

            pds_poll_at(env, step++);
            count += is_new;
            bytes += is_new ? pds_topk_record_bytes(record->size) : 0;
        }
        if (larger->count < granted(larger) || can_afford(env, topk, count, bytes))
            return pds_topk_reserve(env, topk, count, bytes);
        PDS_TRY(purge(env, larger));
    }
}

pds_status pds_topk_shrink(pds_env *env, pds_topk *topk, size_t bytes)
{
    while (pds_topk_bytes(topk) > bytes && topk->count > topk->capacity)
        PDS_TRY(purge(env, topk));
    return PDS_OK;
}
