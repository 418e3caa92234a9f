/*
 * HyperLogLog++ (Heule, Nunkesser and Hall, 2013), and its exchange with other systems.
 *
 * The low p bits of a 64-bit hash choose one of m = 2^p registers, which keeps the highest rank
 * that it has seen: one more than the trailing zeros of the other bits. postgresql-hll and Redis
 * split a hash the same way, and BigQuery in the mirror image, so their sketches differ from ours
 * only in the hash function: the family. DataSketches takes the rank from a second hash. The bytes
 * depend on the set of hashes alone, however it was added, merged or folded.
 *
 * Parameters: precision, family.
 */
#ifndef PDS_CORE_HLLPP_H
#define PDS_CORE_HLLPP_H

#include "core/sketch/sketch.h"
#include "core/base/stats.h"

extern const pds_kind pds_hllpp_kind;

/* A sketch of the family 'postgresql-hll' has this class only if 1.0.0 hashed its hashes again. */
#define PDS_HLLPP_HASHVAL "type hll_hashval"

typedef enum pds_hllpp_estimator {
    PDS_HLLPP_ERTL,
    PDS_HLLPP_LOGLOG,
    PDS_HLLPP_SUPERLOGLOG,
    PDS_HLLPP_HYPERLOGLOG
} pds_hllpp_estimator;

extern const pds_param pds_hllpp_estimator_param;

typedef struct pds_hllpp_reading {
    double estimate;
    double std_error; /* relative, and that of the default estimator */
    int64_t at_least; /* this many values were certainly seen */
    /* Every register is at its highest value, so the estimate is only the most that it can tell. */
    bool saturated;
} pds_hllpp_reading;

pds_status pds_hllpp_read(pds_env *env, const pds_sketch *sketch, pds_hllpp_estimator estimator,
                          pds_hllpp_reading *reading);
pds_bounds pds_hllpp_bounds(const pds_hllpp_reading *reading, double confidence);

/* An imported sketch may lie outside the 4 to 20 of a new one. */
unsigned pds_hllpp_precision(const pds_sketch *sketch);
/* Lowers the precision. Only an empty sketch can take a higher one. */
pds_status pds_hllpp_fold(pds_env *env, pds_sketch *sketch, unsigned precision);

#endif
