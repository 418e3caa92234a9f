#include "core/base/env.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

/* About 10 ms of page faults. */
#define PIECE ((size_t)16 << 20)

#define FORMAT_INTO(field)                                                                         \
    do {                                                                                           \
        va_list args;                                                                              \
        va_start(args, format);                                                                    \
        (void)vsnprintf(field, sizeof(field), format, args);                                       \
        va_end(args);                                                                              \
    } while (0)

void pds_message(pds_env *env, const char *format, ...)
{
    FORMAT_INTO(env->message);
    env->detail[0] = '\0';
    env->hint[0] = '\0';
}

void pds_detail(pds_env *env, const char *format, ...)
{
    FORMAT_INTO(env->detail);
}

void pds_hint(pds_env *env, const char *format, ...)
{
    FORMAT_INTO(env->hint);
}

void *pds_alloc(pds_env *env, void *arena, size_t size)
{
    void *block = env->allocate(arena, size > 0 ? size : 1);

    if (block == NULL) {
        pds_message(env, "out of memory");
        pds_detail(env, "Failed on a request for %zu bytes.", size);
    }
    return block;
}

void *pds_alloc_zero(pds_env *env, void *arena, size_t size)
{
    uint8_t *block = pds_alloc(env, arena, size);

    for (size_t done = 0; block != NULL && done < size; done += PIECE) {
        if (done > 0)
            pds_poll(env);
        memset(block + done, 0, PDS_MIN(PIECE, size - done));
    }
    return block;
}

void pds_free(pds_env *env, void *block)
{
    if (block != NULL)
        env->release(block);
}

void pds_copy_large(pds_env *env, void *to, const void *from, size_t size)
{
    for (size_t done = 0; done < size; done += PIECE) {
        if (done > 0)
            pds_poll(env);
        memcpy((uint8_t *)to + done, (const uint8_t *)from + done, PDS_MIN(PIECE, size - done));
    }
}

void pds_expect_random_reads(void *block, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t huge_page = (size_t)2 << 20;
    size_t before = -(uintptr_t)block % huge_page;

    /* It is only advice, which the system may refuse. */
    if (size >= before + huge_page)
        (void)madvise((char *)block + before, (size - before) & ~(huge_page - 1), MADV_HUGEPAGE);
#endif
}
