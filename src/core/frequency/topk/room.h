/*
 * When a topk grows, and when it purges.
 *
 * Twice the capacity is enough for the promise of total / (capacity + 1), but on a long tail that
 * is more than any count. So a sketch goes on growing, for as long as a purge would blur the counts
 * that it is to store, up to a limit, and only while the host can afford the memory. Skewed data
 * thus stays in a table that fits the processor's cache.
 */
#ifndef PDS_CORE_TOPK_ROOM_H
#define PDS_CORE_TOPK_ROOM_H

#include "core/frequency/topk/table.h"

void pds_topk_set_capacity(pds_topk *topk, uint32_t capacity);

/* An error if an item is too long. */
pds_status pds_topk_check_item(pds_env *env, const pds_item *item);

/* Makes room for a new item. */
pds_status pds_topk_make_room(pds_env *env, pds_topk *topk, const pds_item *item);
/* Makes room for the items of another sketch, which it may purge too. */
pds_status pds_topk_make_room_for(pds_env *env, pds_topk *topk, pds_topk *from);
/* Purges until the records take at most `bytes`, or are down to the capacity. */
pds_status pds_topk_shrink(pds_env *env, pds_topk *topk, size_t bytes);

#endif
