/*
 * Bulk operations on words, and the run-time choice between vector and portable code.
 *
 * Each vector function has a portable twin with the same result. A kernel that only one sketch
 * needs lives beside that sketch, and dispatches as the ones here do.
 */
#ifndef PDS_CORE_KERNELS_H
#define PDS_CORE_KERNELS_H

#include "core/base/env.h"

/*
 * PDS_DISPATCH calls name_avx2, name_neon or name_portable. PDS_DISPATCH_X86 is for scalar code,
 * whose twin only gains instructions that other processors always have.
 */
#if defined(__x86_64__)
#include <immintrin.h>
#define PDS_HAVE_VECTORS 1
#define PDS_HAVE_AVX2 1
#define PDS_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define PDS_DISPATCH(name, ...)                                                                    \
    (pds_vector_active ? name##_avx2(__VA_ARGS__) : name##_portable(__VA_ARGS__))
#define PDS_DISPATCH_X86 PDS_DISPATCH
#elif defined(__aarch64__) && defined(__ARM_NEON) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#include <arm_neon.h>
#define PDS_HAVE_VECTORS 1
#define PDS_HAVE_NEON 1
#define PDS_DISPATCH(name, ...)                                                                    \
    (pds_vector_active ? name##_neon(__VA_ARGS__) : name##_portable(__VA_ARGS__))
#define PDS_DISPATCH_X86(name, ...) name##_portable(__VA_ARGS__)
#else
#define PDS_DISPATCH(name, ...) name##_portable(__VA_ARGS__)
#define PDS_DISPATCH_X86 PDS_DISPATCH
#endif

/* False until the host calls pds_vector_enable. */
extern bool pds_vector_active;

/* Turns vector code on, if the processor has it, or off. Returns whether it is now on. */
bool pds_vector_enable(bool wanted);

/* into |= from, and into &= from. `from` is `count` words at any alignment. */
void pds_or_words(uint64_t *into, const void *from, size_t count);
void pds_and_words(uint64_t *into, const void *from, size_t count);

/* The set bits in `count` words at any alignment, and in the AND of two such runs. */
uint64_t pds_popcount(const void *words, size_t count);
uint64_t pds_popcount_and(const void *a, const void *b, size_t count);

#endif
