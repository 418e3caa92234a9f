/*
 * The first values go into a sorted list, which is as small as their buckets are few. Once there
 * have been enough, the range where they fall gets an array of counters, the runs. A value outside
 * those still goes to the list, and enough of such misses have the runs laid out anew.
 */
#include <float.h>

#include "core/quantile/dd_sketch/state.h"

/* Runs are laid out after this many misses, and one more for each bucket that this visits. */
#define FIRST_MISSES 128
/* Counters in a run for each miss so far. So a sketch takes memory in proportion to its values. */
#define COUNTERS_PER_MISS 2
#define MAX_RUN ((uint64_t)2 * PDS_DD_MAX_BUCKETS)

const pds_param pds_dd_error_param = {
    .name = "relative_error",
    .min = 1e-6,
    .max = 0.5,
    .fallback = 0.01,
    .fraction = true,
    .hint = "The relative error is the most by which a quantile may be off, as a share of itself. "
            "A weight goes to dd_sketch_weighted_agg.",
};

pds_status pds_dd_create(pds_env *env, pds_sketch *sketch, const double *params)
{
    pds_dd_sketch *dd = (pds_dd_sketch *)sketch;

    /* The error is just below ln 2 / 2^(scale + 1), so this is at most one too high. */
    dd->list.scale = ilogb(M_LN2 / params[0]);
    /* The slack lets the error that dd_sketch_info shows, in 15 digits, give the same scale. */
    if (pds_dd_error(dd->list.scale - 1) <= params[0] * (1 + 1e-12))
        dd->list.scale--;
    dd->min = PDS_DD_NO_MIN;
    dd->max = PDS_DD_NO_MAX;
    (void)env;
    return PDS_OK;
}

void pds_dd_destroy(pds_env *env, pds_sketch *sketch)
{
    pds_dd_replace(env, (pds_dd_sketch *)sketch, (pds_dd_list){NULL});
}

int64_t pds_dd_sketch_count(const pds_sketch *sketch)
{
    return (int64_t)((const pds_dd_sketch *)sketch)->total;
}

bool pds_dd_is_empty(const pds_sketch *sketch)
{
    return pds_dd_sketch_count(sketch) == 0;
}

/* A run for `count` buckets of one sign, with a margin. If that is too long, around their middle.
 */
static pds_dd_run plan_run(const pds_dd_bucket *at, size_t count, int scale, int64_t longest)
{
    if (count == 0)
        return (pds_dd_run){NULL};

    int64_t low = PDS_MIN(llabs(at[0].key), llabs(at[count - 1].key));
    int64_t high = PDS_MAX(llabs(at[0].key), llabs(at[count - 1].key));
    int64_t margin = (high - low) / 8 + 2;
    int64_t middle = llabs(at[count / 2].key);

    low = PDS_MAX(low - margin, PDS_MIN(middle - longest / 2, high + margin - longest));
    high = PDS_MIN(high + margin, low + longest);
    /* The table is only right for normal floats, and takes Infinity for the greatest. */
    low = PDS_MAX(low, pds_dd_key(DBL_MIN, scale) + 1);
    high = PDS_MIN(high, pds_dd_key(DBL_MAX, scale));
    return (pds_dd_run){NULL, (uint64_t)low, (uint64_t)PDS_MAX(high - low, 0)};
}

static pds_status lay_out(pds_env *env, pds_dd_sketch *dd)
{
    int64_t longest = (int64_t)PDS_MIN(COUNTERS_PER_MISS * dd->misses, MAX_RUN);
    pds_dd_list list;

    PDS_TRY(pds_dd_settled(env, dd, dd->base.arena, &list));
    pds_dd_replace(env, dd, list);
    dd->settled_at = dd->misses;
    if (list.scale < 0 || list.scale > PDS_DD_MAX_TABLE_SCALE)
        return PDS_OK;

    size_t first = pds_dd_list_find(&list, 1);
    pds_dd_run positive = plan_run(list.at + first, list.count - first, list.scale, longest);
    pds_dd_run negative = plan_run(list.at, pds_dd_list_find(&list, 0), list.scale, longest);

    positive.counts =
        pds_alloc_zero(env, dd->base.arena, (positive.size + negative.size) * sizeof(uint64_t));
    if (positive.counts == NULL)
        return PDS_ERR_MEMORY;
    negative.counts = positive.counts + positive.size;
    dd->runs[0] = positive;
    dd->runs[1] = negative;
    return PDS_OK;
}

/* Counts the values from `first` on that fall in the runs. Returns where it has stopped. */
PDS_INLINE size_t count_in_runs(pds_dd_sketch *dd, const pds_batch *batch, size_t first,
                                unsigned scale, bool weighted)
{
    const uint64_t *table = pds_dd_table((int)scale);
    const pds_dd_run runs[] = {dd->runs[0], dd->runs[1]};
    const pds_word *keys = batch->keys;
    uint64_t room = INT64_MAX - dd->total;
    size_t end = first + PDS_MIN(batch->count - first, room);
    double min = INFINITY;
    double max = -INFINITY;
    size_t i = first;

    for (; i < end; i++) {
        const pds_dd_run *run = &runs[keys[i].hash >> 63];
        uint64_t at = pds_dd_table_key(table, scale, keys[i].hash) - run->first;
        double real = weighted ? batch->weights[i].real : 1;
        uint64_t weight = real < 0x1p63 ? (uint64_t)(int64_t)real : 0;

        if (PDS_UNLIKELY(at >= run->size) ||
            (weighted && ((double)(int64_t)weight != real || weight > room)))
            break;
        run->counts[at] += weight;
        room -= weighted ? weight : 0;
        min = PDS_MIN(min, keys[i].real);
        max = PDS_MAX(max, keys[i].real);
    }
    dd->total = weighted ? INT64_MAX - room : dd->total + (i - first);
    pds_dd_widen(dd, (pds_dd_end){min, true}, (pds_dd_end){max, true});
    return i;
}

static pds_status add_missed(pds_env *env, pds_dd_sketch *dd, const pds_batch *batch, size_t i)
{
    uint64_t visited = dd->list.count + (dd->runs[0].size + dd->runs[1].size) / 8;
    uint64_t weight = 0;

    PDS_TRY(pds_dd_weight(env, batch, i, dd->total, &weight));
    if (dd->misses - dd->settled_at >= FIRST_MISSES + visited ||
        dd->list.count > PDS_DD_MAX_BUCKETS) {
        pds_poll(env);
        PDS_TRY(lay_out(env, dd));
    }
    dd->misses++;
    return pds_dd_insert(env, dd, batch->keys[i].real, weight);
}

static pds_status add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_dd_sketch *dd = (pds_dd_sketch *)sketch;

    pds_dd_forget_ranks(env, dd);
    for (size_t i = 0; i < batch->count; i++) {
        if (dd->runs[0].counts != NULL)
            i = batch->weights != NULL ? count_in_runs(dd, batch, i, dd->list.scale, true)
                                       : count_in_runs(dd, batch, i, dd->list.scale, false);
        if (i < batch->count)
            PDS_TRY(add_missed(env, dd, batch, i));
    }
    return PDS_OK;
}

/* Empties the runs into the list. */
static pds_status flush(pds_env *env, pds_dd_sketch *dd)
{
    pds_dd_list list;

    if (dd->runs[0].counts != NULL) {
        PDS_TRY(pds_dd_settled(env, dd, dd->base.arena, &list));
        pds_dd_replace(env, dd, list);
    }
    return PDS_OK;
}

static pds_status merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    pds_dd_sketch *dd = (pds_dd_sketch *)into;
    pds_dd_sketch *other = (pds_dd_sketch *)from;
    pds_dd_list sum;

    if (dd->total + other->total > INT64_MAX)
        return pds_fail_total(env, PDS_TAG_DD_SKETCH);
    PDS_TRY(flush(env, dd));
    PDS_TRY(flush(env, other));
    PDS_TRY(pds_dd_list_sum(env, into->arena, &dd->list, &other->list, &sum));

    pds_dd_replace(env, dd, sum);
    pds_dd_widen(dd, other->min, other->max);
    dd->zero_threshold = PDS_MAX(dd->zero_threshold, other->zero_threshold);
    dd->total += other->total;
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        dd->special[i] += other->special[i];
    return PDS_OK;
}

static pds_status fail_not_part(pds_env *env, double value)
{
    pds_message(env, "cannot subtract a dd_sketch that has values which the first one lacks");
    if (isfinite(value))
        pds_detail(env, "It has more values near %.6g.", value);
    else
        pds_detail(env, "It has more values that are not finite.");
    pds_hint(env, "Subtract only a sketch of rows that are also in the first.");
    return PDS_ERR_RANGE;
}

static pds_status take_out(pds_env *env, pds_dd_list *rest, pds_dd_list *part)
{
    int scale = PDS_MIN(rest->scale, part->scale);

    pds_dd_list_coarsen(rest, scale);
    pds_dd_list_coarsen(part, scale);
    for (size_t i = 0, j = 0; j < part->count; j++) {
        pds_dd_bucket gone = part->at[j];

        while (i < rest->count && rest->at[i].key < gone.key)
            i++;
        if (i == rest->count || rest->at[i].key != gone.key || rest->at[i].count < gone.count)
            return fail_not_part(env, pds_dd_estimate(gone.key, scale));
        rest->at[i].count -= gone.count;
    }
    pds_dd_list_coarsen(rest, scale); /* drops the empty buckets */
    return PDS_OK;
}

pds_status pds_dd_sketch_subtract(pds_env *env, pds_sketch *a, const pds_sketch *b)
{
    pds_dd_sketch *dd = (pds_dd_sketch *)a;
    const pds_dd_sketch *other = (const pds_dd_sketch *)b;
    pds_dd_list rest;
    pds_dd_list part;
    pds_class joined;

    PDS_TRY(pds_common_class(env, "subtract", a, b, &joined));
    if (other->total == 0)
        return PDS_OK;
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++) {
        if (other->special[i] > dd->special[i])
            return fail_not_part(env, NAN);
    }
    PDS_TRY(pds_dd_settled(env, dd, a->arena, &rest));

    pds_status status = pds_dd_settled(env, other, env->arena, &part);

    if (status == PDS_OK) {
        status = take_out(env, &rest, &part);
        pds_free(env, part.at);
    }
    if (status != PDS_OK) {
        pds_free(env, rest.at);
        return status;
    }
    pds_dd_replace(env, dd, rest);
    dd->total -= other->total;
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        dd->special[i] -= other->special[i];
    /* An end that the other sketch reaches may have gone with it. */
    pds_dd_set_ends(dd,
                    (pds_dd_end){dd->min.value, dd->min.exact && dd->min.value < other->min.value},
                    (pds_dd_end){dd->max.value, dd->max.exact && dd->max.value > other->max.value});
    return PDS_OK;
}

static pds_status describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    const pds_dd_sketch *dd = (const pds_dd_sketch *)sketch;
    uint64_t not_finite = 0;
    pds_dd_list list;

    PDS_TRY(pds_dd_settled(env, dd, env->arena, &list));
    pds_free(env, list.at);
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        not_finite += dd->special[i];
    pds_info_real(info, "relative_error", pds_dd_error(list.scale));
    pds_info_integer(info, "scale", list.scale);
    pds_info_integer(info, "count", (int64_t)dd->total);
    pds_info_integer(info, "not_finite", (int64_t)not_finite);
    pds_info_integer(info, "buckets", (int64_t)list.count);
    pds_info_integer(info, "max_buckets", PDS_DD_MAX_BUCKETS);
    pds_info_flag(info, "exact_ends", dd->min.exact && dd->max.exact);
    if (dd->zero_threshold > 0)
        pds_info_real(info, "zero_threshold", dd->zero_threshold);
    return PDS_OK;
}

const pds_kind pds_dd_sketch_kind = {
    .tag = PDS_TAG_DD_SKETCH,
    .input = PDS_INPUT_REAL,
    .weighted = true,
    .size = sizeof(pds_dd_sketch),
    .param_count = 1,
    .params = &pds_dd_error_param,
    .create = pds_dd_create,
    .destroy = pds_dd_destroy,
    .is_empty = pds_dd_is_empty,
    .add = add,
    .merge = merge,
    .encode = pds_dd_encode,
    .decode = pds_dd_decode,
    .describe = describe,
};
