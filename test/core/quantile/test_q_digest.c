#include <math.h>
#include <stdlib.h>

#include "core/quantile/q_digest/q_digest.h"
#include "quantile_data.h"

#define KIND (&pds_q_digest_kind)

static const pds_ranks *ranks_of(pds_sketch *digest)
{
    const pds_ranks *ranks;

    MUST(pds_q_digest_ranks(test_env, digest, &ranks));
    return ranks;
}

static double nodes_of(pds_sketch *digest)
{
    pds_info info;

    MUST(pds_describe(test_env, digest, &info));
    for (size_t i = 0; i < info.count; i++) {
        if (strcmp(info.facts[i].key, "nodes") == 0)
            return (double)info.facts[i].integer;
    }
    return NAN;
}

#define PATTERNS 7

static int64_t draw(int pattern, size_t i, size_t count, uint64_t *seed)
{
    uint64_t word = test_random(seed);
    uint64_t level = 63 - i * 64 / count;

    switch (pattern) {
    case 0:
        return (int64_t)word;
    case 1: /* every magnitude, on both sides of zero */
        return (int64_t)word >> test_random(seed) % 64;
    case 2:
        return (int64_t)(word % 1000) - 500;
    case 3:
        return word % 2 ? INT64_MAX - (int64_t)(word >> 54) : INT64_MIN + (int64_t)(word >> 54);
    case 4: /* closing in on one value, down all the levels of the tree */
        return (int64_t)(UINT64_C(0x5555555555555555) ^ (word & pds_mask(level + 1)));
    case 5: /* the same, with the values of each node at its far end */
        return (int64_t)(((UINT64_C(1) << level) + word % 64) ^ (uint64_t)INT64_MIN);
    default:
        return (int64_t)(i * i);
    }
}

/* A random merge tree, in which some parts are empty and some are finer than `epsilon`. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static pds_sketch *build(const pds_word *values, size_t count, double epsilon, int depth,
                         uint64_t *seed)
{
    if (depth == 0) {
        pds_sketch *digest = TEST_NEW(KIND, epsilon);

        test_add_values(digest, values, NULL, count);
        return digest;
    }

    size_t cut = test_random(seed) % (count + 1);
    pds_sketch *left = build(values, cut, epsilon, depth - 1, seed);
    pds_sketch *right =
        build(values + cut, count - cut, cut % 4 == 1 ? epsilon / 2 : epsilon, depth - 1, seed);

    MUST(test_merge(&left, right));
    test_free(right);
    return left;
}

/* The most by which a rank is off, beside any of the values; infinite if ranks ever decrease. */
static double worst_rank(const pds_ranks *ranks, const pds_word *sorted, size_t count)
{
    int64_t previous = 0;
    double worst = 0;

    for (size_t first = 0, end = 0; first < count; first = end) {
        int64_t value = sorted[first].integer;
        int64_t below = value > INT64_MIN ? pds_ranks_rank(ranks, value - 1) : 0;
        int64_t through = pds_ranks_rank(ranks, value);

        while (end < count && sorted[end].integer == value)
            end++;
        if (below < previous || through < below)
            return INFINITY;
        worst = fmax(worst, fabs((double)below - (double)first));
        worst = fmax(worst, fabs((double)through - (double)end));
        previous = through;
    }
    return worst;
}

static void test_guarantee(int pattern)
{
    static const double epsilons[] = {0.5, 0.1, 0.03, 0.01};
    uint64_t seed = (uint64_t)pattern << 40;
    double worst = 0;
    bool within_own_bound = true;
    bool small = true;
    bool ends = true;

    for (int round = 0; round < 36; round++) {
        double epsilon = epsilons[round % 4];
        size_t count = 1 + test_random(&seed) % (size_t)(600 / epsilon);
        pds_word *values = calloc(count, sizeof(*values));

        for (size_t i = 0; i < count; i++)
            values[round % 3 == 2 ? count - 1 - i : i].integer = draw(pattern, i, count, &seed);
        if (round % 3 == 1)
            test_sort_values(KIND, values, count);

        pds_sketch *digest = build(values, count, epsilon, round / 12 * 3, &seed);

        test_store(&digest);
        test_sort_values(KIND, values, count);

        const pds_ranks *ranks = ranks_of(digest);
        double off = worst_rank(ranks, values, count);

        worst = fmax(worst, off / (double)count / epsilon);
        worst = fmax(worst, test_worst_error(digest, values, count, 0, 1) / epsilon);
        within_own_bound &= off <= (double)pds_ranks_error(ranks);
        small &= nodes_of(digest) <= 3 * ceil(32 / epsilon);
        ends &= pds_ranks_quantile(ranks, 0) == values[0].integer &&
                pds_ranks_quantile(ranks, 1) == values[count - 1].integer &&
                pds_q_digest_count(digest) == (int64_t)count;
        test_free(digest);
        free(values);
    }
    check(worst <= 1, "pattern %d: ranks and quantiles are within %.3f epsilon", pattern, worst);
    check(within_own_bound, "pattern %d: and within the error that the digest reports", pattern);
    check(small, "pattern %d: at most 3k nodes", pattern);
    check(ends, "pattern %d: the minimum, the maximum and the count are exact", pattern);
}

/* The paper's bound is log2(U) / k with 3k nodes. Here U is 2^20 and k is 320. */
static void test_published_bound(void)
{
    const size_t count = 200000;
    pds_word *values = calloc(count, sizeof(*values));
    uint64_t seed = 1;

    for (size_t i = 0; i < count; i++)
        values[i].integer = (int64_t)(test_random(&seed) >> (44 + i % 16));

    pds_sketch *digest = test_roll_up(KIND, 0.1, values, count, 100);

    test_sort_values(KIND, values, count);
    check(worst_rank(ranks_of(digest), values, count) <= 20.0 / 320 * (double)count &&
              nodes_of(digest) <= 3 * 320,
          "rank error at most log2(U) / k in %.0f nodes", nodes_of(digest));
    test_free(digest);
    free(values);
}

static void test_exact(size_t count, int64_t distinct)
{
    pds_word *values = calloc(count, sizeof(*values));
    uint64_t seed = 2;

    for (size_t i = 0; i < count; i++)
        values[i].integer = (int64_t)(test_random(&seed) % (uint64_t)distinct) >> i % 8;

    pds_sketch *digest = test_roll_up(KIND, 0.01, values, count, 7);
    bool exact = true;

    test_sort_values(KIND, values, count);
    for (int i = 1; i <= 1000; i++)
        exact &= pds_ranks_quantile(ranks_of(digest), i / 1000.0) ==
                 values[(size_t)ceil(i / 1000.0 * (double)count) - 1].integer;
    check(exact && pds_ranks_error(ranks_of(digest)) == 0, "%zu values below %.0f are exact", count,
          (double)distinct);
    test_free(digest);
    free(values);
}

static void test_weights(void)
{
    const size_t count = 20000;
    pds_word *values = test_values(KIND, SHAPE_SORTED, count, 3);
    pds_word *weights = calloc(count, sizeof(*weights));
    pds_sketch *digest = TEST_NEW(KIND, 0.1);
    uint64_t seed = 3;
    int64_t total = 0;
    int64_t worst = 0;

    for (size_t i = 0; i < count; i++)
        weights[i].integer = 1 + (int64_t)(test_random(&seed) >> (12 + i % 40));
    for (size_t i = 0; i < count; i++)
        test_add_values(digest, &values[i * 7919 % count], &weights[i * 7919 % count], 1);
    test_store(&digest);
    for (size_t i = 0; i < count; i++) {
        total += weights[i].integer;
        if (i + 1 == count || values[i + 1].integer > values[i].integer) {
            int64_t off = llabs(pds_ranks_rank(ranks_of(digest), values[i].integer) - total);

            worst = PDS_MAX(worst, off);
        }
    }
    check(worst <= total / 10, "weights of any size keep the bound");

    pds_batch one_more = {.count = 1, .keys = values};

    test_add_values(digest, values, &(pds_word){.integer = INT64_MAX - total}, 1);
    check(KIND->add(test_env, digest, &one_more) == PDS_ERR_RANGE &&
              test_merge(&digest, digest) == PDS_ERR_RANGE &&
              pds_ranks_rank(ranks_of(digest), INT64_MAX) == INT64_MAX,
          "the total may reach the largest bigint, and no more");
    test_free(digest);
    free(values);
    free(weights);
}

/* The worst that a digest can be: all 64 ancestors of its least value are full. */
static void test_full_ancestors(void)
{
    const int64_t full = 100;
    const int64_t total = 320 * full; /* k is 320 */
    pds_writer body = {.env = test_env};
    pds_sketch *digest = NULL;

    pds_write_f64(&body, 0.1);
    pds_write_varint(&body, 65);
    pds_write_varint(&body, UINT64_MAX);
    pds_write_varint(&body, UINT64_MAX);
    pds_write_u8(&body, 0xF0);
    pds_write_varint(&body, 2 * 64 - 15);
    for (int height = 64; height > 0; height--) {
        pds_write_varint(&body, full);
        pds_write_u8(&body, 0x10);
    }
    pds_write_varint(&body, total - 64 * full);
    MUST(test_decode_body(KIND, body.data, body.size, &digest));

    int64_t rank = pds_ranks_rank(ranks_of(digest), INT64_MIN);

    check(total - rank <= total / 10 && rank - (total - 64 * full) <= total / 10,
          "under 64 full ancestors, a rank is within epsilon of all that it could be");
    test_free(digest);
    pds_free(test_env, body.data);
}

#define HALF "\0\0\0\0\0\0\xe0\x3f"
#define REFUSED(body, words)                                                                       \
    check(test_body_refused(KIND, body, sizeof(body) - 1, words), "refused: %s", words)

static void test_decoder(void)
{
    REFUSED("\0\0\0\0\0\0\xf8\x7f\0", "epsilon is out of range");
    REFUSED(HALF "\x01\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01\0\x01", "maximum is out of range");
    REFUSED(HALF "\x7f\0\0\0\x01", "too many");
    REFUSED(HALF "\x01\0\0\x01\x01", "outside");
    REFUSED(HALF "\x01\0\0\x10\x01", "outside");
    REFUSED(HALF "\x02\0\0\0\x01\0\x01", "out of order");
    REFUSED(HALF "\x01\0\0\0\0", "count of a node");
    REFUSED(HALF "\x01\0\x01\0\x01", "No node covers");
    REFUSED(HALF "\x01\0\x01\x20\x01", "more than its epsilon");
}

int main(void)
{
    for (int pattern = 0; pattern < PATTERNS; pattern++)
        test_guarantee(pattern);
    test_full_ancestors();
    test_published_bound();
    test_exact(6399, INT64_MAX);
    test_exact(200000, 800);
    test_weights();
    test_decoder();
    return test_finish();
}
