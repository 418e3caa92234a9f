#include "core/base/scatter.h"

#include "core/base/kernels.h"

static bool scatter_portable(const pds_list *list, uint64_t *words)
{
    const pds_list local = *list; /* which the stores below cannot alias */
    pds_list_cursor cursor = pds_list_start();

    while (pds_list_next(&local, &cursor))
        words[cursor.key / 64] |= (uint64_t)1 << cursor.key % 64;
    return cursor.done == local.count;
}

#ifdef PDS_HAVE_VECTORS

/*
 * If the i-th one of the quotients is at bit p, then the quotients so far add up to p - i, so
 *
 *   key i = p * 2^k + the sum of (remainder + 1 - 2^k) over keys 0 to i, + 2^k - 1.
 *
 * The vector twins work that out modulo 2^16, for a chunk of keys that lie closer together.
 */
#define CHUNK 256
/* Room for the ones of a word of quotient bits. */
#define SLACK 64
/* A remainder then lies within two bytes. */
#define MAX_K 8
/* The bytes of the bitmap in which eight keys are looked up at once. */
#define WINDOW 32
/* With a larger k, eight keys seldom lie within a window. */
#define MAX_WINDOW_K 4

typedef uint16_t eight_lanes __attribute__((vector_size(16)));

typedef struct chunk {
    uint16_t ones[CHUNK + SLACK]; /* the positions p */
    uint16_t bytes[CHUNK];        /* each key's byte, counted from the chunk's first */
    uint16_t bits[CHUNK];         /* and its bit in that, as a mask */
} __attribute__((aligned(32))) chunk;

/* For each byte, the positions of its ones. */
static eight_lanes ones_of[256];
/* For each k, the two bytes that hold each of 16 remainders, and what lifts it to their top. */
static uint16_t bytes_of[MAX_K + 1][16];
static uint16_t lift_of[MAX_K + 1][16];

__attribute__((constructor)) static void fill_tables(void)
{
    for (unsigned byte = 1; byte < 256; byte++) {
        for (unsigned left = byte, i = 0; left != 0; left &= left - 1)
            ones_of[byte][i++] = (uint16_t)__builtin_ctz(left);
    }
    for (unsigned k = 1; k <= MAX_K; k++) {
        for (unsigned i = 0; i < 16; i++) {
            bytes_of[k][i] = (uint16_t)(i * k / 8 * 0x0101 + 0x0100);
            lift_of[k][i] = (uint16_t)(1U << (16 - k - i * k % 8));
        }
    }
}

/* Fills `bytes` and `bits` from `ones`. `offset` is added to each key. It reads 16 bytes at once.
 */
typedef void to_bits(chunk *keys, size_t count, const uint8_t *remainders, unsigned k,
                     uint16_t offset);

/*
 * Bit 2j says that key i + j, for j below 16, may not be set yet. Each eight are looked up in the
 * window that starts at the byte of their first, or at `last` if that is less.
 */
typedef uint32_t find_new(const uint8_t *bitmap, ptrdiff_t last, const chunk *keys, size_t i);

/* Notes the positions of the ones in the next word, and returns how many they are. */
PDS_INLINE size_t note_ones(uint16_t *ones, uint64_t word, eight_lanes *start)
{
    eight_lanes positions[8];

#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; i++)
        positions[i] = ones_of[word >> 8 * i & 0xFF] + *start + (uint16_t)(8 * i);
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; i++)
        memcpy(ones + __builtin_popcountll(word & pds_mask(8 * i)), &positions[i],
               sizeof(positions[i]));
    *start += 64;
    return (size_t)__builtin_popcountll(word);
}

/* Neighbours often share a byte, and would wait for each other: so eight parts take turns. */
PDS_INLINE void set_all(uint8_t *bitmap, const uint16_t *bytes, const uint16_t *bits, size_t count)
{
    size_t part = count / 8;

    for (size_t i = 0; i < part; i++) {
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; j++)
            bitmap[bytes[i + j * part]] |= (uint8_t)bits[i + j * part];
    }
    for (size_t i = 8 * part; i < count; i++)
        bitmap[bytes[i]] |= (uint8_t)bits[i];
}

/*
 * Late in a long union nearly every key is set already, and looking is cheaper than setting. This
 * goes on until too many are new, and returns how many keys it has dealt with.
 */
PDS_INLINE size_t set_new(find_new *find, uint8_t *bitmap, ptrdiff_t last, const chunk *keys,
                          size_t count)
{
    size_t i = 0;

    for (; i + 32 <= count; i += 32) {
        uint64_t left = find(bitmap, last, keys, i) | (uint64_t)find(bitmap, last, keys, i + 16)
                                                          << 32;

        if (PDS_LIKELY(left == 0))
            continue;
        if (__builtin_popcountll(left) > 6)
            break;
        for (; left != 0; left &= left - 1) {
            size_t j = i + (unsigned)__builtin_ctzll(left) / 2;

            bitmap[keys->bytes[j]] |= (uint8_t)keys->bits[j];
        }
    }
    return i;
}

/* Eight bytes of the quotients, with zeros past their end. */
PDS_INLINE uint64_t word_at(const pds_list *list, size_t byte)
{
    size_t left = list->quotient_bytes - byte;

    if (PDS_LIKELY(list->quotients + byte + 8 <= list->remainders + list->readable))
        return pds_load64(list->quotients + byte) & pds_mask(8 * (unsigned)PDS_MIN(left, 8));
    return pds_load_bits_slow(list->quotients, list->quotient_bytes, byte * 8, 64);
}

PDS_INLINE bool scatter_with(to_bits *convert, find_new *find, const pds_list *list,
                             uint64_t *words)
{
    const pds_list local = *list;
    const unsigned k = local.k;
    chunk keys;
    eight_lanes start = {0};
    size_t byte = 0;
    size_t found = 0;
    uint64_t next_key = 0; /* one more than the last key, and than its position */
    uint16_t next_one = 0;
    bool look = k <= MAX_WINDOW_K && local.max_key >= WINDOW * 8;

    for (size_t done = 0; done < local.count; done += CHUNK) {
        size_t count = PDS_MIN(CHUNK, local.count - done);
        size_t first_byte = byte;

        for (; found < count && byte < local.quotient_bytes; byte += 8)
            found += note_ones(keys.ones + found, word_at(&local, byte), &start);
        if (found < count)
            return false;
        if (k > MAX_K || ((byte - first_byte) * 8 + (done > 0 ? SLACK : 0)) << k > UINT16_MAX - 8)
            return scatter_portable(list, words);

        const uint8_t *remainders = local.remainders + done / 8 * k;
        size_t readable = local.readable - done / 8 * k;
        uint8_t padded[CHUNK * MAX_K / 8 + 16];

        if (count * k / 8 + 16 > readable) {
            memset(padded + readable, 0, 16);
            remainders = memcpy(padded, remainders, readable);
        }
        memset(keys.ones + found, 0, found < CHUNK ? 16 * sizeof(keys.ones[0]) : 0);
        convert(&keys, count, remainders, k, (uint16_t)(next_key % 8 - 1 + ((1U - next_one) << k)));

        uint8_t *bitmap = (uint8_t *)words + next_key / 8;

        next_key = (next_key / 8 + keys.bytes[count - 1]) * 8 +
                   (unsigned)__builtin_ctz(keys.bits[count - 1]) + 1;
        next_one = keys.ones[count - 1] + 1;
        if (next_key - 1 > local.max_key)
            return false;

        ptrdiff_t last = (uint8_t *)words + (local.max_key + 1) / 8 - bitmap - WINDOW;
        size_t seen = look ? set_new(find, bitmap, last, &keys, count) : 0;

        look = seen > 0;
        if (seen == 0 && count == CHUNK)
            set_all(bitmap, keys.bytes, keys.bits, CHUNK);
        else
            set_all(bitmap, keys.bytes + seen, keys.bits + seen, count - seen);
        /* The last bytes may have had ones of the next chunk. */
        if (count == CHUNK)
            memcpy(keys.ones, keys.ones + CHUNK, SLACK * sizeof(keys.ones[0]));
        found -= count;
    }
    return true;
}

#endif

#ifdef PDS_HAVE_AVX2

/* Each lane plus all those before it. */
PDS_AVX2 PDS_INLINE __m256i running_sums(__m256i lanes, __m256i last_of_half)
{
    lanes = _mm256_add_epi16(lanes, _mm256_slli_si256(lanes, 2));
    lanes = _mm256_add_epi16(lanes, _mm256_slli_si256(lanes, 4));
    lanes = _mm256_add_epi16(lanes, _mm256_slli_si256(lanes, 8));
    return _mm256_add_epi16(
        lanes, _mm256_shuffle_epi8(_mm256_permute2x128_si256(lanes, lanes, 0x08), last_of_half));
}

PDS_AVX2 static inline void to_bits_avx2(chunk *keys, size_t count, const uint8_t *remainders,
                                         unsigned k, uint16_t offset)
{
    const __m256i pick = _mm256_loadu_si256((const __m256i *)bytes_of[k]);
    const __m256i lift = _mm256_loadu_si256((const __m256i *)lift_of[k]);
    const __m256i scale = _mm256_set1_epi16((int16_t)(1 << k));
    const __m256i most = _mm256_set1_epi16((int16_t)((1 << k) - 1));
    const __m256i last_of_half = _mm256_set1_epi16(0x0F0E);
    const __m256i masks = _mm256_set1_epi64x((int64_t)UINT64_C(0x8040201008040201));
    __m256i carry = _mm256_set1_epi16((int16_t)offset);

    for (size_t i = 0; i < count; i += 16, remainders += 2 * (size_t)k) {
        __m256i fields = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)remainders));
        __m256i on_top = _mm256_mullo_epi16(_mm256_shuffle_epi8(fields, pick), lift);
        __m256i sums =
            running_sums(_mm256_sub_epi16(_mm256_mulhi_epu16(on_top, scale), most), last_of_half);
        __m256i ones = _mm256_loadu_si256((const __m256i *)(keys->ones + i));
        __m256i key =
            _mm256_add_epi16(_mm256_add_epi16(_mm256_mullo_epi16(ones, scale), sums), carry);

        _mm256_storeu_si256((__m256i *)(keys->bytes + i), _mm256_srli_epi16(key, 3));
        _mm256_storeu_si256((__m256i *)(keys->bits + i),
                            _mm256_shuffle_epi8(masks, key & _mm256_set1_epi16(7)));
        carry = _mm256_add_epi16(
            carry, _mm256_shuffle_epi8(_mm256_permute2x128_si256(sums, sums, 0x11), last_of_half));
    }
}

PDS_AVX2 static inline uint32_t find_new_avx2(const uint8_t *bitmap, ptrdiff_t last,
                                              const chunk *keys, size_t i)
{
    const __m128i *low = (const __m128i *)(bitmap + PDS_MIN(keys->bytes[i], last));
    const __m128i *high = (const __m128i *)(bitmap + PDS_MIN(keys->bytes[i + 8], last));
    __m256i bytes = _mm256_load_si256((const __m256i *)(keys->bytes + i));
    __m256i first = _mm256_min_epi16(_mm256_shuffle_epi8(bytes, _mm256_set1_epi16(0x0100)),
                                     _mm256_set1_epi16((int16_t)PDS_MIN(last, INT16_MAX)));
    __m256i at = _mm256_min_epu16(_mm256_sub_epi16(bytes, first), _mm256_set1_epi16(WINDOW));
    /* A shuffle gives 0 for an index with its top bit set. */
    __m256i near = _mm256_shuffle_epi8(_mm256_loadu2_m128i(high, low),
                                       _mm256_add_epi16(at, _mm256_set1_epi16(0x70)));
    __m256i far =
        _mm256_shuffle_epi8(_mm256_loadu2_m128i(high + 1, low + 1),
                            _mm256_add_epi16(at ^ _mm256_set1_epi16(16), _mm256_set1_epi16(0x70)));
    __m256i found = (near | far) & _mm256_load_si256((const __m256i *)(keys->bits + i));

    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(found, _mm256_setzero_si256())) &
           0x55555555;
}

PDS_AVX2 __attribute__((flatten)) static bool scatter_avx2(const pds_list *list, uint64_t *words)
{
    return scatter_with(to_bits_avx2, find_new_avx2, list, words);
}

#endif

#ifdef PDS_HAVE_NEON

static inline void to_bits_neon(chunk *keys, size_t count, const uint8_t *remainders, unsigned k,
                                uint16_t offset)
{
    const uint8x16_t pick = vreinterpretq_u8_u16(vld1q_u16(bytes_of[k]));
    const uint16x8_t lift = vld1q_u16(lift_of[k]);
    const uint16x8_t most = vdupq_n_u16((uint16_t)((1 << k) - 1));
    const uint16x8_t zero = vdupq_n_u16(0);
    const int16x8_t down = vdupq_n_s16((int16_t)((int)k - 16));
    uint16x8_t carry = vdupq_n_u16(offset);

    for (size_t i = 0; i < count; i += 8, remainders += k) {
        uint16x8_t on_top = vreinterpretq_u16_u8(vqtbl1q_u8(vld1q_u8(remainders), pick)) * lift;
        uint16x8_t sums = vshlq_u16(on_top, down) - most;

        sums += vextq_u16(zero, sums, 7);
        sums += vextq_u16(zero, sums, 6);
        sums += vextq_u16(zero, sums, 4);

        uint16x8_t key = vmlaq_n_u16(sums + carry, vld1q_u16(keys->ones + i), (uint16_t)(1 << k));

        vst1q_u16(keys->bytes + i, vshrq_n_u16(key, 3));
        vst1q_u16(keys->bits + i, vshlq_u16(vdupq_n_u16(1), vreinterpretq_s16_u16(key & 7)));
        carry += vdupq_laneq_u16(sums, 7);
    }
}

static inline uint32_t find_new_neon(const uint8_t *bitmap, ptrdiff_t last, const chunk *keys,
                                     size_t i)
{
    static const uint16_t flags[8] = {1, 1 << 2, 1 << 4, 1 << 6, 1 << 8, 1 << 10, 1 << 12, 1 << 14};
    uint32_t missing = 0;

    for (size_t half = 0; half < 2; half++, i += 8) {
        ptrdiff_t first = PDS_MIN(keys->bytes[i], last);
        uint8x8_t at = vqmovn_u16(vld1q_u16(keys->bytes + i) - (uint16_t)first);
        uint16x8_t found = vmovl_u8(vqtbl2_u8(vld1q_u8_x2(bitmap + first), at));

        missing |=
            (uint32_t)vaddvq_u16(vld1q_u16(flags) & ~vtstq_u16(found, vld1q_u16(keys->bits + i)))
            << 16 * half;
    }
    return missing;
}

__attribute__((flatten)) static bool scatter_neon(const pds_list *list, uint64_t *words)
{
    return scatter_with(to_bits_neon, find_new_neon, list, words);
}

#endif

bool pds_list_scatter(const pds_list *list, uint64_t *words)
{
    return PDS_DISPATCH(scatter, list, words);
}
