/* An aggregation over one table, taken apart into what each group must yield. */
#ifndef PDS_PLAN_QUERY_H
#define PDS_PLAN_QUERY_H

#include "plan/leaf.h"

typedef struct pds_query {
    PlannerInfo *root;
    RelOptInfo *table;
    RelOptInfo *result;
    List *having;
    int abilities; /* GROUPING_CAN_USE_SORT and its like */

    List *keys;
    List *columns; /* the others that are named outside aggregates; any row of a group has them */
    List *aggregates;
} pds_query;

/* Whether one of the query's aggregates is one of pds. */
bool pds_builds_sketch(const PlannerInfo *root);

/* False if there is anything in it that pds does not understand. */
bool pds_query_read(pds_query *query, PlannerInfo *root, RelOptInfo *table, RelOptInfo *result,
                    const GroupPathExtraData *extra);

/* What an Aggregate node takes from the table. */
PathTarget *pds_query_inputs(const pds_query *query);

/* The keys, the columns and the aggregates, which are in their partial form if `split` says so. */
PathTarget *pds_query_target(const pds_query *query, AggSplit split);

/* A copy of a target on the queried table, for one of its leaves. */
PathTarget *pds_leaf_target(PlannerInfo *root, PathTarget *target, const RelOptInfo *leaf);

/* The leaf that `scan` reads, with the queried table's `target` made its own. */
pds_leaf pds_query_leaf(const pds_query *query, Path *scan, PathTarget *target);

#endif
