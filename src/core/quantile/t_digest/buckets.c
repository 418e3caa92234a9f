#include "core/quantile/t_digest/buckets.h"

#include "core/quantile/quantile.h"

bool pds_are_buckets(const pds_centroids *list, bool *has_edge)
{
    *has_edge = false;
    for (const pds_centroid *at = list->at; at != NULL && at < list->at + list->count; at++) {
        if (!at->point && !(at[1].point && at->mean == pds_between(at[-1].mean, at[1].mean, 0.5)))
            return false;
        *has_edge |= pds_is_edge(at);
    }
    return true;
}

void pds_buckets_append(pds_centroids *list, double edge, double inside, double at)
{
    double lower = list->count > 0 ? list->at[list->count - 1].mean : edge;
    double middle = pds_between(lower, edge, 0.5);

    list->weight += inside + at > 0 ? inside + at : PDS_EDGE_WEIGHT;
    if (inside > 0 && lower < middle && middle < edge)
        list->at[list->count++] = (pds_centroid){middle, inside, false};
    else
        at += inside;
    list->at[list->count++] = (pds_centroid){edge, at > 0 ? at : PDS_EDGE_WEIGHT, true};
}

/* The next point of a list. */
typedef struct cursor {
    const pds_centroids *list;
    size_t next;
} cursor;

static double next_edge(const cursor *in)
{
    return in->next < in->list->count ? in->list->at[in->next].mean : INFINITY;
}

/* The weight strictly between two values, neither of which is past the next point. */
static double weight_between(const cursor *in, double from, double to)
{
    if (in->next == 0 || in->next == in->list->count || in->list->at[in->next - 1].point)
        return 0;

    const pds_centroid *bucket = &in->list->at[in->next - 1];
    double lower = bucket[-1].mean;
    double upper = bucket[1].mean;

    return bucket->weight * pds_share_of_way(lower, upper, to) -
           bucket->weight * pds_share_of_way(lower, upper, from);
}

/* Passes the point at `edge`, if there is one, and returns its weight. */
static double pass(cursor *in, double edge)
{
    if (next_edge(in) != edge)
        return 0;

    const pds_centroid *point = &in->list->at[in->next++];

    in->next += in->next < in->list->count && !point[1].point;
    return pds_is_edge(point) ? 0 : point->weight;
}

void pds_buckets_overlay(const pds_centroids *a, const pds_centroids *b, pds_centroids *sum)
{
    cursor first = {a, 0};
    cursor second = {b, 0};
    double from = -INFINITY;

    while (first.next < a->count || second.next < b->count) {
        double edge = fmin(next_edge(&first), next_edge(&second));
        double inside = weight_between(&first, from, edge) + weight_between(&second, from, edge);

        pds_buckets_append(sum, edge, inside, pass(&first, edge) + pass(&second, edge));
        from = edge;
    }
}
