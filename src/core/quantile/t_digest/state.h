/* The inside of a t_digest, for the files of this folder and for imports. */
#ifndef PDS_CORE_T_DIGEST_STATE_H
#define PDS_CORE_T_DIGEST_STATE_H

#include "core/quantile/t_digest/centroids.h"
#include "core/quantile/t_digest/t_digest.h"

#define PDS_T_DIGEST_MIN_COMPRESSION 10
#define PDS_T_DIGEST_MAX_COMPRESSION 10000
/* The default: the roundest that never stores more than 4,096 bytes. */
#define PDS_T_DIGEST_COMPRESSION 500
/* The most centroids of a digest, for each unit of compression. */
#define PDS_T_DIGEST_CENTROIDS 4
/* The most bytes of stored centroids for each unit of compression: what a float8 would take. */
#define PDS_T_DIGEST_BYTES 8
/* The most that one takes: its head, and two varints. */
#define PDS_T_DIGEST_CENTROID_BYTES 20
#define PDS_T_DIGEST_MAX_TOTAL 0x1p63

typedef struct pds_t_digest {
    pds_sketch base;
    uint32_t compression;
    double total; /* the weight of all below */
    double special[PDS_SPECIAL_VALUES];
    pds_centroids centroids;
    pds_buffer buffer;
    pds_curve *curve; /* NULL until a reader asks for it */
} pds_t_digest;

/* Keys sort as their finite values do. Both zeros have one key, and round values end in zeros. */
PDS_INLINE uint64_t pds_real_key(double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof(bits));

    uint64_t negative = -(bits >> 63);

    return PDS_SIGN_BIT + (((bits & ~PDS_SIGN_BIT) ^ negative) - negative);
}

PDS_INLINE double pds_key_real(uint64_t key)
{
    uint64_t bits = key >= PDS_SIGN_BIT ? key - PDS_SIGN_BIT : -key;
    double value;

    memcpy(&value, &bits, sizeof(value));
    return value;
}

/* A copy in `arena` of the centroids as they would be with the buffer emptied into them. */
pds_status pds_t_digest_settled(pds_env *env, const pds_t_digest *digest, void *arena,
                                pds_centroids *settled);

/* The sum of two lists, in `arena`, with no more centroids than that compression allows. */
pds_status pds_t_digest_unite(pds_env *env, void *arena, uint32_t compression,
                              const pds_centroids *a, const pds_centroids *b, pds_centroids *sum);
/*
 * A new digest with a copy of the list, and these weights of values that are not finite. Its
 * compression is the default, or more if that is needed to store `room` centroids as they are.
 */
pds_status pds_t_digest_of(pds_env *env, const pds_centroids *list, const double *special,
                           size_t room, pds_sketch **sketch);

pds_status pds_t_digest_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_t_digest_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);

#endif
