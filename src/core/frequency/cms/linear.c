#include "core/frequency/cms/linear.h"

#include <inttypes.h>
#include <math.h>

#include "core/frequency/cms/cms.h"

unsigned pds_linear_depth(double delta)
{
    return (unsigned)ceil(-log(delta));
}

pds_status pds_linear_create(pds_env *env, pds_sketch *sketch, pds_cms_shape shape, double epsilon,
                             double delta)
{
    if (pds_cms_cells(shape) > PDS_CMS_MAX_CELLS) {
        pds_message(env, "%s with epsilon %.15g and delta %.15g is too large",
                    pds_name(sketch->kind), epsilon, delta);
        pds_detail(env, "It needs %" PRIu64 " counters, and the limit is %" PRIu64 ".",
                   pds_cms_cells(shape), PDS_CMS_MAX_CELLS);
        pds_hint(env, "Use a larger epsilon or delta%s.", shape.bits > 0 ? ", or fewer bits" : "");
        return PDS_ERR_LIMIT;
    }
    pds_linear_table(sketch)->shape = shape;
    return PDS_OK;
}

int64_t pds_cms_total(const pds_sketch *sketch)
{
    return pds_whole_nearest(pds_linear_table(sketch)->total, pds_linear_fine(sketch));
}

bool pds_linear_is_empty(const pds_sketch *sketch)
{
    return pds_linear_table(sketch)->total == 0;
}

pds_status pds_linear_common(pds_env *env, const char *use, const pds_sketch *a,
                             const pds_sketch *b, pds_cms_shape *shape)
{
    pds_cms_shape x = pds_linear_table(a)->shape;
    pds_cms_shape y = pds_linear_table(b)->shape;
    pds_class joined;

    PDS_TRY(pds_common_class(env, use, a, b, &joined));
    if (pds_cms_shape_common(x, y, shape))
        return PDS_OK;
    if (x.bits != y.bits) {
        pds_message(env, "cannot %s cms_range sketches of %d bits and of %d bits", use, x.bits,
                    y.bits);
        pds_hint(env, "Build both with the same number of bits.");
    } else {
        pds_message(env, "cannot %s cms sketches of width %u, depth %d and of width %u, depth %d",
                    use, x.width, x.depth, y.width, y.depth);
        pds_detail(env, "Their epsilons are about %.3g and %.3g.", M_E / x.width, M_E / y.width);
        pds_hint(env, "Build both with the same epsilon, or so that one width divides the other.");
    }
    return PDS_ERR_SHAPE;
}

static pds_status rescale(pds_env *env, pds_sketch *sketch, pds_ratio ratio)
{
    return pds_cms_table_scale(env, sketch->arena, pds_linear_table(sketch), ratio);
}

pds_status pds_linear_set_unit(pds_env *env, pds_sketch *sketch, bool fine)
{
    bool was = pds_linear_fine(sketch);

    return was == fine ? PDS_OK : rescale(env, sketch, pds_change_of_unit(was, fine));
}

/* Goes back to whole units if that loses nothing, and passes on the status of what came before. */
static pds_status tidy(pds_env *env, pds_sketch *sketch, pds_status status)
{
    const pds_cms_table *table = pds_linear_table(sketch);
    pds_map_slot entry;

    if (!pds_linear_fine(sketch))
        return status;
    for (size_t at = 0; pds_cms_table_next(env, table, &at, &entry);) {
        if ((entry.count & pds_mask(PDS_FINE_BITS)) != 0)
            return status;
    }
    PDS_TRY(pds_linear_set_unit(env, sketch, false));
    return status;
}

pds_status pds_cms_scale(pds_env *env, pds_sketch *sketch, double factor)
{
    pds_ratio ratio;

    PDS_TRY(pds_ratio_for(env, PDS_TAG_CMS, factor, pds_linear_table(sketch)->total,
                          pds_linear_fine(sketch), &ratio));
    return tidy(env, sketch, rescale(env, sketch, ratio));
}

int64_t pds_cms_total_above(const pds_sketch *sketch)
{
    return pds_whole_above(pds_linear_table(sketch)->total, pds_linear_fine(sketch));
}

static pds_status combine(pds_env *env, pds_sketch *into, pds_sketch *from, pds_cms_shape shape,
                          bool fine, bool subtract)
{
    PDS_TRY(pds_linear_set_unit(env, from, fine));
    PDS_TRY(pds_linear_set_unit(env, into, fine));
    return tidy(env, into,
                pds_cms_table_combine(env, into->arena, pds_linear_table(into),
                                      pds_linear_table(from), shape, subtract));
}

pds_status pds_linear_merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    uint64_t total = (uint64_t)pds_cms_total_above(into) + (uint64_t)pds_cms_total_above(from);
    bool fine = (pds_linear_fine(into) || pds_linear_fine(from)) && total <= PDS_FINE_MAX;
    pds_cms_shape shape;

    PDS_TRY(pds_linear_common(env, "merge", into, from, &shape));
    if (total > INT64_MAX)
        return pds_total_overflow(env, into->kind->tag);
    return combine(env, into, from, shape, fine, false);
}

pds_status pds_cms_subtract(pds_env *env, pds_sketch *sketch, const pds_sketch *other)
{
    pds_cms_shape shape = pds_linear_table(other)->shape;
    bool fine = pds_linear_fine(sketch) || pds_linear_fine(other);

    if (pds_is_empty(other))
        return PDS_OK;
    /* From nothing, the complaint to make is the negative counter, whatever the shapes. */
    if (!pds_is_empty(sketch))
        PDS_TRY(pds_linear_common(env, "subtract", sketch, other, &shape));
    if (fine &&
        (uint64_t)PDS_MAX(pds_cms_total_above(sketch), pds_cms_total_above(other)) > PDS_FINE_MAX) {
        pds_message(env, "cannot subtract cms sketches with fractions at a total above %" PRIu64,
                    PDS_FINE_MAX);
        pds_hint(env, "Subtract first, and then scale.");
        return PDS_ERR_RANGE;
    }
    if (pds_linear_fine(other) == fine)
        return combine(env, sketch, (pds_sketch *)other, shape, fine, true);

    /* The other sketch is not ours to change. */
    pds_linear copy = {.base.arena = env->arena, .table.shape = shape};
    pds_status status =
        pds_cms_table_combine(env, env->arena, &copy.table, pds_linear_table(other), shape, false);

    if (status == PDS_OK)
        status = combine(env, sketch, &copy.base, shape, fine, true);
    pds_cms_table_free(env, &copy.table);
    return status;
}

void pds_linear_describe(const pds_sketch *sketch, pds_info *info)
{
    const pds_cms_table *table = pds_linear_table(sketch);

    pds_info_integer(info, "width", table->shape.width);
    pds_info_integer(info, "depth", table->shape.depth);
    pds_info_integer(info, "counters", (int64_t)pds_cms_cells(table->shape));
    pds_info_integer(info, "total", pds_cms_total(sketch));
}
