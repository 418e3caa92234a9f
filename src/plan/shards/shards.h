/* Where the planner asks for the paths of tables on other servers. */
#ifndef PDS_PLAN_SHARDS_H
#define PDS_PLAN_SHARDS_H

#include "plan/leaf.h"

void pds_shards_init(void);
void pds_shards_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                            RelOptInfo *output, void *extra);
/* A path that yields the leaf's target, or NULL. With *force, it has no rivals. */
Path *pds_shards_path(const pds_leaf *leaf, bool *force);

#endif
