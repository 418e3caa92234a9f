#include "core/frequency/cms/cms.h"

#include <inttypes.h>
#include <math.h>

#include "core/frequency/cms/format.h"
#include "core/frequency/cms/linear.h"
#include "core/frequency/cms/splice.h"
#include "core/base/sort.h"
#include "core/base/stats.h"

static const pds_param params[] = {
    {.name = "epsilon",
     .min = 1e-7,
     .max = 0.9,
     .fallback = 0.001,
     .fraction = true,
     .hint = "Epsilon is the error of a count, as a share of the total count. A weight goes to "
             "cms_weighted_agg."},
    PDS_CMS_DELTA_PARAM,
};

const pds_param pds_cms_estimator_param = {
    .name = "estimator",
    .choices = (const char *const[]){"min", "mean_min", NULL},
};

static pds_status cms_create(pds_env *env, pds_sketch *sketch, const double *values)
{
    pds_cms_shape shape =
        pds_cms_shape_of(0, (uint32_t)ceil(M_E / values[0]), pds_linear_depth(values[1]));

    return pds_linear_create(env, sketch, shape, values[0], values[1]);
}

static void cms_destroy(pds_env *env, pds_sketch *sketch)
{
    pds_cms_table_free(env, pds_linear_table(sketch));
}

static pds_status cms_add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_cms_table *table = pds_linear_table(sketch);

    if (PDS_UNLIKELY(pds_linear_fine(sketch)))
        PDS_TRY(pds_linear_set_unit(env, sketch, pds_stays_fine(table->total, batch)));
    if (PDS_LIKELY(!pds_linear_fine(sketch)))
        return pds_cms_table_add(env, sketch->arena, table, batch);
    for (size_t i = 0; i < batch->count; i++) {
        pds_word weight = {.integer = (int64_t)(pds_weight_at(batch, i) << PDS_FINE_BITS)};

        PDS_TRY(pds_cms_table_add(env, sketch->arena, table,
                                  &(pds_batch){1, &batch->keys[i], &weight}));
    }
    return PDS_OK;
}

/* Only a window removes values, and its sketch is never fine. */
static pds_status cms_remove(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    return pds_cms_table_remove(env, sketch->arena, pds_linear_table(sketch), batch);
}

static pds_status cms_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                                 pds_writer *out, bool *done)
{
    return pds_cms_splice(env, body, 0, one, out, done);
}

static unsigned cms_version(const pds_sketch *sketch)
{
    return pds_linear_fine(sketch) ? 2 : 1;
}

/* A zero byte, which no table starts with, marks fine counters. */
static pds_status cms_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    if (pds_linear_fine(sketch))
        pds_write_u8(out, 0);
    return pds_cms_table_encode(env, pds_linear_table(sketch), out);
}

static pds_status cms_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    bool fine = pds_read_left(body) > 0 && body->at[0] == 0;

    body->at += fine;
    pds_linear_table(sketch)->fine = fine;
    PDS_TRY(pds_cms_table_decode(env, sketch->arena, pds_linear_table(sketch), 0, body));
    if (fine && pds_is_empty(sketch))
        return pds_corrupt(env, PDS_TAG_CMS, "It claims fractions, but has no counts.");
    return PDS_OK;
}

static pds_status cms_describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    pds_cms_shape shape = pds_linear_table(sketch)->shape;

    (void)env;
    pds_linear_describe(sketch, info);
    pds_info_real(info, "epsilon", M_E / shape.width);
    pds_info_real(info, "delta", exp(-shape.depth));
    pds_info_integer(info, "error", pds_cms_error(sketch));
    return PDS_OK;
}

const pds_kind pds_cms_kind = {
    .tag = PDS_TAG_CMS,
    .input = PDS_INPUT_HASH,
    .weighted = true,
    .size = sizeof(pds_linear),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = cms_create,
    .destroy = cms_destroy,
    .is_empty = pds_linear_is_empty,
    .add = cms_add,
    .remove = cms_remove,
    .merge = pds_linear_merge,
    .add_stored = cms_add_stored,
    .version = cms_version,
    .encode = cms_encode,
    .decode = cms_decode,
    .describe = cms_describe,
};

int64_t pds_cms_error(const pds_sketch *sketch)
{
    const pds_cms_table *table = pds_linear_table(sketch);
    int64_t error = pds_round_count(ceil(M_E / table->shape.width * (double)table->total));

    if (pds_linear_fine(sketch))
        return pds_whole_above(error, true) + 1;
    return PDS_MIN(error, pds_cms_total(sketch));
}

/* The correction grows with the counter, so the median of the results is that of the counters. */
static int64_t mean_min(pds_env *env, const pds_cms_table *table, uint64_t hash)
{
    uint32_t cells[PDS_CMS_MAX_DEPTH];
    uint64_t counters[PDS_CMS_MAX_DEPTH] = {0};
    uint64_t scratch[PDS_CMS_MAX_DEPTH];
    size_t depth = pds_cms_touched(table->shape, hash, 0, cells);

    for (size_t row = 0; row < depth; row++)
        counters[row] = pds_cms_table_get(table, cells[row]);
    pds_sort(env, counters, scratch, depth);

    size_t middle = depth / 2;
    double median = ((double)counters[depth - 1 - middle] + (double)counters[middle]) / 2;
    int64_t count =
        pds_round_count(median - ((double)table->total - median) / (table->shape.width - 1));

    return PDS_MIN(count, (int64_t)counters[0]);
}

pds_status pds_cms_count(pds_env *env, pds_sketch *sketch, uint64_t hash,
                         pds_cms_estimator estimator, int64_t *count)
{
    pds_cms_table *table = pds_linear_table(sketch);

    PDS_TRY(pds_cms_table_settle(env, sketch->arena, table));
    if (estimator == PDS_CMS_MIN)
        *count = pds_whole_above(pds_cms_table_least(table, 0, hash), pds_linear_fine(sketch));
    else
        *count = pds_whole_nearest(mean_min(env, table, hash), pds_linear_fine(sketch));
    return PDS_OK;
}

/* The least dot product of a pair of rows. None exceeds the product of the totals. */
static pds_wide least_product(pds_env *env, const pds_cms_table *a, const pds_cms_table *b)
{
    pds_wide sums[PDS_CMS_MAX_DEPTH] = {0};
    pds_map_slot entry;

    for (size_t at = 0; pds_cms_table_next(env, a, &at, &entry);)
        sums[(uint32_t)entry.key / a->shape.width] +=
            (pds_wide)entry.count * pds_cms_table_get(b, entry.key);
    for (unsigned row = 1; row < a->shape.depth; row++)
        sums[0] = PDS_MIN(sums[0], sums[row]);
    return sums[0];
}

pds_status pds_cms_inner_product(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                                 int64_t *product)
{
    pds_cms_table scratch[2] = {0};
    const pds_cms_table *x = NULL;
    const pds_cms_table *y = NULL;
    pds_cms_shape shape;

    *product = 0;
    if (pds_is_empty(a) || pds_is_empty(b))
        return PDS_OK;
    PDS_TRY(pds_linear_common(env, "multiply", a, b, &shape));

    pds_status status = pds_cms_table_view(env, pds_linear_table(a), shape, &scratch[0], &x);

    if (status == PDS_OK)
        status = pds_cms_table_view(env, pds_linear_table(b), shape, &scratch[1], &y);

    unsigned shift = pds_fine_shift(pds_linear_fine(a)) + pds_fine_shift(pds_linear_fine(b));
    pds_wide least = status == PDS_OK ? (least_product(env, x, y) + pds_mask(shift)) >> shift : 0;

    pds_cms_table_free(env, &scratch[0]);
    pds_cms_table_free(env, &scratch[1]);
    if (least > INT64_MAX) {
        pds_message(env, "inner product of cms sketches exceeds %" PRId64, INT64_MAX);
        pds_hint(env, "Use weights in a larger unit.");
        return PDS_ERR_RANGE;
    }
    *product = (int64_t)least;
    return status;
}
