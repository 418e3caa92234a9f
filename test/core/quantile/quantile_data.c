#include "quantile_data.h"

#include <math.h>
#include <stdlib.h>

#include "core/quantile/q_digest/q_digest.h"
#include "core/quantile/t_digest/t_digest.h"

const char *const test_shape_names[SHAPE_COUNT] = {
    "latencies", "sorted", "reversed", "drifting", "clustered", "repeated", "spiked",
};

static int compare_reals(const void *a, const void *b)
{
    double x = ((const pds_word *)a)->real;
    double y = ((const pds_word *)b)->real;

    return (x > y) - (x < y);
}

static int compare_integers(const void *a, const void *b)
{
    int64_t x = ((const pds_word *)a)->integer;
    int64_t y = ((const pds_word *)b)->integer;

    return (x > y) - (x < y);
}

void test_sort_values(const pds_kind *kind, pds_word *values, size_t count)
{
    qsort(values, count, sizeof(*values),
          kind->input == PDS_INPUT_REAL ? compare_reals : compare_integers);
}

static double draw(test_shape shape, double progress, uint64_t *seed)
{
    double radius = sqrt(-2 * log(1 - test_uniform(seed)));
    double normal = radius * cos(2 * M_PI * test_uniform(seed));
    double latency = 50 * exp(normal);

    switch (shape) {
    case SHAPE_DRIFTING:
        return latency * (1 + progress);
    case SHAPE_CLUSTERED:
        return 1000 * (double)(test_random(seed) % 7) + normal;
    case SHAPE_REPEATED:
        return round(latency);
    case SHAPE_SPIKED:
        return test_uniform(seed) < 0.3 ? 100 : latency;
    default:
        return latency;
    }
}

pds_word *test_values(const pds_kind *kind, test_shape shape, size_t count, uint64_t seed)
{
    pds_word *values = calloc(count, sizeof(*values));

    seed <<= 32;
    for (size_t i = 0; i < count; i++) {
        double value = draw(shape, (double)i / (double)count, &seed);

        if (kind->input == PDS_INPUT_REAL)
            values[i].real = value;
        else
            values[i].integer = llround(1000 * value);
    }
    if (shape == SHAPE_SORTED || shape == SHAPE_REVERSED)
        test_sort_values(kind, values, count);
    for (size_t i = 0; shape == SHAPE_REVERSED && i < count / 2; i++) {
        pds_word first = values[i];

        values[i] = values[count - 1 - i];
        values[count - 1 - i] = first;
    }
    return values;
}

void test_add_values(pds_sketch *sketch, const pds_word *values, const pds_word *weights,
                     size_t count)
{
    pds_batch batch = {.count = count, .keys = values, .weights = weights};

    if (count > 0)
        MUST(sketch->kind->add(test_env, sketch, &batch));
}

void test_store(pds_sketch **sketch)
{
    pds_sketch *stored = test_copy(*sketch);

    test_free(*sketch);
    *sketch = stored;
}

pds_sketch *test_roll_up(const pds_kind *kind, double param, const pds_word *values, size_t count,
                         size_t parts)
{
    pds_sketch *all = NULL;

    for (size_t i = 0; i < parts; i++) {
        pds_sketch *part = TEST_NEW(kind, param);
        size_t first = count * i / parts;

        test_add_values(part, values + first, NULL, count * (i + 1) / parts - first);
        MUST(test_merge(&all, part));
        test_free(part);
    }
    test_store(&all);
    return all;
}

size_t test_rank(const pds_kind *kind, const pds_word *sorted, size_t count, pds_word value,
                 bool or_equal)
{
    size_t low = 0;

    while (low < count) {
        size_t middle = (low + count) / 2;
        int order = kind->input == PDS_INPUT_REAL ? compare_reals(&sorted[middle], &value)
                                                  : compare_integers(&sorted[middle], &value);

        if (order < 0 || (order == 0 && or_equal))
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

double test_rank_error(const pds_kind *kind, const pds_word *sorted, size_t count, double q,
                       pds_word answer)
{
    double below = (double)test_rank(kind, sorted, count, answer, false) / (double)count;
    double through = (double)test_rank(kind, sorted, count, answer, true) / (double)count;

    return fmax(0, fmax(below - q, q - through));
}

static pds_word quantile_of(pds_sketch *sketch, double q)
{
    const pds_curve *curve;
    const pds_ranks *ranks;

    if (sketch->kind == &pds_t_digest_kind) {
        MUST(pds_t_digest_curve(test_env, sketch, &curve));
        return (pds_word){.real = pds_curve_quantile(curve, q)};
    }
    MUST(pds_q_digest_ranks(test_env, sketch, &ranks));
    return (pds_word){.integer = pds_ranks_quantile(ranks, q)};
}

double test_worst_error(pds_sketch *sketch, const pds_word *sorted, size_t count, double from,
                        double to)
{
    double worst = 0;

    for (long i = 0; i <= lround((to - from) * 1000); i++) {
        double q = fmin(from + (double)i / 1000, to);

        worst =
            fmax(worst, test_rank_error(sketch->kind, sorted, count, q, quantile_of(sketch, q)));
    }
    return worst;
}

pds_status test_decode_body(const pds_kind *kind, const void *body, size_t size,
                            pds_sketch **sketch)
{
    const pds_class none = {{0}};
    pds_writer out = {.env = test_env};
    size_t start = pds_envelope_begin(&out, kind->tag, 1, &none);

    pds_write_bytes(&out, body, size);
    pds_envelope_end(&out, start);

    pds_status status = pds_decode(test_env, kind, out.data, out.size, sketch);

    pds_free(test_env, out.data);
    return status;
}

bool test_body_refused(const pds_kind *kind, const char *body, size_t size, const char *words)
{
    pds_sketch *sketch = NULL;
    pds_status status = test_decode_body(kind, body, size, &sketch);

    test_free(sketch);
    return status == PDS_ERR_CORRUPT && strstr(test_env->detail, words) != NULL;
}
