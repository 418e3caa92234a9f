/* What the descriptors of cms and cms_range have in common. */
#ifndef PDS_CORE_CMS_LINEAR_H
#define PDS_CORE_CMS_LINEAR_H

#include "core/frequency/cms/table.h"

/* A cms, and the start of a cms_range. */
typedef struct pds_linear {
    pds_sketch base;
    pds_cms_table table;
} pds_linear;

#define PDS_CMS_DELTA_PARAM                                                                        \
    {                                                                                              \
        .name = "delta", .min = 1e-12, .max = 0.9, .fallback = 0.01, .fraction = true,             \
        .hint = "Delta is the probability that a count is off by more than epsilon allows."        \
    }

static inline pds_cms_table *pds_linear_table(const pds_sketch *sketch)
{
    return &((pds_linear *)sketch)->table;
}

static inline bool pds_linear_fine(const pds_sketch *sketch)
{
    return pds_linear_table(sketch)->fine;
}

/* Makes the counters fine, for which the total must leave room, or rounds them up to whole ones. */
pds_status pds_linear_set_unit(pds_env *env, pds_sketch *sketch, bool fine);

unsigned pds_linear_depth(double delta);
/* Gives a new sketch its shape, or refuses one that is too large. */
pds_status pds_linear_create(pds_env *env, pds_sketch *sketch, pds_cms_shape shape, double epsilon,
                             double delta);
bool pds_linear_is_empty(const pds_sketch *sketch);
/* The shape at which two sketches go together, or an error that they cannot be put to `use`. */
pds_status pds_linear_common(pds_env *env, const char *use, const pds_sketch *a,
                             const pds_sketch *b, pds_cms_shape *shape);
pds_status pds_linear_merge(pds_env *env, pds_sketch *into, pds_sketch *from);
/* Adds the width, the depth and the total. */
void pds_linear_describe(const pds_sketch *sketch, pds_info *info);

#endif
