#include "fuzz.h"

static void *(*counting_allocate)(void *arena, size_t size);
static size_t block_limit;
static size_t wanted;
static size_t held_before;

static void *allocate(void *arena, size_t size)
{
    wanted = PDS_MAX(wanted, test_heap.bytes - held_before + size);
    return size > block_limit ? NULL : counting_allocate(arena, size);
}

void memory_begin(size_t limit)
{
    counting_allocate = test_env->allocate;
    test_env->allocate = allocate;
    block_limit = limit;
    wanted = 0;
    held_before = test_heap.bytes;
}

size_t memory_wanted(void)
{
    return wanted;
}

void memory_end(void)
{
    test_env->allocate = counting_allocate;
    REQUIRE(test_heap.bytes == held_before);
}
