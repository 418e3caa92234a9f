/* What the imports of HyperLogLog registers share. */
#ifndef PDS_CORE_EXCHANGE_REGISTERS_H
#define PDS_CORE_EXCHANGE_REGISTERS_H

#include "core/distinct/hllpp/state.h"
#include "core/exchange/foreign.h"
#include "core/exchange/hll.h"

/* Fills an empty sketch from foreign bytes whose header has been checked. */
typedef pds_status (*hllpp_importer)(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size);

pds_status hllpp_import(pds_env *env, hllpp_shape shape, hllpp_importer fill, const uint8_t *data,
                        size_t size, pds_sketch **sketch);
/* Adds a register of a foreign sketch whose precision may be higher. */
pds_status hllpp_import_register(pds_env *env, hllpp *sketch, unsigned precision, uint64_t index,
                                 unsigned rank);
/* Fills an empty sketch from a rank for each of its registers. */
pds_status hllpp_import_ranks(pds_env *env, hllpp *sketch, const uint8_t *ranks);

#endif
