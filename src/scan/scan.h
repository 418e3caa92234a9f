/*
 * The batch scan: one plan node that reads a heap a page at a time and feeds sketches in batches.
 *
 * It always yields one row of partial aggregate states, and an ordinary Finalize Aggregate sits
 * above it. So the same node serves alone, in parallel workers and under partitions, and HAVING,
 * final functions and the privileges on aggregates stay the server's business.
 *
 * Its scan tuple is the partial aggregates, then the columns that it reads. custom_exprs has the
 * list of arguments of each aggregate, and the conditions are the plan's ordinary qual.
 */
#ifndef PDS_SCAN_H
#define PDS_SCAN_H

#include "pg/compat/server.h"

#include "nodes/extensible.h"

#define PDS_SCAN_NAME "pds batch scan"

extern const CustomScanMethods pds_scan_methods;

/* Whether an expression has one value for a whole scan. */
bool pds_is_scan_constant(Node *expression);

#endif
