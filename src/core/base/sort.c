/*
 * A radix sort on the leading bits of the range that the keys span. Two counting passes order them
 * by a prefix long enough that few keys share one. Those that do are finished by insertion or, if
 * they are many, sorted again within their own, narrower range.
 */
#include "core/base/sort.h"

#include "core/base/bytes.h"

/* The counters of both passes then take 16 kB, and stay in the first-level cache. */
#define MAX_DIGIT_BITS 11
/* Runs this short are left to insertion sort. */
#define SHORT_RUN 24

/* Keys are ordered by (key - base) >> shift. */
typedef struct prefix {
    uint64_t base;
    unsigned shift;
} prefix;

PDS_INLINE uint64_t prefix_of(prefix by, uint64_t key)
{
    return (key - by.base) >> by.shift;
}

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

/* Not inlined, so that the counters are off the stack before pds_sort calls itself. */
static __attribute__((noinline)) prefix sort_by_prefix(pds_env *env, uint64_t *keys,
                                                       uint64_t *scratch, size_t count)
{
    uint64_t min = keys[0];
    uint64_t max = keys[0];

    for (size_t i = 1; i < count; i++) {
        min = PDS_MIN(min, keys[i]);
        max = PDS_MAX(max, keys[i]);
    }

    unsigned top = pds_log2(max - min) + 1;
    unsigned bits = PDS_MIN(PDS_MIN(pds_log2(count) + 1, MAX_DIGIT_BITS), (top + 1) / 2);
    prefix by = {min, top > 2 * bits ? top - 2 * bits : 0};
    size_t mask = pds_mask(bits);
    uint32_t next[1 << MAX_DIGIT_BITS][2];
    uint32_t start[2] = {0};

    if (min == max)
        return by;
    memset(next, 0, (mask + 1) * sizeof(next[0]));
    for (size_t i = 0; i < count; i++) {
        uint64_t digits = prefix_of(by, keys[i]);

        next[digits & mask][0]++;
        next[digits >> bits][1]++;
    }
    for (size_t digit = 0; digit <= mask; digit++) {
        for (int pass = 0; pass < 2; pass++) {
            uint32_t size = next[digit][pass];

            next[digit][pass] = start[pass];
            start[pass] += size;
        }
    }
    for (size_t i = 0; i < count; i++) {
        pds_poll_at(env, i);
        scratch[next[prefix_of(by, keys[i]) & mask][0]++] = keys[i];
    }
    for (size_t i = 0; i < count; i++) {
        pds_poll_at(env, i);
        keys[next[prefix_of(by, scratch[i]) >> bits][1]++] = scratch[i];
    }
    return by;
}

/* A level takes 10 bits or more off the range, so the calls are at most 8 deep. */
/* NOLINTNEXTLINE(misc-no-recursion) */
void pds_sort(pds_env *env, uint64_t *keys, uint64_t *scratch, size_t count)
{
    if (count <= SHORT_RUN) {
        insertion_sort(keys, count);
        return;
    }

    prefix by = sort_by_prefix(env, keys, scratch, count);
    size_t polled = 0;

    for (size_t i = 1; by.shift > 0 && i < count; i++) {
        if (PDS_LIKELY(keys[i - 1] <= keys[i]))
            continue;

        uint64_t shared = prefix_of(by, keys[i]);
        size_t first = i - 1;

        while (first > 0 && prefix_of(by, keys[first - 1]) == shared)
            first--;
        while (i + 1 < count && prefix_of(by, keys[i + 1]) == shared)
            i++;
        pds_sort(env, keys + first, scratch, i + 1 - first);
        if (i - polled > UINT16_MAX) {
            pds_poll(env);
            polled = i;
        }
    }
}
