/*
 *   table:  varint width | u8 depth | varint total | unless the total is 0, each level
 *   level:  varint n | list of the n cells that are not zero, unless that is all of them
 *           | varint base | u8 k | varint size | n codes in `size` bytes
 *
 * A code holds v = counter - base. With b the bit length of v >> k, it is b zero bits, a one, and
 * then v: its k bits if b is 0, or else the k + b - 1 bits below its highest. The few heavy
 * counters of skewed data thus cost twice their logarithm, where a Rice code would cost their size.
 */
#include "core/frequency/cms/format.h"

#include <inttypes.h>

#include "core/base/list.h"

/* No counter has more bits. */
#define MAX_LENGTH 63

static unsigned bit_length(uint64_t value)
{
    return pds_log2(value) + (value != 0);
}

/* The bits of a code that follow its one. */
static unsigned tail_length(unsigned b, unsigned k)
{
    return k + b - (b > 0);
}

static unsigned level_count(pds_cms_shape shape)
{
    return shape.levels + (shape.bits > 0);
}

static uint64_t level_size(pds_cms_shape shape, unsigned level)
{
    return level < shape.levels ? pds_cms_level_start(shape, 1)
                                : pds_cms_cells(shape) - pds_cms_level_start(shape, level);
}

/* The least k that gives the fewest bits, from how many values have each bit length. */
static unsigned best_order(const uint64_t *lengths, unsigned longest, uint64_t *bits)
{
    unsigned best = 0;

    *bits = UINT64_MAX;
    for (unsigned k = 0; k <= longest; k++) {
        uint64_t sum = 0;

        for (unsigned length = 0; length <= longest; length++) {
            unsigned b = length > k ? length - k : 0;

            sum += lengths[length] * (b + 1 + tail_length(b, k));
        }
        if (sum < *bits) {
            *bits = sum;
            best = k;
        }
    }
    return best;
}

/* Turns counters into their excess over the least, and writes them. */
static void write_counters(pds_writer *out, uint64_t *values, size_t count)
{
    uint64_t lengths[MAX_LENGTH + 1] = {0};
    uint64_t base = UINT64_MAX;
    uint64_t seen = 0;
    uint64_t bits;

    for (size_t i = 0; i < count; i++)
        base = PDS_MIN(base, values[i]);
    for (size_t i = 0; i < count; i++) {
        pds_poll_at(out->env, i);
        values[i] -= base;
        seen |= values[i];
        lengths[bit_length(values[i])]++;
    }

    unsigned k = best_order(lengths, bit_length(seen), &bits);
    size_t size = (bits + 7) / 8;

    pds_write_varint(out, base);
    pds_write_u8(out, k);
    pds_write_varint(out, size);

    uint8_t *data = pds_write_zeros(out, size);
    uint64_t at = 0;

    for (size_t i = 0; data != NULL && i < count; i++) {
        unsigned b = bit_length(values[i] >> k);
        unsigned tail = tail_length(b, k);

        pds_poll_at(out->env, i);
        pds_or_bits(data, size, at + b, tail + 1, values[i] << 1 | 1);
        at += b + 1 + tail;
    }
}

static pds_status write_levels(pds_env *env, const pds_cms_table *table, pds_writer *out)
{
    uint64_t *cells;
    size_t count;
    size_t done = 0;

    PDS_TRY(pds_cms_table_cells(env, table, 0, &cells, &count));
    for (unsigned level = 0; level < level_count(table->shape); level++) {
        uint64_t start = pds_cms_level_start(table->shape, level);
        uint64_t size = level_size(table->shape, level);
        uint64_t *run = cells + done;
        size_t n = 0;

        for (; done < count && cells[done] < start + size; done++)
            run[n++] -= start;
        pds_write_varint(out, n);
        if (n < size)
            pds_list_write(out, run, n, bit_length(size - 1));
        for (size_t i = 0; i < n; i++) {
            pds_poll_at(env, i);
            run[i] = pds_cms_table_get(table, start + run[i]);
        }
        write_counters(out, run, n);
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

typedef struct stored_level {
    uint64_t count;
    pds_list cells; /* empty if every cell is set */
    uint64_t base;
    unsigned k;
    const uint8_t *codes;
    size_t size;
} stored_level;

/* Consumes a level. Success proves that the input holds a bit for each of its counters. */
static bool open_level(pds_reader *in, uint64_t cells, stored_level *level)
{
    level->count = pds_read_varint(in);
    pds_list_open(in, level->count < cells ? level->count : 0, bit_length(cells - 1),
                  &level->cells);
    level->base = pds_read_varint(in);
    level->k = pds_read_u8(in);
    level->size = pds_read_varint(in);
    level->codes = pds_read_bytes(in, level->size);
    if (level->count > cells || level->count > (uint64_t)level->size * 8 || level->base == 0 ||
        level->base > INT64_MAX || level->k > MAX_LENGTH)
        in->failed = true;
    return !in->failed;
}

/* The counter whose code starts at bit *at, or 0 if that is no code. */
PDS_INLINE uint64_t read_counter(const stored_level *level, uint64_t *at)
{
    uint64_t word = pds_load_bits(level->codes, level->size, *at, 56);

    if (PDS_UNLIKELY(word == 0))
        word = pds_load_bits(level->codes, level->size, *at, 64);

    unsigned b = word != 0 ? (unsigned)__builtin_ctzll(word) : 64;
    unsigned tail = tail_length(b, level->k);

    if (PDS_UNLIKELY(b + level->k > MAX_LENGTH))
        return 0;

    uint64_t low = PDS_LIKELY(b + 1 + tail <= 56)
                       ? word >> (b + 1) & pds_mask(tail)
                       : pds_load_bits(level->codes, level->size, *at + b + 1, tail);

    *at += b + 1 + tail;
    return level->base + (low | (uint64_t)(b > 0) << tail);
}

/* False unless the level is well formed and each of its rows sums to the total. */
static bool read_level(pds_env *env, pds_cms_table *table, unsigned index, stored_level level)
{
    uint64_t start = pds_cms_level_start(table->shape, index);
    uint64_t size = level_size(table->shape, index);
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
        uint64_t counter = read_counter(&level, &at);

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

static bool read_shape(pds_reader *in, unsigned bits, pds_cms_shape *shape)
{
    uint64_t width = pds_read_varint(in);
    unsigned depth = pds_read_u8(in);

    *shape = pds_cms_shape_of(bits, (uint32_t)width, depth);
    if (shape->width != width || shape->depth != depth || bits - shape->levels == 64)
        return false;
    if (shape->levels > 0 && (width < 2 || depth < 1 || depth > PDS_CMS_MAX_DEPTH))
        return false;
    return (bits == 0 || (width & (width - 1)) == 0) && pds_cms_cells(*shape) <= PDS_CMS_MAX_CELLS;
}

pds_status pds_cms_table_decode(pds_env *env, void *arena, pds_cms_table *table, unsigned bits,
                                pds_reader *in)
{
    bool valid = read_shape(in, bits, &table->shape);
    pds_cms_shape shape = table->shape;
    pds_tag tag = pds_cms_tag(shape);

    if (!valid)
        return pds_corrupt(env, tag, "Its width or depth is out of range.");
    table->total = pds_read_varint(in);
    if (table->total > INT64_MAX)
        return pds_corrupt(env, tag, "Its total count %" PRIu64 " is too large.", table->total);
    if (table->total == 0)
        return PDS_OK;

    stored_level levels[64];
    unsigned count = level_count(shape);
    uint64_t set = 0;

    for (unsigned i = 0; i < count; i++) {
        if (!open_level(in, level_size(shape, i), &levels[i]))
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
