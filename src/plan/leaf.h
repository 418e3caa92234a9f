/* One of the tables among which a query's aggregation is split. */
#ifndef PDS_PLAN_LEAF_H
#define PDS_PLAN_LEAF_H

#include "pg/compat/server.h"

#include "nodes/pathnodes.h"

typedef struct pds_leaf {
    PlannerInfo *root;
    RelOptInfo *table; /* has no children */
    /*
     * What a Partial Aggregate would yield, in this table's columns: the keys, with their
     * sortgrouprefs; any columns that depend on them; then the partial aggregates.
     */
    PathTarget *target;
    List *group_clause; /* a SortGroupClause for each key, in the target's order */
    double groups;      /* estimated, in one process */
    Path *scan;         /* how the ordinary plan reads it; partial if it has workers */
} pds_leaf;

#endif
