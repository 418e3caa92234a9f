/* The descriptor, merging and folding. */
#include "core/distinct/hllpp/state.h"

/* In the order of pds_hash_family. Nothing is built here in the family of BigQuery. */
static const char *const family_names[] = {"pds", "postgresql-hll", "redis", "datasketches", NULL};

static const pds_param params[] = {
    {.name = "precision",
     .min = HLLPP_MIN_PRECISION,
     .max = HLLPP_MAX_PRECISION,
     .fallback = 14,
     .whole = true,
     .hint = "Precision p gives 2^p registers and a standard error of 1.04 / sqrt(2^p): "
             "0.81% at the default of 14."},
    {.name = "family", .fallback = PDS_HASHED_BY_PDS, .choices = family_names},
};

static pds_status create(pds_env *env, pds_sketch *base, const double *values)
{
    (void)env;
    base->family = (pds_hash_family)values[1];
    ((hllpp *)base)->shape = hllpp_plain_shape(base->family, (unsigned)values[0]);
    return PDS_OK;
}

static bool is_empty(const pds_sketch *base)
{
    const hllpp *sketch = (const hllpp *)base;

    return !sketch->lossy && sketch->keys.count == 0;
}

/* Those of postgresql-hll, which takes a sketch back only if they are as it left them. */
static bool has_settings(const pds_sketch *base)
{
    return ((const hllpp *)base)->shape.width != HLLPP_NO_WIDTH;
}

static unsigned version(const pds_sketch *base)
{
    return base->family > PDS_HASHED_BY_REDIS ? 2 : 1;
}

static hllpp_shape coarser(hllpp_shape a, hllpp_shape b)
{
    return (hllpp_shape){a.family,
                         PDS_MIN(a.precision, b.precision),
                         PDS_MIN(a.width, b.width),
                         PDS_MIN(a.cutoff, b.cutoff),
                         a.auto_cutoff || b.auto_cutoff,
                         a.sparse_on && b.sparse_on,
                         PDS_MIN(a.sparse_precision, b.sparse_precision)};
}

static pds_status families_differ(pds_env *env, pds_hash_family a, pds_hash_family b)
{
    pds_message(env, "cannot merge hllpp sketches of hash families '%s' and '%s'",
                pds_hash_family_name(a), pds_hash_family_name(b));
    pds_detail(env, "Each family hashes in its own way, so shared values would count twice.");
    if (PDS_MAX(a, b) == PDS_HASHED_BY_BIGQUERY)
        pds_hint(env, "Sketches from BigQuery merge only with each other.");
    else
        pds_hint(env, "Build both in one family, with hllpp_agg(value, precision, '%s').",
                 pds_hash_family_name(PDS_MAX(a, b)));
    return PDS_ERR_SHAPE;
}

static bool is_hashed_twice(const pds_sketch *sketch)
{
    return sketch->family == PDS_HASHED_BY_POSTGRESQL_HLL &&
           pds_class_is(&sketch->value_class, PDS_HLLPP_HASHVAL);
}

static pds_status merge(pds_env *env, pds_sketch *into_base, pds_sketch *from_base)
{
    hllpp *into = (hllpp *)into_base;
    const hllpp *from = (const hllpp *)from_base;

    if (into_base->family != from_base->family)
        return families_differ(env, into_base->family, from_base->family);
    if (is_hashed_twice(into_base) != is_hashed_twice(from_base) && !is_empty(into_base) &&
        !is_empty(from_base)) {
        pds_message(env,
                    "cannot merge an hllpp sketch in which hll_hashval values were hashed again");
        pds_detail(env, "pds 1.0.0 hashed them, and the other sketch did not, so shared values "
                        "would count twice.");
        pds_hint(env, "Build that sketch again, or add the values to it with hllpp_add_all.");
        return PDS_ERR_CLASS;
    }
    return hllpp_unite(env, into, from, coarser(into->shape, from->shape));
}

unsigned pds_hllpp_precision(const pds_sketch *sketch)
{
    return ((const hllpp *)sketch)->shape.precision;
}

pds_status pds_hllpp_fold(pds_env *env, pds_sketch *sketch, unsigned precision)
{
    hllpp *self = (hllpp *)sketch;
    hllpp_shape shape = self->shape;

    PDS_TRY(pds_param_check(env, pds_name(sketch->kind), &params[0], precision));
    if (precision > shape.precision && !is_empty(sketch)) {
        pds_message(env, "cannot raise the precision of an hllpp sketch from %u to %u",
                    shape.precision, precision);
        pds_hint(env, "Build the sketch with precision %u or more, or use hllpp without one.",
                 precision);
        return PDS_ERR_SHAPE;
    }
    shape.precision = (uint8_t)precision;
    shape.sparse_precision = PDS_MAX(shape.sparse_precision, shape.precision);
    if (self->registers != NULL)
        return hllpp_make_dense(env, self, shape);
    self->shape = shape;
    return PDS_OK;
}

const pds_kind pds_hllpp_kind = {
    .tag = PDS_TAG_HLLPP,
    .input = PDS_INPUT_HASH,
    .size = sizeof(hllpp),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = create,
    .destroy = hllpp_destroy,
    .is_empty = is_empty,
    .has_settings = has_settings,
    .add = hllpp_add,
    .merge = merge,
    .version = version,
    .encode = hllpp_encode,
    .decode = hllpp_decode,
    .describe = hllpp_describe,
};
