#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/quantile/t_digest/t_digest.h"
#include "quantile_data.h"

#define KIND (&pds_t_digest_kind)
#define DEFAULT 500
#define MAX_STORED 4096
#define PPM 1e-6

static const pds_curve *curve_of(pds_sketch *digest)
{
    const pds_curve *curve;

    MUST(pds_t_digest_curve(test_env, digest, &curve));
    return curve;
}

static double quantile(pds_sketch *digest, double q)
{
    return pds_curve_quantile(curve_of(digest), q);
}

static void add(pds_sketch *digest, double value, double weight)
{
    test_add_values(digest, &(pds_word){.real = value}, &(pds_word){.real = weight}, 1);
}

static double percentile_cont(const pds_word *sorted, size_t count, double q)
{
    double position = q * (double)(count - 1);
    double below = sorted[(size_t)floor(position)].real;

    return below + (position - floor(position)) * (sorted[(size_t)ceil(position)].real - below);
}

static double mean_of(const pds_word *values, size_t count)
{
    long double sum = 0;

    for (size_t i = 0; i < count; i++)
        sum += values[i].real;
    return (double)(sum / (long double)count);
}

/* Finite answers from min to max that never decrease, and a histogram that adds up. */
static bool is_sound(pds_sketch *digest, double min, double max)
{
    const pds_curve *curve = curve_of(digest);
    pds_bucket buckets[7 + PDS_EXTRA_BUCKETS];
    double value = min;
    double share = 0;
    int64_t counted = 0;
    bool sound = quantile(digest, 0) == min && quantile(digest, 1) == max;

    for (int i = 0; i <= 5000; i++) {
        double next = pds_curve_quantile(curve, i / 5000.0);
        double next_share = pds_curve_cdf(curve, next);

        sound &= next >= value && next_share >= share && next_share <= 1;
        value = next;
        share = next_share;
    }
    for (size_t i = pds_curve_histogram(curve, 7, buckets); i-- > 0;) {
        sound &= buckets[i].count >= 0 && buckets[i].lower <= buckets[i].upper;
        counted += buckets[i].count;
    }
    for (int i = 0; i < 2; i++) {
        double mean = pds_curve_mean(curve, 0.1 * i, 1);

        sound &= mean >= min && mean <= max;
    }
    return sound && share == 1 && counted == llround(pds_curve_weight(curve));
}

static void test_a_year_of(test_shape shape)
{
    const size_t count = (size_t)365 * 2000;
    const char *name = test_shape_names[shape];
    pds_word *values = test_values(KIND, shape, count, 1);
    pds_sketch *year = test_roll_up(KIND, DEFAULT, values, count, 365);
    pds_sketch *thirds = test_roll_up(KIND, DEFAULT, values, count, 3);
    /* At the edge of a cluster, the values of a centroid may all lie in one half of it. */
    double bound = shape == SHAPE_CLUSTERED ? 32.0 / DEFAULT / 8 / 2 : 1000 * PPM;

    test_sort_values(KIND, values, count);

    double tails = fmax(test_worst_error(year, values, count, 0.0001, 0.0001),
                        test_worst_error(year, values, count, 0.9999, 0.9999));
    double worst = fmax(test_worst_error(year, values, count, 0, 1),
                        test_worst_error(thirds, values, count, 0, 1));
    double trimmed = mean_of(values + count / 10, count / 10 * 8);

    check(tails <= 10 * PPM, "%s: %.1f ppm at q = 0.0001 and 0.9999", name, tails / PPM);
    check(worst <= bound, "%s: %.0f ppm at worst", name, worst / PPM);
    check(test_stored_size(year) <= MAX_STORED, "%s: %zu bytes", name, test_stored_size(year));
    check(is_sound(year, values[0].real, values[count - 1].real), "%s: sound answers", name);
    check(fabs(pds_curve_mean(curve_of(year), 0, 1) / mean_of(values, count) - 1) < 1e-12 &&
              fabs(pds_curve_mean(curve_of(year), 0.1, 0.9) / trimmed - 1) < 1e-3,
          "%s: the mean is exact, and a trimmed mean close", name);
    if (shape == SHAPE_SPIKED)
        check(quantile(year, 0.54) == 100 && quantile(year, 0.82) == 100, "a spike is exact");
    if (shape == SHAPE_REPEATED)
        check(quantile(year, 0.5) == 50 && quantile(year, 0.9) == 180, "repeats are exact");
    test_free(year);
    test_free(thirds);
    free(values);
}

/* Equal digests have equal means, which a merge of bare means would turn into a staircase. */
static void test_like_digests(void)
{
    const size_t count = 200000;
    pds_word *values = test_values(KIND, SHAPE_LATENCIES, count, 2);
    pds_sketch *day = test_roll_up(KIND, DEFAULT, values, count, 1);
    pds_sketch *year = NULL;

    test_sort_values(KIND, values, count);
    for (int i = 0; i < 365; i++)
        MUST(test_merge(&year, day));
    check(test_worst_error(year, values, count, 0, 1) <= 1000 * PPM, "365 copies of one digest");
    test_free(day);
    test_free(year);
    free(values);
}

static void test_stored_after_each_value(void)
{
    const size_t count = 12000;
    pds_word *values = test_values(KIND, SHAPE_LATENCIES, count, 3);
    pds_sketch *digest = TEST_NEW(KIND, 100);

    for (size_t i = 0; i < count; i++) {
        add(digest, values[i].real, 1);
        test_store(&digest);
    }
    test_sort_values(KIND, values, count);

    double worst = test_worst_error(digest, values, count, 0, 1);

    check(worst <= 32.0 / 100 / 8 / 2, "stored after each value: %.0f ppm", worst / PPM);
    test_free(digest);
    free(values);
}

static void test_small_inputs(void)
{
    bool exact = true;

    for (size_t count = 1; count <= 400; count += 1 + count / 8) {
        pds_word *values = test_values(KIND, count % 2 ? SHAPE_SPIKED : SHAPE_CLUSTERED, count, 4);
        pds_sketch *digest = test_roll_up(KIND, DEFAULT, values, count, 5);

        test_sort_values(KIND, values, count);
        for (int i = 0; i <= 100; i++) {
            pds_word value = {.real = quantile(digest, i / 100.0)};

            exact &= value.real == percentile_cont(values, count, i / 100.0) &&
                     pds_curve_cdf(curve_of(digest), value.real) ==
                         (double)test_rank(KIND, values, count, value, true) / (double)count;
        }
        test_free(digest);
        free(values);
    }
    check(exact, "up to 400 values give percentile_cont and cume_dist to the last bit");
}

static void test_weights(void)
{
    pds_word *values = test_values(KIND, SHAPE_LATENCIES, 300, 5);
    pds_sketch *weighted = TEST_NEW(KIND, DEFAULT);
    pds_sketch *repeated = TEST_NEW(KIND, DEFAULT);

    for (int i = 0; i < 300; i++) {
        add(weighted, values[i % 200].real, 1 + i);
        for (int j = 0; j <= i; j++)
            test_add_values(repeated, &values[i % 200], NULL, 1);
    }
    check(test_same_bytes(weighted, repeated), "a weight is as many repeats");

    pds_batch heavy = {.count = 1, .keys = values, .weights = &(pds_word){.real = 0x1p63}};

    check(KIND->add(test_env, weighted, &heavy) == PDS_ERR_RANGE &&
              test_same_bytes(weighted, repeated),
          "too much weight is refused, and changes nothing");
    add(weighted, 1, 0x1.8p62);
    check(test_merge(&weighted, weighted) == PDS_ERR_RANGE, "in a merge too");
    test_free(weighted);
    test_free(repeated);
    free(values);
}

/* Its weights might add up to more than the decoder takes once they are in another order. */
static void test_forged_total(void)
{
    pds_writer in = {.env = test_env};
    pds_writer out = {.env = test_env};
    pds_sketch *digest = NULL;

    pds_envelope_begin(&in, KIND->tag, 1, &(pds_class){{0}});
    pds_write_varint(&in, 100);
    pds_write_u8(&in, 1); /* only -Infinity */
    pds_write_f64(&in, 0x1p64);
    pds_write_varint(&in, 0);
    pds_envelope_end(&in, 0);
    MUST(pds_decode(test_env, KIND, in.data, in.size, &digest));
    check(pds_encode(test_env, digest, &out) == PDS_ERR_RANGE,
          "a forged total at the decoder's limit is not written again");
    test_free(digest);
    pds_free(test_env, in.data);
    pds_free(test_env, out.data);
}

static void test_scaled(double value_scale, double weight)
{
    const size_t count = 50000;
    pds_word *values = test_values(KIND, SHAPE_LATENCIES, count, 6);
    pds_sketch *digest = TEST_NEW(KIND, DEFAULT);

    for (size_t i = 0; i < count; i++) {
        values[i].real = log(values[i].real / 50) / 5 * value_scale;
        add(digest, values[i].real, weight);
    }
    MUST(test_merge(&digest, digest));
    test_store(&digest);
    test_sort_values(KIND, values, count);

    double worst = test_worst_error(digest, values, count, 0, 1);

    check(worst <= 1000 * PPM && is_sound(digest, values[0].real, values[count - 1].real),
          "values near %g with weights of %g: %.0f ppm", value_scale, weight, worst / PPM);
    test_free(digest);
    free(values);
}

/* A few values or many, with uneven weights and one that is a third of all. */
static void test_shares(size_t count, double within)
{
    static const double scales[] = {1e-12, 1e-9, 0.75e-9, 1.1e-7};
    pds_word *values = test_values(KIND, SHAPE_LATENCIES, count, 9);
    double worst = 0;

    for (size_t s = 0; s < PDS_LENGTH(scales); s++) {
        pds_sketch *counts = TEST_NEW(KIND, DEFAULT);
        pds_sketch *shares = TEST_NEW(KIND, DEFAULT);

        for (size_t i = 0; i < count; i++) {
            double weight = (double)(i == 1 ? 2 * count : 1 + i * i % 7) * 1000003001;

            add(counts, values[i].real, weight);
            add(shares, values[i].real, weight * scales[s]);
        }
        for (int i = 0; i <= 1000; i++)
            worst =
                fmax(worst, fabs(quantile(shares, i / 1000.0) / quantile(counts, i / 1000.0) - 1));
        test_free(counts);
        test_free(shares);
    }
    check(worst <= within, "%zu shares give the quantiles of large counts, to %.1g", count, worst);
    free(values);
}

static double any_float(uint64_t *seed)
{
    static const double ends[] = {DBL_MAX, -DBL_MAX, DBL_TRUE_MIN, -DBL_TRUE_MIN, 0};
    uint64_t choice = test_random(seed);

    if (choice % 8 == 0)
        return ends[choice / 8 % PDS_LENGTH(ends)];
    return ldexp(2 * test_uniform(seed) - 1, (int)(choice / 8 % 2098) - 1074);
}

/* Floats of every size, with weights of every size, at any compression. */
static void test_wild_inputs(void)
{
    uint64_t seed = 7;
    bool sound = true;
    bool small = true;
    bool stable = true;

    for (int round = 0; round < 200; round++) {
        double compression = round % 4 == 0 ? DEFAULT : 10 + round % 90;
        pds_sketch *all = NULL;
        double min = INFINITY;
        double max = -INFINITY;

        for (int part = 0; part < 3; part++) {
            pds_sketch *digest = TEST_NEW(KIND, compression);

            for (uint64_t left = 1 + test_random(&seed) % (round < 50 ? 4 : 3000); left > 0;
                 left--) {
                double value = any_float(&seed);

                add(digest, value, round % 3 ? 1 : ldexp(1, 40 - (int)(test_random(&seed) % 1115)));
                min = fmin(min, value);
                max = fmax(max, value);
            }
            MUST(test_merge(&all, digest));
            test_free(digest);
        }

        pds_sketch *stored = test_copy(all);

        sound &= is_sound(all, min, max) && is_sound(stored, min, max);
        small &= (double)test_stored_size(all) <= 8 * compression + 48;
        stable &= test_same_bytes(all, stored);
        test_free(all);
        test_free(stored);
    }
    check(sound, "wild inputs: sound answers");
    check(small, "wild inputs: at most 8 bytes for each unit of compression, and 48");
    check(stable, "wild inputs: bytes round-trip");
}

static void test_not_finite(void)
{
    const double values[] = {NAN, 2, INFINITY, -INFINITY, 1};
    pds_sketch *digest = TEST_NEW(KIND, DEFAULT);

    for (size_t i = 0; i < PDS_LENGTH(values); i++)
        add(digest, values[i], 1);
    test_store(&digest);

    const pds_curve *curve = curve_of(digest);

    check(quantile(digest, 0.2) == -INFINITY && quantile(digest, 0.375) == 1.5 &&
              quantile(digest, 0.5) == 2 && quantile(digest, 0.75) == INFINITY &&
              isnan(quantile(digest, 0.8)),
          "-Infinity, numbers, Infinity and NaN come in that order");
    check(pds_curve_cdf(curve, -INFINITY) == 0.2 && pds_curve_cdf(curve, INFINITY) == 0.8 &&
              pds_curve_cdf(curve, NAN) == 1,
          "in the cdf too");
    check(isnan(pds_curve_mean(curve, 0, 1)) && pds_curve_mean(curve, 0.2, 0.6) == 1.5 &&
              pds_curve_mean(curve, 0.2, 0.8) == INFINITY,
          "a mean is spoilt only by those within its cuts");
    test_free(digest);
}

static void test_reading_changes_nothing(void)
{
    const size_t count = 300000;
    pds_word *values = test_values(KIND, SHAPE_DRIFTING, count, 8);
    pds_sketch *read = TEST_NEW(KIND, DEFAULT);
    pds_sketch *unread = TEST_NEW(KIND, DEFAULT);
    size_t before = test_heap.bytes;

    test_heap.peak = before;
    test_add_values(unread, values, NULL, count);
    check(test_heap.bytes - before < 128000 && test_heap.peak - before < 1000000,
          "%zu bytes of state, %zu at the peak", test_heap.bytes - before, test_heap.peak - before);
    for (size_t i = 0; i < count; i += 3000) {
        test_add_values(read, values + i, NULL, 3000);
        (void)quantile(read, 0.5);
        (void)test_stored_size(read);
    }
    check(test_same_bytes(read, unread) && quantile(read, 0.5) == quantile(unread, 0.5),
          "reading and storing between adds changes nothing");
    test_free(read);
    test_free(unread);
    free(values);
}

#define REFUSED(body, words)                                                                       \
    check(test_body_refused(KIND, body, sizeof(body) - 1, words), "refused: %s", words)

static void test_decoder(void)
{
    REFUSED("\x09\0\0", "compression");
    REFUSED("\x0a\x20\0", "flags");
    REFUSED("\x0a\x01\0\0\0\0\0\0\xf0\xbf\0", "weight of -1");
    REFUSED("\x0a\x08\0\0\0\0\0\0\xf0\x7f\0", "correction");
    REFUSED("\x0a\0\x28\xff\x01", "too many");
    REFUSED("\x0a\0\x02\xff\x01\xff\0", "out of order");
    REFUSED("\x0a\0\x02\xff\x01\xff\x01", "out of order");
    REFUSED("\x0a\0\x01\xf4\xff\x1f", "not finite");
    REFUSED("\x0a\0\x01\x7f\x01\0", "weight of 0");
    REFUSED("\x0a\0\x01\xbf\x01", "minimum");
    REFUSED("\x0a\x03\0\0\0\0\0\0\xf0\x43\0\0\0\0\0\0\xf0\x43\0", "total weight");
}

int main(void)
{
    for (test_shape shape = 0; shape < SHAPE_COUNT; shape++)
        test_a_year_of(shape);
    test_like_digests();
    test_stored_after_each_value();
    test_small_inputs();
    test_weights();
    test_scaled(DBL_MAX, 1);
    test_scaled(DBL_MAX, 1e12);
    test_scaled(1e-310, 1);
    test_scaled(1e-300, 1e-300);
    test_scaled(1, 0.3);
    test_shares(2, 1e-5);
    test_shares(200, 1e-5);
    test_shares(50000, 5e-3);
    test_wild_inputs();
    test_not_finite();
    test_reading_changes_nothing();
    test_decoder();
    test_forged_total();
    return test_finish();
}
