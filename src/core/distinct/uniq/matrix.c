#include "core/distinct/uniq/matrix.h"

#include "core/base/kernels.h"

#define CHUNK 256
#define MAX_WAITING 128

/* A waiting bit is its level above its bucket. */
static uint32_t *waiting_bits(const pds_matrix *matrix)
{
    return (uint32_t *)pds_level(matrix, matrix->levels);
}

static unsigned level_of_waiting(uint32_t bit)
{
    return bit >> PDS_UNIQ_MAX_PRECISION;
}

/* The list takes at most the room of half a level. */
static unsigned waiting_room(const pds_matrix *matrix)
{
    return PDS_MIN(pds_level_words(matrix), MAX_WAITING);
}

pds_status pds_matrix_reserve(pds_env *env, void *arena, pds_matrix *matrix, unsigned levels)
{
    if (levels <= matrix->levels)
        return PDS_OK;

    size_t level_bytes = pds_level_words(matrix) * sizeof(uint64_t);
    pds_matrix grown = *matrix;

    grown.words =
        pds_alloc_zero(env, arena, levels * level_bytes + waiting_room(matrix) * sizeof(uint32_t));
    if (grown.words == NULL)
        return PDS_ERR_MEMORY;
    grown.levels = (uint8_t)levels;
    grown.waiting = 0;
    if (matrix->words != NULL)
        memcpy(grown.words, matrix->words, matrix->levels * level_bytes);
    for (size_t i = 0; i < matrix->waiting; i++) {
        uint32_t bit = waiting_bits(matrix)[i];

        if (level_of_waiting(bit) < levels)
            pds_matrix_set(&grown, level_of_waiting(bit), bit);
        else
            waiting_bits(&grown)[grown.waiting++] = bit;
    }
    pds_free(env, matrix->words);
    *matrix = grown;
    return PDS_OK;
}

unsigned pds_matrix_end(const pds_matrix *matrix)
{
    unsigned end = matrix->levels;

    for (size_t i = 0; i < matrix->waiting; i++)
        end = PDS_MAX(end, level_of_waiting(waiting_bits(matrix)[i]) + 1);
    return end;
}

pds_status pds_matrix_set_high(pds_env *env, void *arena, pds_matrix *matrix, unsigned level,
                               uint64_t bits)
{
    while (level >= matrix->levels &&
           (matrix->levels == 0 || matrix->waiting == waiting_room(matrix)))
        PDS_TRY(pds_matrix_reserve(env, arena, matrix, matrix->levels + 1));
    if (level < matrix->levels)
        pds_matrix_set(matrix, level, bits);
    else
        waiting_bits(matrix)[matrix->waiting++] =
            level << PDS_UNIQ_MAX_PRECISION | (uint32_t)(bits & pds_mask(matrix->precision));
    return PDS_OK;
}

void pds_matrix_raise_floor(pds_matrix *matrix)
{
    while (matrix->floor < matrix->levels &&
           pds_level(matrix, matrix->floor)[matrix->floor_word] == pds_full_word(matrix)) {
        if (++matrix->floor_word == pds_level_words(matrix)) {
            matrix->floor++;
            matrix->floor_word = 0;
        }
    }
}

/* Copies the hashes with at least `zeros` leading zeros, and returns how many they are. */
static size_t keep_rare_portable(const pds_word *keys, size_t count, unsigned zeros, pds_word *kept)
{
    uint64_t limit = UINT64_MAX >> zeros;
    size_t found = 0;

    for (size_t i = 0; i < count; i++) {
        kept[found] = keys[i];
        found += keys[i].hash <= limit;
    }
    return found;
}

#ifdef PDS_HAVE_AVX2
PDS_AVX2 static size_t keep_rare_avx2(const pds_word *keys, size_t count, unsigned zeros,
                                      pds_word *kept)
{
    /* For each choice among four keys, the 32-bit lanes that move the chosen ones to the front. */
    static const uint64_t lanes[16] = {
        0,          0x0100,         0x0302,         0x03020100,        0x0504,     0x05040100,
        0x05040302, 0x050403020100, 0x0706,         0x07060100,        0x07060302, 0x070603020100,
        0x07060504, 0x070605040100, 0x070605040302, 0x0706050403020100};
    const __m128i shift = _mm_cvtsi32_si128(64 - (int)zeros);
    size_t found = 0;
    size_t i = 0;

    for (; i + 4 <= count; i += 4) {
        __m256i four = _mm256_loadu_si256((const __m256i *)(keys + i));
        __m256i rare = _mm256_cmpeq_epi64(_mm256_srl_epi64(four, shift), _mm256_setzero_si256());
        unsigned chosen = (unsigned)_mm256_movemask_pd(_mm256_castsi256_pd(rare));
        __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)lanes[chosen]));

        _mm256_storeu_si256((__m256i *)(kept + found), _mm256_permutevar8x32_epi32(four, order));
        found += (size_t)__builtin_popcount(chosen);
    }
    return found + keep_rare_portable(keys + i, count - i, zeros, kept + found);
}
#endif

#ifdef PDS_HAVE_NEON
/* NEON has no cheap way to pack lanes, so this only passes over eight keys of which none is rare.
 */
static size_t keep_rare_neon(const pds_word *keys, size_t count, unsigned zeros, pds_word *kept)
{
    const uint32_t limit = (uint32_t)(UINT64_MAX >> zeros >> 32);
    size_t found = 0;
    size_t i = 0;

    /* With fewer zeros, eight keys too often have a rare one. */
    for (; zeros >= 6 && i + 8 <= count; i += 8) {
        const uint32_t *halves = (const uint32_t *)(keys + i);

        if (vminvq_u32(vminq_u32(vld2q_u32(halves).val[1], vld2q_u32(halves + 8).val[1])) <= limit)
            found += keep_rare_portable(keys + i, 8, zeros, kept + found);
    }
    return found + keep_rare_portable(keys + i, count - i, zeros, kept + found);
}
#endif

/*
 * Takes up to CHUNK keys. Among many groups the bitmaps are out of cache, so all the words are
 * asked for before any is changed. One of a level that is not allocated is asked for in vain.
 */
static pds_status set_all(pds_env *env, void *arena, pds_matrix *matrix, const pds_word *keys,
                          size_t count)
{
    const size_t level_words = pds_level_words(matrix);
    const uint64_t buckets = pds_mask(matrix->precision);
    uint64_t *words = matrix->words;
    size_t allocated = matrix->levels * level_words;
    uint32_t places[CHUNK];

    for (size_t i = 0; i < count; i++) {
        size_t place = pds_level_of(keys[i].hash) * level_words + (keys[i].hash & buckets) / 64;

        places[i] = (uint32_t)place;
        __builtin_prefetch((const void *)((uintptr_t)words + place * sizeof(words[0])), 1);
    }
    for (size_t i = 0; i < count; i++) {
        if (PDS_LIKELY(places[i] < allocated)) {
            words[places[i]] |= (uint64_t)1 << (keys[i].hash & buckets) % 64;
            continue;
        }
        PDS_TRY(pds_matrix_set_high(env, arena, matrix, pds_level_of(keys[i].hash), keys[i].hash));
        words = matrix->words;
        allocated = matrix->levels * level_words;
    }
    return PDS_OK;
}

/* Once j levels are full, all but one in 2^j hashes can change nothing. */
pds_status pds_matrix_add(pds_env *env, void *arena, pds_matrix *matrix, const pds_word *keys,
                          size_t count)
{
    pds_word kept[CHUNK];

    if (count < 8)
        return set_all(env, arena, matrix, keys, count);
    for (size_t done = 0; done < count; done += CHUNK) {
        size_t size = PDS_MIN(CHUNK, count - done);

        pds_matrix_raise_floor(matrix);
        if (matrix->floor == 0) {
            PDS_TRY(set_all(env, arena, matrix, keys + done, size));
        } else {
            size = PDS_DISPATCH(keep_rare, keys + done, size, matrix->floor, kept);
            PDS_TRY(set_all(env, arena, matrix, kept, size));
        }
    }
    return PDS_OK;
}

void pds_matrix_or(pds_matrix *into, const pds_matrix *from)
{
    size_t words = pds_level_words(into);

    for (unsigned level = into->floor; level < from->levels; level++) {
        uint64_t *to = pds_level(into, level);

        for (size_t at = 0; at < pds_level_words(from); at += words)
            pds_or_words(to, pds_level(from, level) + at, words);
        for (unsigned half = 32; half >= 1U << into->precision; half /= 2)
            *to = (*to | *to >> half) & pds_mask(half);
    }
    for (size_t i = 0; i < from->waiting; i++)
        pds_matrix_set(into, level_of_waiting(waiting_bits(from)[i]), waiting_bits(from)[i]);
}

void pds_matrix_count(const pds_matrix *matrix, uint32_t ones[PDS_UNIQ_LEVELS])
{
    /* A hash table, in which 0 is free: level 0 never waits. */
    uint32_t seen[2 * MAX_WAITING] = {0};

    memset(ones, 0, PDS_UNIQ_LEVELS * sizeof(ones[0]));
    for (unsigned level = 0; level < matrix->levels; level++)
        ones[level] = (uint32_t)pds_popcount(pds_level(matrix, level), pds_level_words(matrix));
    for (size_t i = 0; i < matrix->waiting; i++) {
        uint32_t bit = waiting_bits(matrix)[i];
        size_t slot = bit % PDS_LENGTH(seen);

        while (seen[slot] != 0 && seen[slot] != bit)
            slot = (slot + 1) % PDS_LENGTH(seen);
        ones[level_of_waiting(bit)] += seen[slot] == 0;
        seen[slot] = bit;
    }
}
