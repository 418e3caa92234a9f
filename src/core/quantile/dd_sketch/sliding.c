/*
 * Counts can simply be taken back, but two things cannot: a halved resolution, and the ends. So the
 * list stays at the scale asked for, and only its copies are fitted. And for each end there is a
 * queue of the values that will be that end once all older ones have left.
 *
 * A frame of whole sketches has such queues too, but starts again when its scale is to rise.
 */
#include "core/quantile/dd_sketch/state.h"

#define FIRST_CAPACITY 8

/* From the oldest on, and never falling. */
typedef struct queue {
    pds_dd_end *at;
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
    pds_dd_end *at = pds_alloc(env, arena, capacity * sizeof(*at));

    if (at == NULL)
        return PDS_ERR_MEMORY;
    if (count > 0)
        pds_copy_large(env, at, values->at + values->first, count * sizeof(*at));
    pds_free(env, values->at);
    *values = (queue){at, 0, count, capacity};
    return PDS_OK;
}

/* Of two equal ends, the exact one prevails. */
static bool is_below(pds_dd_end a, pds_dd_end b)
{
    return a.value < b.value || (a.value == b.value && a.exact && !b.exact);
}

static void enter(queue *values, pds_dd_end value)
{
    while (values->end > values->first && is_below(value, values->at[values->end - 1]))
        values->end--;
    values->at[values->end++] = value;
}

/* Returns the least value that is left. */
static pds_dd_end leave(queue *values, pds_dd_end value)
{
    values->first += values->first < values->end && !is_below(values->at[values->first], value);
    return values->first < values->end ? values->at[values->first] : PDS_DD_NO_MIN;
}

/* The sum turns -0 into 0. */
static pds_dd_end exactly(double value)
{
    return (pds_dd_end){value + 0.0, true};
}

static pds_dd_end negated(pds_dd_end end)
{
    return (pds_dd_end){0 - end.value, end.exact};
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
            enter(&frame->least, exactly(value));
            enter(&frame->greatest, exactly(-value));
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
    dd->min = leave(&frame->least, exactly(value));
    dd->max = negated(leave(&frame->greatest, exactly(-value)));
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

/* What a union takes the least of. */
enum {
    MINIMUM,
    MAXIMUM,
    SCALE,
    THRESHOLD,
    MARKS
};

struct pds_dd_frame {
    pds_sketch *sum;
    queue marks[MARKS];
};

static void read_marks(const pds_sketch *part, pds_dd_end marks[MARKS])
{
    const pds_dd_sketch *dd = (const pds_dd_sketch *)part;

    marks[MINIMUM] = dd->min;
    marks[MAXIMUM] = negated(dd->max);
    marks[SCALE] = exactly(dd->list.scale);
    marks[THRESHOLD] = exactly(-dd->zero_threshold);
}

pds_dd_frame *pds_dd_frame_new(pds_env *env, void *arena)
{
    return pds_alloc_zero(env, arena, sizeof(pds_dd_frame));
}

pds_sketch *pds_dd_frame_union(const pds_dd_frame *frame)
{
    return frame->sum;
}

pds_status pds_dd_frame_enter(pds_env *env, void *arena, pds_dd_frame *frame,
                              const pds_sketch *part, const uint8_t *data, size_t size)
{
    pds_dd_end marks[MARKS];

    PDS_TRY(pds_merge(env, &pds_dd_sketch_kind, arena, &frame->sum, data, size));
    read_marks(part, marks);
    for (int i = 0; i < MARKS && !pds_is_empty(part); i++) {
        PDS_TRY(reserve(env, arena, &frame->marks[i]));
        enter(&frame->marks[i], marks[i]);
    }
    return PDS_OK;
}

pds_status pds_dd_frame_leave(pds_env *env, pds_dd_frame *frame, const pds_sketch *part, bool *done)
{
    pds_dd_sketch *sum = (pds_dd_sketch *)frame->sum;
    pds_dd_end marks[MARKS];

    /* With no values left, the union is one of the empty sketches. */
    *done = sum != NULL && pds_dd_sketch_count(part) < pds_dd_sketch_count(frame->sum);
    if (!*done || pds_is_empty(part))
        return PDS_OK;
    read_marks(part, marks);
    for (int i = 0; i < MARKS; i++)
        marks[i] = leave(&frame->marks[i], marks[i]);
    *done = marks[SCALE].value == sum->list.scale;
    if (!*done)
        return PDS_OK;
    PDS_TRY(pds_dd_sketch_subtract(env, frame->sum, part));
    sum->min = marks[MINIMUM];
    sum->max = negated(marks[MAXIMUM]);
    sum->zero_threshold = 0 - marks[THRESHOLD].value;
    return PDS_OK;
}
