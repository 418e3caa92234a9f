#include "plan/shards/shards.h"

void pds_shards_init(void)
{
}

void pds_shards_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                            RelOptInfo *output, void *extra)
{
}

Path *pds_shards_path(const pds_leaf *leaf, bool *force)
{
    return NULL;
}
