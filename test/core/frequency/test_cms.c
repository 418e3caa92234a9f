#include <inttypes.h>

#include "core/frequency/cms/cms.h"
#include "core/frequency/cms/linear.h"
#include "core/base/kernels.h"
#include "zipf.h"

static pds_sketch *new_cms(double epsilon, double delta)
{
    return TEST_NEW(&pds_cms_kind, epsilon, delta);
}

static pds_sketch *of_width(unsigned width, double delta)
{
    return new_cms(M_E / (width - 0.5), delta);
}

static int64_t count_of(pds_sketch *sketch, uint64_t key, pds_cms_estimator estimator)
{
    int64_t count = -1;

    MUST(pds_cms_count(test_env, sketch, pds_hash_word(key), estimator, &count));
    return count;
}

/* Compares the bytes, and frees both. */
static bool same(pds_sketch *a, pds_sketch *b)
{
    bool result = test_same_bytes(a, b);

    test_free(a);
    test_free(b);
    return result;
}

static pds_sketch *with_range(pds_sketch *sketch, uint64_t first, uint64_t count)
{
    test_add_range(sketch, first, count);
    return sketch;
}

static void published_sizes(void)
{
    const double rates[] = {0.1, 0.01, 0.001};
    const unsigned widths[] = {28, 272, 2719};
    const unsigned depths[] = {3, 5, 7};
    pds_sketch *sketch = NULL;

    for (size_t i = 0; i < PDS_LENGTH(rates); i++) {
        sketch = new_cms(rates[i], rates[i]);

        pds_cms_shape shape = pds_linear_table(sketch)->shape;

        check(shape.width == widths[i] && shape.depth == depths[i],
              "epsilon and delta %g give width %u and depth %d", rates[i], shape.width,
              shape.depth);
        test_free(sketch);
    }
    check(pds_create(test_env, &pds_cms_kind, (double[]){1e-7, 0.01}, 2, &sketch) == PDS_ERR_LIMIT,
          "too many counters are refused");
}

static void error_bound(double skew, double epsilon, double delta)
{
    zipf_stream data = zipf_make(50000, 300000, skew, 1);
    pds_sketch *sketch = zipf_add_counts(new_cms(epsilon, delta), data);
    size_t under = 0;
    size_t over = 0;
    size_t outside = 0;

    for (size_t key = 0; key < data.keys; key++) {
        int64_t count = count_of(sketch, key, PDS_CMS_MIN);
        int64_t corrected = count_of(sketch, key, PDS_CMS_MEAN_MIN);

        under += count < data.counts[key];
        over += (double)(count - data.counts[key]) > epsilon * (double)data.rows;
        outside += corrected < 0 || corrected > count;
    }
    check(under == 0 && (double)over <= delta * (double)data.keys && outside == 0,
          "skew %g, epsilon %g, delta %g: %zu under, %zu of %zu over the bound", skew, epsilon,
          delta, under, over, data.keys);
    test_free(sketch);
    zipf_free(data);
}

/* With h1 + i h2, one key in 784 would meet the heavy one in all rows; here one in 28^5. */
static void rows_are_independent(void)
{
    pds_sketch *two = with_range(of_width(28, 0.2), 0, 1);
    pds_sketch *five = with_range(of_width(28, 0.01), 0, 1);
    const int probes = 784 * 400;
    int64_t in_two = 0;
    int64_t in_five = 0;

    for (int key = 1; key <= probes; key++) {
        in_two += count_of(two, key, PDS_CMS_MIN);
        in_five += count_of(five, key, PDS_CMS_MIN);
    }
    check(llabs(in_two - 400) <= 80, "two rows collide %" PRId64 " times for 400 expected", in_two);
    check(in_five <= 1, "five rows collide %" PRId64 " times for 0.02 expected", in_five);
    test_free(two);
    test_free(five);
}

/* A row's noise has the variance F2 / width, and a median of rows no more. */
static void mean_min_on_uniform_data(void)
{
    pds_sketch *sketch = with_range(new_cms(0.001, 0.01), 0, 1000000);
    double squares = 0;

    for (uint64_t key = 0; key < 1000; key++)
        MUST(zipf_update(sketch, pds_hash_word(key), 99));
    for (uint64_t key = 0; key < 1000; key++)
        squares += pow((double)count_of(sketch, key, PDS_CMS_MEAN_MIN) - 100, 2);
    check(squares / 1000 <= (1e6 + 1000 * 1e4) / 2719, "mean_min is off by %.1f under noise of 404",
          sqrt(squares / 1000));
    test_free(sketch);
}

/* The sizes lie in each of the three forms. */
static void linearity(uint64_t size)
{
    pds_sketch *whole = with_range(new_cms(0.001, 0.01), 0, size * 2);
    pds_sketch *half = with_range(new_cms(0.001, 0.01), size, size);
    pds_sketch *stored = test_copy(whole);
    pds_sketch *weighted = new_cms(0.001, 0.01);
    pds_sketch *repeated = new_cms(0.001, 0.01);

    MUST(pds_cms_subtract(test_env, stored, half));
    check(same(stored, with_range(new_cms(0.001, 0.01), 0, size)),
          "%" PRIu64 " values: subtraction equals never adding", size);

    stored = test_copy(whole);
    for (uint64_t key = 0; key < size; key++) {
        MUST(zipf_update(whole, pds_hash_word(key), -1));
        MUST(zipf_update(stored, pds_hash_word(key), -1));
        MUST(zipf_update(weighted, pds_hash_word(key), 3));
    }
    check(test_same_bytes(whole, half) && test_same_bytes(stored, half), "and so does removal");
    check(pds_cms_subtract(test_env, whole, weighted) == PDS_ERR_RANGE &&
              zipf_update(whole, pds_hash_word(size), -(int64_t)size - 1) == PDS_ERR_RANGE &&
              test_same_bytes(whole, half),
          "a negative counter is refused, and nothing changes");
    MUST(pds_cms_subtract(test_env, stored, half));
    check(same(stored, new_cms(0.001, 0.01)), "taking out everything leaves an empty sketch");

    for (int i = 0; i < 3; i++)
        test_add_range(repeated, 0, size);
    check(same(weighted, repeated), "a weight of 3 equals 3 rows");
    test_free(whole);
    test_free(half);
}

static void sliding_window_stays_small(void)
{
    pds_sketch *sketch = with_range(new_cms(0.001, 0.01), 0, 7);

    test_heap.peak = test_heap.bytes;
    for (uint64_t key = 0; key < 20000; key++) {
        test_add_range(sketch, key + 7, 1);
        MUST(zipf_update(sketch, pds_hash_word(key), -1));
    }
    check(test_heap.peak <= 256, "a window of 8 values takes %zu bytes", test_heap.peak);
    check(same(sketch, with_range(new_cms(0.001, 0.01), 20000, 7)), "and holds the last of them");
}

static void folding(uint64_t size)
{
    pds_sketch *wide = with_range(of_width(3000, 0.1), 0, size);
    pds_sketch *deep = with_range(of_width(1000, 0.001), size, size);
    pds_sketch *odd = with_range(of_width(2000, 0.1), 0, size);
    pds_sketch *other_way = test_copy(deep);

    check(test_merge(&wide, odd) == PDS_ERR_SHAPE, "widths 3000 and 2000 do not merge");
    MUST(test_merge(&other_way, wide));
    MUST(test_merge(&wide, deep));
    check(same(other_way, with_range(of_width(1000, 0.1), 0, size * 2)) &&
              pds_cms_subtract(test_env, wide, deep) == PDS_OK &&
              same(wide, with_range(of_width(1000, 0.1), 0, size)),
          "%" PRIu64 " values: folding equals building coarse", size);
    test_free(deep);
    test_free(odd);
}

static void huge_counts(void)
{
    pds_sketch *sketch = with_range(new_cms(0.1, 0.01), 1, 100);
    int64_t product;

    MUST(zipf_update(sketch, pds_hash_word(0), INT64_MAX - 100));

    pds_sketch *copy = test_copy(sketch);

    check(pds_cms_total(copy) == INT64_MAX && count_of(copy, 0, PDS_CMS_MIN) >= INT64_MAX - 100,
          "the largest total is stored");
    check(zipf_update(sketch, 1, 1) == PDS_ERR_RANGE &&
              test_merge(&sketch, copy) == PDS_ERR_RANGE &&
              pds_cms_inner_product(test_env, sketch, copy, &product) == PDS_ERR_RANGE,
          "overflow is an error");
    check(same(sketch, copy), "that changes nothing");
}

static void inner_product(double skew)
{
    zipf_stream x = zipf_make(20000, 100000, skew, 2);
    zipf_stream y = zipf_make(20000, 50000, 0.5, 3);
    pds_sketch *a = zipf_add_counts(of_width(2719, 0.01), x);
    pds_sketch *b = zipf_add_counts(of_width(2719 * 2, 0.01), y);
    int64_t truth = 0;
    int64_t product = 0;

    for (size_t key = 0; key < x.keys; key++)
        truth += x.counts[key] * y.counts[key];
    MUST(pds_cms_inner_product(test_env, a, b, &product));
    check(product >= truth && product - truth <= 100000 * INT64_C(50000) / 1000,
          "skew %g: inner product %" PRId64 " for %" PRId64, skew, product, truth);
    test_free(a);
    test_free(b);
    zipf_free(x);
    zipf_free(y);
}

/* Both sides must be folded or settled first, which allocates at every turn. */
static void failing_allocations(void)
{
    pds_sketch *part = with_range(of_width(300, 0.1), 0, 10);
    pds_sketch *before = with_range(of_width(600, 0.01), 0, 50);
    pds_sketch *whole = with_range(of_width(600, 0.01), 0, 50);
    int64_t product = 0;
    bool intact = true;
    long failures = 0;

    for (;;) {
        test_heap.fail_in = ++failures;

        pds_status status = pds_cms_inner_product(test_env, whole, part, &product);

        if (status == PDS_OK)
            status = pds_cms_subtract(test_env, whole, part);
        test_heap.fail_in = 0;
        if (status == PDS_OK)
            break;
        intact &= status == PDS_ERR_MEMORY && test_same_bytes(whole, before);
    }
    check(intact && failures > 4 && same(whole, with_range(of_width(300, 0.1), 10, 40)),
          "a product and a subtraction survive each of %ld failed allocations", failures - 1);
    test_free(part);
    test_free(before);
}

static void sizes(void)
{
    pds_sketch *huge = with_range(new_cms(1e-6, 1e-9), 0, 4);

    check(test_heap.bytes <= 128 + 64, "four values take %zu bytes of memory", test_heap.bytes);
    test_heap.peak = test_heap.bytes;

    pds_sketch *copy = test_copy(huge);

    MUST(test_merge(&copy, huge));
    check(count_of(copy, 3, PDS_CMS_MIN) == 2 && test_heap.peak < 32768,
          "a few values in 57 million counters are stored and merged in %zu bytes", test_heap.peak);
    test_free(huge);
    test_free(copy);

    /* Poisson counters with a mean of 368 have an entropy of 6.3 bits. */
    pds_sketch *full = with_range(new_cms(0.001, 0.01), 0, 1000000);

    check(test_stored_size(full) <= 2719 * 5, "a full sketch takes %zu bytes",
          test_stored_size(full));

    pds_vector_enable(false);
    check(same(full, with_range(new_cms(0.001, 0.01), 0, 1000000)), "portable code gives the same");
    pds_vector_enable(true);
}

int main(void)
{
    published_sizes();
    error_bound(0, 0.001, 0.01);
    error_bound(1, 0.001, 0.01);
    error_bound(1.5, 0.01, 0.1);
    error_bound(0.8, 0.01, 0.5);
    rows_are_independent();
    mean_min_on_uniform_data();
    for (uint64_t size = 2; size <= 20000; size *= 10) {
        linearity(size);
        folding(size);
    }
    sliding_window_stays_small();
    huge_counts();
    inner_product(0);
    inner_product(1.2);
    failing_allocations();
    sizes();
    return test_finish();
}
