/* The descriptor, merging and folding. */
#include "core/distinct/theta/state.h"

static const char *const family_names[] = {"pds", "datasketches", NULL};

static const pds_param params[] = {
    {.name = "precision",
     .min = THETA_MIN_PRECISION,
     .max = THETA_MAX_PRECISION,
     .fallback = THETA_DEFAULT_PRECISION,
     .whole = true,
     .hint = "Precision p keeps 2^p hashes, for a standard error of 1 / sqrt(2^p): "
             "1.6% at the default of 12."},
    {.name = "family", .choices = family_names},
};

static pds_status create(pds_env *env, pds_sketch *base, const double *values)
{
    theta_sketch *sketch = (theta_sketch *)base;

    base->family = values[1] == 0 ? PDS_HASHED_BY_PDS : PDS_HASHED_BY_DATASKETCHES_THETA;
    sketch->shape = (theta_shape){base->family, (uint8_t)values[0], THETA_DEFAULT_SEED_HASH};
    sketch->theta = THETA_ALL;
    return PDS_OK;
}

static bool is_empty(const pds_sketch *base)
{
    return !((const theta_sketch *)base)->used;
}

/* The next settling does the rest. */
static void lower(theta_sketch *sketch, unsigned precision, uint64_t theta)
{
    if (precision != sketch->shape.precision)
        sketch->settled = 0;
    sketch->shape.precision = (uint8_t)precision;
    sketch->theta =
        theta_cut_threshold(PDS_MIN(theta, sketch->theta), theta_key_bits(sketch->shape));
    sketch->trim_due = sketch->used;
}

static pds_status merge(pds_env *env, pds_sketch *into_base, pds_sketch *from_base)
{
    theta_sketch *into = (theta_sketch *)into_base;
    const theta_sketch *from = (const theta_sketch *)from_base;
    theta_shape shape;

    PDS_TRY(theta_common_shape(env, "merge", into->shape, from->shape, &shape));
    PDS_TRY(theta_reserve(env, into, from->count));
    for (size_t i = 0; i < from->count; i++)
        into->keys[into->count++] = from->keys[i];
    lower(into, shape.precision, from->theta);
    return PDS_OK;
}

unsigned pds_theta_precision(const pds_sketch *sketch)
{
    return ((const theta_sketch *)sketch)->shape.precision;
}

pds_status pds_theta_fold(pds_env *env, pds_sketch *sketch, unsigned precision)
{
    bool is_whole = ((theta_sketch *)sketch)->theta == THETA_ALL &&
                    (sketch->family != PDS_HASHED_BY_PDS || is_empty(sketch));

    PDS_TRY(pds_param_check(env, pds_name(sketch->kind), &params[0], precision));
    if (precision > pds_theta_precision(sketch) && !is_whole)
        return pds_fail(env, PDS_ERR_SHAPE,
                        "cannot raise the precision of a theta sketch from %u to %u",
                        pds_theta_precision(sketch), precision);
    lower((theta_sketch *)sketch, precision, THETA_ALL);
    return PDS_OK;
}

const pds_kind pds_theta_kind = {
    .tag = PDS_TAG_THETA,
    .input = PDS_INPUT_HASH,
    .size = sizeof(theta_sketch),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = create,
    .destroy = theta_destroy,
    .is_empty = is_empty,
    .add = theta_add,
    .merge = merge,
    .merge_stored = theta_merge_stored,
    .encode = theta_encode,
    .decode = theta_decode,
    .describe = theta_describe,
};
