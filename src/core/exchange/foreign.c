#include "core/exchange/foreign.h"

#include <inttypes.h>

#include "core/sketch/lookalike.h"

pds_status pds_not_foreign(pds_env *env, pds_hash_family family, const char *expected,
                           const uint8_t *data, size_t size)
{
    pds_message(env, "invalid %s sketch: expected %s", pds_hash_family_name(family), expected);
    pds_explain_foreign(env, data, size);
    return PDS_ERR_CORRUPT;
}

pds_status pds_check_import_size(pds_env *env, pds_hash_family family, const char *what,
                                 uint64_t expected, size_t size)
{
    if (size == expected)
        return PDS_OK;
    return pds_bad_import(env, family, "Its %s must have %" PRIu64 " bytes, but has %zu.", what,
                          expected, size);
}

pds_status pds_check_export(pds_env *env, const pds_sketch *sketch, pds_hash_family family,
                            unsigned precision)
{
    const char *type = pds_name(sketch->kind);
    const char *name = pds_hash_family_name(family);

    if (sketch->family == family || pds_is_empty(sketch))
        return PDS_OK;
    pds_message(env, "cannot export %s %s sketch of hash family '%s' to %s",
                sketch->kind->tag == PDS_TAG_HLLPP ? "an" : "a", type,
                pds_hash_family_name(sketch->family), name);
    pds_detail(env, "Each family hashes in its own way, so shared values would count twice there.");
    pds_hint(env, "Build the sketch with %s_agg(value, %u, '%s').", type, precision, name);
    return PDS_ERR_SHAPE;
}

uint64_t pds_get_number(const uint8_t *data, size_t size)
{
    return pds_load_bits(data, size, 0, (unsigned)size * 8);
}

void pds_write_number(pds_writer *out, uint64_t number, size_t size)
{
    pds_write_words(out, &number, size);
}

uint64_t pds_get_field(const uint8_t *data, uint64_t at, unsigned width)
{
    uint64_t field = 0;

    for (unsigned step; width > 0; at += step, width -= step) {
        unsigned left = 8 - at % 8;

        step = PDS_MIN(left, width);
        field = field << step | (data[at / 8] >> (left - step) & pds_mask(step));
    }
    return field;
}

void pds_put_field(uint8_t *data, uint64_t at, unsigned width, uint64_t field)
{
    uint64_t byte = (at + width - 1) / 8;

    for (unsigned shift = -(at + width) % 8; field != 0; field >>= 8 - shift, shift = 0)
        data[byte--] |= (uint8_t)(field << shift);
}
