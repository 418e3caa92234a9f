/*
 * What every stored sketch has around its body.
 *
 *   u8 tag | u8 version | u8 n | class name: n bytes | body | u64 XXH3-64 of all bytes before it
 *
 * The checksum turns damage into an error, and identifies a sketch to a cache. It is no defence
 * against a forger, so decoders trust the body no more for it.
 */
#ifndef PDS_CORE_ENVELOPE_H
#define PDS_CORE_ENVELOPE_H

#include "core/bytes.h"
#include "core/class.h"

#define PDS_FORMAT_VERSION 1
#define PDS_CHECKSUM_BYTES 8
#define PDS_MAX_HEADER_BYTES (3 + PDS_CLASS_MAX)

/* No UTF-8 text, and no sketch of postgresql-hll or Redis, starts with one of these. */
typedef enum pds_tag {
    PDS_TAG_UNIQ = 0xB1,
    PDS_TAG_HLLPP,
    PDS_TAG_LINEAR_COUNTER,
    PDS_TAG_BLOOM,
    PDS_TAG_CMS,
    PDS_TAG_TOPK,
    PDS_TAG_T_DIGEST,
    PDS_TAG_Q_DIGEST,
    PDS_TAG_CMS_RANGE
} pds_tag;

/* The type's name, or NULL for a byte that is no tag. */
const char *pds_tag_name(unsigned tag);

/* Returns where the envelope starts, for pds_envelope_end. */
size_t pds_envelope_begin(pds_writer *out, pds_tag tag, const pds_class *value_class);
void pds_envelope_end(pds_writer *out, size_t start);

/* Checks the whole envelope and gives the body. */
pds_status pds_envelope_open(pds_env *env, pds_tag tag, const uint8_t *data, size_t size,
                             pds_class *value_class, pds_reader *body);
/* Consumes the header alone, for a reader that has only the first bytes of a sketch. */
pds_status pds_envelope_header(pds_env *env, pds_tag tag, pds_reader *in, pds_class *value_class);

/* If the bytes resemble a known format, says so in the last failure's detail and hint. */
void pds_explain_foreign(pds_env *env, const uint8_t *data, size_t size);

/* The error for damaged bytes; the rest is its detail, a sentence. */
#define pds_corrupt(env, tag, ...)                                                                 \
    (pds_message(env, "invalid %s sketch", pds_tag_name(tag)), pds_detail(env, __VA_ARGS__),       \
     PDS_ERR_CORRUPT)
/* The error for a failed reader. */
#define pds_malformed(env, tag) pds_corrupt(env, tag, "Its contents are cut short or malformed.")

#endif
