/* How DataSketches hashes a value. */
#include "core/exchange/datasketches.h"

#include "core/distinct/hllpp/state.h"
#include "core/exchange/murmur.h"

#define DEFAULT_SEED 9001

uint64_t pds_datasketches_key(pds_hash_family family, const void *bytes, size_t size)
{
    if (size == 0)
        return 0;

    pds_murmur128 hash = pds_murmur3(bytes, size, DEFAULT_SEED);

    if (family == PDS_HASHED_BY_DATASKETCHES_THETA)
        return hash.first;
    /* The rank is at most 63. */
    return hllpp_coupon(hash.first & pds_mask(HLLPP_SPARSE_PRECISION),
                        64 - pds_log2(hash.second | 2));
}
