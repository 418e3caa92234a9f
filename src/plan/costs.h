/* What the batch scan costs, as shares of what the ordinary plan does for the same work. */
#ifndef PDS_PLAN_COSTS_H
#define PDS_PLAN_COSTS_H

#include "plan/leaf.h"

/* That of reading and testing the rows that `pages`, a sequential or a bitmap scan, would. */
Cost pds_cost_of_reading(const pds_leaf *leaf, const Path *pages);

/*
 * That of reading what an index scan would through its bitmap. The server takes a bitmap's pages to
 * be scattered even if the table is in the order of the index, but they are the same pages.
 */
Cost pds_cost_in_place_of(const pds_leaf *leaf, const IndexPath *scan);

/* Sets the rows and the costs of a batch scan. If it `finishes` its groups, it tests `having`. */
void pds_cost_aggregation(Path *path, const pds_leaf *leaf, Cost reading, bool finishes,
                          List *having);

#endif
