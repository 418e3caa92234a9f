/* A single value that is spliced into the stored bytes. */
#include <stdlib.h>

#include "core/quantile/q_digest/q_digest.h"
#include "quantile_data.h"

#define KIND (&pds_q_digest_kind)
#define EPSILON 0.05
#define COUNT 6000

static bool add_stored(pds_writer before, const pds_batch *one, pds_writer *out)
{
    pds_envelope opened;
    bool done = false;

    *out = (pds_writer){.env = test_env};
    MUST(pds_envelope_open(test_env, KIND->tag, before.data, before.size, &opened));
    MUST(pds_add_stored(test_env, KIND, &opened, one, out, &done));
    return done;
}

static void test_one_by_one(test_shape shape, bool weighted)
{
    pds_word *values = test_values(KIND, shape, COUNT, 1);
    pds_word weight = {.integer = 1000};
    pds_sketch *digest = TEST_NEW(KIND, EPSILON);
    pds_sketch *whole = test_roll_up(KIND, EPSILON, values, COUNT, 1);
    int spliced = 0;
    int wrong = 0;

    for (size_t i = 0; i < COUNT; i++) {
        pds_batch one = {1, &values[i], weighted ? &weight : NULL};
        pds_writer before = test_encode(digest);
        pds_writer out;
        bool done = add_stored(before, &one, &out);

        MUST(KIND->add(test_env, digest, &one));
        test_store(&digest);

        pds_writer after = test_encode(digest);

        spliced += done;
        wrong += done && (out.size != after.size || memcmp(out.data, after.data, out.size) != 0);
        pds_free(test_env, before.data);
        pds_free(test_env, after.data);
        pds_free(test_env, out.data);
    }
    test_sort_values(KIND, values, COUNT);
    /* One in k / 32 = 20 is left to compress the tree. */
    check(wrong == 0 && spliced > COUNT * 0.9, "%s: %d spliced, as decode, add and encode would",
          test_shape_names[shape], spliced);
    check(test_worst_error(digest, values, COUNT, 0, 1) <= EPSILON &&
              test_stored_size(digest) < 2 * test_stored_size(whole),
          "within epsilon, in %zu bytes against %zu", test_stored_size(digest),
          test_stored_size(whole));
    test_free(digest);
    test_free(whole);
    free(values);
}

static void test_overflow(void)
{
    pds_word values[] = {{.integer = 1}, {.integer = 2}, {.integer = 3}};
    pds_word weights[] = {{.integer = 1}, {.integer = 1}, {.integer = INT64_MAX - 2}};
    pds_sketch *digest = TEST_NEW(KIND, EPSILON);

    test_add_values(digest, values, weights, 3);

    pds_writer before = test_encode(digest);
    pds_writer out;

    check(!add_stored(before, &(pds_batch){1, values}, &out), "a total that overflows is declined");
    pds_free(test_env, before.data);
    pds_free(test_env, out.data);
    test_free(digest);
}

int main(void)
{
    test_one_by_one(SHAPE_LATENCIES, false);
    test_one_by_one(SHAPE_SORTED, true);
    test_one_by_one(SHAPE_REVERSED, false);
    test_one_by_one(SHAPE_CLUSTERED, false);
    test_one_by_one(SHAPE_REPEATED, true);
    test_overflow();
    return test_finish();
}
