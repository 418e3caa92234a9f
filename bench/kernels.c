/* Times the core's kernels alone, vector against portable, and prints a Markdown table. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "harness.h"
#include "core/membership/bloom/bloom.h"
#include "core/frequency/cms/cms.h"
#include "core/base/kernels.h"
#include "core/base/scatter.h"
#include "core/distinct/uniq/uniq.h"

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

static void probe(const pds_kind *kind)
{
    static pds_sketch *filter;
    bool found[BATCH];

    if (filter == NULL) {
        filter = TEST_NEW(kind, 1e5);
        test_add_range(filter, 0, 100000);
    }
    for (size_t done = 0; done < KEYS; done += BATCH) {
        pds_bloom_contains_all((pds_bloom *)filter, keys + done, BATCH, found);
        sink += found[0];
    }
}

static void scatter(const pds_kind *kind)
{
    static uint64_t sparse[WORDS];
    uint64_t bitmap[(1 << 13) / 64];
    pds_writer out = {.env = test_env};
    pds_list list;

    /* One key in each eight, like the longest lists of a uniq. */
    for (size_t i = 0; i < WORDS; i++)
        sparse[i] = i * 8 + keys[i].hash % 8;
    pds_list_write(&out, sparse, WORDS, 13);
    pds_list_open(&(pds_reader){out.data, out.data + out.size, false}, WORDS, 13, &list);
    for (size_t done = 0; done < KEYS; done += WORDS)
        sink += pds_list_scatter(&list, memset(bitmap, 0, sizeof(bitmap)));
    pds_free(test_env, out.data);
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

/* All that the batch scan does for each of many small groups. */
static double nanoseconds_a_row(size_t group_rows)
{
    clock_t start = clock();

    for (size_t done = 0; done + group_rows <= KEYS; done += group_rows) {
        pds_sketch *sketch = NULL;
        pds_uniq_census census;

        MUST(pds_create(test_env, &pds_uniq_kind, NULL, 0, &sketch));
        MUST(pds_uniq_kind.add(test_env, sketch, &(pds_batch){group_rows, keys + done}));
        pds_uniq_take_census(sketch, &census);
        sink += pds_uniq_count(&census);
        test_free(sketch);
    }
    return (double)(clock() - start) / CLOCKS_PER_SEC * 1e9 / KEYS;
}

/* What any probe must wait for: a read that the one before it chose, in a table of that size. */
static double nanoseconds_a_miss(size_t bytes)
{
    static size_t next[13000000 / 64][8];
    size_t lines = PDS_MIN(bytes / 64, PDS_LENGTH(next));
    size_t at = 0;

    /* Sattolo's shuffle makes one cycle through all the lines. */
    for (size_t i = 0; i < lines; i++) {
        size_t other = i > 0 ? keys[i].hash % i : 0;

        next[i][0] = next[other][0];
        next[other][0] = i;
    }

    clock_t start = clock();

    for (size_t i = 0; i < KEYS; i++)
        at = next[at][0];
    sink += at;
    return (double)(clock() - start) / CLOCKS_PER_SEC * 1e9 / KEYS;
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
    compare("decoding a stored `uniq`, a key", scatter, NULL);
    compare("`uniq`, a hash", add, &pds_uniq_kind);
    compare("`bloom`, a hash", add, &pds_bloom_kind);
    compare("`bloom`, a probe", probe, &pds_bloom_kind);
    compare("`cms`, a hash", add, &pds_cms_kind);
    printf("\nOne random read takes %.0f ns in a table of 1.3 MB, and %.0f ns in one of 13 MB.\n",
           nanoseconds_a_miss(1280000), nanoseconds_a_miss(12800000));
    pds_vector_enable(true);
    printf(
        "Making, filling and counting a `uniq` takes %.1f ns a row for 10 rows, and %.1f for 50.\n",
        nanoseconds_a_row(10), nanoseconds_a_row(50));
    return 0;
}
