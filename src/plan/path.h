/* The batch scan of one table, as a path and then as a plan. */
#ifndef PDS_PLAN_PATH_H
#define PDS_PLAN_PATH_H

#include "plan/leaf.h"
#include "scan/scan.h"

/*
 * The cheapest batch scan of a leaf, or NULL if it cannot be read so. It yields the leaf's target;
 * or, given `finished`, that target for each group that passes `having`.
 */
Path *pds_batch_path(const pds_leaf *leaf, PathTarget *finished, List *having);

#endif
