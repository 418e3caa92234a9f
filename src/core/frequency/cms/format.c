/* table:  varint width | u8 depth | varint total | unless the total is 0, each level (level.h) */
#include "core/frequency/cms/format.h"

#include <inttypes.h>

#include "core/frequency/cms/level.h"

static pds_status write_levels(pds_env *env, const pds_cms_table *table, pds_writer *out)
{
    uint64_t *cells;
    size_t count;
    size_t done = 0;

    PDS_TRY(pds_cms_table_cells(env, table, 0, &cells, &count));
    for (unsigned level = 0; level < pds_cms_level_count(table->shape); level++) {
        uint64_t start = pds_cms_level_start(table->shape, level);
        uint64_t size = pds_cms_level_size(table->shape, level);
        uint64_t *run = cells + done;
        size_t n = 0;

        for (; done < count && cells[done] < start + size; done++)
            run[n++] -= start;
        pds_cms_write_cells(out, run, n, size);
        for (size_t i = 0; i < n; i++) {
            pds_poll_at(env, i);
            run[i] = pds_cms_table_get(table, start + run[i]);
        }
        pds_cms_write_counters(out, run, n);
        pds_poll(env);
    }
    pds_free(env, cells);
    return out->status;
}

pds_status pds_cms_table_encode(pds_env *env, const pds_cms_table *table, pds_writer *out)
{
    pds_write_varint(out, table->shape.width);
    pds_write_u8(out, table->shape.depth);
    pds_write_varint(out, table->total);
    if (table->total == 0)
        return out->status;

    pds_cms_table scratch = {0};
    pds_status status = pds_cms_table_view(env, table, table->shape, &scratch, &table);

    if (status == PDS_OK)
        status = write_levels(env, table, out);
    pds_cms_table_free(env, &scratch);
    return status;
}

/* False unless the level is well formed and each of its rows sums to the total. */
static bool read_level(pds_env *env, pds_cms_table *table, unsigned index, pds_cms_level level)
{
    uint64_t start = pds_cms_level_start(table->shape, index);
    uint64_t size = pds_cms_level_size(table->shape, index);
    uint64_t width = index < table->shape.levels ? table->shape.width : size;
    pds_list_cursor cursor = pds_list_start();
    uint64_t row_end = 0;
    uint64_t missing = 0;
    uint64_t at = 0;

    for (uint64_t i = 0; i < level.count; i++) {
        pds_poll_at(env, i);
        if (level.count < size && !pds_list_next(&level.cells, &cursor))
            return false;

        uint64_t cell = level.count < size ? cursor.key : i;
        uint64_t counter = pds_cms_read_counter(&level, &at);

        if (cell >= row_end) {
            row_end += width;
            if (missing > 0 || cell >= row_end || row_end > size)
                return false;
            missing = table->total;
        }
        if (counter == 0 || counter > missing)
            return false;
        missing -= counter;
        pds_cms_table_bump(table, start + cell, counter);
    }
    return missing == 0 && row_end == size && (at + 7) / 8 == level.size;
}

pds_status pds_cms_table_decode(pds_env *env, void *arena, pds_cms_table *table, unsigned bits,
                                pds_reader *in)
{
    bool valid = pds_cms_read_shape(in, bits, &table->shape);
    pds_cms_shape shape = table->shape;
    pds_tag tag = pds_cms_tag(shape);

    if (!valid)
        return pds_corrupt(env, tag, "Its width or depth is out of range.");
    table->total = pds_read_varint(in);
    if (table->total > INT64_MAX)
        return pds_corrupt(env, tag, "Its total count %" PRIu64 " is too large.", table->total);
    if (table->total == 0)
        return PDS_OK;

    pds_cms_level levels[64];
    unsigned count = pds_cms_level_count(shape);
    uint64_t set = 0;

    for (unsigned i = 0; i < count; i++) {
        if (!pds_cms_open_level(in, pds_cms_level_size(shape, i), &levels[i]))
            return pds_malformed(env, tag);
        set += levels[i].count;
    }
    table->form = PDS_CMS_SPARSE;
    PDS_TRY(pds_cms_table_reserve(env, arena, table, set));
    for (unsigned i = 0; i < count; i++) {
        pds_poll(env);
        if (!read_level(env, table, i, levels[i]))
            return pds_corrupt(env, tag, "Its counters do not add up to its total count.");
    }
    return PDS_OK;
}
