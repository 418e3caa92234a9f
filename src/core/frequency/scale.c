#include "core/frequency/scale.h"

#include <inttypes.h>
#include <math.h>

const pds_param pds_factor_param = {
    .name = "factor",
    .min = 0,
    .max = 1e9,
    .hint = "Every count is multiplied by it: 0.5 halves them.",
};

pds_status pds_total_overflow(pds_env *env, pds_tag tag)
{
    pds_message(env, "total count of %s would exceed %" PRId64, pds_tag_name(tag), INT64_MAX);
    pds_hint(env, "Use weights in a larger unit.");
    return PDS_ERR_RANGE;
}

static pds_wide product(uint64_t count, pds_ratio ratio, bool round_up)
{
    pds_wide over = (pds_wide)count * ratio.over
                    << pds_fine_shift(ratio.to_fine && !ratio.from_fine);
    pds_wide under = (pds_wide)ratio.under << pds_fine_shift(ratio.from_fine && !ratio.to_fine);

    return (over + (round_up ? under - 1 : 0)) / under;
}

uint64_t pds_scaled(uint64_t count, pds_ratio ratio, bool round_up)
{
    return (uint64_t)product(count, ratio, round_up);
}

pds_status pds_ratio_for(pds_env *env, pds_tag tag, double factor, uint64_t total, bool fine,
                         pds_ratio *ratio)
{
    double under = 1;

    while (under < 1e18 && factor * under < 1e17 && round(factor * under) / under != factor)
        under *= 10;
    *ratio = (pds_ratio){(uint64_t)round(factor * under), (uint64_t)under, fine, false};

    pds_wide whole = product(total, *ratio, true);

    ratio->to_fine = whole <= PDS_FINE_MAX;
    return whole > INT64_MAX ? pds_total_overflow(env, tag) : PDS_OK;
}

bool pds_stays_fine(uint64_t total, const pds_batch *batch)
{
    uint64_t whole = pds_whole_above(total, true);

    for (size_t i = 0; i < batch->count && whole <= PDS_FINE_MAX; i++)
        whole += pds_weight_at(batch, i);
    return whole <= PDS_FINE_MAX;
}
