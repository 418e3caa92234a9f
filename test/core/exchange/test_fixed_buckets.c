/* Histograms as digests, against the linear interpolation that histogram_quantile is defined by. */
#include <math.h>
#include <stdlib.h>

#include "core/exchange/quantiles.h"
#include "core/quantile/t_digest/t_digest.h"
#include "quantile/quantile_data.h"

#define MOST 600

typedef struct histogram {
    size_t count;
    double edges[MOST];
    double counts[MOST];
} histogram;

static pds_sketch *digest_of(const histogram *h)
{
    pds_fixed_buckets given = {h->edges, h->count, h->counts, h->count, false};
    pds_sketch *digest = NULL;

    MUST(pds_t_digest_from_histogram(test_env, &given, &digest));
    test_store(&digest);
    return digest;
}

static const pds_curve *curve_of(pds_sketch *digest)
{
    const pds_curve *curve;

    MUST(pds_t_digest_curve(test_env, digest, &curve));
    return curve;
}

static double lower_edge(const histogram *h, size_t i)
{
    return i > 0 ? h->edges[i - 1] : fmin(h->edges[0], 0);
}

static double weight_through(const histogram *h, double value)
{
    double weight = 0;

    for (size_t i = 0; i < h->count; i++) {
        double lower = lower_edge(h, i);

        if (value >= h->edges[i])
            weight += h->counts[i];
        else if (value > lower)
            weight += h->counts[i] * (value - lower) / (h->edges[i] - lower);
    }
    return weight;
}

static double quantile(const histogram *h, double q)
{
    double total = weight_through(h, INFINITY);
    double rank = q * total;
    size_t i = 0;

    for (; rank > h->counts[i] + total * 1e-13; i++)
        rank -= h->counts[i];

    double lower = lower_edge(h, i);

    return isinf(h->edges[i]) ? lower : lower + (h->edges[i] - lower) * rank / h->counts[i];
}

static void draw_edges(histogram *h, size_t count, bool open, uint64_t *seed)
{
    double edge = (double)(test_random(seed) % 5) - 3;

    h->count = count;
    for (size_t i = 0; i < count; i++)
        h->edges[i] = edge += i > 0 ? 0.1 + test_uniform(seed) * (double)i : 1;
    if (open)
        h->edges[count - 1] = INFINITY;
}

/* A third are empty, and many are 1. */
static void draw_counts(histogram *h, double unit, uint64_t *seed)
{
    for (size_t i = 0; i < h->count; i++)
        h->counts[i] = test_random(seed) % 3 ? unit * floor(pow(1000, test_uniform(seed))) : 0;
    h->counts[(size_t)(test_uniform(seed) * (double)h->count)] += unit;
}

static bool agrees(pds_sketch *digest, const histogram *h)
{
    const pds_curve *curve = curve_of(digest);
    double total = weight_through(h, INFINITY);
    bool same = fabs(pds_curve_weight(curve) / total - 1) < 1e-12;

    for (int i = 1; i <= 200; i++)
        same &= fabs(pds_curve_quantile(curve, i / 200.0) - quantile(h, i / 200.0)) < 1e-6;
    for (size_t i = 0; i < h->count; i++)
        same &=
            fabs(pds_curve_cdf(curve, h->edges[i]) - weight_through(h, h->edges[i]) / total) < 1e-9;
    return same;
}

static void test_same_edges(void)
{
    uint64_t seed = 1;
    int wrong[2] = {0};

    for (int trial = 0; trial < 200; trial++) {
        histogram hour;
        histogram day = {0};
        pds_sketch *merged = NULL;

        draw_edges(&hour, trial < 197 ? 2 + trial % 20 : MOST, trial % 3 > 0, &seed);
        day.count = hour.count;
        memcpy(day.edges, hour.edges, sizeof(day.edges));
        for (int i = 0; i < 1 + trial % 24; i++) {
            draw_counts(&hour, trial % 2 ? 1 : 1 / 300.0, &seed);

            pds_sketch *digest = digest_of(&hour);

            wrong[0] += !agrees(digest, &hour);
            MUST(test_merge(&merged, digest));
            test_store(&merged);
            test_free(digest);
            for (size_t j = 0; j < hour.count; j++)
                day.counts[j] += hour.counts[j];
        }
        wrong[1] += !agrees(merged, &day);
        test_free(merged);
    }
    check(wrong[0] == 0, "quantiles and the cdf at each edge, of counts and rates (%d)", wrong[0]);
    check(wrong[1] == 0, "a union is the histogram of the summed counts (%d)", wrong[1]);
}

/* The rank error of a union of histograms with different edges, and of rows. */
static void test_mixture(size_t histograms, size_t rows, double bound)
{
    uint64_t seed = 2;
    histogram *all = calloc(histograms, sizeof(*all));
    pds_word *values = test_values(&pds_t_digest_kind, SHAPE_LATENCIES, rows + 1, 3);
    pds_sketch *merged = NULL;
    double worst = 0;

    for (size_t i = 0; i < histograms; i++) {
        draw_edges(&all[i], 20, false, &seed);
        all[i].edges[0] = all[i].edges[1] - 0.05;
        draw_counts(&all[i], 10, &seed);
        all[i].counts[0] = 0;

        pds_sketch *digest = digest_of(&all[i]);

        MUST(test_merge(&merged, digest));
        test_free(digest);
    }
    test_add_values(merged, values, NULL, rows);
    test_store(&merged);
    test_sort_values(&pds_t_digest_kind, values, rows);
    for (int i = 1; i < 1000; i++) {
        pds_word value = {.real = pds_curve_quantile(curve_of(merged), i / 1000.0)};
        double weight = (double)test_rank(&pds_t_digest_kind, values, rows, value, true);

        for (size_t j = 0; j < histograms; j++)
            weight += weight_through(&all[j], value.real);
        worst = fmax(worst, fabs(weight / pds_curve_weight(curve_of(merged)) - i / 1000.0));
    }
    check(worst <= bound, "%zu histograms and %zu rows: a rank error of %.1g", histograms, rows,
          worst);
    test_free(merged);
    free(values);
    free(all);
}

int main(void)
{
    /* Half of the heaviest centroid by default, where weights with fractions double the bytes. */
    const double centroid = 32.0 / 250 / 8 / 2;

    test_same_edges();
    test_mixture(3, 0, 1e-9);
    test_mixture(40, 0, centroid);
    test_mixture(1, 10, 1e-4);
    test_mixture(1, 30000, centroid);
    return test_finish();
}
