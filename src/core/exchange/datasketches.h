/*
 * Apache DataSketches, whose sketches Spark, Druid, Hive and others write: its HLL as an hllpp,
 * and its theta sketch.
 */
#ifndef PDS_CORE_EXCHANGE_DATASKETCHES_H
#define PDS_CORE_EXCHANGE_DATASKETCHES_H

#include "core/distinct/hllpp/hllpp.h"
#include "core/distinct/theta/theta.h"

/*
 * The key of a value for a sketch of either of the two families, from the bytes that the library
 * hashes. It skips a value of no bytes: that key is 0, which adds nothing.
 */
uint64_t pds_datasketches_key(pds_hash_family family, const void *bytes, size_t size);

/*
 * An import makes a sketch in env->arena. An export appends to `out`, and takes a sketch of the
 * family, or any empty one.
 */
pds_status pds_hllpp_from_datasketches(pds_env *env, const uint8_t *data, size_t size,
                                       pds_sketch **sketch);
pds_status pds_hllpp_to_datasketches(pds_env *env, const pds_sketch *sketch, pds_writer *out);

/*
 * A compact sketch does not record its k. It gets `precision`, or if that is 0 the default, or
 * more if its entries call for it. It keeps every entry either way.
 */
pds_status pds_theta_from_datasketches(pds_env *env, const uint8_t *data, size_t size,
                                       unsigned precision, pds_sketch **sketch);
pds_status pds_theta_to_datasketches(pds_env *env, pds_sketch *sketch, bool compressed,
                                     pds_writer *out);

#endif
