/* The inside of a t_digest, for the files of this folder. */
#ifndef PDS_CORE_T_DIGEST_STATE_H
#define PDS_CORE_T_DIGEST_STATE_H

#include "core/quantile/t_digest/centroids.h"
#include "core/quantile/t_digest/t_digest.h"

#define PDS_T_DIGEST_MIN_COMPRESSION 10
#define PDS_T_DIGEST_MAX_COMPRESSION 10000
/* The most centroids of a digest, for each unit of compression. */
#define PDS_T_DIGEST_CENTROIDS 4

/* The values that are not finite, in their order. */
enum {
    PDS_MINUS_INFINITY,
    PDS_PLUS_INFINITY,
    PDS_NOT_A_NUMBER,
    PDS_SPECIAL_VALUES
};

typedef struct pds_t_digest {
    pds_sketch base;
    uint32_t compression;
    double total; /* the weight of all below */
    double special[PDS_SPECIAL_VALUES];
    pds_centroids centroids;
    pds_buffer buffer;
    pds_curve *curve; /* NULL until a reader asks for it */
} pds_t_digest;

#define PDS_SIGN_BIT ((uint64_t)1 << 63)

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

pds_status pds_t_digest_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_t_digest_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);

#endif
