/* hllpp sketches from and to the HyperLogLogs of other systems, but for datasketches.h. */
#ifndef PDS_CORE_EXCHANGE_HLL_H
#define PDS_CORE_EXCHANGE_HLL_H

#include "core/distinct/hllpp/hllpp.h"

/*
 * An import makes a sketch in env->arena; postgresql-hll's UNDEFINED value gives NULL. An export
 * appends to `out`, and takes a sketch of that system's family, or any empty one.
 */
pds_status pds_hllpp_from_postgresql_hll(pds_env *env, const uint8_t *data, size_t size,
                                         pds_sketch **sketch);
pds_status pds_hllpp_to_postgresql_hll(pds_env *env, const pds_sketch *sketch, pds_writer *out);
pds_status pds_hllpp_from_redis(pds_env *env, const uint8_t *data, size_t size,
                                pds_sketch **sketch);
pds_status pds_hllpp_to_redis(pds_env *env, const pds_sketch *sketch, pds_writer *out);
/* The class of the result stands for the type that BigQuery recorded. */
pds_status pds_hllpp_from_bigquery(pds_env *env, const uint8_t *data, size_t size,
                                   pds_sketch **sketch);

#endif
