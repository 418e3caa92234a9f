/* The batch scan of one table, as a path and then as a plan. */
#ifndef PDS_PLAN_PATH_H
#define PDS_PLAN_PATH_H

#include "scan/scan.h"

#include "nodes/pathnodes.h"

/* Whether the scan can read this table, which has no children, for these partial aggregates. */
bool pds_path_supports(PlannerInfo *root, RelOptInfo *table, PathTarget *aggregates);

/* `row_cost` is what the aggregates cost for each row in an ordinary plan. */
Path *pds_path_new(PlannerInfo *root, RelOptInfo *table, PathTarget *aggregates, Cost row_cost,
                   int workers);

#endif
