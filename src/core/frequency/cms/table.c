#include "core/frequency/cms/table.h"

#include "core/base/sort.h"

/* An entry of a map takes up to 64 bytes and a counter 8, so past this a map saves too little. */
#define CELLS_PER_ENTRY 16

static bool fits_map(pds_cms_shape shape, uint64_t entries)
{
    return entries <= PDS_MAX(pds_cms_cells(shape) / CELLS_PER_ENTRY, 8);
}

static pds_status overflow(pds_env *env, const pds_cms_table *table)
{
    return pds_total_overflow(env, pds_cms_tag(table->shape));
}

static pds_status underflow(pds_env *env, const pds_cms_table *table)
{
    pds_message(env, "subtraction would take a counter of %s below zero",
                pds_tag_name(pds_cms_tag(table->shape)));
    pds_hint(env, "Subtract only values that were added, and no more often than they were.");
    return PDS_ERR_RANGE;
}

void pds_cms_table_free(pds_env *env, pds_cms_table *table)
{
    pds_free(env, table->form == PDS_CMS_DENSE ? (void *)table->counters : table->map.slots);
    *table = (pds_cms_table){.shape = table->shape};
}

/* Keeps `made` in place of `table` if making it succeeded, and frees the other. */
static pds_status replace(pds_env *env, pds_status status, pds_cms_table *table,
                          pds_cms_table *made)
{
    made->fine = table->fine;
    pds_cms_table_free(env, status == PDS_OK ? table : made);
    if (status == PDS_OK)
        *table = *made;
    return status;
}

pds_status pds_cms_table_reserve(pds_env *env, void *arena, pds_cms_table *table, uint64_t more)
{
    if (table->form == PDS_CMS_DENSE)
        return PDS_OK;
    if (fits_map(table->shape, table->map.size + more))
        return pds_map_reserve(env, arena, &table->map, table->map.size + more);

    pds_cms_table dense = {.shape = table->shape, .form = PDS_CMS_DENSE, .total = table->total};
    pds_map_slot entry;

    dense.counters = pds_alloc_zero(env, arena, pds_cms_cells(table->shape) * sizeof(uint64_t));
    if (dense.counters == NULL)
        return PDS_ERR_MEMORY;
    for (size_t at = 0; pds_cms_table_next(env, table, &at, &entry);)
        dense.counters[entry.key] = entry.count;
    return replace(env, PDS_OK, table, &dense);
}

/* Adds to the counters of a hash or an offset, from `level` on. The total is the caller's. */
static pds_status spread(pds_env *env, void *arena, pds_cms_table *table, uint64_t key,
                         unsigned level, uint64_t weight)
{
    uint32_t cells[PDS_CMS_MAX_TOUCHED];
    size_t count = pds_cms_touched(table->shape, key, level, cells);

    if (table->shape.bits > 0)
        pds_poll(env);
    PDS_TRY(pds_cms_table_reserve(env, arena, table, count));
    for (size_t i = 0; i < count; i++)
        pds_cms_table_bump(table, cells[i], weight);
    return PDS_OK;
}

/* Adds one counter of a finer table. */
static pds_status fold_counter(pds_env *env, void *arena, pds_cms_table *table, pds_cms_shape fine,
                               pds_map_slot entry)
{
    pds_cms_shape coarse = table->shape;
    uint64_t exact = pds_cms_level_start(fine, fine.levels);

    if (entry.key >= exact)
        return spread(env, arena, table, (entry.key - exact) << fine.levels, fine.levels,
                      entry.count);

    uint64_t level = entry.key / fine.width / fine.depth;
    uint64_t row = entry.key / fine.width % fine.depth;
    uint64_t column = entry.key % fine.width * coarse.width / fine.width;

    if (row < coarse.depth) {
        PDS_TRY(pds_cms_table_reserve(env, arena, table, 1));
        pds_cms_table_bump(table, (level * coarse.depth + row) * coarse.width + column,
                           entry.count);
    }
    return PDS_OK;
}

/* Makes a table with the counters of `from` at `shape`. The caller frees it in any case. */
static pds_status project(pds_env *env, void *arena, const pds_cms_table *from, pds_cms_shape shape,
                          pds_cms_table *made)
{
    pds_map_slot entry;

    *made = (pds_cms_table){.shape = shape, .form = PDS_CMS_SPARSE, .total = from->total};
    for (size_t at = 0; pds_cms_table_next(env, from, &at, &entry);) {
        if (from->form == PDS_CMS_VALUES)
            PDS_TRY(spread(env, arena, made, pds_cms_offset(shape, entry.key), 0, entry.count));
        else
            PDS_TRY(fold_counter(env, arena, made, from->shape, entry));
    }
    return PDS_OK;
}

static bool is_settled_at(const pds_cms_table *table, pds_cms_shape shape)
{
    return table->form != PDS_CMS_VALUES && pds_cms_shape_equal(table->shape, shape);
}

pds_status pds_cms_table_view(pds_env *env, const pds_cms_table *table, pds_cms_shape shape,
                              pds_cms_table *scratch, const pds_cms_table **view)
{
    *view = is_settled_at(table, shape) ? table : scratch;
    return *view == table ? PDS_OK : project(env, env->arena, table, shape, scratch);
}

pds_status pds_cms_table_settle(pds_env *env, void *arena, pds_cms_table *table)
{
    pds_cms_table made;

    if (table->form != PDS_CMS_VALUES)
        return PDS_OK;
    return replace(env, project(env, arena, table, table->shape, &made), table, &made);
}

static pds_status add_one(pds_env *env, void *arena, pds_cms_table *table, uint64_t value,
                          uint64_t weight)
{
    if (table->form == PDS_CMS_VALUES && fits_map(table->shape, table->map.size + 1)) {
        PDS_TRY(pds_map_reserve(env, arena, &table->map, table->map.size + 1));
        pds_map_add(&table->map, value, weight);
        return PDS_OK;
    }
    PDS_TRY(pds_cms_table_settle(env, arena, table));
    return spread(env, arena, table, pds_cms_offset(table->shape, value), 0, weight);
}

pds_status pds_cms_table_add(pds_env *env, void *arena, pds_cms_table *table,
                             const pds_batch *batch)
{
    uint64_t total = table->total + (batch->weights == NULL ? batch->count : 0);
    size_t i = 0;

    for (size_t j = 0; batch->weights != NULL && j < batch->count && total <= INT64_MAX; j++)
        total += pds_weight_at(batch, j);
    if (total > INT64_MAX)
        return overflow(env, table);

    for (; i < batch->count && table->form != PDS_CMS_DENSE; i++) {
        uint64_t value = batch->keys[i].hash;
        uint64_t weight = pds_weight_at(batch, i);

        pds_poll_at(env, i);
        if (table->form != PDS_CMS_VALUES || !pds_map_add(&table->map, value, weight))
            PDS_TRY(add_one(env, arena, table, value, weight));
        table->total += weight;
    }
    if (i < batch->count) {
        pds_batch rest = {.count = batch->count - i,
                          .keys = batch->keys + i,
                          .weights = batch->weights != NULL ? batch->weights + i : NULL};

        pds_cms_scatter(env, table->shape, table->counters, &rest);
        table->total = total;
    }
    return PDS_OK;
}

static void take(pds_cms_table *table, uint64_t cell, uint64_t count)
{
    if (table->form == PDS_CMS_DENSE)
        table->counters[cell] -= count;
    else
        pds_map_take(&table->map, cell, count);
}

static pds_status remove_one(pds_env *env, void *arena, pds_cms_table *table, uint64_t value,
                             uint64_t weight)
{
    if (table->form == PDS_CMS_VALUES && pds_map_get(&table->map, value) >= weight) {
        pds_map_take(&table->map, value, weight);
        return PDS_OK;
    }
    PDS_TRY(pds_cms_table_settle(env, arena, table));

    uint32_t cells[PDS_CMS_MAX_TOUCHED];
    size_t count = pds_cms_touched(table->shape, pds_cms_offset(table->shape, value), 0, cells);

    for (size_t i = 0; i < count; i++) {
        if (pds_cms_table_get(table, cells[i]) < weight)
            return underflow(env, table);
    }
    for (size_t i = 0; i < count; i++)
        take(table, cells[i], weight);
    return PDS_OK;
}

pds_status pds_cms_table_remove(pds_env *env, void *arena, pds_cms_table *table,
                                const pds_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        pds_poll(env);
        PDS_TRY(remove_one(env, arena, table, batch->keys[i].hash, pds_weight_at(batch, i)));
        table->total -= pds_weight_at(batch, i);
    }
    return PDS_OK;
}

static pds_status add_table(pds_env *env, void *arena, pds_cms_table *into,
                            const pds_cms_table *from)
{
    uint64_t cells = pds_cms_cells(into->shape);
    pds_map_slot entry;

    if (into->total + from->total > INT64_MAX)
        return overflow(env, into);
    PDS_TRY(pds_cms_table_reserve(env, arena, into,
                                  from->form == PDS_CMS_DENSE ? cells : from->map.size));
    if (from->form == PDS_CMS_DENSE && into->form == PDS_CMS_DENSE) {
        for (size_t i = 0; i < cells; i++) {
            pds_poll_at(env, i);
            into->counters[i] += from->counters[i];
        }
    } else {
        for (size_t at = 0; pds_cms_table_next(env, from, &at, &entry);)
            pds_cms_table_bump(into, entry.key, entry.count);
    }
    into->total += from->total;
    return PDS_OK;
}

static pds_status subtract_table(pds_env *env, pds_cms_table *into, const pds_cms_table *from)
{
    pds_map_slot entry;

    for (size_t at = 0; pds_cms_table_next(env, from, &at, &entry);) {
        if (pds_cms_table_get(into, entry.key) < entry.count)
            return underflow(env, into);
    }
    for (size_t at = 0; pds_cms_table_next(env, from, &at, &entry);)
        take(into, entry.key, entry.count);
    into->total -= from->total;
    return PDS_OK;
}

pds_status pds_cms_table_combine(pds_env *env, void *arena, pds_cms_table *into,
                                 const pds_cms_table *from, pds_cms_shape shape, bool subtract)
{
    pds_cms_table scratch = {0};
    pds_cms_table made = {0};
    pds_cms_table *target = is_settled_at(into, shape) ? into : &made;
    pds_status status = pds_cms_table_view(env, from, shape, &scratch, &from);

    if (status == PDS_OK && target != into)
        status = project(env, arena, into, shape, &made);
    if (status == PDS_OK)
        status = subtract ? subtract_table(env, target, from) : add_table(env, arena, target, from);
    pds_cms_table_free(env, &scratch);
    return target == into ? status : replace(env, status, into, &made);
}

pds_status pds_cms_table_scale(pds_env *env, void *arena, pds_cms_table *table, pds_ratio ratio)
{
    uint64_t sums[PDS_CMS_MAX_DEPTH] = {0};
    uint64_t firsts[PDS_CMS_MAX_DEPTH] = {0};
    uint64_t total = 0;
    pds_map_slot entry;

    PDS_TRY(pds_cms_table_settle(env, arena, table));
    for (size_t at = 0; pds_cms_table_next(env, table, &at, &entry);) {
        size_t row = (uint32_t)entry.key / table->shape.width;

        firsts[row] = sums[row] == 0 ? entry.key : PDS_MIN(firsts[row], entry.key);
        sums[row] += pds_scaled(entry.count, ratio, true);
        total = PDS_MAX(total, sums[row]);
    }
    if (total > INT64_MAX)
        return overflow(env, table);
    if (total == 0) {
        pds_cms_table_free(env, table);
        return PDS_OK;
    }
    for (size_t at = 0; pds_cms_table_next(env, table, &at, &entry);)
        pds_cms_table_bump(table, entry.key, pds_scaled(entry.count, ratio, true) - entry.count);
    for (unsigned row = 0; row < table->shape.depth; row++)
        pds_cms_table_bump(table, firsts[row], total - sums[row]);
    table->fine = ratio.to_fine;
    table->total = total;
    return PDS_OK;
}

pds_status pds_cms_table_cells(pds_env *env, const pds_cms_table *table, uint64_t first,
                               uint64_t **cells, size_t *count)
{
    bool dense = table->form == PDS_CMS_DENSE;
    /* A map's cells need as much again to be sorted. */
    size_t room = dense ? pds_cms_cells(table->shape) - first : (size_t)table->map.size * 2;
    uint64_t *found = pds_alloc(env, env->arena, room * sizeof(uint64_t));
    size_t size = 0;
    pds_map_slot entry;

    if (found == NULL)
        return PDS_ERR_MEMORY;
    for (size_t at = dense ? first : 0; pds_cms_table_next(env, table, &at, &entry);) {
        if (entry.key >= first)
            found[size++] = entry.key;
    }
    if (!dense)
        pds_sort(env, found, found + size, size);
    *cells = found;
    *count = size;
    return PDS_OK;
}
