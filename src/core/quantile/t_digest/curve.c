/*
 * The readers of a t_digest. Think of the sorted values at positions 0, 1, ..., as percentile_cont
 * does. A centroid is a stretch of them that runs straight from `low` to its mean at the middle
 * position, and on to `high`. The values that are not finite are stretches like any other.
 *
 * If any weight has a fraction, the weights are shares rather than counts. The curve is then the
 * limit of that for the same shares as ever larger counts, so their scale does not matter.
 */
#include <math.h>

#include "core/quantile/t_digest/buckets.h"
#include "core/quantile/t_digest/state.h"

/* Sums of shares are rounded, so ranks closer than this part of the total count as equal. */
#define SAME_RANK 0x1p-40

typedef struct stretch {
    double before; /* the weight below it, and so its first position */
    double weight;
    double low;
    double mean;
    double high;
    bool above; /* its values are only known to exceed these */
} stretch;

struct pds_curve {
    double weight;
    double unit;        /* the weight of one value: 1 for counts, 0 for shares */
    bool has_edges;     /* some of it comes from a histogram */
    double finite_mean; /* of the finite values */
    size_t count;
    size_t finite_first; /* the stretches from here to finite_end are those of centroids */
    size_t finite_end;
    stretch at[];
};

static void append(pds_curve *curve, double value, double weight)
{
    if (weight > 0) {
        curve->at[curve->count++] = (stretch){curve->weight, weight, value, value, value};
        curve->weight += weight;
        curve->unit = weight == floor(weight) ? curve->unit : 0;
    }
}

static void widen(stretch *part, const pds_centroid *centroid, double unit)
{
    pds_reach reach = pds_centroid_reach(centroid, unit);
    /* The outermost values lie half a unit within the reach. */
    double inner = 1 - unit / part->weight;

    part->low = PDS_MAX(part->mean - reach.below * inner, part[-1].high);
    part->high = PDS_MIN(part->mean + reach.above * inner, part[1].mean);
}

static void trace(pds_curve *curve, const double *special, const pds_centroids *list)
{
    *curve = (pds_curve){.unit = 1};
    append(curve, -INFINITY, special[PDS_MINUS_INFINITY]);
    curve->finite_first = curve->count;
    for (size_t i = 0; i < list->count; i++)
        append(curve, list->at[i].mean, list->at[i].weight);
    curve->finite_end = curve->count;
    append(curve, INFINITY, special[PDS_PLUS_INFINITY]);
    append(curve, NAN, special[PDS_NOT_A_NUMBER]);

    for (size_t i = 0; i < list->count; i++) {
        const pds_centroid *centroid = &list->at[i];
        stretch *part = &curve->at[curve->finite_first + i];

        if (!centroid->point) {
            widen(part, centroid, curve->unit);
        } else if (pds_is_edge(centroid)) {
            curve->has_edges = true;
        } else if (i > 0 && pds_is_edge(centroid - 1) &&
                   centroid->mean == nextafter(centroid[-1].mean, INFINITY)) {
            part->low = part->mean = part->high = centroid[-1].mean;
            part->above = true;
        }
    }
    if (list->count > 0)
        curve->finite_mean = pds_centroids_mean(list->at, list->count) + list->correction;
}

pds_status pds_t_digest_curve(pds_env *env, pds_sketch *sketch, const pds_curve **curve)
{
    pds_t_digest *digest = (pds_t_digest *)sketch;

    if (digest->curve == NULL && !pds_is_empty(sketch)) {
        pds_centroids list;

        PDS_TRY(pds_t_digest_settled(env, digest, env->arena, &list));
        digest->curve =
            pds_alloc(env, sketch->arena,
                      sizeof(pds_curve) + (list.count + PDS_SPECIAL_VALUES) * sizeof(stretch));
        if (digest->curve != NULL)
            trace(digest->curve, digest->special, &list);
        pds_free(env, list.at);
        if (digest->curve == NULL)
            return PDS_ERR_MEMORY;
    }
    *curve = digest->curve;
    return PDS_OK;
}

double pds_curve_weight(const pds_curve *curve)
{
    return curve->weight;
}

/* The value a share t of the way through a stretch. */
static double value_within(const stretch *part, double t)
{
    return t < 0.5 ? pds_between(part->low, part->mean, 2 * t)
                   : pds_between(part->mean, part->high, 2 * t - 1);
}

static double quantile_of_shares(const pds_curve *curve, double position)
{
    const stretch *part = curve->at;
    double slack = curve->weight * SAME_RANK;

    for (size_t left = curve->count; left > 1; left -= left / 2)
        part += part[left / 2].before < position - slack ? left / 2 : 0;
    if (part == curve->at + curve->count - 1 || part[1].before > position + slack)
        return value_within(part, (position - part->before) / part->weight);
    /* Exactly between two stretches. A histogram takes the lower, as Prometheus does. */
    return pds_between(part->high, part[1].low,
                       curve->has_edges ? 0 : 1 - part[1].before / curve->weight);
}

double pds_curve_quantile(const pds_curve *curve, double q)
{
    const stretch *part = curve->at;
    const stretch *last = part + curve->count - 1;
    double position = q * (curve->weight - curve->unit);

    /* Positions cannot be relied on to find an end whose weight vanishes in the total. */
    if (q == 0 || q == 1)
        return q == 0 ? part->mean : last->mean;
    if (curve->unit == 0)
        return quantile_of_shares(curve, position);
    for (size_t left = curve->count; left > 1; left -= left / 2)
        part += part[left / 2].before <= position ? left / 2 : 0;

    double offset = position - part->before;
    double length = part->weight - curve->unit;

    if (offset < length)
        return value_within(part, offset / length);
    if (part == last)
        return part->high;
    return pds_between(part->high, part[1].low, offset - length);
}

/* Whether a comes before b in SQL's order, or is equal to it and that counts. */
static bool precedes(double a, double b, bool or_equal)
{
    if (isnan(b))
        return or_equal || !isnan(a);
    return or_equal ? a <= b : a < b;
}

static double weight_below(const pds_curve *curve, double value, bool or_equal)
{
    const stretch *part = curve->at;

    if (!precedes(part->low, value, or_equal))
        return 0;
    for (size_t left = curve->count; left > 1; left -= left / 2)
        part += precedes(part[left / 2].low, value, or_equal) ? left / 2 : 0;
    if (part->above && value == part->high)
        return part->before;
    if (precedes(part->high, value, or_equal))
        return part->before + part->weight;

    double t = precedes(part->mean, value, or_equal)
                   ? 1 + pds_share_of_way(part->mean, part->high, value)
                   : pds_share_of_way(part->low, part->mean, value);
    double within = curve->unit + t / 2 * (part->weight - curve->unit);

    return part->before + PDS_MIN(within, part->weight);
}

double pds_curve_cdf(const pds_curve *curve, double value)
{
    return weight_below(curve, value, true) / curve->weight;
}

bool pds_curve_holds(const pds_curve *curve, double value)
{
    const stretch *part = curve->at;

    for (size_t left = curve->count; left > 1; left -= left / 2)
        part += part[left / 2].mean <= value ? left / 2 : 0;
    return part->low == value && part->high == value;
}

static double whole_mean(const pds_curve *curve)
{
    double special = 0;

    for (size_t i = 0; i < curve->finite_first; i++)
        special += curve->at[i].mean;
    for (size_t i = curve->finite_end; i < curve->count; i++)
        special += curve->at[i].mean;
    if (!isfinite(special))
        return special;
    return fmin(fmax(curve->finite_mean, curve->at[0].mean), curve->at[curve->count - 1].mean);
}

double pds_curve_mean(const pds_curve *curve, double low, double high)
{
    if (low == 0 && high == 1)
        return whole_mean(curve);

    /* A cut at 0.07 of 100 values is meant to fall on 7, not to take a sliver of an outlier. */
    double sliver = curve->weight * 0x1p-50;
    double from = low * curve->weight;
    double to = high * curve->weight;
    double mean = 0;
    double weight = 0;

    for (const stretch *part = curve->at; part < curve->at + curve->count; part++) {
        double start = PDS_MAX(from - part->before, 0);
        double end = PDS_MIN(to - part->before, part->weight);

        if (end - start <= (end - start < part->weight ? sliver : 0))
            continue;

        double value = value_within(part, (start + end) / 2 / part->weight);

        weight += end - start;
        if (weight == end - start)
            mean = value;
        else if (isfinite(mean) && isfinite(value))
            mean = pds_between(mean, value, (end - start) / weight);
        else
            mean += value;
    }
    return weight > 0 ? mean : pds_curve_quantile(curve, low);
}

static double weight_before(const void *curve, double value)
{
    return weight_below(curve, value, false);
}

size_t pds_curve_histogram(const pds_curve *curve, size_t parts, pds_bucket *buckets)
{
    pds_outline outline = {NAN, NAN, {false}, curve->weight, weight_before, curve};

    if (curve->finite_first < curve->finite_end) {
        outline.min = curve->at[curve->finite_first].mean;
        outline.max = curve->at[curve->finite_end - 1].mean;
    }
    outline.has[PDS_MINUS_INFINITY] = curve->finite_first > 0;
    for (size_t i = curve->finite_end; i < curve->count; i++)
        outline.has[pds_special_of(curve->at[i].mean)] = true;
    return pds_histogram(&outline, parts, buckets);
}
