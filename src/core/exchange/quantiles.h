/*
 * Quantile sketches from and to those of other systems. An import takes its input for hostile, and
 * makes a sketch in env->arena.
 */
#ifndef PDS_CORE_EXCHANGE_QUANTILES_H
#define PDS_CORE_EXCHANGE_QUANTILES_H

#include "core/sketch/sketch.h"

/* The JSON text of a data point of an exponential histogram. The export appends to `out`. */
pds_status pds_dd_sketch_from_otel(pds_env *env, const uint8_t *data, size_t size,
                                   pds_sketch **sketch);
pds_status pds_dd_sketch_to_otel(pds_env *env, const pds_sketch *sketch, pds_writer *out);

typedef struct pds_fixed_buckets {
    const double *upper_edges;
    size_t edge_count;
    const double *counts; /* one for each edge, and perhaps one more for all above the last */
    size_t count;
    bool cumulative;
} pds_fixed_buckets;

pds_status pds_t_digest_from_histogram(pds_env *env, const pds_fixed_buckets *histogram,
                                       pds_sketch **sketch);

pds_status pds_t_digest_from_tdigest(pds_env *env, const uint8_t *data, size_t size,
                                     pds_sketch **sketch);
pds_status pds_t_digest_from_java(pds_env *env, const uint8_t *data, size_t size,
                                  pds_sketch **sketch);

#endif
