/*
 * A most-significant-digit radix sort. Each digit starts at the highest bit in which the keys of a
 * run differ, so hashes need one or two passes and clustered keys waste none.
 */
#include "core/sort.h"

#include "core/bytes.h"

#define MAX_DIGIT_BITS 10
/* Runs this short are left to insertion sort. */
#define SHORT_RUN 24

static void insertion_sort(uint64_t *keys, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t j = i;

        for (; j > 0 && keys[j - 1] > key; j--)
            keys[j] = keys[j - 1];
        keys[j] = key;
    }
}

/* Leaves every key within SHORT_RUN of its place. A level takes 5 bits or more: at most 13 deep. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void spread(pds_env *env, uint64_t *keys, uint64_t *scratch, size_t count)
{
    uint64_t differing = 0;

    for (size_t i = 1; i < count; i++)
        differing |= keys[i] ^ keys[0];
    if (differing == 0)
        return;

    unsigned top = pds_log2(differing) + 1;
    unsigned bits = PDS_MIN(PDS_MIN(pds_log2(count) + 1, MAX_DIGIT_BITS), top);
    unsigned shift = top - bits;
    size_t digits = (size_t)1 << bits;
    uint32_t next[1 << MAX_DIGIT_BITS];
    uint32_t start = 0;

    memset(next, 0, digits * sizeof(next[0]));
    for (size_t i = 0; i < count; i++)
        next[keys[i] >> shift & (digits - 1)]++;
    for (size_t d = 0; d < digits; d++) {
        uint32_t size = next[d];

        next[d] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++) {
        pds_poll_at(env, i);
        scratch[next[keys[i] >> shift & (digits - 1)]++] = keys[i];
    }
    pds_copy_large(env, keys, scratch, count * sizeof(keys[0]));

    start = 0;
    for (size_t d = 0; d < digits; start = next[d++]) {
        if (next[d] - start > SHORT_RUN)
            spread(env, keys + start, scratch, next[d] - start);
    }
    if (count > 4096)
        pds_poll(env);
}

void pds_sort(pds_env *env, uint64_t *keys, uint64_t *scratch, size_t count)
{
    if (count > SHORT_RUN)
        spread(env, keys, scratch, count);
    insertion_sort(keys, count);
}
