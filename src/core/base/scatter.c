#include "core/base/scatter.h"

#include "core/base/kernels.h"

#ifdef PDS_HAVE_AVX2
#include <immintrin.h>
#endif

static bool scatter_portable(const pds_list *list, uint64_t *words)
{
    const pds_list local = *list; /* which the stores below cannot alias */
    pds_list_cursor cursor = pds_list_start();

    while (pds_list_next(&local, &cursor))
        words[cursor.key / 64] |= (uint64_t)1 << cursor.key % 64;
    return cursor.done == local.count;
}

#ifdef PDS_HAVE_AVX2

/* Keys that are decoded at a time. A multiple of 8, whose remainders then end on a byte. */
#define CHUNK 256

/* For each byte, the positions of its ones, a byte each. */
static uint64_t ones_of[256];

__attribute__((constructor)) static void list_ones(void)
{
    for (unsigned byte = 1; byte < 256; byte++)
        ones_of[byte] = ones_of[byte & (byte - 1)] << 8 | (unsigned)__builtin_ctz(byte);
}

/* Each lane plus all those before it. */
PDS_AVX2 PDS_INLINE __m256i running_sums(__m256i lanes)
{
    lanes = _mm256_add_epi32(lanes, _mm256_slli_si256(lanes, 4));
    lanes = _mm256_add_epi32(lanes, _mm256_slli_si256(lanes, 8));
    return _mm256_add_epi32(
        lanes, _mm256_shuffle_epi32(_mm256_permute2x128_si256(lanes, lanes, 0x08), 0xFF));
}

/*
 * If the i-th one of the quotients is at bit p, then the quotients so far add up to p - i, so
 * key i = p * 2^k + the sum of (remainder + 1 - 2^k) over keys 0 to i, + 2^k - 1.
 * This turns `count` such positions into keys, and carries the second part along in *carry.
 */
PDS_AVX2 PDS_INLINE void to_keys(const pds_list *list, size_t first, uint32_t *keys, size_t count,
                                 __m256i *carry)
{
    const int k = (int)list->k;
    const __m256i shifts = _mm256_setr_epi32(0, k, 2 * k, 3 * k, 0, k, 2 * k, 3 * k);
    const __m256i halves = _mm256_setr_epi64x(0, 0, 4 * k, 4 * k);
    const __m256i mask = _mm256_set1_epi32((1 << k) - 1);

    for (size_t i = 0; i < count; i += 8) {
        size_t at = (first + i) / 8 * k;
        uint64_t fields = at + 8 <= list->readable
                              ? pds_load64(list->remainders + at)
                              : pds_load_bits_slow(list->remainders, list->readable, at * 8, 64);
        __m256i four =
            _mm256_shuffle_epi32(_mm256_srlv_epi64(_mm256_set1_epi64x((int64_t)fields), halves), 0);
        __m256i sums = running_sums(_mm256_sub_epi32(_mm256_srlv_epi32(four, shifts) & mask, mask));
        __m256i *eight = (__m256i *)(keys + i);
        __m256i scaled = _mm256_sllv_epi32(_mm256_loadu_si256(eight), _mm256_set1_epi32(k));

        _mm256_storeu_si256(eight, _mm256_add_epi32(_mm256_add_epi32(scaled, sums), *carry));
        *carry = _mm256_add_epi32(*carry, _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
    }
}

PDS_AVX2 static bool scatter_avx2(const pds_list *list, uint64_t *words)
{
    /* Eight remainders must fit a word, and no key may overflow a lane. */
    if (list->k > 8 || list->quotient_bytes > (size_t)1 << 19)
        return scatter_portable(list, words);

    const pds_list local = *list;
    uint32_t keys[CHUNK + 8];
    __m256i carry = _mm256_set1_epi32((1 << local.k) - 1);
    __m256i start = _mm256_setzero_si256();
    size_t byte = 0;
    size_t found = 0;

    for (size_t done = 0; done < local.count; done += CHUNK) {
        size_t count = PDS_MIN(CHUNK, local.count - done);

        for (; found < count && byte < local.quotient_bytes; byte++) {
            unsigned bits = local.quotients[byte];
            __m256i ones = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)ones_of[bits]));

            _mm256_storeu_si256((__m256i *)(keys + found), _mm256_add_epi32(ones, start));
            start = _mm256_add_epi32(start, _mm256_set1_epi32(8));
            found += (size_t)__builtin_popcount(bits);
        }
        if (found < count)
            return false;
        to_keys(&local, done, keys, count, &carry);
        if (keys[count - 1] > local.max_key)
            return false;
            /* By bytes: neighbours in one word would wait for each other. */
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            ((uint8_t *)words)[keys[i] / 8] |= (uint8_t)(1U << keys[i] % 8);
        /* The last byte may have had ones of the next chunk. */
        memcpy(keys, keys + CHUNK, 8 * sizeof(keys[0]));
        found -= count;
    }
    return true;
}

#endif

bool pds_list_scatter(const pds_list *list, uint64_t *words)
{
    return PDS_DISPATCH(scatter, list, words);
}
