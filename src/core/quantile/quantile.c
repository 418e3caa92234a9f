#include "core/quantile/quantile.h"

#include <inttypes.h>

#include "core/base/sort.h"

/* Keeps a group with a few values small. */
#define FIRST_BLOCK_BYTES 64

pds_status pds_check_share(pds_env *env, const char *owner, const char *name, double share)
{
    const pds_param param = {
        .name = name,
        .max = 1,
        .fraction = true,
        .hint = "It is a share of the rows, and comes after the value or the sketch."};

    return pds_param_check(env, owner, &param, share);
}

pds_status pds_fail_total(pds_env *env, pds_tag tag)
{
    pds_message(env, "total weight of %s would exceed %" PRId64, pds_tag_name(tag), INT64_MAX);
    pds_hint(env, "Divide all weights by the same number.");
    return PDS_ERR_RANGE;
}

double pds_between(double a, double b, double t)
{
    if (!(t > 0))
        return a;
    if (t >= 1 || !isfinite(b))
        return b;
    if (!isfinite(a))
        return a;

    double value = isfinite(b - a) ? a + t * (b - a) : 2 * (a / 2 + t * (b / 2 - a / 2));

    return PDS_MIN(value, b);
}

double pds_share_of_way(double a, double b, double value)
{
    return isfinite(b - a) ? (value - a) / (b - a) : (value / 2 - a / 2) / (b / 2 - a / 2);
}

static bool has_real_weights(const pds_sketch *owner)
{
    return owner->kind->input == PDS_INPUT_REAL;
}

static pds_status resize(pds_env *env, const pds_sketch *owner, pds_buffer *buffer, size_t capacity,
                         bool weighted)
{
    uint64_t *keys = pds_alloc(env, owner->arena, capacity * sizeof(*keys) * (weighted ? 2 : 1));
    pds_word one = has_real_weights(owner) ? (pds_word){.real = 1} : (pds_word){.integer = 1};

    if (keys == NULL)
        return PDS_ERR_MEMORY;

    pds_word *weights = weighted ? (pds_word *)(keys + capacity) : NULL;

    pds_copy_large(env, keys, buffer->keys, buffer->count * sizeof(*keys));
    for (size_t i = 0; weighted && i < buffer->count; i++)
        weights[i] = buffer->weights != NULL ? buffer->weights[i] : one;
    pds_free(env, buffer->keys);
    *buffer = (pds_buffer){keys, weights, buffer->count, (uint32_t)capacity};
    return PDS_OK;
}

pds_status pds_buffer_reserve(pds_env *env, const pds_sketch *owner, pds_buffer *buffer,
                              size_t limit, const pds_batch *batch, size_t *room)
{
    bool weighted = batch->weights != NULL || buffer->weights != NULL;
    size_t capacity = buffer->capacity;

    if (capacity == 0)
        capacity = FIRST_BLOCK_BYTES / sizeof(uint64_t) / (weighted ? 2 : 1);
    else if (buffer->count == capacity)
        capacity = PDS_MIN(2 * capacity, limit);
    if (capacity != buffer->capacity || weighted != (buffer->weights != NULL))
        PDS_TRY(resize(env, owner, buffer, capacity, weighted));
    *room = PDS_MIN(capacity, limit) - buffer->count;
    return PDS_OK;
}

/* Removes the repeats from sorted keys, and notes how often each stood there. */
PDS_INLINE void count_repeats(pds_buffer *sorted, bool real)
{
    uint64_t *keys = sorted->keys;
    pds_word *weights = sorted->weights;
    uint64_t previous = keys[0];
    size_t last = 0;
    int64_t repeats = 0;

    /* Without a branch, which a mix of rare and common keys would mispredict. */
    for (size_t i = 0, count = sorted->count; i < count; i++) {
        uint64_t key = keys[i];
        int64_t same = key == previous;

        last += 1 - same;
        repeats = (repeats & -same) + 1;
        keys[last] = previous = key;
        weights[last] = real ? (pds_word){.real = (double)repeats} : (pds_word){.integer = repeats};
    }
    sorted->count = (uint32_t)last + 1;
}

/* The sort moves keys alone, so each weight looks up where its key went. */
static void sum_weights(pds_env *env, const pds_buffer *buffer, pds_buffer *sorted, bool real)
{
    memset(sorted->weights, 0, sorted->count * sizeof(pds_word));
    for (size_t i = 0; i < buffer->count; i++) {
        size_t at = 0;

        pds_poll_at(env, i);
        for (size_t left = sorted->count; left > 1; left -= left / 2)
            at += sorted->keys[at + left / 2] <= buffer->keys[i] ? left / 2 : 0;
        if (real)
            sorted->weights[at].real += buffer->weights[i].real;
        else
            sorted->weights[at].integer += buffer->weights[i].integer;
    }
}

pds_buffer pds_buffer_tally(pds_env *env, const pds_sketch *owner, const pds_buffer *buffer,
                            void *work)
{
    uint32_t count = buffer->count;
    uint64_t *keys = work;
    pds_buffer sorted = {keys, (pds_word *)(keys + count), count, count};

    if (count == 0)
        return sorted;
    memcpy(keys, buffer->keys, count * sizeof(*keys));
    pds_sort(env, keys, keys + count, count);
    if (has_real_weights(owner))
        count_repeats(&sorted, true);
    else
        count_repeats(&sorted, false);
    if (buffer->weights != NULL)
        sum_weights(env, buffer, &sorted, has_real_weights(owner));
    return sorted;
}

pds_status pds_alloc_merge(pds_env *env, void *arena, size_t result_size, size_t work_size,
                           void **result, void **work)
{
    *result = pds_alloc(env, arena, result_size);
    *work = *result != NULL ? pds_alloc(env, env->arena, work_size) : NULL;
    if (*work != NULL)
        return PDS_OK;
    pds_free(env, *result);
    return PDS_ERR_MEMORY;
}
