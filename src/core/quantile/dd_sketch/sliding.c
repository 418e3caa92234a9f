/*
 * Counts can simply be taken back, but two things cannot: a halved resolution, and the ends. So the
 * list stays at the scale asked for, and only its copies are fitted. And for each end there is a
 * queue of the values that will be that end once all older ones have left.
 */
#include "core/quantile/dd_sketch/state.h"

#define FIRST_CAPACITY 8

/* From the oldest on, and never falling. */
typedef struct queue {
    double *at;
    size_t first;
    size_t end;
    size_t capacity;
} queue;

typedef struct sliding {
    pds_dd_sketch dd;
    queue least;
    queue greatest; /* negated */
} sliding;

static void destroy(pds_env *env, pds_sketch *sketch)
{
    pds_free(env, ((sliding *)sketch)->least.at);
    pds_free(env, ((sliding *)sketch)->greatest.at);
    pds_dd_destroy(env, sketch);
}

static pds_status reserve(pds_env *env, void *arena, queue *values)
{
    if (values->end < values->capacity)
        return PDS_OK;

    size_t count = values->end - values->first;
    size_t capacity = PDS_MAX(2 * count, FIRST_CAPACITY);
    double *at = pds_alloc(env, arena, capacity * sizeof(double));

    if (at == NULL)
        return PDS_ERR_MEMORY;
    if (count > 0)
        pds_copy_large(env, at, values->at + values->first, count * sizeof(double));
    pds_free(env, values->at);
    *values = (queue){at, 0, count, capacity};
    return PDS_OK;
}

static void enter(queue *values, double value)
{
    while (values->end > values->first && values->at[values->end - 1] > value)
        values->end--;
    values->at[values->end++] = value;
}

/* Returns the least value that is left. */
static double leave(queue *values, double value)
{
    values->first += values->first < values->end && values->at[values->first] == value;
    return values->first < values->end ? values->at[values->first] : INFINITY;
}

static pds_status add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    sliding *frame = (sliding *)sketch;

    pds_dd_forget_ranks(env, &frame->dd);
    for (size_t i = 0; i < batch->count; i++) {
        double value = batch->keys[i].real;
        uint64_t weight = 0;

        PDS_TRY(pds_dd_weight(env, batch, i, frame->dd.total, &weight));
        PDS_TRY(reserve(env, sketch->arena, &frame->least));
        PDS_TRY(reserve(env, sketch->arena, &frame->greatest));
        PDS_TRY(pds_dd_insert(env, &frame->dd, value, weight));
        if (isfinite(value)) {
            enter(&frame->least, value);
            enter(&frame->greatest, -value);
        }
    }
    return PDS_OK;
}

/* False if the value is not there, as when an expression gives another than it did before. */
static bool take_out(sliding *frame, double value, uint64_t weight)
{
    pds_dd_sketch *dd = &frame->dd;
    pds_dd_list *list = &dd->list;

    if (!isfinite(value)) {
        uint64_t *count = &dd->special[pds_special_of(value)];

        if (*count < weight)
            return false;
        *count -= weight;
        return true;
    }

    int64_t key = pds_dd_key(value, list->scale);
    size_t at = pds_dd_list_find(list, key);

    if (at == list->count || list->at[at].key != key || list->at[at].count < weight)
        return false;
    list->at[at].count -= weight;
    if (list->at[at].count == 0)
        memmove(list->at + at, list->at + at + 1, (--list->count - at) * sizeof(pds_dd_bucket));
    dd->min.value = leave(&frame->least, value) + 0.0;
    dd->max.value = 0 - leave(&frame->greatest, -value);
    return true;
}

static pds_status remove_oldest(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    sliding *frame = (sliding *)sketch;

    pds_dd_forget_ranks(env, &frame->dd);
    for (size_t i = 0; i < batch->count; i++) {
        uint64_t weight = 0;

        PDS_TRY(pds_dd_weight(env, batch, i, 0, &weight));
        if (!take_out(frame, batch->keys[i].real, weight))
            return pds_fail(env, PDS_ERR_RANGE,
                            "a value that leaves the frame of a dd_sketch never entered it");
        frame->dd.total -= weight;
    }
    return PDS_OK;
}

const pds_kind pds_dd_sketch_sliding_kind = {
    .tag = PDS_TAG_DD_SKETCH,
    .input = PDS_INPUT_REAL,
    .weighted = true,
    .size = sizeof(sliding),
    .param_count = 1,
    .params = &pds_dd_error_param,
    .create = pds_dd_create,
    .destroy = destroy,
    .is_empty = pds_dd_is_empty,
    .add = add,
    .remove = remove_oldest,
    .encode = pds_dd_encode,
};
