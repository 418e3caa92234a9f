/* Whether hostile bytes are a run. It works a word at a time, as each query checks a filter anew.
 */
#include "core/base/kernels.h"
#include "core/membership/bloom/layout.h"

/*
 * Whether the unary bits from `from` to `to` end with a zero and have `ones` ones, the first of
 * which is prefix `index`, and whether the low parts rise within each bucket.
 */
PDS_INLINE bool group_is_sound(const pds_run *run, layout parts, uint64_t from, uint64_t to,
                               uint64_t index, uint64_t ones)
{
    const uint64_t unary_at = parts.unary_at * 8;
    const uint64_t end = index + ones;
    bool rising = true;

    for (uint64_t at = from; at < to; at += WINDOW - 1) {
        uint64_t word = pds_load_bits(run->data, parts.size, unary_at + at, WINDOW);
        uint64_t own = word & pds_mask(PDS_MIN(to - at, WINDOW - 1));

        for (uint64_t pairs = own & word >> 1; pairs != 0; pairs &= pairs - 1) {
            uint64_t first = index + (unsigned)__builtin_popcountll(own & (pairs - 1) & ~pairs);
            uint64_t low_at = parts.low_at * 8 + first * parts.low_bits;

            rising &= pds_load_bits(run->data, parts.size, low_at, parts.low_bits) <
                      pds_load_bits(run->data, parts.size, low_at + parts.low_bits, parts.low_bits);
        }
        index += (unsigned)__builtin_popcountll(own);
    }
    return rising && index == end &&
           pds_load_bits(run->data, parts.size, unary_at + to - 1, 1) == 0;
}

PDS_INLINE bool is_sound(pds_env *env, const pds_run *given)
{
    const pds_run run = *given;
    const layout parts = layout_of(run.count, run.width);
    uint64_t before = 0;

    for (uint64_t bucket = 0; bucket < parts.buckets; bucket += GROUP_BUCKETS) {
        uint64_t end = PDS_MIN(bucket + GROUP_BUCKETS, parts.buckets);
        uint64_t after =
            end < parts.buckets ? before_group(run.data, end / GROUP_BUCKETS) : run.count;

        if (before >> 20 != after >> 20)
            pds_poll(env);
        if (after < before || after > run.count ||
            !group_is_sound(&run, parts, bucket + before, end + after, before, after - before))
            return false;
        before = after;
    }
    /* Both bit strings are padded with zeros. */
    return pds_load_bits(run.data, parts.low_at, parts.unary_at * 8 + parts.buckets + run.count,
                         8) == 0 &&
           pds_load_bits(run.data, parts.size, parts.low_at * 8 + before * parts.low_bits, 8) == 0;
}

static bool is_sound_portable(pds_env *env, const pds_run *run)
{
    return is_sound(env, run);
}

#ifdef PDS_HAVE_AVX2
PDS_AVX2 static bool is_sound_avx2(pds_env *env, const pds_run *run)
{
    return is_sound(env, run);
}
#endif

pds_status pds_run_check(pds_env *env, const pds_run *run)
{
    return PDS_DISPATCH_X86(is_sound, env, run) ? PDS_OK : damaged(env);
}
