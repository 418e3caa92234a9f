/* Has other servers build the sketches of their own rows: by postgres_fdw, and by Citus. */
#ifndef PDS_PLAN_SHARDS_H
#define PDS_PLAN_SHARDS_H

#include "plan/leaf.h"
#include "plan/shards/collect.h"

/* Installs the setting, and a planner hook if Citus is loaded. */
void pds_shards_init(void);

/* To be called at every stage of every query. */
void pds_shards_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                            RelOptInfo *output, void *extra);

/*
 * A path on which a foreign table's server aggregates, or NULL. It, or the Append that holds it,
 * goes to pds_collect_path. Sets *force if the path is to be used whatever the costs say.
 */
Path *pds_shards_path(const pds_leaf *leaf, bool *force);

#endif
