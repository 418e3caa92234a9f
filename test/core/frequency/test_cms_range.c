#include <inttypes.h>

#include "core/frequency/cms_range/cms_range.h"
#include "core/frequency/cms/linear.h"
#include "core/base/sort.h"
#include "zipf.h"

#define ROWS 30000

typedef enum spread {
    UNIFORM,
    CLUSTERED,
    LONG_TAILED
} spread;

static pds_sketch *new_range(unsigned bits, double epsilon)
{
    return TEST_NEW(&pds_cms_range_kind, bits, epsilon);
}

static int64_t value_at(unsigned bits, uint64_t offset)
{
    return (int64_t)(bits == 64 ? offset + (uint64_t)INT64_MIN : offset);
}

/* Sorted offsets. The clustered ones share a block, so that the exact level is no help. */
static const uint64_t *make_offsets(unsigned bits, spread kind)
{
    static uint64_t offsets[ROWS];
    static uint64_t scratch[ROWS];
    uint64_t seed = bits;

    for (size_t i = 0; i < ROWS; i++) {
        unsigned used = kind == UNIFORM ? bits : kind == CLUSTERED ? bits / 2 : 1 + i % bits;

        offsets[i] = test_random(&seed) & pds_mask(used);
    }
    pds_sort(test_env, offsets, scratch, ROWS);
    return offsets;
}

static pds_sketch *with_offsets(pds_sketch *sketch, const uint64_t *offsets, size_t count)
{
    static pds_word keys[ROWS];

    for (size_t i = 0; i < count; i++)
        keys[i].integer = value_at(pds_linear_table(sketch)->shape.bits, offsets[i]);
    MUST(sketch->kind->add(test_env, sketch, &(pds_batch){.count = count, .keys = keys}));
    return sketch;
}

static int64_t count_of(pds_sketch *sketch, int64_t low, int64_t high)
{
    int64_t count = -1;

    MUST(pds_cms_range_count(test_env, sketch, low, high, &count));
    return count;
}

static int64_t quantile_of(pds_sketch *sketch, double q)
{
    int64_t value = 0;

    MUST(pds_cms_range_quantile(test_env, sketch, q, &value));
    return value;
}

static int64_t true_count(unsigned bits, const uint64_t *offsets, int64_t low, int64_t high)
{
    int64_t count = 0;

    for (size_t i = 0; i < ROWS; i++)
        count += value_at(bits, offsets[i]) >= low && value_at(bits, offsets[i]) <= high;
    return count;
}

static void accuracy(unsigned bits, double epsilon, spread kind)
{
    const uint64_t *offsets = make_offsets(bits, kind);
    pds_sketch *built = with_offsets(new_range(bits, epsilon), offsets, ROWS);
    pds_sketch *sketch = test_copy(built);
    int64_t allowed = pds_linear_table(sketch)->shape.levels > 0 ? (int64_t)(epsilon * ROWS) : 0;
    int64_t previous = INT64_MIN;
    uint64_t seed = 7;
    int under = 0;
    int over = 0;
    int misranked = 0;

    for (int i = 0; i <= 200; i++) {
        int64_t low = value_at(bits, offsets[test_random(&seed) % ROWS]);
        int64_t high = value_at(bits, offsets[test_random(&seed) % ROWS] ^ 1);
        int64_t error = count_of(sketch, PDS_MIN(low, high), PDS_MAX(low, high)) -
                        true_count(bits, offsets, PDS_MIN(low, high), PDS_MAX(low, high));
        int64_t value = quantile_of(sketch, i / 200.0);
        int64_t rank = PDS_MAX((int64_t)ceil(i / 200.0 * ROWS), 1);

        under += error < 0 || value < previous;
        over += error > allowed;
        misranked += true_count(bits, offsets, INT64_MIN, value) < rank - allowed ||
                     ROWS - true_count(bits, offsets, value, INT64_MAX) >= rank;
        previous = value;
    }
    check(under == 0 && over <= 2 && misranked <= 2 &&
              count_of(built, INT64_MIN, INT64_MAX) == ROWS,
          "%u bits, epsilon %g, spread %d: %d under, %d over, %d quantiles off", bits, epsilon,
          kind, under, over, misranked);
    test_free(built);
    test_free(sketch);
}

static void sizing(void)
{
    pds_sketch *sketch = NULL;
    double worst = 0;

    for (unsigned bits = 1; bits <= 64; bits++) {
        sketch = TEST_NEW(&pds_cms_range_kind, bits);

        pds_cms_shape shape = pds_linear_table(sketch)->shape;

        if (shape.levels > 0)
            worst = fmax(worst, pow(2.0 * shape.levels / (0.01 * shape.width), shape.depth));
        test_free(sketch);
    }
    check(worst <= 0.01, "at the defaults, 1%% is exceeded with probability %.4f at most", worst);
    check(pds_create(test_env, &pds_cms_range_kind, (double[]){64, 1e-6, 1e-12}, 3, &sketch) ==
              PDS_ERR_LIMIT,
          "too many counters are refused");
}

static void ends_of_the_range(unsigned bits)
{
    int64_t least = value_at(bits, 0);
    int64_t greatest = value_at(bits, pds_mask(bits));
    pds_sketch *sketch = with_offsets(new_range(bits, 0.01), (uint64_t[]){0, pds_mask(bits)}, 2);

    check(count_of(sketch, INT64_MIN, least) == 1 && count_of(sketch, greatest, INT64_MAX) == 1 &&
              count_of(sketch, least + 1, greatest - 1) == 0 && quantile_of(sketch, 0) == least &&
              quantile_of(sketch, 1) == greatest,
          "%u bits hold %" PRId64 " and %" PRId64, bits, least, greatest);
    if (bits < 64)
        check(zipf_update(sketch, (uint64_t)-1, 1) == PDS_ERR_RANGE &&
                  zipf_update(sketch, (uint64_t)greatest + 1, 1) == PDS_ERR_RANGE,
              "and nothing beyond");
    MUST(zipf_update(sketch, (uint64_t)least, -1));
    check(quantile_of(sketch, 0) == greatest, "a reader sees a removal");
    MUST(zipf_update(sketch, (uint64_t)greatest, -1));
    MUST(zipf_update(sketch, (uint64_t)least, 1));
    check(quantile_of(sketch, 1) == least, "and an addition that restores the total");
    test_free(sketch);
}

/* The finer sketch has fewer grids, or none, so its exact level must be hashed into the others. */
static void folding(unsigned bits, size_t rows)
{
    const uint64_t *offsets = make_offsets(bits, UNIFORM);
    pds_sketch *fine = with_offsets(new_range(bits, 0.01), offsets, rows);
    pds_sketch *coarse = with_offsets(new_range(bits, 0.3), offsets + rows, rows);
    pds_sketch *both = with_offsets(new_range(bits, 0.3), offsets, rows * 2);
    pds_sketch *merged = test_copy(fine);
    pds_sketch *other = with_offsets(new_range(bits + 1, 0.3), offsets, 1);

    MUST(test_merge(&merged, coarse));
    check(test_same_bytes(merged, both), "%u bits, %zu rows: folding equals building coarse", bits,
          rows);
    MUST(pds_cms_subtract(test_env, both, fine));
    check(test_same_bytes(both, coarse), "subtraction equals never adding");
    check(test_merge(&merged, other) == PDS_ERR_SHAPE, "other bits do not merge");
    test_free(fine);
    test_free(coarse);
    test_free(both);
    test_free(merged);
    test_free(other);
}

int main(void)
{
    sizing();
    for (spread kind = UNIFORM; kind <= LONG_TAILED; kind++) {
        accuracy(10, 0.01, kind);
        accuracy(20, 0.01, kind);
        accuracy(32, 0.01, kind);
        accuracy(64, 0.1, kind);
    }
    ends_of_the_range(1);
    ends_of_the_range(32);
    ends_of_the_range(63);
    ends_of_the_range(64);
    folding(12, 3);
    folding(12, 5000);
    folding(32, 3);
    folding(32, 5000);
    return test_finish();
}
