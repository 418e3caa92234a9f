#include <float.h>
#include <stdlib.h>

#include "core/quantile/dd_sketch/dd_sketch.h"
#include "core/quantile/dd_sketch/index.h"
#include "quantile_data.h"

#define KIND (&pds_dd_sketch_kind)

static const pds_dd_ranks *ranks_of(pds_sketch *sketch)
{
    const pds_dd_ranks *ranks;

    MUST(pds_dd_sketch_ranks(test_env, sketch, &ranks));
    return ranks;
}

static double fact(pds_sketch *sketch, const char *key)
{
    pds_info info;
    const pds_fact *found = info.facts;

    MUST(pds_describe(test_env, sketch, &info));
    while (strcmp(found->key, key) != 0)
        found++;
    return found->type == PDS_FACT_REAL ? found->real : (double)found->integer;
}

static pds_sketch *sketch_of(double error, const pds_word *values, size_t count)
{
    pds_sketch *sketch = TEST_NEW(KIND, error);

    test_add_values(sketch, values, NULL, count);
    return sketch;
}

/* Destroys both. */
static bool same(pds_sketch *a, pds_sketch *b)
{
    bool equal = test_same_bytes(a, b);

    test_free(a);
    test_free(b);
    return equal;
}

/* Values from malloc, even in the logarithm over so many doublings, of both signs and zero. */
static pds_word *wide_values(size_t count, int octaves, uint64_t seed)
{
    pds_word *values = calloc(count, sizeof(*values));

    for (size_t i = 0; i < count; i++) {
        double magnitude = exp2(octaves * (test_uniform(&seed) - 0.5));

        values[i].real = i % 50 == 7 ? 0 : i % 3 == 0 ? -magnitude : magnitude;
    }
    return values;
}

static int64_t index_of(double value, int scale)
{
    return pds_dd_key(value, scale) - pds_dd_bias(scale);
}

/* A long double has 11 more bits, which tell the side of all but the closest floats. */
static void test_edges(int scale)
{
    uint64_t seed = 1;
    int wrong = 0;

    for (int i = 0; i < 4096; i++) {
        int64_t step =
            scale <= 12 ? i % (1 << scale) : (int64_t)(test_random(&seed) >> (64 - scale));
        int octave = (int)(test_random(&seed) % 2000) - 1000;
        long double edge = ldexpl(exp2l(ldexpl(step, -scale)), octave);
        double below = (double)edge <= edge ? (double)edge : nextafter((double)edge, 0);
        double above = nextafter(below, INFINITY);
        int64_t index = octave * ((int64_t)1 << scale) + step;

        if (step == 0 || fminl(edge - below, above - edge) > edge * 4 * LDBL_EPSILON)
            wrong += index_of(below, scale) != index - 1 || index_of(above, scale) != index ||
                     pds_dd_range_of(pds_dd_key(above, scale), scale).low != above;
    }
    check(wrong == 0, "scale %d: the floats on both sides of an edge (%d wrong)", scale, wrong);
}

static void test_indexes(void)
{
    uint64_t seed = 2;
    bool nested = true;

    for (int scale = 0; scale <= PDS_DD_MAX_SCALE; scale++)
        test_edges(scale);
    for (int i = 0; i < 20000; i++) {
        double value = (pds_word){.hash = test_random(&seed) >> i % 2 * (i % 63)}.real;

        for (int scale = PDS_DD_MIN_SCALE; scale < PDS_DD_MAX_SCALE && isfinite(value); scale++)
            nested &=
                pds_dd_key(value, scale) == pds_dd_coarser_key(pds_dd_key(value, scale + 1), 1) &&
                pds_dd_is_key(pds_dd_key(value, scale), scale);
    }
    check(nested, "each bucket is two of the next scale, by table or not");
    check(index_of(1, 20) == -1 && index_of(DBL_TRUE_MIN, 0) == -1075 &&
              index_of(DBL_MAX, 0) == 1023 && index_of(1e-300, -4) == -63,
          "the indexes of 1 and of the extremes");
}

/* The largest relative error against percentile_disc, over every rank. */
static double worst_error(pds_sketch *sketch, const pds_word *sorted, size_t count)
{
    double worst = 0;

    for (size_t i = 0; i < count; i++) {
        double found = pds_dd_quantile(ranks_of(sketch), ((double)i + 0.5) / (double)count);

        if (found != sorted[i].real)
            worst = fmax(worst, fabs(found / sorted[i].real - 1));
    }
    return worst;
}

static void test_guarantee(double error, int octaves, bool halves)
{
    const size_t count = 40000;
    pds_word *values = wide_values(count, octaves, 3);
    pds_sketch *whole = sketch_of(error, values, count);
    pds_sketch *merged = test_roll_up(KIND, error, values, count, 17);
    double present = fact(whole, "relative_error");

    test_sort_values(KIND, values, count);

    double worst = worst_error(merged, values, count);

    check(worst <= present * (1 + 1e-9) && worst > present * 0.9 && (present > error) == halves &&
              fact(whole, "buckets") <= PDS_DD_MAX_BUCKETS,
          "error %g over %d doublings: %.3g at worst, %.3g stated", error, octaves, worst, present);
    check(same(merged, test_copy(whole)) && same(whole, sketch_of(error, values, count)),
          "and the same bytes merged or sorted");
    free(values);
}

static void test_parameter(void)
{
    bool right = true;

    for (int step = 0; step <= 180; step++) {
        double error = 0.5 * pow(0.93, step); /* down to 1e-6 */
        pds_sketch *sketch = TEST_NEW(KIND, error);
        int scale = (int)fact(sketch, "scale");
        double base = exp2(exp2(-scale));

        right &= (base - 1) / (base + 1) <= error && (base * base - 1) / (base * base + 1) > error;
        right &= same(sketch, TEST_NEW(KIND, fmax(pds_dd_error(scale), 1e-6)));
    }
    check(right, "the scale is the lowest that keeps the error");
}

static void test_size(double sigma)
{
    const size_t count = 1000000;
    pds_word *values = test_values(KIND, SHAPE_LATENCIES, count, 4);
    size_t before = test_heap.bytes;

    for (size_t i = 0; i < count; i++)
        values[i].real = pow(values[i].real / 50, sigma);

    pds_sketch *sketch = sketch_of(0.01, values, count);
    size_t held = test_heap.bytes - before;

    check(test_stored_size(sketch) < 2000 && held < 64000,
          "log-normal over %.1f orders of magnitude: %zu bytes stored, %zu in memory",
          log10(pds_dd_quantile(ranks_of(sketch), 1) / pds_dd_quantile(ranks_of(sketch), 0)),
          test_stored_size(sketch), held);
    test_free(sketch);
    before = test_heap.bytes;
    sketch = sketch_of(0.01, values, 4);
    check(test_heap.bytes - before < 400, "four values take %zu bytes", test_heap.bytes - before);
    test_free(sketch);
    free(values);
}

static void add_oddities(pds_word *values, size_t count)
{
    static const double odd[] = {NAN,      INFINITY, -INFINITY, -0.0,        DBL_MAX,
                                 -DBL_MAX, DBL_MIN,  -DBL_MIN,  DBL_TRUE_MIN};

    for (size_t i = 0; i < count; i += 37)
        values[i].real = odd[i % PDS_LENGTH(odd)];
}

/* Around the least and the greatest normal float, where the runs must stop. */
static void test_weights(double factor)
{
    enum {
        COUNT = 3000
    };
    pds_word *values = wide_values(COUNT, 4, 5);
    pds_word weights[COUNT];
    pds_sketch *weighted = TEST_NEW(KIND, 0.05);
    pds_sketch *repeated = NULL;

    for (size_t i = 0; i < COUNT; i++)
        values[i].real *= factor;
    add_oddities(values, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        pds_sketch *one = sketch_of(0.05, &values[i], 1);

        weights[i].real = (double)(1 + i % 3);
        for (size_t j = 0; j <= i % 3; j++)
            MUST(test_merge(&repeated, one));
        test_free(one);
    }
    test_add_values(weighted, values, weights, COUNT);

    pds_batch half = {1, &values[1], &(pds_word){.real = 1.5}};
    pds_batch heavy = {1, &values[1], &(pds_word){.real = 0x1p63 - 1024}};
    bool refused = KIND->add(test_env, weighted, &half) == PDS_ERR_PARAMETER &&
                   KIND->add(test_env, weighted, &heavy) == PDS_ERR_RANGE;

    check(same(weighted, repeated) && refused,
          "near %g, a weight is as many repeats; a fraction or too much is refused", factor);
    free(values);
}

static void test_huge_counts(void)
{
    pds_word values[] = {{.real = -DBL_MAX}, {.real = 1}, {.real = 2}, {.real = DBL_MAX}};
    pds_word weights[] = {{.real = 1}, {.real = 0x1p63 - 1024}, {.real = 1}, {.real = 1000}};
    pds_sketch *sketch = TEST_NEW(KIND, 1e-6);

    test_add_values(sketch, values, weights, 4);
    test_store(&sketch);
    check(pds_dd_sketch_count(sketch) == INT64_MAX - 21 &&
              fabs(pds_dd_quantile(ranks_of(sketch), 0.5) - 1) < 1e-6 &&
              test_merge(&sketch, sketch) == PDS_ERR_RANGE,
          "the longest gaps and counts are stored, and a merge cannot overflow");
    test_free(sketch);
}

static void test_folding_and_subtracting(void)
{
    const size_t count = 20000;
    pds_word *values = wide_values(count, 20, 6);
    pds_sketch *fine = sketch_of(0.001, values, count / 2);
    pds_sketch *coarse = sketch_of(0.05, values + count / 2, count / 2);
    pds_sketch *all = test_copy(fine);

    MUST(test_merge(&all, coarse));
    check(same(test_copy(all), sketch_of(0.05, values, count)), "errors merge at the coarser");
    check(pds_dd_sketch_subtract(test_env, fine, coarse) == PDS_ERR_RANGE &&
              same(test_copy(fine), sketch_of(0.001, values, count / 2)),
          "what is no part cannot be subtracted");

    MUST(pds_dd_sketch_subtract(test_env, all, fine));
    test_store(&all);
    test_sort_values(KIND, values + count / 2, count / 2);
    check(worst_error(all, values + count / 2, count / 2) <= fact(all, "relative_error"),
          "what is left keeps the guarantee, at its ends too");
    MUST(pds_dd_sketch_subtract(test_env, all, coarse));
    check(same(all, TEST_NEW(KIND, 0.05)), "and then nothing is left");
    test_free(fine);
    test_free(coarse);
    free(values);
}

static void test_sliding(const char *name, pds_word *values, size_t count, size_t frame,
                         size_t every)
{
    const pds_kind *kind = &pds_dd_sketch_sliding_kind;
    pds_sketch *sliding = TEST_NEW(kind, 0.01);
    bool equal = true;

    for (size_t i = 0; i < count + frame; i++) {
        size_t first = i >= frame ? i - frame + 1 : 0;

        if (i >= frame)
            MUST(kind->remove(test_env, sliding, &(pds_batch){1, &values[i - frame]}));
        if (i < count)
            test_add_values(sliding, &values[i], NULL, 1);
        if (i % every == 0) {
            pds_sketch *group = sketch_of(0.01, values + first, PDS_MIN(i + 1, count) - first);

            equal &= test_same_bytes(sliding, group);
            test_free(group);
        }
    }
    check(equal && pds_is_empty(sliding), "a frame has the bytes of a group: %s", name);
    test_free(sliding);
    free(values);
}

static void test_frames(void)
{
    pds_word *odd = wide_values(2000, 3, 7);

    add_oddities(odd, 2000);
    test_sliding("odd values", odd, 2000, 20, 1);
    test_sliding("rising", test_values(KIND, SHAPE_SORTED, 2000, 8), 2000, 50, 1);
    test_sliding("repeated", test_values(KIND, SHAPE_REPEATED, 2000, 9), 2000, 50, 1);
    test_sliding("too many buckets for a while", wide_values(20000, 2000, 10), 20000, 19000, 9500);
}

static void test_other_readers(void)
{
    const size_t count = 20000;
    pds_word *values = test_values(KIND, SHAPE_REPEATED, count, 11);
    pds_sketch *sketch = sketch_of(0.01, values, count);
    const pds_dd_ranks *ranks = ranks_of(sketch);
    double base = exp2(1 / 64.0);
    double sum = 0;
    bool between = true;

    test_sort_values(KIND, values, count);
    for (size_t i = 0; i < count; i++) {
        double rank = round(pds_dd_cdf(ranks, values[i].real) * (double)count);
        pds_word beyond = {.real = values[i].real * base};

        between &= rank >= (double)test_rank(KIND, values, count, values[i], true) &&
                   rank <= (double)test_rank(KIND, values, count, beyond, true);
        sum += values[i].real;
    }
    check(between, "the cdf counts a value, and none more than a bucket above it");
    check(fabs(pds_dd_mean(ranks) * (double)count / sum - 1) <= pds_dd_error(6), "the mean");
    test_free(sketch);
    free(values);
}

#define REFUSED(body, words)                                                                       \
    check(test_body_refused(KIND, body, sizeof(body) - 1, words), "refused: %s", words)
#define ONE "\0\0\0\0\0\0\xf0\x3f"
#define TWO "\0\0\0\0\0\0\0\x40"

static void test_decoder(void)
{
    REFUSED("\x1f\0\0", "scale");
    REFUSED("\x0a\x10\0", "flags");
    REFUSED("\x0a\x01\0\0", "count");
    REFUSED("\x0a\x08\0\0\0\0\0\0\xf0\xbf\0", "threshold");
    REFUSED("\x0a\0\x7f", "too many");
    REFUSED("\x0a\0\x01" ONE ONE "\x02\x03", "No float");
    REFUSED("\x0a\0\x01" ONE ONE "\xfe\x3f\x05", "count");
    REFUSED("\x0a\0\x01" ONE ONE "\xfe\x3f\x07", "malformed");
    REFUSED("\x0a\0\x01" ONE TWO "\xfe\x3f\x03", "maximum");
}

int main(void)
{
    test_indexes();
    test_parameter();
    test_guarantee(0.01, 30, false);
    test_guarantee(0.001, 12, false);
    test_guarantee(0.5, 2040, false);
    test_guarantee(0.01, 2040, true);
    test_guarantee(1e-6, 4, true);
    test_size(1.2);
    test_size(2.5);
    test_weights(1);
    test_weights(DBL_MIN);
    test_weights(DBL_MAX / 2);
    test_huge_counts();
    test_folding_and_subtracting();
    test_frames();
    test_other_readers();
    test_decoder();
    return test_finish();
}
