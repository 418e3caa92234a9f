/*
 * The merging t-digest treats a centroid as if all its weight lay at its mean. That turns digests
 * of like data, whose means nearly coincide, into a staircase when they are merged. Here a mixed
 * centroid covers a stretch of values instead: a little new weight within the stretch joins it, and
 * before much new weight it is cut into pieces.
 */
#include "core/quantile/t_digest/centroids.h"

#include <float.h>
#include <math.h>

#include "core/quantile/quantile.h"

/*
 * The scale function. A centroid at a share d of the weight from the nearer end may hold a share
 * d * SCALE_AREA / compression, with d kept between these two bounds. The lower one makes the
 * number of centroids independent of the number of values, and the upper one keeps the middle fine.
 */
#define NEAREST 0x1p-20
#define FARTHEST 0x1p-3
/* The integral of 1 / d over all quantiles, rounded up. */
#define SCALE_AREA 32

/* A point with the weight of a middle centroid divided by this is much repeated, and stays exact.
 */
#define REPEATED_SHARE 8
/* Spacing that changes by more than this factor between neighbours is taken for a gap. */
#define GAP_FACTOR 3
/* Respecting gaps costs centroids, so compression gives it up after this many attempts. */
#define GAP_ATTEMPTS 4

pds_status pds_centroids_new(pds_env *env, void *arena, size_t capacity, pds_centroids *list)
{
    *list = (pds_centroids){.at = pds_alloc(env, arena, capacity * sizeof(pds_centroid))};
    return list->at != NULL ? PDS_OK : PDS_ERR_MEMORY;
}

PDS_INLINE double clamp(double value, double low, double high)
{
    value = PDS_MAX(value, low);
    return PDS_MIN(value, high);
}

/* The mean of centroids, from their `weight` and `sum` unless that overflowed or underflowed. */
PDS_INLINE double mean_from(const pds_centroid *at, size_t count, double sum, double weight)
{
    double mean = sum / weight;

    if (PDS_UNLIKELY(!isnormal(sum))) {
        mean = 0;
        for (size_t i = 0; i < count; i++)
            mean += at[i].weight / weight * at[i].mean;
    }
    return clamp(mean, at[0].mean, at[count - 1].mean);
}

double pds_centroids_mean(const pds_centroid *at, size_t count)
{
    double sum = 0;
    double weight = 0;

    for (size_t i = 0; i < count; i++) {
        sum += at[i].weight * at[i].mean;
        weight += at[i].weight;
    }
    return mean_from(at, count, sum, weight);
}

/* The most that a centroid may weigh with `before` of the `total` below it. */
PDS_INLINE double weight_limit(double before, double total, double compression)
{
    double slope = SCALE_AREA / compression;
    /* In the upper half, the distance that counts is what remains above the centroid. */
    double limit = PDS_MIN(before * slope, (total - before) * (slope / (1 + slope)));

    return clamp(limit, total * slope * NEAREST, total * slope * FARTHEST);
}

/* Values are taken to grow evenly with rank from one mean to the next. */
PDS_INLINE double reach_towards(const pds_centroid *centroid, const pds_centroid *neighbour,
                                double unit)
{
    double distance = fabs(neighbour->mean - centroid->mean);
    double beyond = neighbour->weight;

    if (neighbour->point)
        beyond = beyond == floor(beyond) ? unit : 0;
    return PDS_MIN(distance, DBL_MAX) * (centroid->weight / (centroid->weight + beyond));
}

pds_reach pds_centroid_reach(const pds_centroid *centroid, double unit)
{
    double below = reach_towards(centroid, centroid - 1, unit);
    double above = reach_towards(centroid, centroid + 1, unit);

    return (pds_reach){PDS_MIN(below, GAP_FACTOR * above), PDS_MIN(above, GAP_FACTOR * below)};
}

/* Appends a centroid, or adds it to the last if its mean is no greater. */
PDS_INLINE void append(pds_centroids *list, pds_centroid centroid)
{
    if (PDS_LIKELY(list->count == 0 || centroid.mean > list->at[list->count - 1].mean)) {
        list->at[list->count++] = centroid;
        return;
    }

    pds_centroid *last = &list->at[list->count - 1];

    if (centroid.weight > last->weight)
        last->point = centroid.point;
    last->weight += centroid.weight;
}

/* Cuts a mixed centroid into pieces with the same mean overall. Whole weights stay whole. */
static size_t cut(const pds_centroid *centroid, pds_centroid pieces[PDS_PIECES])
{
    pds_reach reach = pds_centroid_reach(centroid, 1);
    double radius = PDS_MIN(reach.below, reach.above);
    double weight = centroid->weight;
    bool whole = weight == floor(weight);
    double done = 0;
    size_t count = 0;

    for (int i = 1; i <= PDS_PIECES; i++) {
        double end = whole ? floor(weight * i / PDS_PIECES) : weight * i / PDS_PIECES;
        double mean = centroid->mean + radius * ((done + end) / weight - 1);

        if (end > done)
            pieces[count++] =
                (pds_centroid){clamp(mean, centroid[-1].mean, centroid[1].mean), end - done, false};
        done = end;
    }
    return count;
}

static bool has_mixed(const pds_centroids *list)
{
    for (size_t i = 0; i < list->count; i++) {
        if (!list->at[i].point)
            return true;
    }
    return false;
}

static void cut_all(const pds_centroids *in, pds_centroids *out)
{
    for (size_t i = 0; i < in->count; i++) {
        pds_centroid pieces[PDS_PIECES] = {in->at[i]};
        size_t count = in->at[i].point ? 1 : cut(&in->at[i], pieces);

        for (size_t piece = 0; piece < count; piece++)
            append(out, pieces[piece]);
    }
}

/* The centroids that have yet to find their place in another list. */
typedef struct inflow {
    const pds_centroid *next;
    const pds_centroid *end;
} inflow;

/* Appends the inflow up to a centroid, and then the centroid. */
PDS_INLINE void interleave(pds_centroids *out, inflow *in, pds_centroid centroid)
{
    while (in->next < in->end && in->next->mean <= centroid.mean)
        append(out, *in->next++);
    append(out, centroid);
}

/* Appends a mixed centroid and the inflow within its reach: as one if that is light, up to `limit`.
 */
PDS_INLINE void absorb(pds_centroids *out, inflow *in, const pds_centroid *centroid, double limit)
{
    pds_reach reach = pds_centroid_reach(centroid, 1);
    double low = PDS_MAX(centroid->mean - reach.below, centroid[-1].mean);
    double high = PDS_MIN(centroid->mean + reach.above, centroid[1].mean);

    while (in->next < in->end && in->next->mean < low)
        append(out, *in->next++);

    const pds_centroid *end = in->next;
    double weight = 0;
    double offset = 0;

    for (; end < in->end && end->mean < high; end++) {
        weight += end->weight;
        offset += end->weight * (end->mean - centroid->mean);
    }

    double joint = centroid->weight + weight;

    if (weight == 0 || (weight * PDS_PIECES <= centroid->weight && joint <= limit)) {
        double mean = centroid->mean + offset / joint;

        if (PDS_UNLIKELY(weight > 0 && !isnormal(offset)))
            mean = centroid->weight / joint * centroid->mean +
                   weight / joint * pds_centroids_mean(in->next, (size_t)(end - in->next));
        append(out, (pds_centroid){clamp(mean, low, high), joint, false});
        in->next = end;
        return;
    }

    pds_centroid pieces[PDS_PIECES];

    for (size_t i = 0, count = cut(centroid, pieces); i < count; i++)
        interleave(out, in, pieces[i]);
}

static void pour(const pds_centroids *base, inflow in, double compression, pds_centroids *out)
{
    double before = 0;
    size_t counted = 0;

    for (size_t i = 0; i < base->count; i++) {
        if (base->at[i].point) {
            interleave(out, &in, base->at[i]);
            continue;
        }
        /* Most have nothing to absorb when only a few values come in. */
        if (in.next == in.end || in.next->mean >= base->at[i + 1].mean) {
            append(out, base->at[i]);
            continue;
        }
        while (counted < out->count)
            before += out->at[counted++].weight;
        /* Twice the limit, so that a centroid is not cut as soon as compression has filled it. */
        absorb(out, &in, &base->at[i], 2 * weight_limit(before, out->weight, compression));
    }
    while (in.next < in.end)
        append(out, *in.next++);
    out->at[0].point = true;
    out->at[out->count - 1].point = true;
}

void pds_centroids_combine(const pds_centroids *a, const pds_centroids *b, double compression,
                           pds_centroid *spare, pds_centroids *sum)
{
    double weight = a->weight + b->weight;
    double correction = a->weight / weight * a->correction + b->weight / weight * b->correction;
    /* Points go into mixed centroids, and otherwise the lighter list into the heavier. */
    bool b_mixed = has_mixed(b);
    bool into_a = !b_mixed || (a->weight >= b->weight && has_mixed(a));
    pds_centroids other = into_a ? *b : *a;

    if (b_mixed) {
        other = (pds_centroids){.at = spare};
        cut_all(into_a ? b : a, &other);
    }
    *sum = (pds_centroids){sum->at, 0, weight, clamp(correction, -DBL_MAX, DBL_MAX)};
    pour(into_a ? a : b, (inflow){other.at, other.at + other.count}, compression, sum);
}

void pds_centroids_spread(const pds_centroids *in, double compression, size_t capacity,
                          pds_centroids *out)
{
    size_t cuts = capacity - in->count;
    double before = 0;

    *out = (pds_centroids){out->at, 0, in->weight, in->correction};
    for (const pds_centroid *at = in->at; at < in->at + in->count; before += at++->weight) {
        if (at->point) {
            append(out, *at);
            continue;
        }

        double done = 0;

        while (done < at->weight) {
            double limit = weight_limit(before + done, in->weight, compression);
            double end = done + limit;

            if (cuts > 0 && end > done && end + limit / 2 < at->weight)
                cuts--;
            else
                end = at->weight;

            double mean = pds_between(at[-1].mean, at[1].mean, (done + end) / 2 / at->weight);

            append(out, (pds_centroid){mean, end - done, false});
            done = end;
        }
    }
    out->at[0].point = true;
    out->at[out->count - 1].point = true;
}

/* The value past which a centroid from `start` would span a gap, going by the two before it. */
PDS_INLINE double gap_after(const pds_centroids *done, double start, double limit)
{
    if (done->count < 2)
        return INFINITY;

    const pds_centroid *last = &done->at[done->count - 1];

    return start +
           (start - last[-1].mean) * (GAP_FACTOR * limit / (last[-1].weight / 2 + last->weight));
}

PDS_INLINE bool is_repeated(const pds_centroid *centroid, double heavy)
{
    return centroid->weight >= heavy && centroid->point && centroid->weight != 1;
}

void pds_centroids_compress(const pds_centroids *in, double compression, unsigned attempt,
                            pds_centroids *out)
{
    const pds_centroid *at = in->at;
    double before = 0;

    /* Small steps first, as the first attempt seldom misses by much. */
    for (unsigned i = 1; i <= attempt; i++)
        compression /= 1 + i / 16.0;

    double heavy = in->weight * (SCALE_AREA / compression) * FARTHEST / REPEATED_SHARE;

    *out = (pds_centroids){out->at, 0, in->weight, in->correction};
    for (size_t i = 0, end = 1; i < in->count; i = end++) {
        pds_centroid joint = at[i];

        if (i > 0 && !is_repeated(&joint, heavy)) {
            double limit = weight_limit(before, in->weight, compression);
            double gap = attempt < GAP_ATTEMPTS ? gap_after(out, joint.mean, limit) : INFINITY;
            double sum = joint.weight * joint.mean;

            for (; end + 1 < in->count && joint.weight + at[end].weight <= limit; end++) {
                if (at[end].mean > gap || is_repeated(&at[end], heavy))
                    break;
                joint.weight += at[end].weight;
                sum += at[end].weight * at[end].mean;
            }
            if (end - i > 1) {
                joint.mean = mean_from(at + i, end - i, sum, joint.weight);
                joint.point = false;
            }
        }
        out->at[out->count++] = joint;
        before += joint.weight;
    }
}
