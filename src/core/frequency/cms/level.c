#include "core/frequency/cms/level.h"

/* The least k that gives the fewest bits, from how many values have each bit length. */
static unsigned best_order(const uint64_t *lengths, unsigned longest, uint64_t *bits)
{
    unsigned best = 0;

    *bits = UINT64_MAX;
    for (unsigned k = 0; k <= longest; k++) {
        uint64_t sum = 0;

        for (unsigned length = 0; length <= longest; length++) {
            unsigned b = length > k ? length - k : 0;

            sum += lengths[length] * (b + 1 + pds_cms_tail_length(b, k));
        }
        if (sum < *bits) {
            *bits = sum;
            best = k;
        }
    }
    return best;
}

void pds_cms_write_cells(pds_writer *out, const uint64_t *cells, size_t count, uint64_t size)
{
    pds_write_varint(out, count);
    if (count < size)
        pds_list_write(out, cells, count, pds_cms_bit_length(size - 1));
}

pds_bit_writer pds_cms_begin_codes(pds_writer *out, uint64_t base, unsigned k, uint64_t bits)
{
    pds_write_varint(out, base);
    pds_write_u8(out, k);
    pds_write_varint(out, (bits + 7) / 8);
    return (pds_bit_writer){pds_write_zeros(out, (bits + 7) / 8), (bits + 7) / 8};
}

void pds_cms_write_counters(pds_writer *out, uint64_t *values, size_t count)
{
    uint64_t lengths[PDS_CMS_MAX_LENGTH + 1] = {0};
    uint64_t base = UINT64_MAX;
    uint64_t seen = 0;
    uint64_t bits;

    for (size_t i = 0; i < count; i++)
        base = PDS_MIN(base, values[i]);
    for (size_t i = 0; i < count; i++) {
        pds_poll_at(out->env, i);
        values[i] -= base;
        seen |= values[i];
        lengths[pds_cms_bit_length(values[i])]++;
    }

    unsigned k = best_order(lengths, pds_cms_bit_length(seen), &bits);
    pds_bit_writer to = pds_cms_begin_codes(out, base, k, bits);

    for (size_t i = 0; to.data != NULL && i < count; i++) {
        pds_poll_at(out->env, i);
        pds_cms_put_code(&to, values[i], k);
    }
}

bool pds_cms_open_level(pds_reader *in, uint64_t cells, pds_cms_level *level)
{
    level->count = pds_read_varint(in);
    pds_list_open(in, level->count < cells ? level->count : 0, pds_cms_bit_length(cells - 1),
                  &level->cells);
    level->cells_end = in->at;
    level->base = pds_read_varint(in);
    level->k = pds_read_u8(in);
    level->size = pds_read_varint(in);
    level->codes = pds_read_bytes(in, level->size);
    if (level->count > cells || level->count > (uint64_t)level->size * 8 || level->base == 0 ||
        level->base > INT64_MAX || level->k > PDS_CMS_MAX_LENGTH)
        in->failed = true;
    return !in->failed;
}

bool pds_cms_read_shape(pds_reader *in, unsigned bits, pds_cms_shape *shape)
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
