#include "core/sketch/envelope.h"

#include "core/base/hash.h"
#include "core/sketch/lookalike.h"

size_t pds_envelope_begin(pds_writer *out, pds_tag tag, unsigned version,
                          const pds_class *value_class)
{
    size_t start = out->size;

    pds_write_u8(out, tag);
    pds_write_u8(out, version);
    pds_class_write(out, value_class);
    return start;
}

void pds_envelope_end(pds_writer *out, size_t start)
{
    if (out->status == PDS_OK && out->size - start > PDS_MAX_BYTES - PDS_CHECKSUM_BYTES)
        pds_write_refuse(out);
    if (out->status == PDS_OK)
        pds_write_u64(out, pds_hash_bytes(out->data + start, out->size - start));
}

pds_status pds_envelope_header(pds_env *env, pds_tag tag, pds_reader *in, pds_class *value_class)
{
    const uint8_t *data = in->at;
    size_t size = pds_read_left(in);

    if (pds_read_u8(in) != tag) {
        pds_status status = pds_corrupt(env, tag, "It must start with the byte 0x%02x.", tag);

        pds_hint(env, "To make a sketch of values, use %s_agg.", pds_tag_name(tag));
        pds_explain_foreign(env, data, size);
        return status;
    }

    unsigned version = pds_read_u8(in);

    if (version > PDS_FORMAT_VERSION) {
        pds_message(env, "%s sketch has format version %u, newer than this pds can read",
                    pds_tag_name(tag), version);
        pds_detail(env, "This release reads versions up to %d.", PDS_FORMAT_VERSION);
        pds_hint(env, "Upgrade pds, then run ALTER EXTENSION pds UPDATE.");
        return PDS_ERR_VERSION;
    }

    const char *fault = pds_class_read(in, value_class);

    if (version == 0)
        return pds_corrupt(env, tag, "Its header is cut short or malformed.");
    return fault != NULL ? pds_corrupt(env, tag, "%s", fault) : PDS_OK;
}

pds_status pds_envelope_open(pds_env *env, pds_tag tag, const uint8_t *data, size_t size,
                             pds_envelope *opened)
{
    pds_reader *body = &opened->body;

    *body = (pds_reader){data, data + size, false};
    PDS_TRY(pds_envelope_header(env, tag, body, &opened->value_class));
    opened->version = data[1];
    if (size > PDS_MAX_BYTES)
        return pds_fail(env, PDS_ERR_LIMIT, "%s sketch of %zu bytes exceeds the limit of %zu bytes",
                        pds_tag_name(tag), size, PDS_MAX_BYTES);
    if (pds_read_left(body) < PDS_CHECKSUM_BYTES ||
        pds_load64(body->end - PDS_CHECKSUM_BYTES) !=
            pds_hash_bytes(data, size - PDS_CHECKSUM_BYTES))
        return pds_corrupt(env, tag, "Its checksum is wrong: the bytes were cut short or altered.");
    body->end -= PDS_CHECKSUM_BYTES;
    return PDS_OK;
}
