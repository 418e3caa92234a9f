/* What the sketches are built from: bytes and bits, lists, sets and sorting. */
#include <stdlib.h>

#include "core/base/list.h"
#include "core/base/sort.h"
#include "harness.h"

static uint64_t seed = 1;

static pds_reader reader_of(const void *data, size_t size)
{
    return (pds_reader){data, (const uint8_t *)data + size, false};
}

static bool varint_is_refused(const char *bytes, size_t size)
{
    pds_reader in = reader_of(bytes, size);

    return pds_read_varint(&in) == 0 && in.failed;
}

static void test_bytes(void)
{
    pds_writer out = {.env = test_env};
    bool same = true;

    pds_write_varint(&out, 624485);
    pds_write_u64(&out, 0x0807060504030201);
    pds_write_f64(&out, -2);
    check(out.size == 19 &&
              memcmp(out.data, "\xE5\x8E\x26\1\2\3\4\5\6\7\10\0\0\0\0\0\0\0\xC0", 19) == 0,
          "varints are LEB128, and words and floats little-endian");
    out.size = 0;
    for (unsigned bits = 0; bits <= 64; bits++) {
        pds_write_varint(&out, pds_mask(bits));
        pds_write_varint(&out, pds_mask(bits) + 1);
    }

    pds_reader in = reader_of(out.data, out.size);

    for (unsigned i = 0; i < 2 * 65; i++)
        same &= pds_read_varint(&in) == pds_mask(i / 2) + i % 2;
    check(same && !in.failed && pds_read_left(&in) == 0, "varints of every length round-trip");
    check(varint_is_refused("", 0) && varint_is_refused("\x80", 1) &&
              varint_is_refused("\x81\0", 2) &&
              varint_is_refused("\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\2", 10),
          "a varint that is cut short, padded or too large is refused");

    in = reader_of("abc", 3);
    check(pds_read_bytes(&in, UINT64_MAX) == NULL && pds_read_u8(&in) == 0 && in.failed,
          "a reader does nothing after its first failure");

    size_t size = out.size;

    check(!pds_write_reserve(&out, SIZE_MAX) && out.status == PDS_ERR_LIMIT,
          "a writer refuses more than a sketch may have");
    pds_write_u8(&out, 1);
    check(out.size == size, "and does nothing after that");
    pds_free(test_env, out.data);
}

static void test_bits(void)
{
    bool same = true;

    for (unsigned at = 0; at < 100; at++) {
        for (unsigned width = 0; width <= 64; width++) {
            uint8_t data[32] = {0};
            size_t size = (at + width + 7) / 8 + test_random(&seed) % 10;
            uint64_t value = test_random(&seed);

            pds_or_bits(data, size, at, width, value);
            for (unsigned bit = 0; bit < 8 * sizeof(data); bit++)
                same &= (data[bit / 8] >> bit % 8 & 1) ==
                        (bit >= at && bit < at + width && (value >> (bit - at) & 1));
            memset(data + size, 0xFF, sizeof(data) - size);
            same &= pds_load_bits(data, size, at, 64) == (value & pds_mask(width));
            same &= pds_load_bits(data, size, at, width / 2) == (value & pds_mask(width / 2));
        }
    }
    check(same, "bit fields of every width and place, with zeros past the end");
}

static void test_bit_writer(void)
{
    bool same = true;

    for (unsigned trial = 0; trial < 2000; trial++) {
        uint8_t expected[64] = {0};
        uint8_t data[sizeof(expected)] = {0};
        pds_bit_writer to = {data, 1 + trial % 48};

        memset(expected + to.size, 0xFF, sizeof(data) - to.size);
        memcpy(data, expected, sizeof(data));
        for (uint64_t at = 0; at < 8 * to.size;) {
            uint64_t left = 8 * to.size - at;
            uint64_t zeros = test_random(&seed) % (1 + PDS_MIN(left, trial % 80));
            unsigned width = test_random(&seed) % (1 + PDS_MIN(left - zeros, 1 + trial % 64));
            uint64_t value = test_random(&seed);

            pds_put_bits(&to, zeros, width, value);
            at += zeros;
            for (unsigned bit = 0; bit < width; bit++, at++)
                expected[at / 8] |= (value >> bit & 1) << at % 8;
        }
        same &= to.at == 8 * to.size && memcmp(data, expected, sizeof(data)) == 0;
    }
    check(same, "a bit writer fills its string to the last bit, and touches nothing after it");
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

#define MOST_KEYS 30000

static uint64_t keys[MOST_KEYS];
static uint64_t sorted[MOST_KEYS];
static const size_t counts[] = {0, 1, 2, 24, 25, 1000, MOST_KEYS};

/* Fills `keys`, and `sorted` with the same. Skewed keys have every order of magnitude. */
static void draw(size_t count, unsigned bits, bool skewed)
{
    for (size_t i = 0; i < count; i++) {
        keys[i] = test_random(&seed) & pds_mask(skewed ? test_random(&seed) % (bits + 1) : bits);
        keys[i] = i == 7 ? pds_mask(bits) : keys[i];
    }
    memcpy(sorted, keys, count * sizeof(keys[0]));
    qsort(sorted, count, sizeof(sorted[0]), compare_keys);
}

static bool sort_is_right(size_t count, unsigned bits)
{
    static uint64_t scratch[MOST_KEYS];

    pds_sort(test_env, keys, scratch, count);
    return memcmp(keys, sorted, count * sizeof(keys[0])) == 0;
}

static size_t drop_repeats(size_t count)
{
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || sorted[i] != sorted[kept - 1])
            sorted[kept++] = sorted[i];
    }
    return kept;
}

static bool holds_just(const pds_set *set, size_t distinct)
{
    uint64_t *listed = NULL;

    MUST(pds_set_sorted(test_env, set, &listed));

    bool right = set->count == distinct && memcmp(listed, sorted, distinct * sizeof(keys[0])) == 0;

    for (size_t i = 0; i < distinct; i++) {
        bool next_too =
            i + 1 < distinct ? sorted[i + 1] == sorted[i] + 1 : sorted[0] == sorted[i] + 1;

        right &=
            pds_set_contains(set, sorted[i]) && pds_set_contains(set, sorted[i] + 1) == next_too;
    }
    pds_free(test_env, listed);
    return right;
}

static bool set_is_right(size_t count, unsigned bits)
{
    pds_set set = {0};

    for (size_t i = 0; i < count; i++)
        MUST(pds_set_add(test_env, NULL, &set, keys[i]));

    bool right = holds_just(&set, drop_repeats(count));

    pds_set_clear(test_env, &set);
    return right;
}

static bool list_is_right(size_t count, unsigned bits)
{
    size_t distinct = drop_repeats(count);
    pds_writer out = {.env = test_env};
    pds_set set = {0};

    pds_write_reserve(&out, 0);
    pds_list_write(&out, sorted, distinct, bits);

    pds_reader in = reader_of(out.data, out.size);

    MUST(pds_list_read_set(test_env, &in, distinct, bits, &set));

    /* Rice codes take at most 3 bits a key more than the logarithm of the mean gap. */
    bool right = !in.failed && pds_read_left(&in) == 0 && holds_just(&set, distinct) &&
                 out.size <= 6 + distinct * (bits - pds_log2(distinct) + 3) / 8;

    pds_set_clear(test_env, &set);
    pds_free(test_env, out.data);
    return right;
}

static void for_all_keys(bool (*is_right)(size_t count, unsigned bits), const char *what)
{
    static const unsigned widths[] = {1, 4, 11, 42, 57, 63, 64};
    bool right = true;

    for (size_t c = 0; c < PDS_LENGTH(counts); c++) {
        for (size_t w = 0; w < 2 * PDS_LENGTH(widths); w++) {
            draw(counts[c], widths[w / 2], w % 2);
            right &= is_right(counts[c], widths[w / 2]);
        }
    }
    check(right, "%s", what);
}

static bool list_is_refused(const char *bytes, size_t size, uint64_t count, unsigned bits)
{
    pds_reader in = reader_of(bytes, size);
    pds_set set = {0};

    test_heap.peak = test_heap.bytes;
    MUST(pds_list_read_set(test_env, &in, count, bits, &set));
    pds_set_clear(test_env, &set);
    return in.failed && test_heap.peak <= test_heap.bytes + 64;
}

static void test_list_format(void)
{
    pds_writer out = {.env = test_env};

    /* k = 2. The gaps 3, 0 and 8 have the remainders 3, 0, 0 and the quotients 0, 0, 2. */
    pds_list_write(&out, (const uint64_t[]){3, 4, 13}, 3, 4);
    check(out.size == 3 && memcmp(out.data, "\1\3\x13", 3) == 0, "a list has the documented bytes");
    pds_free(test_env, out.data);
    check(list_is_refused("\1\3\x13", 3, (uint64_t)1 << 40, 64),
          "a count beyond the bytes allocates nothing");
    check(list_is_refused("\1\3\3", 3, 3, 4), "a list with too few keys is refused");
    check(list_is_refused("\1\3\x23", 3, 3, 4), "a key beyond the range is refused");
}

int main(void)
{
    test_bytes();
    test_bits();
    test_bit_writer();
    for_all_keys(sort_is_right, "sorting agrees with qsort");
    for_all_keys(set_is_right, "a set holds just its keys");
    for_all_keys(list_is_right, "lists round-trip, near their entropy");
    test_list_format();

    /* The published values: XXH3 of nothing, and SplitMix64 from the seed 0. */
    check(pds_hash_bytes("", 0) == UINT64_C(0x2D06800538D394C2), "the hash is XXH3");
    check(pds_remix(0, 0) == UINT64_C(0xE220A8397B1DCDAF) &&
              pds_remix(0, 1) == UINT64_C(0x6E789E6AA1B965F4),
          "remixing is SplitMix64");
    return test_finish();
}
