/*
 * Little-endian bytes and bits: loads and stores, a growing writer and a bounded reader.
 *
 * Writer and reader remember their first failure and do nothing after it, so a run of calls needs
 * one check at its end. A varint is LEB128 in its shortest form. Bit i of a byte string is bit
 * i % 8 of byte i / 8.
 */
#ifndef PDS_CORE_BYTES_H
#define PDS_CORE_BYTES_H

#include <string.h>

#include "core/base/env.h"

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define PDS_LE64(x) __builtin_bswap64(x)
#else
#define PDS_LE64(x) (x)
#endif

PDS_INLINE uint64_t pds_load64(const uint8_t *at)
{
    uint64_t value;

    memcpy(&value, at, sizeof(value));
    return PDS_LE64(value);
}

PDS_INLINE void pds_store64(uint8_t *at, uint64_t value)
{
    value = PDS_LE64(value);
    memcpy(at, &value, sizeof(value));
}

/* The low `width` bits, for a width from 0 to 64. */
PDS_INLINE uint64_t pds_mask(unsigned width)
{
    return width >= 64 ? UINT64_MAX : ((uint64_t)1 << width) - 1;
}

/* floor(log2(value)), and 0 for 0. */
PDS_INLINE unsigned pds_log2(uint64_t value)
{
    return 63 - (unsigned)__builtin_clzll(value | 1);
}

uint64_t pds_load_bits_slow(const uint8_t *data, size_t size, uint64_t at, unsigned width);

/* The `width` bits (up to 64) from bit `at` of a string of `size` bytes; zeros past its end. */
PDS_INLINE uint64_t pds_load_bits(const uint8_t *data, size_t size, uint64_t at, unsigned width)
{
    if (PDS_LIKELY(width <= 56 && at / 8 + 8 <= size))
        return (pds_load64(data + at / 8) >> (at % 8)) & (((uint64_t)1 << width) - 1);
    return pds_load_bits_slow(data, size, at, width);
}

/* ORs the low `width` bits of `value` into a string of `size` bytes, which must hold them. */
PDS_INLINE void pds_or_bits(uint8_t *data, size_t size, uint64_t at, unsigned width, uint64_t value)
{
    size_t byte = at / 8;
    unsigned shift = at % 8;

    value &= pds_mask(width);
    if (PDS_LIKELY(width <= 56 && byte + 8 <= size)) {
        pds_store64(data + byte, pds_load64(data + byte) | value << shift);
        return;
    }
    for (; value != 0; value >>= 8 - shift, shift = 0)
        data[byte++] |= (uint8_t)(value << shift);
}

/* Fills a string of zeros from its start. */
typedef struct pds_bit_writer {
    uint8_t *data;
    size_t size;
    uint64_t at;   /* the next bit */
    uint64_t last; /* the byte of that bit. To load it back would stall on the store before. */
} pds_bit_writer;

/* Appends `zeros` zero bits and then the low `width` bits of `value`. They must fit. */
PDS_INLINE void pds_put_bits(pds_bit_writer *to, uint64_t zeros, unsigned width, uint64_t value)
{
    size_t byte = to->at / 8;
    uint64_t end = to->at % 8 + zeros + width;

    if (PDS_LIKELY(end < 64 && byte + 8 <= to->size)) {
        uint64_t word = to->last | (value & pds_mask(width)) << (end - width);

        pds_store64(to->data + byte, word);
        to->last = word >> end / 8 * 8;
    } else {
        pds_or_bits(to->data, to->size, to->at + zeros, width, value);
        to->last = end % 8 != 0 ? to->data[byte + end / 8] : 0;
    }
    to->at += zeros + width;
}

typedef struct pds_writer {
    pds_env *env;
    uint8_t *data; /* from env->arena; the caller frees it, also after a failure */
    size_t size;
    size_t capacity;
    pds_status status;
    /* The bytes only travel to a merge, so an encoder may keep what it would round away. */
    bool partial;
} pds_writer;

/* Fails the writer with the error for more than PDS_MAX_BYTES. */
void pds_write_refuse(pds_writer *out);
/* Makes room for `size` more bytes in one step. Returns false after a failure. */
bool pds_write_reserve(pds_writer *out, size_t size);
/* Appends `size` zero bytes and returns them, valid until the next write; NULL after a failure. */
uint8_t *pds_write_zeros(pds_writer *out, size_t size);
void pds_write_bytes(pds_writer *out, const void *bytes, size_t size);
void pds_write_u8(pds_writer *out, unsigned value);
void pds_write_u64(pds_writer *out, uint64_t value);
void pds_write_f64(pds_writer *out, double value);
void pds_write_varint(pds_writer *out, uint64_t value);
/* The first `size` bytes of the little-endian image of `words`. */
void pds_write_words(pds_writer *out, const uint64_t *words, size_t size);

typedef struct pds_reader {
    const uint8_t *at;
    const uint8_t *end;
    bool failed; /* reads return 0 or NULL from then on */
    /* This build wrote the bytes as partial ones, for the same query: they are not hostile. */
    bool partial;
} pds_reader;

PDS_INLINE size_t pds_read_left(const pds_reader *in)
{
    return (size_t)(in->end - in->at);
}

/* Consumes `size` bytes and returns them in place. */
const uint8_t *pds_read_bytes(pds_reader *in, uint64_t size);
unsigned pds_read_u8(pds_reader *in);
uint64_t pds_read_u64(pds_reader *in);
double pds_read_f64(pds_reader *in);
uint64_t pds_read_varint(pds_reader *in);

/* The reverse of pds_write_words. A last, partial word is filled up with zeros. */
void pds_load_words(pds_env *env, uint64_t *words, const uint8_t *bytes, size_t size);

#endif
