/* One value added to a stored uniq, linear_counter or bloom, against decode, add and encode. */
#include "core/distinct/linear_counter/linear_counter.h"
#include "core/distinct/uniq/uniq.h"
#include "core/membership/bloom/bloom.h"
#include "harness.h"

static bool short_cut(const pds_kind *kind, pds_writer before, const pds_batch *one,
                      pds_writer *out)
{
    pds_envelope opened;
    bool done = false;

    return pds_envelope_open(test_env, kind->tag, before.data, before.size, &opened) == PDS_OK &&
           pds_add_stored(test_env, kind, &opened, one, out, &done) == PDS_OK && done;
}

static bool is_sound(const pds_kind *kind, pds_writer bytes)
{
    pds_sketch *decoded = NULL;
    pds_status status = pds_decode(test_env, kind, bytes.data, bytes.size, &decoded);

    test_free(decoded);
    return status == PDS_OK;
}

/* Alters a byte. If the sketch is still sound, so must the result be. */
static bool survives_damage(const pds_kind *kind, pds_writer bytes, const pds_batch *one,
                            uint64_t *seed)
{
    pds_writer out = {.env = test_env};

    bytes.data[test_random(seed) % PDS_MIN(bytes.size, 40 << *seed % 8)] =
        (uint8_t)test_random(seed);
    test_reseal(bytes.data, bytes.size);

    bool right =
        !short_cut(kind, bytes, one, &out) || is_sound(kind, out) || !is_sound(kind, bytes);

    pds_free(test_env, out.data);
    return right;
}

/* Grows the sketch a value at a time, a third of them repeats, and takes it over. */
static void grow(const char *name, pds_sketch *sketch, int count, int least_taken)
{
    const pds_kind *kind = sketch->kind;
    uint64_t seed = 1;
    int taken = 0;
    int wrong = 0;

    test_add_range(sketch, 0, 1);
    for (int i = 0; i < count; i++) {
        const pds_batch one = {1, &(pds_word){pds_hash_word(i % 3 ? i : i / 2)}};
        pds_writer before = test_encode(sketch);
        pds_writer out = {.env = test_env};

        MUST(kind->add(test_env, sketch, &one));

        pds_writer after = test_encode(sketch);

        if (short_cut(kind, before, &one, &out)) {
            taken++;
            wrong += out.size != after.size || memcmp(out.data, after.data, out.size) != 0;
        }
        wrong += !survives_damage(kind, before, &one, &seed);
        pds_free(test_env, before.data);
        pds_free(test_env, after.data);
        pds_free(test_env, out.data);
    }
    check(wrong == 0 && taken >= least_taken, "%s: the same bytes in %d of %d adds", name, taken,
          count);
    test_free(sketch);
}

/* All but the add that changes the form can take the short cut; in a bloom, those after it. */
int main(void)
{
    grow("uniq of 16 buckets", TEST_NEW(&pds_uniq_kind, 4), 3000, 2999);
    grow("uniq of 256 buckets", TEST_NEW(&pds_uniq_kind, 8), 20000, 19999);
    grow("default uniq", TEST_NEW(&pds_uniq_kind, 13), 3000, 2999);
    grow("linear_counter of 13 bits", TEST_NEW(&pds_linear_counter_kind, 13), 100, 100);
    grow("linear_counter of 20,001 bits", TEST_NEW(&pds_linear_counter_kind, 20001), 2000, 1999);
    grow("bloom", TEST_NEW(&pds_bloom_kind, 1000, 0.01), 1000, 850);
    grow("bloom of three visits", TEST_NEW(&pds_bloom_kind, 100, 1e-9), 200, 120);
    return test_finish();
}
