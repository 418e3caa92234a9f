/* The descriptor and the readers: each hands its work to the fixed or the self-sizing filter. */
#include "core/membership/bloom/bloom.h"

#include <inttypes.h>
#include <math.h>

#include "core/membership/bloom/fixed.h"
#include "core/membership/bloom/layers.h"
#include "core/membership/bloom/format.h"

static const pds_param params[] = {
    {.name = "capacity",
     .min = 1,
     .max = PDS_BLOOM_MAX_CAPACITY,
     .fallback = 0,
     .whole = true,
     .nullable = true,
     .hint = "The capacity, which comes before the fpp, is the number of distinct values that the "
             "filter is built for. With NULL, the filter sizes itself."},
    {.name = "fpp",
     .min = PDS_BLOOM_MIN_FPP,
     .max = PDS_BLOOM_MAX_FPP,
     .fallback = 0.01,
     .fraction = true,
     .hint = "The fpp is the share of absent values that the filter may report as present."},
};

static bool is_fixed(const pds_bloom *filter)
{
    return filter->params.capacity > 0;
}

static pds_status create(pds_env *env, pds_sketch *sketch, const double *values)
{
    pds_bloom *filter = (pds_bloom *)sketch;

    filter->params.fpp = values[1];
    if (values[0] == 0)
        return PDS_OK;
    filter->params.capacity = (uint64_t)values[0];
    return pds_bloom_shape_for(env, values[0], values[1], &filter->params.shape);
}

static void destroy(pds_env *env, pds_sketch *sketch)
{
    pds_bloom_fixed_release(env, (pds_bloom *)sketch);
    pds_bloom_layers_release(env, (pds_bloom *)sketch);
}

static bool is_empty(const pds_sketch *sketch)
{
    const pds_bloom *filter = (const pds_bloom *)sketch;

    return filter->bits == NULL && filter->keys.count == 0 && filter->queue_count == 0 &&
           filter->run_count == 0;
}

static pds_status add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_bloom *filter = (pds_bloom *)sketch;

    return is_fixed(filter) ? pds_bloom_fixed_add(env, filter, batch)
                            : pds_bloom_layers_add(env, filter, batch);
}

bool pds_bloom_contains(const pds_bloom *filter, uint64_t hash)
{
    return is_fixed(filter) ? pds_bloom_fixed_has(filter, hash)
                            : pds_bloom_layers_have(filter, hash);
}

void pds_bloom_contains_all(const pds_bloom *filter, const pds_word *keys, size_t count,
                            bool *found)
{
    if (filter->bits != NULL) {
        pds_bloom_blocks_have_all(filter->params.shape, filter->bits, keys, count, found);
    } else if (is_fixed(filter)) {
        for (size_t i = 0; i < count; i++)
            found[i] = pds_set_contains(&filter->keys, keys[i].hash);
    } else {
        pds_bloom_layers_have_all(filter, keys, count, found);
    }
}

static pds_status common_params(pds_env *env, const char *use, const pds_bloom *a,
                                const pds_bloom *b, pds_bloom_params *common)
{
    if (is_fixed(a) && is_fixed(b))
        return pds_bloom_fixed_common(env, use, &a->params, &b->params, common);
    if (!is_fixed(a) && !is_fixed(b)) {
        *common = (pds_bloom_params){.fpp = PDS_MAX(a->params.fpp, b->params.fpp)};
        return PDS_OK;
    }

    const pds_bloom_params *fixed = &(is_fixed(a) ? a : b)->params;

    pds_message(env,
                "cannot %s a bloom filter with capacity %" PRIu64 ", fpp %.15g and a self-sizing "
                "one with fpp %.15g",
                use, fixed->capacity, fixed->fpp, (is_fixed(a) ? b : a)->params.fpp);
    pds_hint(env, "Build both with the same capacity, or both without one. To add values to a "
                  "filter of either sort, use bloom_add_all.");
    return PDS_ERR_SHAPE;
}

static pds_status merge(pds_env *env, pds_sketch *into_sketch, pds_sketch *from_sketch)
{
    pds_bloom *into = (pds_bloom *)into_sketch;
    pds_bloom *from = (pds_bloom *)from_sketch;
    pds_bloom_params common;

    PDS_TRY(common_params(env, "merge", into, from, &common));
    return is_fixed(into) ? pds_bloom_fixed_merge(env, into, from, &common)
                          : pds_bloom_layers_merge(env, into, from);
}

static pds_status intersect(pds_env *env, pds_bloom *a, pds_bloom *b, pds_bloom *both)
{
    if (is_empty(&a->base) || is_empty(&b->base)) {
        both->params = (is_empty(&a->base) ? a : b)->params;
        return PDS_OK;
    }
    PDS_TRY(pds_common_class(env, "intersect", &a->base, &b->base, &both->base.value_class));
    PDS_TRY(common_params(env, "intersect", a, b, &both->params));
    return is_fixed(both) ? pds_bloom_fixed_intersect(env, a, b, both)
                          : pds_bloom_layers_intersect(env, a, b, both);
}

pds_status pds_bloom_intersect(pds_env *env, pds_bloom *a, pds_bloom *b, pds_sketch **both)
{
    pds_sketch *made = NULL;

    PDS_TRY(pds_create(env, &pds_bloom_kind, NULL, 0, &made));

    pds_status status = intersect(env, a, b, (pds_bloom *)made);

    if (status == PDS_OK)
        *both = made;
    else
        pds_destroy(env, made);
    return status;
}

pds_status pds_bloom_measure(pds_env *env, pds_bloom *filter, pds_bloom_load *load)
{
    if (!is_fixed(filter))
        return pds_bloom_layers_measure(env, filter, load);
    if (filter->bits != NULL)
        *load = pds_bloom_blocks_measure(env, filter->params.shape, filter->bits);
    else
        *load = (pds_bloom_load){filter->keys.count, ldexp(filter->keys.count, -64)};
    return PDS_OK;
}

bool pds_bloom_doubt(pds_env *env, const pds_bloom *filter, pds_bloom_load load)
{
    return pds_bloom_overfull(env, &filter->params, load.fpp);
}

static pds_status describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    pds_bloom *filter = (pds_bloom *)sketch;
    const pds_bloom_params *given = &filter->params;
    pds_bloom_load load;

    PDS_TRY(pds_bloom_measure(env, filter, &load));
    if (is_fixed(filter)) {
        pds_info_text(info, "form", filter->bits != NULL ? "dense" : "small");
        pds_info_integer(info, "capacity", (int64_t)given->capacity);
        pds_info_integer(info, "bits", (int64_t)given->shape.blocks * PDS_BLOOM_BLOCK_BITS);
        pds_info_integer(info, "hashes", (int64_t)given->shape.visits * given->shape.bits);
    } else {
        pds_info_text(info, "form", "self-sizing");
        pds_info_real(info, "capacity", NAN);
        pds_info_integer(info, "layers", filter->run_count);
    }
    pds_info_real(info, "fpp", given->fpp);
    pds_info_real(info, "present_fpp", load.fpp);
    pds_info_integer(info, "count", load.count);
    pds_info_flag(info, "overfull", load.fpp > given->fpp);
    return PDS_OK;
}

const pds_kind pds_bloom_kind = {
    .tag = PDS_TAG_BLOOM,
    .input = PDS_INPUT_HASH,
    .size = sizeof(pds_bloom),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = create,
    .destroy = destroy,
    .is_empty = is_empty,
    .add = add,
    .merge = merge,
    .merge_stored = pds_bloom_merge_stored,
    .add_stored = pds_bloom_add_stored,
    .caution = pds_bloom_caution,
    .encode = pds_bloom_encode,
    .decode = pds_bloom_decode,
    .describe = describe,
};
