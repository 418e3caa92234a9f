/*
 * Fixed buckets, as Prometheus's histogram_quantile reads them. Values are spread evenly within a
 * bucket. The first starts at 0, unless its edge is not positive: then its values are that edge.
 * Those of an infinite last bucket are read as the edge before it.
 */
#include "core/exchange/quantiles.h"

#include <float.h>

#include "core/quantile/t_digest/buckets.h"
#include "core/quantile/t_digest/state.h"

/* Rates are rounded, so running totals may differ by this share of themselves and be equal. */
#define SAME_TOTAL 1e-12

#define refuse(env, ...)                                                                           \
    (pds_message(env, "invalid histogram for t_digest_from_histogram"),                            \
     pds_detail(env, __VA_ARGS__), PDS_ERR_PARAMETER)

static double edge_at(const pds_fixed_buckets *in, size_t i)
{
    return i < in->edge_count ? in->upper_edges[i] : INFINITY;
}

static pds_status check_edges(pds_env *env, const pds_fixed_buckets *in)
{
    if (in->count != in->edge_count && in->count != in->edge_count + 1)
        return refuse(env,
                      "It has %zu edges and %zu counts, but needs a count for each edge, and at "
                      "most one more.",
                      in->edge_count, in->count);
    for (size_t i = 0; i < in->count; i++) {
        double edge = edge_at(in, i);

        pds_poll_at(env, i);
        if (!isfinite(edge) && !(edge > 0 && i + 1 == in->count))
            return refuse(env, "Edge %zu is not finite. Only the last bucket may end at Infinity.",
                          i + 1);
        if (i > 0 && edge <= edge_at(in, i - 1))
            return refuse(env, "Its edges must increase, but %.15g follows %.15g.", edge,
                          edge_at(in, i - 1));
    }
    return PDS_OK;
}

/* *total is the running total of the counts before this one. */
static pds_status read_count(pds_env *env, const pds_fixed_buckets *in, size_t i, double *total,
                             double *count)
{
    *count = in->counts[i];
    if (!(*count >= 0 && isfinite(*count)))
        return refuse(env, "Count %zu is %s.", i + 1, *count < 0 ? "negative" : "not finite");
    if (in->cumulative) {
        bool whole = *count == floor(*count) && *total == floor(*total);

        *count = !whole && fabs(*count - *total) <= SAME_TOTAL * *total ? 0 : *count - *total;
        if (*count < 0)
            return refuse(env, "Cumulative counts must not fall, but %.15g follows %.15g.",
                          in->counts[i], *total);
        *total = *count > 0 ? in->counts[i] : *total;
    }
    return PDS_OK;
}

/* Empty buckets leave no trace, but for the edges of their neighbours. */
static pds_status add_bucket(pds_env *env, const pds_fixed_buckets *in, size_t i, double count,
                             pds_centroids *list)
{
    double lower = i > 0 ? edge_at(in, i - 1) : 0;
    double upper = edge_at(in, i);

    if (upper == INFINITY && (i == 0 || lower == DBL_MAX))
        return refuse(env, "Nothing is known of its values, as no edge lies below Infinity's.");
    if (upper <= lower) {
        pds_buckets_append(list, upper, 0, count);
        return PDS_OK;
    }
    if (list->count == 0 || list->at[list->count - 1].mean < lower)
        pds_buckets_append(list, lower, 0, 0);
    if (upper == INFINITY)
        pds_buckets_append(list, nextafter(lower, INFINITY), 0, count);
    else
        pds_buckets_append(list, upper, count, 0);
    return PDS_OK;
}

static pds_status read_buckets(pds_env *env, const pds_fixed_buckets *in, pds_centroids *list)
{
    double total = 0;

    for (size_t i = 0; i < in->count; i++) {
        double count = 0;

        pds_poll_at(env, i);
        PDS_TRY(read_count(env, in, i, &total, &count));
        if (count > 0)
            PDS_TRY(add_bucket(env, in, i, count, list));
    }
    return PDS_OK;
}

pds_status pds_t_digest_from_histogram(pds_env *env, const pds_fixed_buckets *histogram,
                                       pds_sketch **sketch)
{
    /* Room for every bucket, so that the sum of any histograms with these edges is exact. */
    size_t room = 2 * histogram->count + 1;
    const double special[PDS_SPECIAL_VALUES] = {0};
    pds_centroids list;

    PDS_TRY(check_edges(env, histogram));
    PDS_TRY(pds_centroids_new(env, env->arena, room, &list));

    pds_status status = read_buckets(env, histogram, &list);

    if (status == PDS_OK)
        status = pds_t_digest_of(env, &list, special, room, sketch);
    pds_free(env, list.at);
    return status;
}
