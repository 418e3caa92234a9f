#include "core/base/bytes.h"

/* The largest sketch must still fit after the host's own header, or it could not be restored. */
#define MAX_WRITTEN (PDS_MAX_BYTES + 65536)

uint64_t pds_load_bits_slow(const uint8_t *data, size_t size, uint64_t at, unsigned width)
{
    uint64_t byte = at / 8;
    uint64_t value = byte < size ? data[byte] >> (at % 8) : 0;

    for (unsigned have = 8 - at % 8; have < width && ++byte < size; have += 8)
        value |= (uint64_t)data[byte] << have;
    return value & pds_mask(width);
}

void pds_write_refuse(pds_writer *out)
{
    out->status = pds_fail(out->env, PDS_ERR_LIMIT, "sketch would exceed the limit of %zu bytes",
                           PDS_MAX_BYTES);
    pds_hint(out->env, "Allow a larger error, or split the data over several sketches.");
}

bool pds_write_reserve(pds_writer *out, size_t size)
{
    if (out->status != PDS_OK)
        return false;
    if (out->data != NULL && size <= out->capacity - out->size)
        return true;
    if (size > MAX_WRITTEN - out->size) {
        pds_write_refuse(out);
        return false;
    }

    /* The slack lets a trailer follow one large write without a copy of everything. */
    size_t capacity = PDS_MIN(PDS_MAX(out->capacity * 2, out->size + size + 128), MAX_WRITTEN);
    uint8_t *data = pds_alloc(out->env, out->env->arena, capacity);

    if (data == NULL) {
        out->status = PDS_ERR_MEMORY;
        return false;
    }
    if (out->data != NULL)
        pds_copy_large(out->env, data, out->data, out->size);
    pds_free(out->env, out->data);
    out->data = data;
    out->capacity = capacity;
    return true;
}

static uint8_t *append(pds_writer *out, size_t size)
{
    if (!pds_write_reserve(out, size))
        return NULL;
    out->size += size;
    return out->data + out->size - size;
}

uint8_t *pds_write_zeros(pds_writer *out, size_t size)
{
    uint8_t *at = append(out, size);

    if (at != NULL)
        memset(at, 0, size);
    return at;
}

void pds_write_bytes(pds_writer *out, const void *bytes, size_t size)
{
    uint8_t *at = append(out, size);

    if (at != NULL)
        pds_copy_large(out->env, at, bytes, size);
}

void pds_write_u8(pds_writer *out, unsigned value)
{
    uint8_t *at = append(out, 1);

    if (at != NULL)
        *at = (uint8_t)value;
}

void pds_write_u64(pds_writer *out, uint64_t value)
{
    uint8_t *at = append(out, 8);

    if (at != NULL)
        pds_store64(at, value);
}

void pds_write_f64(pds_writer *out, double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof(bits));
    pds_write_u64(out, bits);
}

void pds_write_varint(pds_writer *out, uint64_t value)
{
    uint8_t *at = append(out, pds_log2(value) / 7 + 1);

    if (at == NULL)
        return;
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at = (uint8_t)value;
}

void pds_write_words(pds_writer *out, const uint64_t *words, size_t size)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    uint8_t *at = append(out, size);

    for (size_t i = 0; at != NULL && i < size; i++)
        at[i] = (uint8_t)(words[i / 8] >> (i % 8 * 8));
#else
    pds_write_bytes(out, words, size);
#endif
}

const uint8_t *pds_read_bytes(pds_reader *in, uint64_t size)
{
    if (in->failed || size > pds_read_left(in)) {
        in->failed = true;
        return NULL;
    }
    in->at += size;
    return in->at - size;
}

unsigned pds_read_u8(pds_reader *in)
{
    const uint8_t *at = pds_read_bytes(in, 1);

    return at != NULL ? *at : 0;
}

uint64_t pds_read_u64(pds_reader *in)
{
    const uint8_t *at = pds_read_bytes(in, 8);

    return at != NULL ? pds_load64(at) : 0;
}

double pds_read_f64(pds_reader *in)
{
    uint64_t bits = pds_read_u64(in);
    double value;

    memcpy(&value, &bits, sizeof(value));
    return value;
}

uint64_t pds_read_varint(pds_reader *in)
{
    uint64_t value = 0;

    for (unsigned shift = 0; shift < 64; shift += 7) {
        uint64_t byte = pds_read_u8(in);

        if ((byte == 0 && shift > 0) || (shift == 63 && byte > 1))
            break;
        value |= (byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
    in->failed = true;
    return 0;
}

void pds_load_words(pds_env *env, uint64_t *words, const uint8_t *bytes, size_t size)
{
    if (size % 8 != 0)
        words[size / 8] = 0;
    pds_copy_large(env, words, bytes, size);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    for (size_t i = 0; i < (size + 7) / 8; i++)
        words[i] = PDS_LE64(words[i]);
#endif
}
