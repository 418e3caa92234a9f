#include "core/membership/bloom/state.h"

#include <inttypes.h>

/* A filter with a capacity reaches this at about one and a half times that, or sooner. */
#define WARNING_FACTOR 5
/* So that a filter with a large fpp has a limit too. */
#define HIGHEST_LIMIT 0.99

bool pds_bloom_overfull(pds_env *env, const pds_bloom_params *params, double rate)
{
    if (rate <= PDS_MIN(WARNING_FACTOR * params->fpp, HIGHEST_LIMIT))
        return false;
    pds_message(env, "bloom filter is overfull: its false-positive rate is %.3g, not %.15g", rate,
                params->fpp);
    if (params->capacity > 0) {
        pds_detail(env,
                   "It holds more distinct values than its capacity of %" PRIu64 ". It misses none "
                   "of them, but its count is unreliable once the rate nears 1.",
                   params->capacity);
        pds_hint(env, "Build it with a capacity for all of its values, those of later unions "
                      "included, or with none: bloom_agg(value) sizes itself.");
    } else {
        pds_detail(env, "It is a union of many filters, whose rates add up.");
        pds_hint(env, "Build it from the values in one go, or build the parts with a smaller fpp: "
                      "bloom_agg(value, NULL, fpp).");
    }
    return true;
}
