/* What the core's tests share: checks in TAP form, a counting allocator, and seeded values. */
#ifndef PDS_TEST_HARNESS_H
#define PDS_TEST_HARNESS_H

#include "core/base/hash.h"
#include "core/sketch/sketch.h"

/* Allocates with malloc. Vector code is on where the processor has it. */
extern pds_env *const test_env;

typedef struct test_memory {
    size_t blocks; /* live now */
    size_t bytes;  /* live now */
    size_t peak;   /* of `bytes`; a test may reset it */
    long fail_in;  /* if positive, that allocation from now on fails, once */
} test_memory;

extern test_memory test_heap;

/* One line of TAP. */
bool check(bool passed, const char *format, ...) PDS_PRINTF(2);
/* Checks that nothing leaked, and returns the exit status. */
int test_finish(void);

/* Ends the program unless the call succeeds. */
#define MUST(call) test_must((call), #call, __FILE__, __LINE__)
void test_must(pds_status status, const char *call, const char *file, int line);

/* A seeded stream of random words, and of reals in [0, 1). */
uint64_t test_random(uint64_t *state);
double test_uniform(uint64_t *state);

/* A new sketch with the given parameters: TEST_NEW(&pds_uniq_kind, 10). Hashes are "number". */
#define TEST_NEW(kind, ...)                                                                        \
    test_new(kind, (const double[]){__VA_ARGS__},                                                  \
             sizeof((const double[]){__VA_ARGS__}) / sizeof(double))
pds_sketch *test_new(const pds_kind *kind, const double *params, size_t count);
void test_free(pds_sketch *sketch);

/* Adds the hashes of the integers first .. first + count - 1, as SQL would. */
void test_add_range(pds_sketch *sketch, uint64_t first, uint64_t count);

/* The stored form; free it with pds_free(test_env, bytes.data). */
pds_writer test_encode(pds_sketch *sketch);
size_t test_stored_size(pds_sketch *sketch);
/* Rewrites the checksum of stored bytes, so that damage reaches the decoder. */
void test_reseal(uint8_t *data, size_t size);
/* A new sketch, by way of the stored form. */
pds_sketch *test_copy(pds_sketch *sketch);
/* Merges the stored form of `from` into *into. */
pds_status test_merge(pds_sketch **into, pds_sketch *from);
bool test_same_bytes(pds_sketch *a, pds_sketch *b);

#endif
