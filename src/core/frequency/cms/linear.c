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
    return (int64_t)pds_linear_table(sketch)->total;
}

bool pds_linear_is_empty(const pds_sketch *sketch)
{
    return pds_cms_total(sketch) == 0;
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

pds_status pds_linear_merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    pds_cms_shape shape;

    PDS_TRY(pds_linear_common(env, "merge", into, from, &shape));
    return pds_cms_table_combine(env, into->arena, pds_linear_table(into), pds_linear_table(from),
                                 shape, false);
}

pds_status pds_cms_subtract(pds_env *env, pds_sketch *sketch, const pds_sketch *other)
{
    pds_cms_shape shape = pds_linear_table(other)->shape;

    if (pds_is_empty(other))
        return PDS_OK;
    /* From nothing, the complaint to make is the negative counter, whatever the shapes. */
    if (!pds_is_empty(sketch))
        PDS_TRY(pds_linear_common(env, "subtract", sketch, other, &shape));
    return pds_cms_table_combine(env, sketch->arena, pds_linear_table(sketch),
                                 pds_linear_table(other), shape, true);
}

void pds_linear_describe(const pds_sketch *sketch, pds_info *info)
{
    const pds_cms_table *table = pds_linear_table(sketch);

    pds_info_integer(info, "width", table->shape.width);
    pds_info_integer(info, "depth", table->shape.depth);
    pds_info_integer(info, "counters", (int64_t)pds_cms_cells(table->shape));
    pds_info_integer(info, "total", pds_cms_total(sketch));
}
