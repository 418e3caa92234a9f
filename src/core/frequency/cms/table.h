/*
 * The counters of a cms or a cms_range, and the arithmetic on them.
 *
 * Updates are linear, so the counters depend on nothing but how often each value was added. No
 * counter is negative and every row sums to the total, so a total that fits rules out overflow.
 * The three forms in memory are a matter of size alone: they give the same answers and bytes.
 */
#ifndef PDS_CORE_CMS_TABLE_H
#define PDS_CORE_CMS_TABLE_H

#include "core/frequency/cms/map.h"
#include "core/frequency/cms/shape.h"
#include "core/frequency/scale.h"

typedef enum pds_cms_form {
    PDS_CMS_VALUES, /* a map from each value to its count; the counters are not worked out yet */
    PDS_CMS_SPARSE, /* a map from cells to the counters that are not zero */
    PDS_CMS_DENSE   /* all counters */
} pds_cms_form;

/* A shape and otherwise zeros is an empty table. */
typedef struct pds_cms_table {
    pds_cms_shape shape;
    pds_cms_form form;
    bool fine;      /* see scale.h; the arithmetic here takes counts in the table's own unit */
    uint64_t total; /* at most INT64_MAX */
    union {
        pds_map map;
        uint64_t *counters;
    };
} pds_cms_table;

void pds_cms_table_free(pds_env *env, pds_cms_table *table);

pds_status pds_cms_table_add(pds_env *env, void *arena, pds_cms_table *table,
                             const pds_batch *batch);
pds_status pds_cms_table_remove(pds_env *env, void *arena, pds_cms_table *table,
                                const pds_batch *batch);

/* Adds or subtracts a table, all or nothing, at a `shape` to which both fold. */
pds_status pds_cms_table_combine(pds_env *env, void *arena, pds_cms_table *into,
                                 const pds_cms_table *from, pds_cms_shape shape, bool subtract);

/*
 * Scales the counters of a cms, all or nothing. Each is rounded up, and then the first of each row
 * takes what the row lacks of the greatest sum, which is the new total.
 */
pds_status pds_cms_table_scale(pds_env *env, void *arena, pds_cms_table *table, pds_ratio ratio);

/*
 * Points *view at the table's counters at a `shape` to which it folds: at the table itself, or at
 * a copy made in `scratch`. That must start as zeros, and be freed also after a failure.
 */
pds_status pds_cms_table_view(pds_env *env, const pds_cms_table *table, pds_cms_shape shape,
                              pds_cms_table *scratch, const pds_cms_table **view);
/* Leaves the form PDS_CMS_VALUES, which nothing below accepts. */
pds_status pds_cms_table_settle(pds_env *env, void *arena, pds_cms_table *table);

/* Makes room for `more` new cells, so that pds_cms_table_bump cannot fail. */
pds_status pds_cms_table_reserve(pds_env *env, void *arena, pds_cms_table *table, uint64_t more);
/* The cells from `first` on whose counters are not zero, in order, in env->arena. */
pds_status pds_cms_table_cells(pds_env *env, const pds_cms_table *table, uint64_t first,
                               uint64_t **cells, size_t *count);

PDS_INLINE uint64_t pds_cms_table_get(const pds_cms_table *table, uint64_t cell)
{
    return table->form == PDS_CMS_DENSE ? table->counters[cell] : pds_map_get(&table->map, cell);
}

PDS_INLINE void pds_cms_table_bump(pds_cms_table *table, uint64_t cell, uint64_t count)
{
    if (table->form == PDS_CMS_DENSE)
        table->counters[cell] += count;
    else
        pds_map_add(&table->map, cell, count);
}

/* The least of a hash's counters in one grid. */
PDS_INLINE uint64_t pds_cms_table_least(const pds_cms_table *table, unsigned level, uint64_t hash)
{
    pds_cms_shape shape = table->shape;
    uint64_t start = pds_cms_level_start(shape, level);
    uint64_t least = table->total;

    for (unsigned row = 0; row < shape.depth; row++, start += shape.width) {
        uint64_t counter = pds_cms_table_get(table, start + pds_cms_column(hash, row, shape.width));

        least = PDS_MIN(least, counter);
    }
    return least;
}

/* for (size_t at = 0; pds_cms_table_next(env, table, &at, &entry);) visits what is not zero. */
PDS_INLINE bool pds_cms_table_next(pds_env *env, const pds_cms_table *table, size_t *at,
                                   pds_map_slot *entry)
{
    bool dense = table->form == PDS_CMS_DENSE;
    size_t end = dense ? pds_cms_cells(table->shape) : table->map.capacity;

    while (*at < end) {
        size_t i = (*at)++;

        pds_poll_at(env, i);
        *entry = dense ? (pds_map_slot){i, table->counters[i]} : table->map.slots[i];
        if (entry->count > 0)
            return true;
    }
    return false;
}

#endif
