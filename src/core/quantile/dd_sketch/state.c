#include "core/quantile/dd_sketch/state.h"

#define FIRST_CAPACITY 4

pds_status pds_dd_list_new(pds_env *env, void *arena, size_t capacity, int scale, pds_dd_list *list)
{
    *list =
        (pds_dd_list){pds_alloc(env, arena, capacity * sizeof(pds_dd_bucket)), 0, capacity, scale};
    return list->at != NULL ? PDS_OK : PDS_ERR_MEMORY;
}

size_t pds_dd_list_find(const pds_dd_list *list, int64_t key)
{
    size_t first = 0;

    for (size_t left = list->count + 1; left > 1; left -= left / 2)
        first += -(size_t)(list->at[first + left / 2 - 1].key < key) & left / 2;
    return first;
}

void pds_dd_list_coarsen(pds_dd_list *list, int scale)
{
    size_t count = list->count;
    int steps = list->scale - scale;

    list->count = 0;
    list->scale = scale;
    for (size_t i = 0; i < count; i++)
        pds_dd_list_append(list, pds_dd_coarser_key(list->at[i].key, steps), list->at[i].count);
}

void pds_dd_list_fit(pds_dd_list *list)
{
    while (list->count > PDS_DD_MAX_BUCKETS)
        pds_dd_list_coarsen(list, list->scale - 1);
}

static int64_t key_at(const pds_dd_list *list, size_t i, int scale)
{
    return i < list->count ? pds_dd_coarser_key(list->at[i].key, list->scale - scale) : INT64_MAX;
}

pds_status pds_dd_list_sum(pds_env *env, void *arena, const pds_dd_list *a, const pds_dd_list *b,
                           pds_dd_list *sum)
{
    int scale = PDS_MIN(a->scale, b->scale);
    pds_dd_list out;

    PDS_TRY(pds_dd_list_new(env, arena, a->count + b->count, scale, &out));
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        int64_t in_a = key_at(a, i, scale);
        int64_t in_b = key_at(b, j, scale);
        uint64_t count = in_a <= in_b ? a->at[i++].count : 0;

        count += in_b <= in_a ? b->at[j++].count : 0;
        pds_dd_list_append(&out, PDS_MIN(in_a, in_b), count);
    }
    pds_dd_list_fit(&out);
    *sum = out;
    return PDS_OK;
}

pds_status pds_dd_settled(pds_env *env, const pds_dd_sketch *sketch, void *arena,
                          pds_dd_list *settled)
{
    const pds_dd_run *positive = &sketch->runs[0];
    const pds_dd_run *negative = &sketch->runs[1];
    pds_dd_list recent;

    PDS_TRY(pds_dd_list_new(env, env->arena, positive->size + negative->size, sketch->list.scale,
                            &recent));
    for (uint64_t i = negative->size; i-- > 0;)
        pds_dd_list_append(&recent, -(int64_t)(negative->first + i), negative->counts[i]);
    for (uint64_t i = 0; i < positive->size; i++)
        pds_dd_list_append(&recent, (int64_t)(positive->first + i), positive->counts[i]);

    pds_status status = pds_dd_list_sum(env, arena, &sketch->list, &recent, settled);

    pds_free(env, recent.at);
    return status;
}

void pds_dd_forget_ranks(pds_env *env, pds_dd_sketch *sketch)
{
    if (sketch->ranks != NULL)
        pds_free(env, sketch->ranks);
    sketch->ranks = NULL;
}

void pds_dd_replace(pds_env *env, pds_dd_sketch *sketch, pds_dd_list list)
{
    pds_dd_forget_ranks(env, sketch);
    pds_free(env, sketch->list.at);
    pds_free(env, sketch->runs[0].counts);
    sketch->runs[0] = sketch->runs[1] = (pds_dd_run){NULL};
    sketch->list = list;
}

static pds_dd_end end_within(const pds_dd_sketch *sketch, size_t bucket, pds_dd_end end, bool least)
{
    int64_t key = sketch->list.at[bucket].key;
    pds_dd_range range = pds_dd_range_of(key, sketch->list.scale);

    if (key == 0)
        range = (pds_dd_range){0 - sketch->zero_threshold, sketch->zero_threshold};
    if (!(end.value >= range.low && end.value <= range.high))
        end = (pds_dd_end){least ? range.low : range.high, false};
    return (pds_dd_end){end.value + 0.0, end.exact || range.low == range.high};
}

void pds_dd_set_ends(pds_dd_sketch *sketch, pds_dd_end min, pds_dd_end max)
{
    const pds_dd_end unknown = {NAN, false};
    size_t count = sketch->list.count;

    sketch->min = count > 0 ? end_within(sketch, 0, min, true) : PDS_DD_NO_MIN;
    sketch->max = count > 0 ? end_within(sketch, count - 1, max, false) : PDS_DD_NO_MAX;
    /* A wide bucket of zero may overlap its neighbours. */
    if (count > 0 && sketch->min.value > sketch->max.value) {
        sketch->min = end_within(sketch, 0, unknown, true);
        sketch->max = end_within(sketch, count - 1, unknown, false);
    }
}

void pds_dd_widen(pds_dd_sketch *sketch, pds_dd_end min, pds_dd_end max)
{
    if (min.value < sketch->min.value || (min.value == sketch->min.value && min.exact))
        sketch->min = min;
    if (max.value > sketch->max.value || (max.value == sketch->max.value && max.exact))
        sketch->max = max;
}

pds_status pds_dd_weight(pds_env *env, const pds_batch *batch, size_t i, uint64_t total,
                         uint64_t *weight)
{
    double real = batch->weights != NULL ? batch->weights[i].real : 1;

    if (real >= 0x1p63 || (uint64_t)real > INT64_MAX - total)
        return pds_fail_total(env, PDS_TAG_DD_SKETCH);
    *weight = (uint64_t)real;
    if ((double)*weight == real)
        return PDS_OK;
    pds_message(env, "weight of dd_sketch must be a whole number, but is %.17g", real);
    pds_hint(env, "Round the weights or scale them up, or use t_digest, which takes fractions.");
    return PDS_ERR_PARAMETER;
}

static pds_status make_room(pds_env *env, void *arena, pds_dd_list *list)
{
    pds_dd_list larger;

    if (list->count < list->capacity)
        return PDS_OK;
    PDS_TRY(pds_dd_list_new(env, arena, PDS_MAX(2 * list->capacity, FIRST_CAPACITY), list->scale,
                            &larger));
    pds_copy_large(env, larger.at, list->at, list->count * sizeof(pds_dd_bucket));
    larger.count = list->count;
    pds_free(env, list->at);
    *list = larger;
    return PDS_OK;
}

pds_status pds_dd_insert(pds_env *env, pds_dd_sketch *sketch, double value, uint64_t weight)
{
    pds_dd_list *list = &sketch->list;

    if (!isfinite(value)) {
        sketch->special[pds_special_of(value)] += weight;
        sketch->total += weight;
        return PDS_OK;
    }

    int64_t key = pds_dd_key(value, list->scale);
    size_t at = pds_dd_list_find(list, key);
    pds_dd_end end = {value + 0.0, true}; /* the sum turns -0 into 0 */

    if (at == list->count || list->at[at].key != key) {
        PDS_TRY(make_room(env, sketch->base.arena, list));
        memmove(list->at + at + 1, list->at + at, (list->count++ - at) * sizeof(pds_dd_bucket));
        list->at[at] = (pds_dd_bucket){key, 0};
    }
    list->at[at].count += weight;
    sketch->total += weight;
    pds_dd_widen(sketch, end, end);
    return PDS_OK;
}
