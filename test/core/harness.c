#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/kernels.h"

test_memory test_heap;

static int checks;
static int failures;

/* Each block is preceded by its size. */
static void *allocate(void *arena, size_t size)
{
    (void)arena;
    if (test_heap.fail_in > 0 && --test_heap.fail_in == 0)
        return NULL;

    uint64_t *block = malloc(sizeof(*block) + size);

    if (block == NULL)
        return NULL;
    *block = size;
    test_heap.blocks++;
    test_heap.bytes += size;
    test_heap.peak = PDS_MAX(test_heap.peak, test_heap.bytes);
    return block + 1;
}

static void release(void *data)
{
    uint64_t *block = (uint64_t *)data - 1;

    test_heap.blocks--;
    test_heap.bytes -= *block;
    free(block);
}

static pds_env env = {.allocate = allocate, .release = release};
pds_env *const test_env = &env;

__attribute__((constructor)) static void start(void)
{
    pds_vector_enable(true);
}

bool check(bool passed, const char *format, ...)
{
    va_list args;

    failures += !passed;
    printf("%s %d - ", passed ? "ok" : "not ok", ++checks);
    va_start(args, format);
    vprintf(format, args);
    va_end(args);
    printf("\n");
    return passed;
}

int test_finish(void)
{
    check(test_heap.blocks == 0, "nothing leaked (%zu blocks left)", test_heap.blocks);
    printf("1..%d\n", checks);
    return failures > 0;
}

void test_must(pds_status status, const char *call, const char *file, int line)
{
    if (status != PDS_OK) {
        check(false, "%s:%d: %s: %s. %s", file, line, call, env.message, env.detail);
        (void)fflush(stdout);
        abort();
    }
}

uint64_t test_random(uint64_t *state)
{
    return pds_remix(UINT64_C(0x5EED), pds_hash_word((*state)++));
}

double test_uniform(uint64_t *state)
{
    return (double)(test_random(state) >> 11) * 0x1p-53;
}

pds_sketch *test_new(const pds_kind *kind, const double *params, size_t count)
{
    pds_sketch *sketch = NULL;

    MUST(pds_create(&env, kind, params, count, &sketch));
    if (pds_takes_hashes(kind))
        sketch->value_class = pds_class_named("number");
    return sketch;
}

void test_free(pds_sketch *sketch)
{
    pds_destroy(&env, sketch);
}

void test_add_range(pds_sketch *sketch, uint64_t first, uint64_t count)
{
    pds_word keys[256];

    while (count > 0) {
        pds_batch batch = {.count = PDS_MIN(count, PDS_LENGTH(keys)), .keys = keys};

        for (size_t i = 0; i < batch.count; i++)
            keys[i].hash = pds_hash_word(first++);
        MUST(sketch->kind->add(&env, sketch, &batch));
        count -= batch.count;
    }
}

pds_writer test_encode(pds_sketch *sketch)
{
    pds_writer out = {.env = &env};

    MUST(pds_encode(&env, sketch, &out));
    return out;
}

size_t test_stored_size(pds_sketch *sketch)
{
    pds_writer bytes = test_encode(sketch);

    pds_free(&env, bytes.data);
    return bytes.size;
}

void test_reseal(uint8_t *data, size_t size)
{
    if (size >= PDS_CHECKSUM_BYTES)
        pds_store64(data + size - PDS_CHECKSUM_BYTES,
                    pds_hash_bytes(data, size - PDS_CHECKSUM_BYTES));
}

pds_sketch *test_copy(pds_sketch *sketch)
{
    pds_sketch *copy = NULL;

    MUST(test_merge(&copy, sketch));
    if (pds_is_empty(copy))
        copy->value_class = sketch->value_class;
    return copy;
}

pds_status test_merge(pds_sketch **into, pds_sketch *from)
{
    pds_writer bytes = test_encode(from);
    pds_status status = pds_merge(&env, from->kind, NULL, into, bytes.data, bytes.size);

    pds_free(&env, bytes.data);
    return status;
}

bool test_same_bytes(pds_sketch *a, pds_sketch *b)
{
    pds_writer x = test_encode(a);
    pds_writer y = test_encode(b);
    bool same = x.size == y.size && memcmp(x.data, y.data, x.size) == 0;

    pds_free(&env, x.data);
    pds_free(&env, y.data);
    return same;
}
