#include "core/membership/bloom/blocks.h"

#include <math.h>

#include "core/base/hash.h"
#include "core/base/kernels.h"
#include "core/base/stats.h"

#define BLOCK_WORDS (PDS_BLOOM_BLOCK_BYTES / 8)
/* Enough loads in flight to hide a miss of the last cache. */
#define LOOK_AHEAD 16
/* Their blocks take a quarter of the first-level cache. */
#define PROBES_AT_ONCE 128
/* 4 MB between polls. */
#define PIECE_BLOCKS ((uint32_t)1 << 16)

/*
 * The choices for one visit. Whole blocks for each 1,000 values make filters fold whenever one
 * round capacity divides another. `rate` is the exact mean rate at 3% over capacity, rounded up:
 * that margin covers the spread from filter to filter. A table keeps a filter's bytes independent
 * of the maths library; test_bloom.c checks it against the formula.
 */
static const struct {
    uint8_t blocks;
    uint8_t bits;
    double rate;
} per_thousand[] = {
    {3, 1, 0.489},    {4, 1, 0.396},    {5, 2, 0.306},    {6, 2, 0.24},     {7, 2, 0.192},
    {8, 3, 0.15},     {9, 3, 0.118},    {10, 3, 0.0943},  {11, 4, 0.0743},  {12, 4, 0.0587},
    {13, 4, 0.047},   {14, 4, 0.038},   {15, 5, 0.0297},  {16, 5, 0.0238},  {17, 5, 0.0193},
    {18, 6, 0.0153},  {19, 6, 0.0123},  {20, 6, 0.00991}, {21, 6, 0.00808}, {22, 7, 0.00643},
    {23, 7, 0.00522}, {24, 7, 0.00427}, {25, 7, 0.00351}, {26, 8, 0.00282}, {27, 8, 0.00231},
    {28, 8, 0.0019},  {29, 8, 0.00158}, {30, 9, 0.00128}, {31, 9, 0.00106}, {32, 9, 0.000874}};

static double power(double base, unsigned exponent)
{
    double result = 1;

    while (exponent-- > 0)
        result *= base;
    return result;
}

pds_status pds_bloom_shape_for(pds_env *env, double capacity, double fpp, pds_bloom_shape *shape)
{
    const size_t last = PDS_LENGTH(per_thousand) - 1;
    unsigned visits = 1;
    size_t row = 0;

    /* Past the table's end, uneven blocks waste more than a second cache miss costs. */
    while (visits < PDS_BLOOM_MAX_VISITS && power(per_thousand[last].rate, visits) > fpp)
        visits++;
    while (row < last && power(per_thousand[row].rate, visits) > fpp)
        row++;

    uint64_t per_1000 = (uint64_t)per_thousand[row].blocks * visits;
    uint64_t blocks = ((uint64_t)capacity * per_1000 + 999) / 1000;

    if (blocks > PDS_BLOOM_MAX_BLOCKS) {
        pds_message(env, "bloom with capacity %.15g and fpp %.15g is too large", capacity, fpp);
        pds_detail(env, "It would take %.0f bytes, and the limit is %zu.",
                   (double)blocks * PDS_BLOOM_BLOCK_BYTES, PDS_MAX_BYTES);
        pds_hint(env,
                 "At this fpp the capacity can be at most %zu. Allow a larger fpp, or split the "
                 "values over several filters.",
                 (size_t)(PDS_BLOOM_MAX_BLOCKS * 1000 / per_1000));
        return PDS_ERR_LIMIT;
    }
    *shape = (pds_bloom_shape){(uint32_t)blocks, (uint8_t)visits, per_thousand[row].bits};
    return PDS_OK;
}

/* A visit draws on two words. The top half of this one chooses the block. */
PDS_INLINE uint64_t block_word(uint64_t hash, unsigned visit)
{
    return visit == 0 ? hash : pds_remix(hash, 2 * visit - 1);
}

PDS_INLINE size_t block_at(pds_bloom_shape shape, uint64_t hash, unsigned visit)
{
    return pds_reduce(block_word(hash, visit), shape.blocks) * PDS_BLOOM_BLOCK_BYTES;
}

/* The bits of a visit lie at nine-bit fields: seven of its own word, then those of block_word. */
typedef struct positions {
    uint64_t own;
    uint64_t spare;
} positions;

PDS_INLINE positions positions_of(uint64_t hash, unsigned visit)
{
    return (positions){pds_remix(hash, 2 * (uint64_t)visit), block_word(hash, visit)};
}

PDS_INLINE unsigned position(positions at, unsigned i)
{
    return (i < 7 ? at.own >> 9 * i : at.spare >> 9 * (i - 7)) % PDS_BLOOM_BLOCK_BITS;
}

PDS_INLINE void set_portable(uint8_t *block, positions at, unsigned bits)
{
#pragma GCC unroll 10
    for (unsigned i = 0; i < PDS_BLOOM_MAX_BITS; i++) {
        if (i == bits)
            break;
        block[position(at, i) / 8] |= (uint8_t)(1U << position(at, i) % 8);
    }
}

/* No branch on a bit: about half of them are set, so it could not be predicted. */
PDS_INLINE bool test_portable(const uint8_t *block, positions at, unsigned bits)
{
    uint64_t all = 1;

#pragma GCC unroll 10
    for (unsigned i = 0; i < PDS_BLOOM_MAX_BITS; i++) {
        if (i == bits)
            break;
        all &= pds_load64(block + position(at, i) / 64 * 8) >> position(at, i) % 64;
    }
    return all;
}

PDS_INLINE void add_visit(void (*set)(uint8_t *, positions, unsigned), pds_bloom_shape shape,
                          uint8_t *bits, const pds_word *keys, size_t count, unsigned visit)
{
    for (size_t i = 0; i < PDS_MIN(count, LOOK_AHEAD); i++)
        __builtin_prefetch(bits + block_at(shape, keys[i].hash, visit), 1);
    for (size_t i = 0; i < count; i++) {
        uint64_t hash = keys[i].hash;

        if (i + LOOK_AHEAD < count)
            __builtin_prefetch(bits + block_at(shape, keys[i + LOOK_AHEAD].hash, visit), 1);
        set(bits + block_at(shape, hash, visit), positions_of(hash, visit), shape.bits);
    }
}

PDS_INLINE void add_with(void (*set)(uint8_t *, positions, unsigned), pds_bloom_shape shape,
                         uint8_t *bits, const pds_word *keys, size_t count)
{
    add_visit(set, shape, bits, keys, count, 0);
    for (unsigned visit = 1; visit < shape.visits; visit++)
        add_visit(set, shape, bits, keys, count, visit);
}

static void add_portable(pds_bloom_shape shape, uint8_t *bits, const pds_word *keys, size_t count)
{
    add_with(set_portable, shape, bits, keys, count);
}

/* A later visit is made only for the keys that have passed so far. */
PDS_INLINE void have_all_with(bool (*test)(const uint8_t *, positions, unsigned),
                              pds_bloom_shape shape, const uint8_t *bits, const pds_word *keys,
                              size_t count, bool *found)
{
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(bits + block_at(shape, keys[i].hash, 0));
    for (size_t i = 0; i < count; i++)
        found[i] = test(bits + block_at(shape, keys[i].hash, 0), positions_of(keys[i].hash, 0),
                        shape.bits);
    for (unsigned visit = 1; visit < shape.visits; visit++) {
        size_t passed[PROBES_AT_ONCE];
        size_t size = 0;

        for (size_t i = 0; i < count; i++) {
            passed[size] = i;
            size += found[i];
        }
        for (size_t i = 0; i < size; i++)
            __builtin_prefetch(bits + block_at(shape, keys[passed[i]].hash, visit));
        for (size_t i = 0; i < size; i++) {
            uint64_t hash = keys[passed[i]].hash;

            found[passed[i]] =
                test(bits + block_at(shape, hash, visit), positions_of(hash, visit), shape.bits);
        }
    }
}

static void have_all_portable(pds_bloom_shape shape, const uint8_t *bits, const pds_word *keys,
                              size_t count, bool *found)
{
    have_all_with(test_portable, shape, bits, keys, count, found);
}

#ifdef PDS_HAVE_AVX2

/* Every 64-bit lane shifts a one by the position less its own start. Out of range, that gives 0. */
PDS_AVX2 static inline void set_avx2(uint8_t *block, positions at, unsigned bits)
{
    const __m256i one = _mm256_set1_epi64x(1);
    const __m256i field = _mm256_set1_epi64x(PDS_BLOOM_BLOCK_BITS - 1);
    const __m256i low_starts = _mm256_setr_epi64x(0, 64, 128, 192);
    const __m256i high_starts = _mm256_setr_epi64x(256, 320, 384, 448);
    __m256i *halves = (__m256i *)block;
    __m256i low = _mm256_loadu_si256(halves);
    __m256i high = _mm256_loadu_si256(halves + 1);
    __m256i fields = _mm256_set1_epi64x((int64_t)at.own);

#pragma GCC unroll 10
    for (unsigned i = 0; i < PDS_BLOOM_MAX_BITS; i++) {
        if (i == bits)
            break;
        if (i == 7)
            fields = _mm256_set1_epi64x((int64_t)at.spare);
        low |= _mm256_sllv_epi64(one, (fields & field) - low_starts);
        high |= _mm256_sllv_epi64(one, (fields & field) - high_starts);
        fields = _mm256_srli_epi64(fields, 9);
    }
    _mm256_storeu_si256(halves, low);
    _mm256_storeu_si256(halves + 1, high);
}

PDS_AVX2 __attribute__((flatten)) static void add_avx2(pds_bloom_shape shape, uint8_t *bits,
                                                       const pds_word *keys, size_t count)
{
    add_with(set_avx2, shape, bits, keys, count);
}

/* Each 32-bit lane takes a position, and picks the block's word that holds it. */
PDS_AVX2 static inline bool test_avx2(const uint8_t *block, positions at, unsigned bits)
{
    const __m256i own = _mm256_set1_epi64x((int64_t)at.own);
    __m256i even = _mm256_srlv_epi64(own, _mm256_setr_epi64x(0, 18, 36, 54));
    __m256i odd = _mm256_srlv_epi64(own, _mm256_setr_epi64x(9, 27, 45, 64));
    __m256i fields = _mm256_blend_epi32(even, _mm256_slli_epi64(odd, 32), 0xAA);
    __m256i word = _mm256_srli_epi32(fields, 5);
    __m256 low = _mm256_permutevar8x32_ps(_mm256_loadu_ps((const float *)block), word);
    __m256 high = _mm256_permutevar8x32_ps(_mm256_loadu_ps((const float *)block + 8), word);
    __m256 picked = _mm256_blendv_ps(low, high, (__m256)_mm256_slli_epi32(fields, 23));
    __m256i on_top = _mm256_sllv_epi32((__m256i)picked, ~fields & _mm256_set1_epi32(31));
    unsigned clear = ~(unsigned)_mm256_movemask_ps((__m256)on_top) & pds_mask(PDS_MIN(bits, 7));

    return (clear == 0) & (bits <= 7 || test_portable(block, (positions){at.spare}, bits - 7));
}

PDS_AVX2 __attribute__((flatten)) static void have_all_avx2(pds_bloom_shape shape,
                                                            const uint8_t *bits,
                                                            const pds_word *keys, size_t count,
                                                            bool *found)
{
    have_all_with(test_avx2, shape, bits, keys, count, found);
}

#endif

#ifdef PDS_HAVE_NEON

/* Each position's byte within the block, and its bit as a mask, which is 0 from lane `bits` on. */
PDS_INLINE uint8x16x2_t places_of(positions at, unsigned bits)
{
    static const uint8_t pick[2][16] = {{0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 8, 9},
                                        {9, 10, 10, 11}};
    static const int16_t down[2][8] = {{0, -1, -2, -3, -4, -5, -6, 0}, {-1, -2}};
    static const uint8_t lanes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    uint8x16_t words = vcombine_u8(vcreate_u8(at.own), vcreate_u8(at.spare));
    uint16x8_t fields[2];

    for (int i = 0; i < 2; i++)
        fields[i] = vshlq_u16(vreinterpretq_u16_u8(vqtbl1q_u8(words, vld1q_u8(pick[i]))),
                              vld1q_s16(down[i]));

    uint8x16_t bit = vcombine_u8(vmovn_u16(fields[0]), vmovn_u16(fields[1])) & 7;
    uint8x16_t used = vcltq_u8(vld1q_u8(lanes), vdupq_n_u8((uint8_t)bits)) & 1;

    return (uint8x16x2_t){{vcombine_u8(vshrn_n_u16(fields[0], 3), vshrn_n_u16(fields[1], 3)) & 63,
                           vshlq_u8(used, vreinterpretq_s8_u8(bit))}};
}

static inline void set_neon(uint8_t *block, positions at, unsigned bits)
{
    uint8x16x2_t places = places_of(at, bits);

#pragma GCC unroll 10
    for (unsigned i = 0; i < PDS_BLOOM_MAX_BITS; i++) {
        if (i == bits)
            break;
        block[places.val[0][i]] |= places.val[1][i];
    }
}

/* The whole block is one look-up table. */
static inline bool test_neon(const uint8_t *block, positions at, unsigned bits)
{
    uint8x16x2_t places = places_of(at, bits);

    return vmaxvq_u8(places.val[1] & ~vqtbl4q_u8(vld1q_u8_x4(block), places.val[0])) == 0;
}

__attribute__((flatten)) static void add_neon(pds_bloom_shape shape, uint8_t *bits,
                                              const pds_word *keys, size_t count)
{
    add_with(set_neon, shape, bits, keys, count);
}

__attribute__((flatten)) static void have_all_neon(pds_bloom_shape shape, const uint8_t *bits,
                                                   const pds_word *keys, size_t count, bool *found)
{
    have_all_with(test_neon, shape, bits, keys, count, found);
}

#endif

void pds_bloom_blocks_add(pds_bloom_shape shape, uint8_t *bits, const pds_word *keys, size_t count)
{
    PDS_DISPATCH(add, shape, bits, keys, count);
}

void pds_bloom_blocks_have_all(pds_bloom_shape shape, const uint8_t *bits, const pds_word *keys,
                               size_t count, bool *found)
{
    for (size_t done = 0; done < count; done += PROBES_AT_ONCE)
        PDS_DISPATCH(have_all, shape, bits, keys + done, PDS_MIN(count - done, PROBES_AT_ONCE),
                     found + done);
}

size_t pds_bloom_block_at(pds_bloom_shape shape, uint64_t hash, unsigned visit)
{
    return block_at(shape, hash, visit);
}

bool pds_bloom_block_has(pds_bloom_shape shape, const uint8_t *block, uint64_t hash, unsigned visit)
{
    return test_portable(block, positions_of(hash, visit), shape.bits);
}

bool pds_bloom_blocks_have(pds_bloom_shape shape, const uint8_t *bits, uint64_t hash)
{
    bool found = test_portable(bits + block_at(shape, hash, 0), positions_of(hash, 0), shape.bits);

    for (unsigned visit = 1; visit < shape.visits && found; visit++)
        found = pds_bloom_block_has(shape, bits + block_at(shape, hash, visit), hash, visit);
    return found;
}

static uint64_t *block_words(uint8_t *bits, size_t block)
{
    return (uint64_t *)(bits + block * PDS_BLOOM_BLOCK_BYTES);
}

void pds_bloom_blocks_fold(pds_env *env, uint8_t *into, uint32_t into_blocks, const uint8_t *from,
                           uint32_t from_blocks)
{
    uint32_t factor = from_blocks / into_blocks;
    uint32_t step = factor == 1 ? PIECE_BLOCKS : 1;

    for (uint32_t block = 0; block < from_blocks; block += step) {
        if (block % PIECE_BLOCKS == 0)
            pds_poll(env);
        pds_or_words(block_words(into, block / factor), from + block * PDS_BLOOM_BLOCK_BYTES,
                     PDS_MIN(step, from_blocks - block) * BLOCK_WORDS);
    }
}

bool pds_bloom_blocks_and(pds_env *env, uint8_t *into, const uint8_t *from, uint32_t blocks)
{
    bool any = false;

    for (uint32_t block = 0; block < blocks; block += PIECE_BLOCKS) {
        size_t words = PDS_MIN(PIECE_BLOCKS, blocks - block) * BLOCK_WORDS;

        pds_poll(env);
        pds_and_words(block_words(into, block), from + block * PDS_BLOOM_BLOCK_BYTES, words);
        any = any || pds_popcount(block_words(into, block), words) > 0;
    }
    return any;
}

pds_bloom_load pds_bloom_blocks_measure(pds_env *env, pds_bloom_shape shape, const uint8_t *bits)
{
    uint32_t with_ones[PDS_BLOOM_BLOCK_BITS + 1] = {0};
    double zero_share = 0;
    double pass = 0;

    for (size_t block = 0; block < shape.blocks; block++) {
        pds_poll_at(env, block);
        with_ones[pds_popcount(bits + block * PDS_BLOOM_BLOCK_BYTES, BLOCK_WORDS)]++;
    }
    for (unsigned ones = 0; ones <= PDS_BLOOM_BLOCK_BITS; ones++) {
        double fill = (double)ones / PDS_BLOOM_BLOCK_BITS;

        zero_share += with_ones[ones] * (1 - fill);
        pass += with_ones[ones] * power(fill, shape.bits);
    }
    /* A full filter counts as if half a bit were left, which gives a finite lower bound. */
    zero_share = PDS_MAX(zero_share, 0.5 / PDS_BLOOM_BLOCK_BITS) / shape.blocks;

    /* The chance that one visit sets a given bit of the filter. */
    double hit = (1 - power(1 - 1.0 / PDS_BLOOM_BLOCK_BITS, shape.bits)) / shape.blocks;

    return (pds_bloom_load){pds_round_count(log(zero_share) / log1p(-hit) / shape.visits),
                            power(pass / shape.blocks, shape.visits)};
}
