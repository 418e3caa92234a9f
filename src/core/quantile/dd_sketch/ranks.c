/* The readers of a dd_sketch. A bucket stands for its estimate, held between the ends. */
#include "core/quantile/dd_sketch/state.h"

struct pds_dd_ranks {
    uint64_t total;
    uint64_t special[PDS_SPECIAL_VALUES];
    uint64_t through_finite;
    double min; /* estimates, where the exact ones were lost */
    double max;
    pds_dd_list list; /* each count includes those of -Infinity and of the buckets before */
    pds_dd_bucket at[];
};

static double estimate(const pds_dd_ranks *ranks, size_t bucket)
{
    double value = pds_dd_estimate(ranks->at[bucket].key, ranks->list.scale);

    return fmin(fmax(value, ranks->min), ranks->max);
}

static void build(pds_dd_ranks *ranks, const pds_dd_sketch *dd, const pds_dd_list *list)
{
    *ranks = (pds_dd_ranks){.total = dd->total,
                            .through_finite = dd->special[PDS_MINUS_INFINITY],
                            .min = dd->min.value,
                            .max = dd->max.value,
                            .list = {ranks->at, list->count, list->count, list->scale}};
    memcpy(ranks->special, dd->special, sizeof(dd->special));
    for (size_t i = 0; i < list->count; i++) {
        ranks->through_finite += list->at[i].count;
        ranks->at[i] = (pds_dd_bucket){list->at[i].key, ranks->through_finite};
    }
    if (!dd->min.exact)
        ranks->min = estimate(ranks, 0);
    if (!dd->max.exact)
        ranks->max = estimate(ranks, list->count - 1);
}

pds_status pds_dd_sketch_ranks(pds_env *env, pds_sketch *sketch, const pds_dd_ranks **ranks)
{
    pds_dd_sketch *dd = (pds_dd_sketch *)sketch;

    if (dd->ranks == NULL && dd->total > 0) {
        pds_dd_list list;

        PDS_TRY(pds_dd_settled(env, dd, env->arena, &list));
        dd->ranks =
            pds_alloc(env, sketch->arena, sizeof(pds_dd_ranks) + list.count * sizeof(*list.at));
        if (dd->ranks != NULL)
            build(dd->ranks, dd, &list);
        pds_free(env, list.at);
        if (dd->ranks == NULL)
            return PDS_ERR_MEMORY;
    }
    *ranks = dd->ranks;
    return PDS_OK;
}

static uint64_t count_before(const pds_dd_ranks *ranks, size_t bucket)
{
    return bucket > 0 ? ranks->at[bucket - 1].count : ranks->special[PDS_MINUS_INFINITY];
}

double pds_dd_quantile(const pds_dd_ranks *ranks, double q)
{
    uint64_t rank = q < 1 ? (uint64_t)ceil(q * (double)ranks->total) : ranks->total;
    size_t bucket = 0;

    rank = PDS_MIN(PDS_MAX(rank, 1), ranks->total);
    if (rank <= count_before(ranks, 0))
        return -INFINITY;
    if (rank > ranks->through_finite)
        return rank - ranks->through_finite <= ranks->special[PDS_PLUS_INFINITY] ? INFINITY : NAN;
    if (rank == count_before(ranks, 0) + 1)
        return ranks->min;
    if (rank == ranks->through_finite)
        return ranks->max;
    for (size_t left = ranks->list.count; left > 1; left -= left / 2)
        bucket += count_before(ranks, bucket + left / 2) < rank ? left / 2 : 0;
    return estimate(ranks, bucket);
}

/* The bucket of a finite value is taken to hold only that value. */
static uint64_t count_below(const pds_dd_ranks *ranks, double value, bool or_equal)
{
    if (isnan(value))
        return ranks->total - (or_equal ? 0 : ranks->special[PDS_NOT_A_NUMBER]);
    if (value == INFINITY)
        return ranks->through_finite + (or_equal ? ranks->special[PDS_PLUS_INFINITY] : 0);
    if (value == -INFINITY && !or_equal)
        return 0;
    if (or_equal ? value < ranks->min : value <= ranks->min)
        return count_before(ranks, 0);
    if (or_equal ? value >= ranks->max : value > ranks->max)
        return ranks->through_finite;

    int64_t key = pds_dd_key(value, ranks->list.scale);

    return count_before(ranks, pds_dd_list_find(&ranks->list, key + or_equal));
}

double pds_dd_cdf(const pds_dd_ranks *ranks, double value)
{
    return (double)count_below(ranks, value, true) / (double)ranks->total;
}

double pds_dd_mean(const pds_dd_ranks *ranks)
{
    static const double values[PDS_SPECIAL_VALUES] = {-INFINITY, INFINITY, NAN};
    double mean = 0;

    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        mean += ranks->special[i] > 0 ? values[i] : 0;
    if (!isfinite(mean))
        return mean;
    for (size_t i = 0; i < ranks->list.count; i++)
        mean += (double)(ranks->at[i].count - count_before(ranks, i)) / (double)ranks->total *
                estimate(ranks, i);
    return fmin(fmax(mean, ranks->min), ranks->max);
}

bool pds_dd_holds(const pds_dd_ranks *ranks, double value)
{
    return value == ranks->min || value == ranks->max;
}

static double weight_before(const void *ranks, double value)
{
    return (double)count_below(ranks, value, false);
}

size_t pds_dd_histogram(const pds_dd_ranks *ranks, size_t parts, pds_bucket *buckets)
{
    pds_outline outline = {.min = ranks->list.count > 0 ? ranks->min : NAN,
                           .max = ranks->max,
                           .total = (double)ranks->total,
                           .below = weight_before,
                           .context = ranks};

    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        outline.has[i] = ranks->special[i] > 0;
    return pds_histogram(&outline, parts, buckets);
}
