#include "plan/shards/shards.h"

#include "utils/guc.h"

#include "plan/shards/citus.h"
#include "plan/shards/foreign.h"

static bool enabled = true;

void pds_shards_init(void)
{
    DefineCustomBoolVariable("pds.enable_pushdown",
                             "Enables building sketches on postgres_fdw and Citus shards.", NULL,
                             &enabled, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
    pds_collect_init();
    pds_citus_init(&enabled);
}

void pds_shards_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                            RelOptInfo *output, void *extra)
{
    if (stage == UPPERREL_FINAL)
        pds_citus_planned(root);
}

/* A foreign table often has no statistics, and the planner then takes it for a tiny one. */
Path *pds_shards_path(const pds_leaf *leaf, bool *force)
{
    Path *path = enabled ? pds_foreign_path(leaf) : NULL;

    if (path != NULL)
        *force = true;
    return path;
}
