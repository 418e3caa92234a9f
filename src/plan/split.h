/* Aggregates each table where its rows are, and merges the states. */
#ifndef PDS_PLAN_SPLIT_H
#define PDS_PLAN_SPLIT_H

#include "plan/query.h"

/*
 * Offers a path that does so in place of `scan`, a path of the queried table, which may be a
 * partial one. Offers nothing unless a leaf gains by it: by a shard's own aggregate or, if `batch`
 * allows, by the batch scan. Returns true if the query's other paths were dropped for it.
 */
bool pds_split_offer(const pds_query *query, Path *scan, bool batch);

#endif
