/*
 * The theta sketch (Dasgupta, Lang, Rhodes and Thaler, 2016): every hash below a threshold, theta,
 * which sinks so that k = 2^precision of them remain. They are a uniform sample that any two
 * sketches draw alike, so a set operation on the samples gives a sample of its result.
 *
 * The bytes depend on the set of hashes alone, however it was added, merged or folded.
 *
 * Parameters: precision, family.
 */
#ifndef PDS_CORE_THETA_H
#define PDS_CORE_THETA_H

#include "core/sketch/sketch.h"
#include "core/base/stats.h"

extern const pds_kind pds_theta_kind;

/* All that an estimate needs. */
typedef struct pds_theta_census {
    uint64_t entries;
    double share;     /* of all hashes that are below theta; 1 if the count is exact */
    double collision; /* at most this chance that an entry stands for two values */
} pds_theta_census;

pds_status pds_theta_take_census(pds_env *env, pds_sketch *sketch, pds_theta_census *census);

/* The census from the first bytes of a stored sketch, of which it needs at most this many. */
#define PDS_THETA_HEAD_BYTES (PDS_MAX_HEADER_BYTES + 24)
pds_status pds_theta_read_census(pds_env *env, const uint8_t *data, size_t size,
                                 pds_theta_census *census);

int64_t pds_theta_count(const pds_theta_census *census);
pds_bounds pds_theta_bounds(const pds_theta_census *census, double confidence);

/*
 * These make a new sketch in env->arena. It keeps every entry that it can, and is empty only if
 * an operand is: one with no entries still knows its theta.
 */
pds_status pds_theta_intersection(pds_env *env, pds_sketch *a, pds_sketch *b, pds_sketch **result);
pds_status pds_theta_difference(pds_env *env, pds_sketch *a, pds_sketch *b, pds_sketch **result);
/* As pds_merge, but it intersects. The result is the same in any order. */
pds_status pds_theta_intersect_stored(pds_env *env, const pds_kind *kind, void *arena,
                                      pds_sketch **into, const uint8_t *data, size_t size);

/* NaN if neither sketch has an entry below the lower theta. */
pds_status pds_theta_jaccard(pds_env *env, pds_sketch *a, pds_sketch *b, double *jaccard);

unsigned pds_theta_precision(const pds_sketch *sketch);
/* Lowers the precision. Only a sketch with all of its hashes, uncut, may get a higher one. */
pds_status pds_theta_fold(pds_env *env, pds_sketch *sketch, unsigned precision);

#endif
