/*
 * Other t-digests, which are all a big-endian header and a list of centroids.
 *
 *   the tdigest extension, as tdigest_send gives it
 *     i32 flags | i64 total | i32 compression | i32 n | n times (f64 mean | i64 count)
 *     With flags 0 rather than 1, a centroid has the sum of its values in place of their mean.
 *
 *   Java's MergingDigest
 *     i32 1 | f64 min | f64 max | f64 compression | i32 n | n times (f64 weight | f64 mean)
 *     i32 2 | f64 min | f64 max | f32 compression | i16 | i16 | i16 n | n times the same as f32
 *
 *   Java's AVLTreeDigest, which is refused. Its lengths never equal those of a MergingDigest with
 *   the same bytes in its header, unless both are empty.
 *     i32 1 | f64 min | f64 max | f64 compression | i32 n | n f64 | n i32
 *     i32 2 | the same header | n f32 | n varints of up to 5 bytes
 */
#include "core/exchange/quantiles.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>

#include "core/quantile/t_digest/state.h"
#include "core/sketch/lookalike.h"

/* Ten times what the extension allows. It keeps the sort short. */
#define MAX_CENTROIDS 1000000

#define TDIGEST_HEADER 20
#define TDIGEST_CENTROID 16
#define TDIGEST_STORES_MEAN 1

enum {
    JAVA_VERBOSE = 1,
    JAVA_SMALL
};

#define JAVA_HEADER 32
#define JAVA_SMALL_HEADER 30

typedef struct import {
    pds_env *env;
    const char *name;
    const uint8_t *data;
    size_t size;
    pds_centroids list; /* in any order, and with room for two more */
    double special[PDS_SPECIAL_VALUES];
    double min; /* NaN if it is not recorded */
    double max;
} import;

#define refuse(in, ...)                                                                            \
    (pds_message((in)->env, "invalid %s", (in)->name), pds_detail((in)->env, __VA_ARGS__),         \
     PDS_ERR_CORRUPT)

static uint64_t number_at(const import *in, size_t offset, size_t size)
{
    uint64_t value = 0;

    for (size_t i = 0; i < size; i++)
        value = value << 8 | in->data[offset + i];
    return value;
}

static double real_at(const import *in, size_t offset, size_t size)
{
    uint64_t bits = number_at(in, offset, size);
    uint32_t few = (uint32_t)bits;
    float narrow;

    memcpy(&narrow, &few, sizeof(narrow));
    return size == sizeof(narrow) ? narrow : (pds_word){.hash = bits}.real;
}

static pds_status start_list(import *in, uint64_t count, size_t header, size_t each)
{
    if (in->size != header + count * each)
        return refuse(in, "With %" PRIu64 " centroids it must have %" PRIu64 " bytes, but has %zu.",
                      count, header + count * each, in->size);
    if (count > MAX_CENTROIDS)
        return refuse(in, "It has more than %d centroids.", MAX_CENTROIDS);
    return pds_centroids_new(in->env, in->env->arena, count + 2, &in->list);
}

static void take(import *in, double mean, double weight)
{
    in->list.at[in->list.count++] = (pds_centroid){mean + 0.0, weight, weight == 1};
    in->list.weight += weight;
}

static int compare_means(const void *a, const void *b)
{
    double x = ((const pds_centroid *)a)->mean;
    double y = ((const pds_centroid *)b)->mean;

    return (x > y) - (x < y);
}

/* Several centroids with one mean are a repeated value. */
static void put_in_order(pds_centroids *list)
{
    size_t count = 0;

    qsort(list->at, list->count, sizeof(*list->at), compare_means);
    for (size_t i = 0; i < list->count; i++) {
        if (count > 0 && list->at[count - 1].mean == list->at[i].mean) {
            list->at[count - 1].weight += list->at[i].weight;
            list->at[count - 1].point = true;
        } else {
            list->at[count++] = list->at[i];
        }
    }
    list->count = count;
}

/* Makes one value of the outermost centroid a point at the recorded end, and keeps the mean. */
static void split_end(pds_centroids *list, pds_centroid *outer, double end)
{
    if (isnan(end) || end == outer->mean)
        return;
    if (outer->weight < 2) {
        outer->mean = end;
        return;
    }

    double correction = list->correction + (outer->mean - end) / list->weight;

    list->correction = isfinite(correction) ? correction : list->correction;
    outer->weight--;
    list->at[list->count++] = (pds_centroid){end + 0.0, 1, true};
}

static pds_status finish(import *in, pds_status status, pds_sketch **sketch)
{
    pds_centroids *list = &in->list;

    if (status == PDS_OK && list->count > 0) {
        put_in_order(list);

        pds_centroid *last = &list->at[list->count - 1];

        split_end(list, list->at, in->min);
        split_end(list, last, in->max);
        put_in_order(list);
        list->at[0].point = list->at[list->count - 1].point = true;
    }
    if (status == PDS_OK)
        status = pds_t_digest_of(in->env, list, in->special, list->count, sketch);
    pds_free(in->env, list->at);
    return status;
}

static pds_status refuse_start(import *in, const char *expected)
{
    pds_status status = refuse(in, "It must start with %s.", expected);

    pds_explain_foreign(in->env, in->data, in->size);
    return status;
}

static pds_status read_tdigest(import *in)
{
    if (in->size < TDIGEST_HEADER || number_at(in, 0, 4) > TDIGEST_STORES_MEAN)
        return refuse_start(in, "a header of 20 bytes, whose flags are 0 or 1");

    bool has_means = number_at(in, 0, 4) == TDIGEST_STORES_MEAN;
    uint64_t left = number_at(in, 4, 8);
    uint64_t compression = number_at(in, 12, 4);

    if (compression < 10 || compression > 10000)
        return refuse(in, "Its compression must be between 10 and 10000, but is %" PRIu64 ".",
                      compression);
    if (left > INT64_MAX)
        return refuse(in, "Its count is negative.");
    PDS_TRY(start_list(in, number_at(in, 16, 4), TDIGEST_HEADER, TDIGEST_CENTROID));
    for (size_t at = TDIGEST_HEADER; at < in->size; at += TDIGEST_CENTROID) {
        double mean = real_at(in, at, 8);
        uint64_t count = number_at(in, at + 8, 8);

        if (count == 0 || count > INT64_MAX)
            return refuse(in, "The count of a centroid is not positive.");
        if (count > left)
            return refuse(in, "Its centroids count more values than its header does.");
        if (isnan(mean))
            return refuse(in, "The mean of a centroid is NaN.");
        left -= count;
        if (isinf(mean))
            in->special[pds_special_of(mean)] += (double)count;
        else
            take(in, has_means ? mean : mean / (double)count, (double)count);
    }
    if (left > 0)
        return refuse(in, "Its centroids count fewer values than its header does.");
    return PDS_OK;
}

pds_status pds_t_digest_from_tdigest(pds_env *env, const uint8_t *data, size_t size,
                                     pds_sketch **sketch)
{
import in = {env, "digest of the tdigest extension", data, size, .min = NAN, .max = NAN };

    return finish(&in, read_tdigest(&in), sketch);
}

static bool is_avl_tree(const import *in, bool small)
{
    if (in->size < JAVA_HEADER)
        return false;

    uint64_t count = number_at(in, 28, 4);
    size_t rest = in->size - JAVA_HEADER;

    if (small)
        return rest != number_at(in, 28, 2) * 8 - 2 && rest >= 5 * count && rest <= 9 * count;
    return count > 0 && rest == 12 * count;
}

static pds_status read_java_centroids(import *in, size_t header, size_t width)
{
    /* A mean is rounded in its sum, and again if it is stored as a float. */
    double slack = fmax(fabs(in->min), fabs(in->max)) * FLT_EPSILON + FLT_MIN;

    if (!isfinite(in->min) || !isfinite(in->max) || in->min > in->max)
        return refuse(in, "Its minimum and maximum are not finite, or not in order.");
    for (size_t at = header; at < in->size; at += 2 * width) {
        double weight = real_at(in, at, width);
        double mean = real_at(in, at + width, width);

        if (!(weight >= 1 && weight <= PDS_T_DIGEST_MAX_TOTAL) || weight != floor(weight))
            return refuse(in, "The weight of a centroid must be a count, but is %g.", weight);
        if (!(mean >= in->min - slack && mean <= in->max + slack && isfinite(mean)))
            return refuse(in, "A mean of %g lies outside its minimum and maximum.", mean);
        take(in, fmin(fmax(mean, in->min), in->max), weight);
    }
    if (in->list.weight == 1 && in->min < in->max)
        return refuse(in, "It has one value, but a minimum below its maximum.");
    return PDS_OK;
}

static pds_status read_java(import *in)
{
    uint64_t encoding = in->size >= JAVA_SMALL_HEADER ? number_at(in, 0, 4) : 0;
    bool small = encoding == JAVA_SMALL;
    size_t header = small ? JAVA_SMALL_HEADER : JAVA_HEADER;
    size_t width = small ? sizeof(float) : sizeof(double);

    if ((!small && encoding != JAVA_VERBOSE) || in->size < header)
        return refuse_start(in, "a header of 32 bytes in encoding 1, or of 30 in encoding 2");
    if (is_avl_tree(in, small)) {
        pds_status status = refuse(in, "Its length is that of an AVLTreeDigest.");

        pds_hint(in->env, "Add it to a MergingDigest, and pass the bytes of that.");
        return status;
    }
    PDS_TRY(start_list(in, number_at(in, 28, width / 2), header, 2 * width));

    double compression = real_at(in, 20, width);

    if (!(compression > 0 && isfinite(compression)))
        return refuse(in, "Its compression must be positive, but is %g.", compression);
    in->min = real_at(in, 4, 8);
    in->max = real_at(in, 12, 8);
    return in->size > header ? read_java_centroids(in, header, width) : PDS_OK;
}

pds_status pds_t_digest_from_java(pds_env *env, const uint8_t *data, size_t size,
                                  pds_sketch **sketch)
{
import in = {env, "Java MergingDigest", data, size };

    return finish(&in, read_java(&in), sketch);
}
