/* Shards that still run pds 1.0.0. */
#ifndef PDS_PLAN_SHARDS_RELEASE_H
#define PDS_PLAN_SHARDS_RELEASE_H

#include "plan/shards/nodes.h"

/*
 * Whether the table's server can run these whole aggregates. It is asked for its release only if
 * 1.0.0 could not, so that other queries are planned without a connection.
 */
bool pds_shard_can_run(PlannerInfo *root, const RelOptInfo *table, List *expressions);

#endif
