/* Times the core's kernels alone, vector against portable, and prints a Markdown table. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../test/core/harness.h"
#include "core/bloom/bloom.h"
#include "core/cms/cms.h"
#include "core/kernels.h"
#include "core/uniq/uniq.h"

#define WORDS 1024 /* they stay in the first-level cache */
#define KEYS (1 << 22)
#define BATCH 256
#define ROUNDS 9

static pds_word keys[KEYS];
static uint64_t words[WORDS];
static volatile uint64_t sink;

static void or_words(const pds_kind *kind)
{
    for (size_t done = 0; done < KEYS; done += WORDS)
        pds_or_words(words, keys, WORDS);
}

static void popcount(const pds_kind *kind)
{
    for (size_t done = 0; done < KEYS; done += WORDS)
        sink += pds_popcount(keys, WORDS);
}

static void add(const pds_kind *kind)
{
    pds_sketch *sketch = kind == &pds_bloom_kind ? TEST_NEW(kind, 1e5) : test_new(kind, NULL, 0);

    for (size_t done = 0; done < KEYS; done += BATCH)
        MUST(kind->add(test_env, sketch, &(pds_batch){.count = BATCH, .keys = keys + done}));
    test_free(sketch);
}

static double nanoseconds_each(void (*kernel)(const pds_kind *), const pds_kind *kind, bool vector)
{
    pds_vector_enable(vector);

    clock_t start = clock();

    kernel(kind);
    return (double)(clock() - start) / CLOCKS_PER_SEC * 1e9 / KEYS;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void compare(const char *name, void (*kernel)(const pds_kind *), const pds_kind *kind)
{
    double seen[3][ROUNDS];

    for (int round = 0; round < ROUNDS; round++) {
        seen[0][round] = nanoseconds_each(kernel, kind, true);
        seen[1][round] = nanoseconds_each(kernel, kind, false);
        seen[2][round] = seen[0][round] / seen[1][round];
    }
    for (int i = 0; i < 3; i++)
        qsort(seen[i], ROUNDS, sizeof(double), ascending);
    printf("| %s | %.2f | %.2f | **%.2f** | %.2f–%.2f |\n", name, seen[0][ROUNDS / 2],
           seen[1][ROUNDS / 2], seen[2][ROUNDS / 2], seen[2][0], seen[2][ROUNDS - 1]);
}

int main(void)
{
    if (!pds_vector_enable(true)) {
        printf("This processor runs only the portable kernels.\n");
        return 0;
    }
    for (size_t i = 0; i < KEYS; i++)
        keys[i].hash = pds_hash_word(i);
    printf("| kernel | vector, ns | portable, ns | ratio | spread |\n|---|--:|--:|--:|--:|\n");
    compare("union, a word", or_words, NULL);
    compare("population count, a word", popcount, NULL);
    compare("`uniq`, a hash", add, &pds_uniq_kind);
    compare("`bloom`, a hash", add, &pds_bloom_kind);
    compare("`cms`, a hash", add, &pds_cms_kind);
    return 0;
}
