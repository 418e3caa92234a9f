/* Every vector kernel against its portable twin, and against plain loops where those are short. */
#include "core/base/kernels.h"
#include "core/base/scatter.h"
#include "core/distinct/uniq/uniq.h"
#include "core/frequency/cms/cms.h"
#include "core/membership/bloom/bloom.h"
#include "harness.h"

static uint64_t seed = 1;

static void test_words(bool vector)
{
    uint64_t a[41];
    uint8_t unaligned[sizeof(a) + 1];
    uint8_t *b = unaligned + 1;
    bool right = true;

    pds_vector_enable(vector);
    for (size_t count = 0; count < PDS_LENGTH(a); count++) {
        uint64_t either[PDS_LENGTH(a)];
        uint64_t both[PDS_LENGTH(a)];
        uint64_t ones = 0;
        uint64_t shared = 0;

        for (size_t i = 0; i < PDS_LENGTH(a); i++) {
            either[i] = both[i] = a[i] = test_random(&seed);
            pds_store64(b + 8 * i, test_random(&seed));
        }
        pds_or_words(either, b, count);
        pds_and_words(both, b, count);
        for (size_t i = 0; i < PDS_LENGTH(a); i++) {
            uint64_t word = a[i];

            if (i < count)
                memcpy(&word, b + 8 * i, sizeof(word));
            right &= either[i] == (a[i] | word) && both[i] == (a[i] & word);
            for (unsigned bit = 0; bit < 64 && i < count; bit++) {
                ones += word >> bit & 1;
                shared += both[i] >> bit & 1;
            }
        }
        right &= pds_popcount(b, count) == ones && pds_popcount_and(a, b, count) == shared;
    }
    check(right, "%s kernels at every length", pds_vector_active ? "vector" : "portable");
}

#define MOST_BITS 18

/*
 * A list of some density goes over a bitmap that has none, most or all of its keys. Damage may
 * change the keys, but both twins must find the same ones. Returns whether all is right.
 */
static bool scatter_is_right(unsigned bits, bool damaged, int *refused)
{
    static uint64_t keys[1 << MOST_BITS];
    size_t size = PDS_MAX((size_t)1 << bits, 64) / 8;
    uint64_t *bitmaps[3];
    uint64_t rarity = 1 + test_random(&seed) % ((uint64_t)1 << test_random(&seed) % 11);
    uint64_t one_new_in = (uint64_t)1 << test_random(&seed) % 12;
    /* A long gap in the middle. */
    uint64_t hole =
        test_random(&seed) % 4 == 0 ? test_random(&seed) % ((uint64_t)1 << bits) / 2 : 0;
    bool sound[2] = {false, false};
    pds_writer out = {.env = test_env};
    size_t count = 0;
    pds_list list;

    for (int i = 0; i < 3; i++)
        bitmaps[i] = pds_alloc_zero(test_env, NULL, size);
    for (uint64_t key = test_random(&seed) % rarity; key >> bits == 0;
         key += 1 + test_random(&seed) % rarity) {
        if (key > hole && key < 2 * hole)
            continue;
        keys[count++] = key;
        for (int i = test_random(&seed) % one_new_in == 0 ? 2 : 0; i < 3; i++)
            bitmaps[i][key / 64] |= (uint64_t)1 << key % 64;
    }
    pds_write_reserve(&out, 0);
    pds_list_write(&out, keys, count, bits);
    if (damaged && count > 0)
        out.data[test_random(&seed) % out.size] = (uint8_t)test_random(&seed);
    for (int vector = 0; vector < 2; vector++) {
        pds_vector_enable(vector);
        sound[vector] = pds_list_open(&(pds_reader){out.data, out.data + out.size, false}, count,
                                      bits, &list) &&
                        pds_list_scatter(&list, bitmaps[vector]);
    }

    bool right = sound[0] == sound[1] && (!sound[0] || memcmp(bitmaps[0], bitmaps[1], size) == 0) &&
                 (damaged || (sound[0] && memcmp(bitmaps[0], bitmaps[2], size) == 0));

    *refused += !sound[0];
    for (int i = 0; i < 3; i++)
        pds_free(test_env, bitmaps[i]);
    pds_free(test_env, out.data);
    return right;
}

static void test_scatter(void)
{
    int wrong = 0;
    int refused = 0;

    for (unsigned bits = 4; bits <= MOST_BITS; bits++) {
        for (int trial = 0; trial < (bits <= 13 ? 1000 : 100); trial++)
            wrong += !scatter_is_right(bits, trial % 2 == 1, &refused);
    }
    check(wrong == 0 && refused > 0, "a list sets just its keys' bits (%d refused)", refused);
}

/* Batches of every length up to 300, and then `more` values. */
static bool twins_agree(const pds_kind *kind, double first, double second, uint64_t more)
{
    pds_sketch *twins[2];

    for (int vector = 0; vector < 2; vector++) {
        pds_vector_enable(vector);
        twins[vector] = TEST_NEW(kind, first, second);
        for (uint64_t count = 1; count <= 300; count++)
            test_add_range(twins[vector], count << 32, count);
        test_add_range(twins[vector], 0, more);
    }

    bool same = test_same_bytes(twins[0], twins[1]);

    test_free(twins[0]);
    test_free(twins[1]);
    return same;
}

static void test_sketches(void)
{
    bool same[3] = {true, true, true};

    for (int i = 0; i < 10; i++) {
        same[0] &= twins_agree(&pds_uniq_kind, 4 + i, 0, 500000);
        same[1] &= twins_agree(&pds_bloom_kind, 50000, 0.5 / (1 << i), 0) &&
                   twins_agree(&pds_bloom_kind, 50000, 1e-5 / (1 << i), 0);
        same[2] &= twins_agree(&pds_cms_kind, 0.1 / (1 << i), 0.3 / (1 << i), 0);
    }
    check(same[0], "uniq keeps the same rare hashes, however many levels are full");
    check(same[1], "bloom sets the same bits, however many");
    check(same[2], "cms finds the same columns, at any width and depth");
}

int main(void)
{
#ifdef PDS_HAVE_NEON
    check(pds_vector_enable(true), "NEON is in use");
#endif
    test_words(false);
    test_words(true);
    test_scatter();
    test_sketches();
    return test_finish();
}
