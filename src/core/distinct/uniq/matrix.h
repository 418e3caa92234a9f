/*
 * One bitmap of 2^precision bits for each level. The low bits of a hash choose the bucket, and its
 * leading zeros the level. The highest levels have few bits, so these wait in a short list after
 * the bitmaps until enough have come to be worth a level. That nearly halves the memory.
 */
#ifndef PDS_CORE_UNIQ_MATRIX_H
#define PDS_CORE_UNIQ_MATRIX_H

#include "core/distinct/uniq/uniq.h"

typedef struct pds_matrix {
    uint64_t *words;
    uint8_t precision;
    uint8_t levels;  /* that are allocated */
    uint8_t waiting; /* bits of higher levels, with repeats */
    /* Every bit before this word of this level is set. It may lag behind. */
    uint8_t floor;
    uint32_t floor_word;
} pds_matrix;

/* The last level takes all longer runs, so that no bit of a bucket number has a say. */
PDS_INLINE unsigned pds_level_of(uint64_t hash)
{
    return (unsigned)__builtin_clzll(hash | (uint64_t)1 << PDS_UNIQ_MAX_PRECISION);
}

/* The share of hashes that fall in a level. */
PDS_INLINE double pds_level_rate(unsigned level)
{
    return 1 / (double)((uint64_t)1 << PDS_MIN(level + 1, PDS_UNIQ_LEVELS - 1));
}

/* A level of fewer than 64 bits still has a word to itself. */
PDS_INLINE size_t pds_level_words(const pds_matrix *matrix)
{
    return (((size_t)1 << matrix->precision) + 63) / 64;
}

PDS_INLINE uint64_t *pds_level(const pds_matrix *matrix, unsigned level)
{
    return matrix->words + level * pds_level_words(matrix);
}

/* A word in which every bucket is set. */
PDS_INLINE uint64_t pds_full_word(const pds_matrix *matrix)
{
    return pds_mask(1U << matrix->precision);
}

/* Sets the bucket that the low bits of `bits` name, in a level that is allocated. */
PDS_INLINE void pds_matrix_set(const pds_matrix *matrix, unsigned level, uint64_t bits)
{
    uint64_t bucket = bits & (((uint64_t)1 << matrix->precision) - 1);

    pds_level(matrix, level)[bucket / 64] |= (uint64_t)1 << bucket % 64;
}

/* Allocates at least this many levels. */
pds_status pds_matrix_reserve(pds_env *env, void *arena, pds_matrix *matrix, unsigned levels);
/* The level after the highest that is allocated or has a bit. */
unsigned pds_matrix_end(const pds_matrix *matrix);
/* As pds_matrix_set, in any level. */
pds_status pds_matrix_set_high(pds_env *env, void *arena, pds_matrix *matrix, unsigned level,
                               uint64_t bits);
pds_status pds_matrix_add(pds_env *env, void *arena, pds_matrix *matrix, const pds_word *keys,
                          size_t count);
/* ORs in a matrix of the same or a higher precision, whose levels in use are allocated in `into`.
 */
void pds_matrix_or(pds_matrix *into, const pds_matrix *from);
/* Brings `floor` up to date. */
void pds_matrix_raise_floor(pds_matrix *matrix);
/* Counts the set bits of each level. */
void pds_matrix_count(const pds_matrix *matrix, uint32_t ones[PDS_UNIQ_LEVELS]);

#endif
