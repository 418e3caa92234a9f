/*
 * The stored form of one level of counters.
 *
 *   level:  varint n | list of the n cells that are not zero, unless that is all of them
 *           | varint base | u8 k | varint size | n codes in `size` bytes
 *
 * A code holds v = counter - base. With b the bit length of v >> k, it is b zero bits, a one, and
 * then v: its k bits if b is 0, or else the k + b - 1 bits below its highest. The few heavy
 * counters of skewed data thus cost twice their logarithm, where a Rice code would cost their size.
 */
#ifndef PDS_CORE_CMS_LEVEL_H
#define PDS_CORE_CMS_LEVEL_H

#include "core/base/list.h"
#include "core/frequency/cms/shape.h"

/* No counter has more bits. */
#define PDS_CMS_MAX_LENGTH 63

PDS_INLINE unsigned pds_cms_bit_length(uint64_t value)
{
    return pds_log2(value) + (value != 0);
}

/* The bits of a code that follow its one. */
PDS_INLINE unsigned pds_cms_tail_length(unsigned b, unsigned k)
{
    return k + b - (b > 0);
}

PDS_INLINE unsigned pds_cms_code_length(uint64_t value, unsigned k)
{
    unsigned b = pds_cms_bit_length(value >> k);

    return b + 1 + pds_cms_tail_length(b, k);
}

PDS_INLINE void pds_cms_put_code(pds_bit_writer *to, uint64_t value, unsigned k)
{
    unsigned b = pds_cms_bit_length(value >> k); /* NOLINT(*BinaryOperatorResult): k < 64 */

    pds_put_bits(to, b, pds_cms_tail_length(b, k) + 1, value << 1 | 1);
}

PDS_INLINE unsigned pds_cms_level_count(pds_cms_shape shape)
{
    return shape.levels + (shape.bits > 0);
}

PDS_INLINE uint64_t pds_cms_level_size(pds_cms_shape shape, unsigned level)
{
    return level < shape.levels ? pds_cms_level_start(shape, 1)
                                : pds_cms_cells(shape) - pds_cms_level_start(shape, level);
}

/* Writes n and the list, for a level of `size` cells. */
void pds_cms_write_cells(pds_writer *out, const uint64_t *cells, size_t count, uint64_t size);
/* Writes the fields that follow, and zeros for `bits` of codes. A failure gives no data. */
pds_bit_writer pds_cms_begin_codes(pds_writer *out, uint64_t base, unsigned k, uint64_t bits);
/* Turns counters into their excess over the least, and writes the rest of the level. */
void pds_cms_write_counters(pds_writer *out, uint64_t *values, size_t count);

typedef struct pds_cms_level {
    uint64_t count;
    pds_list cells; /* empty if every cell is set */
    const uint8_t *cells_end;
    uint64_t base;
    unsigned k;
    const uint8_t *codes;
    size_t size;
} pds_cms_level;

/* Consumes a level. Success proves that the input holds a bit for each of its counters. */
bool pds_cms_open_level(pds_reader *in, uint64_t cells, pds_cms_level *level);

/* The counter whose code starts at bit *at, or 0 if that is no code. */
PDS_INLINE uint64_t pds_cms_read_counter(const pds_cms_level *level, uint64_t *at)
{
    uint64_t word = pds_load_bits(level->codes, level->size, *at, 56);

    if (PDS_UNLIKELY(word == 0))
        word = pds_load_bits(level->codes, level->size, *at, 64);

    unsigned b = word != 0 ? (unsigned)__builtin_ctzll(word) : 64;
    unsigned tail = pds_cms_tail_length(b, level->k);

    if (PDS_UNLIKELY(b + level->k > PDS_CMS_MAX_LENGTH))
        return 0;

    uint64_t low = PDS_LIKELY(b + 1 + tail <= 56)
                       ? word >> (b + 1) & pds_mask(tail)
                       : pds_load_bits(level->codes, level->size, *at + b + 1, tail);

    *at += b + 1 + tail;
    return level->base + (low | (uint64_t)(b > 0) << tail);
}

/* Consumes the width and the depth that come before the levels. False if they are out of range. */
bool pds_cms_read_shape(pds_reader *in, unsigned bits, pds_cms_shape *shape);

#endif
