#include "core/base/kernels.h"

#include <string.h>

bool pds_vector_active = false;

bool pds_vector_enable(bool wanted)
{
#ifdef PDS_HAVE_AVX2
    pds_vector_active = wanted && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
#elif defined(PDS_HAVE_NEON)
    pds_vector_active = wanted;
#else
    (void)wanted;
#endif
    return pds_vector_active;
}

PDS_INLINE uint64_t word_at(const void *words, size_t i)
{
    uint64_t word;

    memcpy(&word, (const uint8_t *)words + i * 8, sizeof(word));
    return word;
}

static void or_words_portable(uint64_t *into, const void *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        into[i] |= word_at(from, i);
}

static void and_words_portable(uint64_t *into, const void *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        into[i] &= word_at(from, i);
}

static uint64_t popcount_and_portable(const void *a, const void *b, size_t count)
{
    uint64_t total = 0;

    for (size_t i = 0; i < count; i++)
        total += (uint64_t)__builtin_popcountll(word_at(a, i) & word_at(b, i));
    return total;
}

#ifdef PDS_HAVE_AVX2

PDS_AVX2 PDS_INLINE __m256i four_at(const void *words, size_t i)
{
    return _mm256_loadu_si256((const __m256i *)((const uint8_t *)words + i * 8));
}

PDS_AVX2 static void or_words_avx2(uint64_t *into, const void *from, size_t count)
{
    size_t i = 0;

    for (; i + 4 <= count; i += 4)
        _mm256_storeu_si256((__m256i *)(into + i), four_at(into, i) | four_at(from, i));
    for (; i < count; i++)
        into[i] |= word_at(from, i);
}

PDS_AVX2 static void and_words_avx2(uint64_t *into, const void *from, size_t count)
{
    size_t i = 0;

    for (; i + 4 <= count; i += 4)
        _mm256_storeu_si256((__m256i *)(into + i), four_at(into, i) & four_at(from, i));
    for (; i < count; i++)
        into[i] &= word_at(from, i);
}

/* Looks up each nibble's count with a byte shuffle (Mula, Kurz and Lemire, 2018). */
PDS_AVX2 static uint64_t popcount_and_avx2(const void *a, const void *b, size_t count)
{
    const __m256i table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const __m256i nibble = _mm256_set1_epi8(0x0F);
    __m256i sums = _mm256_setzero_si256();
    size_t i = 0;

    for (; i + 4 <= count; i += 4) {
        __m256i bits = four_at(a, i) & four_at(b, i);
        __m256i low = _mm256_shuffle_epi8(table, bits & nibble);
        __m256i high = _mm256_shuffle_epi8(table, _mm256_srli_epi16(bits, 4) & nibble);

        sums += _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
    }

    uint64_t total = (uint64_t)(sums[0] + sums[1] + sums[2] + sums[3]);

    for (; i < count; i++)
        total += (uint64_t)__builtin_popcountll(word_at(a, i) & word_at(b, i));
    return total;
}

#endif

#ifdef PDS_HAVE_NEON

PDS_INLINE uint8x16_t two_at(const void *words, size_t i)
{
    return vld1q_u8((const uint8_t *)words + i * 8);
}

static void or_words_neon(uint64_t *into, const void *from, size_t count)
{
    for (size_t i = 0; i + 2 <= count; i += 2)
        vst1q_u8((uint8_t *)(into + i), two_at(into, i) | two_at(from, i));
    if (count % 2 == 1)
        into[count - 1] |= word_at(from, count - 1);
}

static void and_words_neon(uint64_t *into, const void *from, size_t count)
{
    for (size_t i = 0; i + 2 <= count; i += 2)
        vst1q_u8((uint8_t *)(into + i), two_at(into, i) & two_at(from, i));
    if (count % 2 == 1)
        into[count - 1] &= word_at(from, count - 1);
}

static uint64_t popcount_and_neon(const void *a, const void *b, size_t count)
{
    uint64x2_t sums = vdupq_n_u64(0);
    size_t i = 0;

    for (; i + 4 <= count; i += 4) {
        uint8x16_t ones =
            vcntq_u8(two_at(a, i) & two_at(b, i)) + vcntq_u8(two_at(a, i + 2) & two_at(b, i + 2));

        sums = vpadalq_u32(sums, vpaddlq_u16(vpaddlq_u8(ones)));
    }
    return vaddvq_u64(sums) +
           popcount_and_portable((const uint8_t *)a + i * 8, (const uint8_t *)b + i * 8, count - i);
}

#endif

void pds_or_words(uint64_t *into, const void *from, size_t count)
{
    PDS_DISPATCH(or_words, into, from, count);
}

void pds_and_words(uint64_t *into, const void *from, size_t count)
{
    PDS_DISPATCH(and_words, into, from, count);
}

uint64_t pds_popcount(const void *words, size_t count)
{
    return PDS_DISPATCH(popcount_and, words, words, count);
}

uint64_t pds_popcount_and(const void *a, const void *b, size_t count)
{
    return PDS_DISPATCH(popcount_and, a, b, count);
}
