/* What the files of uniq share. */
#ifndef PDS_CORE_UNIQ_STATE_H
#define PDS_CORE_UNIQ_STATE_H

#include "core/base/set.h"
#include "core/distinct/uniq/matrix.h"

/* A token is a hash's level above its low 36 bits. Among 256, two are equal once in 6 million. */
#define PDS_TOKEN_LOW_BITS 36
#define PDS_TOKEN_BITS (PDS_TOKEN_LOW_BITS + 6)

typedef struct pds_uniq {
    pds_sketch base;
    pds_matrix matrix; /* it has levels once there have been too many tokens */
    pds_set tokens;
} pds_uniq;

PDS_INLINE uint64_t pds_token_of(uint64_t hash)
{
    return (uint64_t)pds_level_of(hash) << PDS_TOKEN_LOW_BITS |
           (hash & pds_mask(PDS_TOKEN_LOW_BITS));
}

PDS_INLINE unsigned pds_token_level(uint64_t token)
{
    return (unsigned)(token >> PDS_TOKEN_LOW_BITS);
}

PDS_INLINE bool pds_uniq_is_exact(const pds_uniq *uniq)
{
    return uniq->matrix.levels == 0;
}

/* The most tokens that a sketch keeps. */
PDS_INLINE uint32_t pds_uniq_exact_limit(unsigned precision)
{
    return PDS_MAX((uint32_t)1 << precision >> 5, 16);
}

/* ORs a sketch in either form into a matrix of no higher precision. All or nothing. */
pds_status pds_uniq_spread(pds_env *env, void *arena, const pds_uniq *uniq, pds_matrix *matrix);

/* The estimate before it is rounded. */
double pds_uniq_estimate(const pds_uniq_census *census);

pds_status pds_uniq_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_uniq_decode(pds_env *env, pds_sketch *sketch, pds_reader *in);
pds_status pds_uniq_merge_stored(pds_env *env, pds_sketch *into, pds_reader *in, bool *done);
pds_status pds_uniq_add_stored(pds_env *env, pds_reader *in, const pds_batch *one, pds_writer *out,
                               bool *done);

#endif
