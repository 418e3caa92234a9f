#include "core/exchange/murmur.h"

#include "core/base/bytes.h"

/* Every number in this file is part of the definition of its hash. */
#define MURMUR3_A UINT64_C(0x87C37B91114253D5)
#define MURMUR3_B UINT64_C(0x4CF5AD432745937F)
#define MURMUR2 UINT64_C(0xC6A4A7935BD1E995)
#define REDIS_SEED UINT64_C(0xADC83B19)

static uint64_t rotate(uint64_t word, unsigned by)
{
    return word << by | word >> (64 - by);
}

/* The word at `at`, filled up with zeros where the bytes end. */
static uint64_t padded_word(const uint8_t *bytes, size_t size, size_t at)
{
    uint64_t word = 0;

    if (at + 8 <= size)
        return pds_load64(bytes + at);
    for (size_t i = PDS_MIN(size, at + 8); i > at; i--)
        word = word << 8 | bytes[i - 1];
    return word;
}

static uint64_t scramble_low(uint64_t word)
{
    return rotate(word * MURMUR3_A, 31) * MURMUR3_B;
}

static uint64_t scramble_high(uint64_t word)
{
    return rotate(word * MURMUR3_B, 33) * MURMUR3_A;
}

static uint64_t avalanche(uint64_t word)
{
    word = (word ^ word >> 33) * UINT64_C(0xFF51AFD7ED558CCD);
    word = (word ^ word >> 33) * UINT64_C(0xC4CEB9FE1A85EC53);
    return word ^ word >> 33;
}

static pds_murmur128 finish(uint64_t low, uint64_t high, size_t size)
{
    uint64_t sum = (low ^ size) + (high ^ size);
    uint64_t other = avalanche(sum + (high ^ size));
    uint64_t first = avalanche(sum) + other;

    return (pds_murmur128){first, first + other};
}

pds_murmur128 pds_murmur3(const void *bytes, size_t size, uint64_t seed)
{
    const uint8_t *data = bytes;
    uint64_t low = seed;
    uint64_t high = seed;
    size_t at = 0;

    for (; size - at >= 16; at += 16) {
        low = (rotate(low ^ scramble_low(pds_load64(data + at)), 27) + high) * 5 + 0x52DCE729;
        high = (rotate(high ^ scramble_high(pds_load64(data + at + 8)), 31) + low) * 5 + 0x38495AB5;
    }
    return finish(low ^ scramble_low(padded_word(data, size, at)),
                  high ^ scramble_high(padded_word(data, size, at + 8)), size);
}

uint64_t pds_murmur_postgresql_hll(const void *bytes, size_t size)
{
    return pds_murmur3(bytes, size, 0).first;
}

uint64_t pds_murmur_postgresql_hll_word(uint64_t word, size_t size)
{
    return finish(scramble_low(word), 0, size).first;
}

uint64_t pds_murmur_redis(const void *bytes, size_t size)
{
    const uint8_t *data = bytes;
    uint64_t hash = REDIS_SEED ^ size * MURMUR2;
    size_t at = 0;

    for (; size - at >= 8; at += 8) {
        uint64_t word = pds_load64(data + at) * MURMUR2;

        hash = (hash ^ (word ^ word >> 47) * MURMUR2) * MURMUR2;
    }
    if (at < size)
        hash = (hash ^ padded_word(data, size, at)) * MURMUR2;
    hash = (hash ^ hash >> 47) * MURMUR2;
    return hash ^ hash >> 47;
}
