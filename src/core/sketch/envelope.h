/*
 * What every stored sketch has around its body.
 *
 *   u8 tag | u8 version | u8 n | class: n bytes | body | u64 XXH3-64 of all bytes before it
 *
 * The checksum turns damage into an error, and identifies a sketch to a cache. It is no defence
 * against a forger, so decoders trust the body no more for it.
 */
#ifndef PDS_CORE_ENVELOPE_H
#define PDS_CORE_ENVELOPE_H

#include "core/base/bytes.h"
#include "core/sketch/class.h"
#include "core/sketch/kinds.h"

/* The newest. A sketch is written in the oldest version that can hold it. */
#define PDS_FORMAT_VERSION 2
#define PDS_CHECKSUM_BYTES 8
#define PDS_MAX_HEADER_BYTES (3 + PDS_CLASS_MAX_BYTES)

/* Returns where the envelope starts, for pds_envelope_end. */
size_t pds_envelope_begin(pds_writer *out, pds_tag tag, unsigned version,
                          const pds_class *value_class);
void pds_envelope_end(pds_writer *out, size_t start);

typedef struct pds_envelope {
    unsigned version;
    pds_class value_class;
    pds_reader body;
} pds_envelope;

/* Checks the whole envelope. */
pds_status pds_envelope_open(pds_env *env, pds_tag tag, const uint8_t *data, size_t size,
                             pds_envelope *opened);
/* Consumes the header alone, for a reader that has only the first bytes of a sketch. */
pds_status pds_envelope_header(pds_env *env, pds_tag tag, pds_reader *in, pds_class *value_class);

/* The error for damaged bytes; the rest is its detail, a sentence. */
#define pds_corrupt(env, tag, ...)                                                                 \
    (pds_message(env, "invalid %s sketch", pds_tag_name(tag)), pds_detail(env, __VA_ARGS__),       \
     PDS_ERR_CORRUPT)
/* The error for a failed reader. */
#define pds_malformed(env, tag) pds_corrupt(env, tag, "Its contents are cut short or malformed.")

#endif
