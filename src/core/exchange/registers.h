/* What the imports and exports of HyperLogLog registers share. */
#ifndef PDS_CORE_EXCHANGE_REGISTERS_H
#define PDS_CORE_EXCHANGE_REGISTERS_H

#include "core/distinct/hllpp/state.h"
#include "core/exchange/hll.h"
#include "core/sketch/lookalike.h"

#define HLLPP_DEFAULT_LOG2M 11

/* Fills an empty sketch from foreign bytes whose header has been checked. */
typedef pds_status (*hllpp_importer)(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size);

pds_status hllpp_import(pds_env *env, hllpp_shape shape, hllpp_importer fill, const uint8_t *data,
                        size_t size, pds_sketch **sketch);
/* Adds a register of a foreign sketch whose precision may be higher. */
pds_status hllpp_import_register(pds_env *env, hllpp *sketch, unsigned precision, uint64_t index,
                                 unsigned rank);
/* The error for bytes that do not start as the family's do. */
pds_status hllpp_not_foreign(pds_env *env, pds_hash_family family, const char *expected,
                             const uint8_t *data, size_t size);
pds_status hllpp_check_export(pds_env *env, const pds_sketch *sketch, pds_hash_family family);

/* The error for damaged foreign bytes; the rest is its detail, a sentence. */
#define hllpp_bad_import(env, family, ...)                                                         \
    (pds_message(env, "invalid %s sketch", hllpp_family_names[family]),                            \
     pds_detail(env, __VA_ARGS__), PDS_ERR_CORRUPT)

#endif
