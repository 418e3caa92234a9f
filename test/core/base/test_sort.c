#include <stdlib.h>

#include "core/base/sort.h"
#include "harness.h"

static int compare(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a;
    uint64_t y = *(const uint64_t *)b;

    return (x > y) - (x < y);
}

static const char *const patterns[] = {"random", "skewed", "few", "equal", "descending", "nested"};

static uint64_t draw(size_t pattern, size_t i, uint64_t *seed)
{
    uint64_t word = test_random(seed);
    const uint64_t keys[PDS_LENGTH(patterns)] = {
        word, word >> i % 64, UINT64_MAX - word % 3, 7, ~i, word & UINT64_C(0x8000100002000041),
    };

    return keys[pattern];
}

int main(void)
{
    static uint64_t keys[100000];
    static uint64_t expected[PDS_LENGTH(keys)];
    static uint64_t scratch[PDS_LENGTH(keys)];
    uint64_t seed = 1;

    for (size_t pattern = 0; pattern < PDS_LENGTH(patterns); pattern++) {
        bool same = true;

        for (size_t count = 0; count <= PDS_LENGTH(keys); count += 1 + count / 3) {
            for (size_t i = 0; i < count; i++)
                keys[i] = expected[i] = draw(pattern, i, &seed);
            pds_sort(test_env, keys, scratch, count);
            qsort(expected, count, sizeof(expected[0]), compare);
            same &= memcmp(keys, expected, count * sizeof(keys[0])) == 0;
        }
        check(same, "%s keys come out as from qsort", patterns[pattern]);
    }
    return test_finish();
}
