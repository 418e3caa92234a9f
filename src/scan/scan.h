/*
 * The batch scan: one plan node that reads a heap a page at a time, and aggregates its rows.
 *
 * A page's rows pass through the conditions (filter.h) and become vectors (intake.h), are put into
 * groups (grouping.h), and reach each aggregate in runs (sink.h). The node yields a row for each
 * group. Its aggregates are finished, or partial if their Aggrefs say so; then a group may come
 * more than once.
 *
 * custom_scan_tlist  the keys, the columns that a group only carries, the aggregates, and last the
 *                    columns of the conditions
 * qual               the conditions on rows
 * custom_exprs       those on groups: HAVING
 * custom_plans       nothing, or the Bitmap Heap Scan that chooses the pages
 * custom_private     a pds_scan_private
 */
#ifndef PDS_SCAN_H
#define PDS_SCAN_H

#include "pg/compat/server.h"

#include "nodes/extensible.h"

#define PDS_SCAN_NAME "pds batch scan"

typedef enum pds_scan_private {
    PDS_PRIVATE_EQUALITIES, /* an operator for each key */
    PDS_PRIVATE_CARRIED,    /* how many columns are */
    PDS_PRIVATE_ROWS        /* how many are expected to pass the conditions */
} pds_scan_private;

extern const CustomScanMethods pds_scan_methods;

/* Whether an expression has one value for a whole scan. */
bool pds_is_scan_constant(Node *expression);

#endif
