/* What the readers and writers of other systems' bytes share. */
#ifndef PDS_CORE_EXCHANGE_FOREIGN_H
#define PDS_CORE_EXCHANGE_FOREIGN_H

#include "core/sketch/sketch.h"

/* The error for damaged foreign bytes; the rest is its detail, a sentence. */
#define pds_bad_import(env, family, ...)                                                           \
    (pds_message(env, "invalid %s sketch", pds_hash_family_name(family)),                          \
     pds_detail(env, __VA_ARGS__), PDS_ERR_CORRUPT)

/* The error for bytes that do not start as the family's do. */
pds_status pds_not_foreign(pds_env *env, pds_hash_family family, const char *expected,
                           const uint8_t *data, size_t size);
/* An error unless `what` has the size that its header implies. */
pds_status pds_check_import_size(pds_env *env, pds_hash_family family, const char *what,
                                 uint64_t expected, size_t size);
/* An error unless the sketch is empty or of the family. The hint suggests `precision`. */
pds_status pds_check_export(pds_env *env, const pds_sketch *sketch, pds_hash_family family,
                            unsigned precision);

/* A little-endian number of up to 8 bytes. */
uint64_t pds_get_number(const uint8_t *data, size_t size);
void pds_write_number(pds_writer *out, uint64_t number, size_t size);

/* Big-endian fields of up to 64 bits, from bit `at` on. They are written into zeros. */
uint64_t pds_get_field(const uint8_t *data, uint64_t at, unsigned width);
void pds_put_field(uint8_t *data, uint64_t at, unsigned width, uint64_t field);

#endif
