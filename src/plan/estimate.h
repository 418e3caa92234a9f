/* How many groups a query will have. */
#ifndef PDS_PLAN_ESTIMATE_H
#define PDS_PLAN_ESTIMATE_H

#include "pg/compat/server.h"

#include "nodes/pathnodes.h"

/*
 * The server expects as many days as there are timestamps, and so no gain from partial aggregates.
 * This also knows how many days, or other bins, fit between a column's least and greatest value,
 * and how many values a field such as the hour has.
 */
double pds_estimate_groups(PlannerInfo *root, List *keys, double rows);

#endif
