/*
 * Distinct counting with the bit matrix of Flajolet and Martin (1985), stored compressed and read
 * by maximum likelihood. With m = 2^precision buckets the standard error is 0.649 / sqrt(m).
 *
 * A small sketch is a set of tokens instead, which counts exactly and from which the matrix can be
 * rebuilt. The form and the bytes depend only on the set of hashes added.
 */
#ifndef PDS_CORE_UNIQ_H
#define PDS_CORE_UNIQ_H

#include "core/sketch/sketch.h"
#include "core/base/stats.h"

#define PDS_UNIQ_MIN_PRECISION 4
#define PDS_UNIQ_MAX_PRECISION 20
#define PDS_UNIQ_LEVELS 44
/* The first bytes of a stored sketch that always hold its census. */
#define PDS_UNIQ_HEAD_BYTES (PDS_MAX_HEADER_BYTES + 4 + 3 * PDS_UNIQ_LEVELS)

extern const pds_kind pds_uniq_kind;
/* What approx_distinct takes in place of a precision. */
extern const pds_param pds_uniq_error_param;

unsigned pds_uniq_precision(const pds_sketch *sketch);
/* The lowest precision whose standard error is at most this. */
unsigned pds_uniq_precision_for(double std_error);
/* Gives the sketch that a lower precision would have built. An empty one takes any precision. */
pds_status pds_uniq_fold(pds_env *env, pds_sketch *sketch, unsigned precision);

/* All that an estimate needs. */
typedef struct pds_uniq_census {
    unsigned precision;
    bool exact;
    uint32_t tokens;                /* if exact */
    uint32_t ones[PDS_UNIQ_LEVELS]; /* otherwise: the set bits of each level */
} pds_uniq_census;

void pds_uniq_take_census(const pds_sketch *sketch, pds_uniq_census *census);
/* From the first bytes of a stored sketch, whose checksum it cannot check. */
pds_status pds_uniq_read_census(pds_env *env, const uint8_t *data, size_t size,
                                pds_uniq_census *census);

int64_t pds_uniq_count(const pds_uniq_census *census);
pds_bounds pds_uniq_bounds(const pds_uniq_census *census, double confidence);
/* The relative standard error at the present count. */
double pds_uniq_error(const pds_uniq_census *census);

typedef struct pds_overlap {
    int64_t both;
    int64_t only_a;
    int64_t only_b;
    int64_t either;
    double jaccard; /* NaN for two empty sets */
} pds_overlap;

pds_status pds_uniq_overlap(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                            pds_overlap *overlap);

typedef enum pds_overlap_part {
    PDS_INTERSECTION,
    PDS_DIFFERENCE /* in a but not in b */
} pds_overlap_part;

/* That part of the overlap, and an interval that holds it at least about that often. */
pds_status pds_uniq_overlap_bounds(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                                   pds_overlap_part part, double confidence, pds_bounds *bounds);

#endif
