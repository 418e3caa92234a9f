/*
 * The format of postgresql-hll, schema version 1. Numbers and bit fields are big-endian.
 *
 *   u8 16 + type | u8 (regwidth - 1) * 32 + log2m | u8 sparseon * 64 + cutoff | contents
 *
 *   UNDEFINED, EMPTY   nothing
 *   EXPLICIT           64-bit hashes, increasing as signed numbers
 *   SPARSE             for each nonzero register, log2m bits of index and regwidth bits of rank
 *   FULL               for each register, regwidth bits of rank
 *
 * A cutoff of 63 is expthresh -1, the automatic one.
 */
#include <inttypes.h>

#include "core/exchange/registers.h"

enum {
    UNDEFINED = 0x10,
    EMPTY,
    EXPLICIT,
    SPARSE,
    FULL
};

#define FAMILY PDS_HASHED_BY_POSTGRESQL_HLL
#define HEADER_BYTES 3
#define DEFAULT_LOG2M 11
#define DEFAULT_REGWIDTH 5
/* The extension refuses more, although the format and its Java library allow it. */
#define MAX_LOG2M 17
#define SIGN ((uint64_t)1 << 63)

static unsigned log2m_of(const uint8_t *header)
{
    return header[1] & 31;
}

static pds_status read_explicit(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    uint64_t last = 0;

    if (size % 8 != 0)
        return pds_bad_import(
            env, FAMILY, "Its EXPLICIT form must hold hashes of 8 bytes, but has %zu bytes.", size);
    for (size_t i = 0; i < size / 8; i++) {
        uint64_t hash = pds_get_field(data, (uint64_t)i * 64, 64);

        if (i > 0 && (hash ^ SIGN) <= (last ^ SIGN))
            return pds_bad_import(env, FAMILY, "Its EXPLICIT hashes must be in rising order.");
        last = hash;
        pds_poll_at(env, i);
        PDS_TRY(hllpp_add_key(env, sketch, hash));
    }
    return PDS_OK;
}

static pds_status read_sparse(pds_env *env, hllpp *sketch, unsigned log2m, const uint8_t *data,
                              size_t size)
{
    unsigned width = sketch->shape.width;
    unsigned entry_bits = log2m + width;
    uint64_t bits = (uint64_t)size * 8;
    uint64_t next_index = 0;

    if (bits % entry_bits >= 8 ||
        pds_get_field(data, bits - bits % entry_bits, (unsigned)(bits % entry_bits)) != 0)
        return pds_bad_import(env, FAMILY,
                              "Its SPARSE form must hold entries of %u bits, but ends in one.",
                              entry_bits);
    sketch->lossy = true;
    for (uint64_t i = 0; i < bits / entry_bits; i++) {
        uint64_t entry = pds_get_field(data, i * entry_bits, entry_bits);

        pds_poll_at(env, i);
        /* Padding can be as long as a short entry. */
        if (entry == 0)
            continue;
        if (entry >> width < next_index)
            return pds_bad_import(env, FAMILY, "Its SPARSE registers must be in rising order.");
        next_index = (entry >> width) + 1;
        PDS_TRY(hllpp_import_register(env, sketch, log2m, entry >> width,
                                      (unsigned)(entry & pds_mask(width))));
    }
    return PDS_OK;
}

static pds_status read_full(pds_env *env, hllpp *sketch, unsigned log2m, const uint8_t *data,
                            size_t size)
{
    unsigned width = sketch->shape.width;
    uint64_t m = (uint64_t)1 << log2m;
    uint64_t expected = (m * width + 7) / 8;

    if (size != expected)
        return pds_bad_import(env, FAMILY,
                              "With log2m %u and regwidth %u, its FULL form must have %" PRIu64
                              " bytes, but has %zu.",
                              log2m, width, expected + HEADER_BYTES, size + HEADER_BYTES);
    PDS_TRY(hllpp_make_dense(env, sketch, sketch->shape));
    for (uint64_t i = 0; i < m; i++) {
        pds_poll_at(env, i);
        PDS_TRY(hllpp_import_register(env, sketch, log2m, i,
                                      (unsigned)pds_get_field(data, i * width, width)));
    }
    return PDS_OK;
}

static pds_status fill(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    const uint8_t *contents = data + HEADER_BYTES;

    switch (data[0]) {
    case EXPLICIT:
        return read_explicit(env, sketch, contents, size - HEADER_BYTES);
    case SPARSE:
        return read_sparse(env, sketch, log2m_of(data), contents, size - HEADER_BYTES);
    case FULL:
        return read_full(env, sketch, log2m_of(data), contents, size - HEADER_BYTES);
    default:
        return PDS_OK;
    }
}

pds_status pds_hllpp_from_postgresql_hll(pds_env *env, const uint8_t *data, size_t size,
                                         pds_sketch **sketch)
{
    if (size < HEADER_BYTES || data[0] < UNDEFINED || data[0] > FULL)
        return pds_not_foreign(env, FAMILY, "a 3-byte header that starts with 0x10 to 0x14", data,
                               size);
    if (data[2] >> 7 != 0)
        return pds_bad_import(env, FAMILY, "The top bit of its third byte must be zero.");
    if (data[0] <= EMPTY && size > HEADER_BYTES)
        return pds_bad_import(env, FAMILY, "Its %s form must have %d bytes, but has %zu.",
                              data[0] == EMPTY ? "EMPTY" : "UNDEFINED", HEADER_BYTES, size);

    hllpp_shape shape = {
        .family = FAMILY,
        .precision = PDS_MIN(log2m_of(data), HLLPP_MAX_PRECISION),
        .width = (data[1] >> 5) + 1,
        .cutoff = data[2] & HLLPP_NO_CUTOFF,
        .auto_cutoff = (data[2] & HLLPP_NO_CUTOFF) == HLLPP_NO_CUTOFF,
        .sparse_on = data[2] >> 6,
    };

    *sketch = NULL;
    return data[0] == UNDEFINED ? PDS_OK : hllpp_import(env, shape, fill, data, size, sketch);
}

/* Writes the header, and returns zeros for the contents, or NULL after a failure. */
static uint8_t *begin(pds_writer *out, unsigned type, hllpp_shape shape, size_t bits)
{
    pds_write_u8(out, type);
    pds_write_u8(out, (shape.width - 1U) << 5 | shape.precision);
    pds_write_u8(out, (unsigned)shape.sparse_on << 6 | shape.cutoff);
    return pds_write_zeros(out, (bits + 7) / 8);
}

static pds_status write_explicit(pds_env *env, const pds_set *keys, hllpp_shape shape,
                                 pds_writer *out)
{
    size_t count = keys->count;
    size_t positive = 0;
    uint64_t *sorted;

    PDS_TRY(pds_set_sorted(env, keys, &sorted));
    while (positive < count && sorted[positive] < SIGN)
        positive++;

    uint8_t *data = begin(out, count > 0 ? EXPLICIT : EMPTY, shape, count * 64);

    for (size_t i = 0; i < count && data != NULL; i++)
        pds_put_field(data, i * 64, 64, sorted[(positive + i) % count]);
    pds_free(env, sorted);
    return out->status;
}

static void write_registers(const hllpp_view *view, hllpp_shape shape, pds_writer *out)
{
    unsigned entry_bits = shape.precision + shape.width;
    size_t sparse_bits = view->filled * entry_bits;
    size_t full_bits = view->size * shape.width;
    /* The extension takes padding as long as an entry for one, and clears register 0 with it. */
    bool misread = -sparse_bits % 8 >= entry_bits && view->registers[0] != 0;
    bool sparse = shape.sparse_on && sparse_bits < full_bits && !misread;
    uint8_t *data = begin(out, sparse ? SPARSE : FULL, shape, sparse ? sparse_bits : full_bits);

    for (uint64_t i = 0, written = 0; i < view->size && data != NULL; i++) {
        if (!sparse)
            pds_put_field(data, i * shape.width, shape.width, view->registers[i]);
        else if (view->registers[i] != 0)
            pds_put_field(data, written++ * entry_bits, entry_bits,
                          i << shape.width | view->registers[i]);
    }
}

pds_status pds_hllpp_to_postgresql_hll(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    const hllpp *self = (const hllpp *)sketch;
    hllpp_shape shape =
        sketch->family == FAMILY ? self->shape : hllpp_plain_shape(FAMILY, DEFAULT_LOG2M);
    hllpp_view view;

    PDS_TRY(pds_check_export(env, sketch, FAMILY, DEFAULT_LOG2M));
    shape.precision = PDS_MIN(shape.precision, MAX_LOG2M);
    if (shape.width == HLLPP_NO_WIDTH)
        shape.width = DEFAULT_REGWIDTH;
    if (!self->lossy && self->keys.count <= hllpp_sparse_limit(shape))
        return write_explicit(env, &self->keys, shape, out);

    PDS_TRY(hllpp_view_open(env, self, shape, &view));
    write_registers(&view, shape, out);
    pds_free(env, view.scratch);
    return out->status;
}
