/*
 * OpenTelemetry's ExponentialHistogramDataPoint, as JSON.
 *
 *   {"count", "scale", "zeroCount", "zeroThreshold", "min", "max", "flags",
 *    "positive": {"offset", "bucketCounts": [...]}, "negative": the same}
 *
 * OTLP leaves out what is 0 or empty, writes 64-bit counts as strings, and has receivers ignore
 * unknown fields. The SDKs' own JSON has the names in snake_case.
 */
#include "core/exchange/quantiles.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/exchange/json.h"
#include "core/quantile/dd_sketch/state.h"

/* At this scale the 32 bits of an offset still reach from 1/4 to 4. It is read as a coarser one. */
#define MAX_SCALE 30
#define NO_RECORDED_VALUE 1
/* The longest array that is written: more than all floats take at the default error. */
#define MAX_WRITTEN_COUNTS (1 << 18)

#define refuse(env, ...)                                                                           \
    (pds_message(env, "invalid OpenTelemetry exponential histogram"),                              \
     pds_detail(env, __VA_ARGS__), PDS_ERR_PARAMETER)

typedef struct field {
    const char *name;
    const char *snake_name; /* if that is another */
    pds_json value;
} field;

/* What shows that an object is something else, which would otherwise be read as empty. */
static pds_status check_stranger(pds_env *env, pds_json key)
{
    static const char *const fixed[] = {"explicitBounds", "explicit_bounds", "bucketCounts",
                                        "bucket_counts"};
    static const char *const others[] = {"resourceMetrics",
                                         "resource_metrics",
                                         "scopeMetrics",
                                         "scope_metrics",
                                         "metrics",
                                         "exponentialHistogram",
                                         "data",
                                         "dataPoints",
                                         "exponential_histogram",
                                         "data_points",
                                         "asDouble",
                                         "asInt",
                                         "value",
                                         "quantileValues",
                                         "quantile_values"};

    for (size_t i = 0; i < PDS_LENGTH(fixed) + PDS_LENGTH(others); i++) {
        bool is_fixed = i < PDS_LENGTH(fixed);
        const char *name = is_fixed ? fixed[i] : others[i - PDS_LENGTH(fixed)];

        if (pds_json_equals(key, name)) {
            pds_status status = refuse(env, "It has \"%s\", so it is something else.", name);

            pds_hint(env, is_fixed ? "Read fixed buckets with t_digest_from_histogram."
                                   : "Pass one of the dataPoints of an exponentialHistogram.");
            return status;
        }
    }
    return PDS_OK;
}

static pds_status check_keys(pds_env *env, pds_json object)
{
    pds_json key;
    pds_json value;

    while (pds_json_next(env, &object, &key) && pds_json_next(env, &object, &value)) {
        pds_poll(env);
        PDS_TRY(check_stranger(env, key));
    }
    return PDS_OK;
}

static pds_status find_fields(pds_env *env, pds_json object, field *fields, size_t count)
{
    pds_json key;
    pds_json value;

    while (pds_json_next(env, &object, &key) && pds_json_next(env, &object, &value)) {
        pds_poll(env);
        for (field *each = fields; each < fields + count; each++) {
            if (!pds_json_equals(key, each->name) &&
                !(each->snake_name != NULL && pds_json_equals(key, each->snake_name)))
                continue;
            if (!pds_json_missing(each->value))
                return refuse(env, "It has \"%s\" in two spellings.", each->name);
            each->value = value;
        }
    }
    return PDS_OK;
}

/* A missing one is 0. */
static pds_status read_integer(pds_env *env, const field *from, int64_t min, int64_t max,
                               int64_t *integer)
{
    *integer = 0;
    if (pds_json_missing(from->value) ||
        (pds_json_integer(from->value, integer) && *integer >= min && *integer <= max))
        return PDS_OK;
    return refuse(env, "\"%s\" must be a whole number from %" PRId64 " to %" PRId64 ".", from->name,
                  min, max);
}

/* A missing one is left as it is. */
static pds_status read_real(pds_env *env, const field *from, double *real)
{
    if (pds_json_missing(from->value) || pds_json_real(from->value, real))
        return PDS_OK;
    return refuse(env, "\"%s\" must be a number.", from->name);
}

static pds_status count_in(pds_env *env, pds_dd_sketch *dd, int64_t count)
{
    if ((uint64_t)count > INT64_MAX - dd->total)
        return refuse(env, "Its counts add up to more than %" PRId64 ".", INT64_MAX);
    dd->total += (uint64_t)count;
    return PDS_OK;
}

/* Appends the buckets of one sign as positive ones, making the list coarser as it fills up. */
static pds_status read_side(pds_env *env, const field *side, int scale, pds_dd_sketch *dd,
                            pds_dd_list *list)
{
    field fields[] = {{"offset"}, {"bucketCounts", "bucket_counts"}};
    pds_json element;
    int64_t index = 0;

    if (!pds_json_missing(side->value) && !pds_json_is(side->value, '{'))
        return refuse(env, "\"%s\" must be an object.", side->name);
    PDS_TRY(find_fields(env, side->value, fields, PDS_LENGTH(fields)));
    PDS_TRY(read_integer(env, &fields[0], INT32_MIN, INT32_MAX, &index));

    pds_json counts = fields[1].value;

    if (!pds_json_missing(counts) && !pds_json_is(counts, '['))
        return refuse(env, "\"bucketCounts\" must be an array.");
    PDS_TRY(pds_dd_list_new(env, env->arena,
                            PDS_MIN((size_t)(counts.end - counts.at), PDS_DD_MAX_BUCKETS + 1),
                            dd->list.scale, list));
    for (; pds_json_next(env, &counts, &element); index++) {
        int64_t key = index + pds_dd_bias(scale);
        int64_t count = 0;

        pds_poll_at(env, (size_t)index);
        if (!pds_json_integer(element, &count) || count < 0)
            return refuse(env,
                          "The count of %s bucket %" PRId64 " must be a whole number from 0 to "
                          "%" PRId64 ".",
                          side->name, index, INT64_MAX);
        if (count == 0)
            continue;
        if (key < pds_dd_bias(scale) / 2 ||
            !pds_dd_is_key(key >> (scale - dd->list.scale), dd->list.scale))
            return refuse(env, "At scale %d, %s bucket %" PRId64 " is outside the range of float8.",
                          scale, side->name, index);
        PDS_TRY(count_in(env, dd, count));
        pds_dd_list_append(list, key >> (scale - list->scale), (uint64_t)count);
        pds_dd_list_fit(list);
    }
    return PDS_OK;
}

static void negate(pds_dd_list *list)
{
    for (size_t i = 0, j = list->count; i < j--; i++) {
        pds_dd_bucket first = list->at[i];

        list->at[i] = (pds_dd_bucket){-list->at[j].key, list->at[j].count};
        list->at[j] = (pds_dd_bucket){-first.key, first.count};
    }
}

static pds_status add_side(pds_env *env, const field *side, int scale, bool negative,
                           pds_dd_sketch *dd)
{
    pds_dd_list list = {NULL};
    pds_dd_list sum;
    pds_status status = read_side(env, side, scale, dd, &list);

    if (status == PDS_OK && negative)
        negate(&list);
    if (status == PDS_OK)
        status = pds_dd_list_sum(env, dd->base.arena, &dd->list, &list, &sum);
    if (status == PDS_OK)
        pds_dd_replace(env, dd, sum);
    pds_free(env, list.at);
    return status;
}

enum {
    COUNT,
    SCALE,
    ZERO_COUNT,
    ZERO_THRESHOLD,
    MINIMUM,
    MAXIMUM,
    FLAGS,
    POSITIVE,
    NEGATIVE
};

static pds_status read_values(pds_env *env, const field *fields, int scale, pds_dd_sketch *dd)
{
    pds_dd_end min = {NAN, true};
    pds_dd_end max = {NAN, true};
    int64_t count = 0;
    int64_t zeros = 0;

    PDS_TRY(read_integer(env, &fields[COUNT], 0, INT64_MAX, &count));
    PDS_TRY(read_integer(env, &fields[ZERO_COUNT], 0, INT64_MAX, &zeros));
    PDS_TRY(read_real(env, &fields[ZERO_THRESHOLD], &dd->zero_threshold));
    PDS_TRY(read_real(env, &fields[MINIMUM], &min.value));
    PDS_TRY(read_real(env, &fields[MAXIMUM], &max.value));
    if (!(dd->zero_threshold >= 0 && isfinite(dd->zero_threshold)))
        return refuse(env, "\"zeroThreshold\" must be finite, and not negative.");
    if (zeros > 0)
        PDS_TRY(pds_dd_insert(env, dd, 0, (uint64_t)zeros));
    PDS_TRY(add_side(env, &fields[POSITIVE], scale, false, dd));
    PDS_TRY(add_side(env, &fields[NEGATIVE], scale, true, dd));
    if (!pds_json_missing(fields[COUNT].value) && (uint64_t)count != dd->total)
        return refuse(env, "\"count\" is %" PRId64 ", but its buckets count %" PRIu64 ".", count,
                      dd->total);
    if (dd->total > 0 && min.value > max.value)
        return refuse(env, "\"min\" is greater than \"max\".");
    pds_dd_set_ends(dd, min, max);
    return PDS_OK;
}

static pds_status read_point(pds_env *env, pds_json point, pds_dd_sketch *dd)
{
    field fields[] = {[COUNT] = {"count"},
                      [SCALE] = {"scale"},
                      [ZERO_COUNT] = {"zeroCount", "zero_count"},
                      [ZERO_THRESHOLD] = {"zeroThreshold", "zero_threshold"},
                      [MINIMUM] = {"min"},
                      [MAXIMUM] = {"max"},
                      [FLAGS] = {"flags"},
                      [POSITIVE] = {"positive"},
                      [NEGATIVE] = {"negative"}};
    int64_t scale = 0;
    int64_t flags = 0;

    if (!pds_json_is(point, '{'))
        return refuse(env, "A data point must be a JSON object.");
    PDS_TRY(find_fields(env, point, fields, PDS_LENGTH(fields)));
    /* Beside a field that only such a point has, any other is to be ignored. */
    if (pds_json_missing(fields[SCALE].value) && pds_json_missing(fields[ZERO_COUNT].value) &&
        pds_json_missing(fields[POSITIVE].value) && pds_json_missing(fields[NEGATIVE].value))
        PDS_TRY(check_keys(env, point));
    PDS_TRY(read_integer(env, &fields[SCALE], PDS_DD_MIN_SCALE, MAX_SCALE, &scale));
    PDS_TRY(read_integer(env, &fields[FLAGS], 0, UINT32_MAX, &flags));
    dd->list.scale = (int)PDS_MIN(scale, PDS_DD_MAX_SCALE);
    return flags & NO_RECORDED_VALUE ? PDS_OK : read_values(env, fields, (int)scale, dd);
}

pds_status pds_dd_sketch_from_otel(pds_env *env, const uint8_t *data, size_t size,
                                   pds_sketch **sketch)
{
    pds_sketch *made = NULL;

    PDS_TRY(pds_create(env, &pds_dd_sketch_kind, NULL, 0, &made));

    pds_status status = read_point(env, pds_json_open(env, data, size), (pds_dd_sketch *)made);

    if (status == PDS_OK)
        *sketch = made;
    else
        pds_destroy(env, made);
    return status;
}

static void write_text(pds_writer *out, const char *text)
{
    pds_write_bytes(out, text, strlen(text));
}

static void write_integer(pds_writer *out, const char *before, int64_t integer, const char *after)
{
    char text[64];

    (void)snprintf(text, sizeof(text), "%s%" PRId64 "%s", before, integer, after);
    write_text(out, text);
}

/* With as few digits as read back the same. */
static void write_real(pds_writer *out, const char *before, double real)
{
    char text[32];
    int digits = 15;

    do
        (void)snprintf(text, sizeof(text), "%.*g", digits, real);
    while (digits++ < 17 && strtod(text, NULL) != real);
    write_text(out, before);
    write_text(out, text);
}

/* The buckets with positive keys. */
static void write_side(pds_writer *out, const char *before, const pds_dd_list *list)
{
    size_t i = pds_dd_list_find(list, 1);
    const char *opening = "[\"";

    if (i == list->count)
        return;
    write_text(out, before);
    write_integer(out, "{\"offset\":", list->at[i].key - pds_dd_bias(list->scale),
                  ",\"bucketCounts\":");
    for (int64_t key = list->at[i].key; i < list->count; key++, opening = ",\"")
        write_integer(out, opening, list->at[i].key == key ? (int64_t)list->at[i++].count : 0,
                      "\"");
    write_text(out, "]}");
}

static int64_t longest_side(const pds_dd_list *list)
{
    size_t negative = pds_dd_list_find(list, 0);
    size_t positive = pds_dd_list_find(list, 1);
    int64_t below = negative > 0 ? list->at[negative - 1].key - list->at[0].key : 0;
    int64_t above =
        positive < list->count ? list->at[list->count - 1].key - list->at[positive].key : 0;

    return 1 + PDS_MAX(below, above);
}

/* A merge can leave whole buckets within the greater of two thresholds. They count as zero. */
static int64_t count_zeros(pds_dd_list *list, double threshold)
{
    int64_t widest = threshold > 0 ? pds_dd_key(threshold, list->scale) : 0;
    int64_t zeros = 0;

    widest -= pds_dd_range_of(widest, list->scale).high > threshold;
    for (size_t i = 0; i < list->count; i++) {
        if (llabs(list->at[i].key) <= widest) {
            zeros += (int64_t)list->at[i].count;
            list->at[i].key = 0;
        }
    }
    return zeros;
}

pds_status pds_dd_sketch_to_otel(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    const pds_dd_sketch *dd = (const pds_dd_sketch *)sketch;
    pds_dd_list list;

    for (int i = 0; i < PDS_SPECIAL_VALUES; i++) {
        if (dd->special[i] > 0) {
            pds_message(env, "cannot export a dd_sketch with NaN or an infinity to OpenTelemetry");
            pds_hint(env, "Leave those values out with a FILTER.");
            return PDS_ERR_RANGE;
        }
    }
    PDS_TRY(pds_dd_settled(env, dd, env->arena, &list));
    while (longest_side(&list) > MAX_WRITTEN_COUNTS)
        pds_dd_list_coarsen(&list, list.scale - 1);

    write_integer(out, "{\"count\":\"", (int64_t)dd->total, "\"");
    write_integer(out, ",\"scale\":", list.scale, "");
    write_integer(out, ",\"zeroCount\":\"", count_zeros(&list, dd->zero_threshold), "\"");
    if (dd->zero_threshold > 0)
        write_real(out, ",\"zeroThreshold\":", dd->zero_threshold);
    if (dd->total > 0 && dd->min.exact)
        write_real(out, ",\"min\":", dd->min.value);
    if (dd->total > 0 && dd->max.exact)
        write_real(out, ",\"max\":", dd->max.value);
    write_side(out, ",\"positive\":", &list);
    negate(&list);
    write_side(out, ",\"negative\":", &list);
    write_text(out, "}");
    pds_free(env, list.at);
    return out->status;
}
