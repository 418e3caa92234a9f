/* Intersection, difference and the Jaccard index: one walk along the keys below the lower theta. */
#include <math.h>

#include "core/distinct/theta/state.h"

typedef enum part {
    ONLY_A,
    BOTH,
    ONLY_B
} part;

typedef struct meeting {
    const theta_sketch *a;
    const theta_sketch *b;
    theta_shape shape;
    uint64_t theta;
    pds_class value_class;
    size_t sizes[3]; /* of each part, after the walk */
} meeting;

/* An empty sketch meets any other, unless it has another class, and leaves it the last word. */
static pds_status meet(pds_env *env, const char *use, pds_sketch *a, pds_sketch *b, meeting *both)
{
    theta_sketch *x = (theta_sketch *)a;
    theta_sketch *y = (theta_sketch *)b;

    *both = (meeting){x, y, x->used ? x->shape : y->shape};
    if (x->used && y->used)
        PDS_TRY(theta_common_shape(env, use, x->shape, y->shape, &both->shape));
    PDS_TRY(pds_common_class(env, use, a, b, &both->value_class));
    if (!x->used || !y->used)
        both->value_class = *pds_class_of(x->used ? a : b);
    PDS_TRY(theta_settle(env, x));
    PDS_TRY(theta_settle(env, y));
    both->theta = theta_cut_threshold(PDS_MIN(x->theta, y->theta), theta_key_bits(both->shape));
    return PDS_OK;
}

/* Counts the parts, and lists one of them if `out` is set. That has room for one key too many. */
static void walk(pds_env *env, meeting *both, part listed, uint64_t *out)
{
    unsigned bits = theta_key_bits(both->shape);
    size_t i = 0;
    size_t j = 0;
    size_t count = 0;

    for (size_t step = 0;; step++) {
        uint64_t x = i < both->a->count ? theta_cut(both->a->keys[i], bits) : UINT64_MAX;
        uint64_t y = j < both->b->count ? theta_cut(both->b->keys[j], bits) : UINT64_MAX;
        uint64_t key = PDS_MIN(x, y);
        part own = (x >= y) + (x > y);

        if (key >= both->theta)
            break;
        pds_poll_at(env, step);
        if (out != NULL)
            out[count] = key;
        count += own == listed;
        both->sizes[own]++;
        i += x <= y;
        j += y <= x;
        /* The cut to a lower precision can make neighbours equal. */
        while (i < both->a->count && PDS_UNLIKELY(theta_cut(both->a->keys[i], bits) == key))
            i++;
        while (j < both->b->count && PDS_UNLIKELY(theta_cut(both->b->keys[j], bits) == key))
            j++;
    }
}

/* A new sketch of one part. Where that is empty, it is a copy of the empty operand `like`. */
static pds_status take(pds_env *env, meeting *both, part wanted, const theta_sketch *like,
                       pds_sketch **result)
{
    pds_sketch *made;

    PDS_TRY(pds_create(env, &pds_theta_kind, NULL, 0, &made));

    theta_sketch *sketch = (theta_sketch *)made;
    pds_status status = PDS_OK;

    sketch->used = like->used;
    sketch->shape = like->used ? both->shape : like->shape;
    made->family = sketch->shape.family;
    made->typed = like->base.typed;
    made->value_class = like->used ? both->value_class : *pds_class_of(&like->base);
    if (like->used)
        status = theta_reserve(env, sketch, (size_t)both->a->count + 1);
    if (status != PDS_OK) {
        pds_destroy(env, made);
        return status;
    }
    if (like->used) {
        walk(env, both, wanted, sketch->keys);
        sketch->settled = sketch->count = (uint32_t)both->sizes[wanted];
        sketch->theta = both->theta;
    }
    *result = made;
    return PDS_OK;
}

pds_status pds_theta_intersection(pds_env *env, pds_sketch *a, pds_sketch *b, pds_sketch **result)
{
    meeting both;

    PDS_TRY(meet(env, "intersect", a, b, &both));
    return take(env, &both, BOTH, both.a->used ? both.b : both.a, result);
}

pds_status pds_theta_difference(pds_env *env, pds_sketch *a, pds_sketch *b, pds_sketch **result)
{
    meeting both;

    PDS_TRY(meet(env, "subtract", a, b, &both));
    return take(env, &both, ONLY_A, both.a, result);
}

pds_status pds_theta_intersect_stored(pds_env *env, const pds_kind *kind, void *arena,
                                      pds_sketch **into, const uint8_t *data, size_t size)
{
    pds_sketch *from = NULL;
    pds_sketch *result = NULL;

    if (*into == NULL)
        return pds_merge(env, kind, arena, into, data, size);
    PDS_TRY(pds_decode(env, kind, data, size, &from));

    void *scratch_arena = env->arena;
    pds_status status;

    /* Of two empty sketches, a union picks the same in either order. */
    if (pds_is_empty(*into) && pds_is_empty(from)) {
        status = pds_merge(env, kind, arena, into, data, size);
    } else {
        env->arena = arena;
        status = pds_theta_intersection(env, *into, from, &result);
        env->arena = scratch_arena;
    }
    if (result != NULL) {
        pds_destroy(env, *into);
        *into = result;
    }
    pds_destroy(env, from);
    return status;
}

pds_status pds_theta_jaccard(pds_env *env, pds_sketch *a, pds_sketch *b, double *jaccard)
{
    meeting both;

    PDS_TRY(meet(env, "compare", a, b, &both));
    walk(env, &both, BOTH, NULL);

    size_t either = both.sizes[ONLY_A] + both.sizes[BOTH] + both.sizes[ONLY_B];

    *jaccard = either > 0 ? (double)both.sizes[BOTH] / (double)either : NAN;
    return PDS_OK;
}
