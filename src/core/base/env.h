/*
 * What the core needs from its host: memory, a way to be interrupted, and a place for errors.
 *
 * A function that can fail returns a pds_status and leaves the words in the pds_env. After a
 * failure it has leaked nothing, and every sketch that it was given is still valid.
 */
#ifndef PDS_CORE_ENV_H
#define PDS_CORE_ENV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PDS_INLINE static inline __attribute__((always_inline))
#define PDS_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))
#define PDS_LIKELY(x) __builtin_expect(!!(x), 1)
#define PDS_UNLIKELY(x) __builtin_expect(!!(x), 0)
#define PDS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define PDS_MAX(a, b) ((a) > (b) ? (a) : (b))
#define PDS_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* The largest stored sketch. Its hex text must fit PostgreSQL's 1 GB line, or a dump would fail. */
#define PDS_MAX_BYTES ((size_t)500 * 1000 * 1000)

typedef enum pds_status {
    PDS_OK = 0,
    PDS_ERR_MEMORY,    /* the allocator refused */
    PDS_ERR_PARAMETER, /* a parameter or an argument is invalid */
    PDS_ERR_RANGE,     /* a value or a counter is out of range */
    PDS_ERR_LIMIT,     /* a documented limit is exceeded */
    PDS_ERR_SHAPE,     /* the parameters of two sketches do not go together */
    PDS_ERR_CLASS,     /* the values of two sketches do not go together */
    PDS_ERR_CORRUPT,   /* the bytes are not a sketch of this kind */
    PDS_ERR_VERSION    /* the bytes come from a newer release */
} pds_status;

typedef struct pds_env {
    /* Returns 8-byte aligned memory from `arena`, or NULL. */
    void *(*allocate)(void *arena, size_t size);
    void (*release)(void *block);
    /* Optional. It need not return: the host then drops whole arenas, with the sketches in them. */
    void (*poll)(void);
    /*
     * Optional: whether a sketch that holds `held` bytes of `arena` may take `more` that it could
     * do without. `first` is set when a sketch asks for the first time.
     */
    bool (*afford)(void *arena, size_t held, size_t more, bool first);
    /* Where new sketches and scratch memory go. A sketch grows in the arena it was made in. */
    void *arena;

    /* The last failure, in PostgreSQL's style: a lower-case phrase, then whole sentences. */
    char message[256];
    char detail[256];
    char hint[256];
} pds_env;

#define PDS_TRY(call)                                                                              \
    do {                                                                                           \
        pds_status try_status = (call);                                                            \
        if (PDS_UNLIKELY(try_status != PDS_OK))                                                    \
            return try_status;                                                                     \
    } while (0)

/* Sets the message, and clears the detail and the hint. */
void pds_message(pds_env *env, const char *format, ...) PDS_PRINTF(2);
void pds_detail(pds_env *env, const char *format, ...) PDS_PRINTF(2);
void pds_hint(pds_env *env, const char *format, ...) PDS_PRINTF(2);

/* For `return pds_fail(...)`. A macro, so that static analysis sees which status comes back. */
#define pds_fail(env, status, ...) (pds_message(env, __VA_ARGS__), (status))

/* These return NULL after recording the failure; the caller returns PDS_ERR_MEMORY. */
void *pds_alloc(pds_env *env, void *arena, size_t size);
void *pds_alloc_zero(pds_env *env, void *arena, size_t size);
/* Accepts NULL. */
void pds_free(pds_env *env, void *block);

/* memcpy in pieces with a poll between them, for blocks that may be hundreds of megabytes. */
void pds_copy_large(pds_env *env, void *to, const void *from, size_t size);
/*
 * Asks for huge pages under a block that is not yet filled. Finding a small page can cost as much
 * as the read from it.
 */
void pds_expect_random_reads(void *block, size_t size);

/* Lets the host cancel. A loop that can run for more than about 50 ms must reach it. */
PDS_INLINE void pds_poll(pds_env *env)
{
    if (env->poll != NULL)
        env->poll();
}

/* The same for the i-th step of a tight loop. */
PDS_INLINE void pds_poll_at(pds_env *env, size_t i)
{
    if (PDS_UNLIKELY((i & 0xFFFF) == 0xFFFF))
        pds_poll(env);
}

#endif
