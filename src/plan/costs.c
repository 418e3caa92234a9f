#include "plan/costs.h"

#include "miscadmin.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"

#include "scan/condition.h"
#include "scan/expression.h"

/* The shares of an ordinary plan's cost that remain, after the benchmark. */
#define TUPLE_SHARE 0.4
#define BATCHED_SHARE 0.4
/* Setting up costs as much as handing over so many rows, which an index scan then does better. */
#define BITMAP_SETUP_ROWS 200
/* About what a value takes in a temporary file. */
#define SPILLED_BYTES 4

/* How many processes share the rows, as the server reckons it. */
static double processes(int workers)
{
    bool leader_helps = workers == 0 || parallel_leader_participation;

    return workers + (leader_helps ? Max(1 - 0.3 * workers, 0) : 0);
}

static Cost cost_per_row(PlannerInfo *root, Node *expression)
{
    QualCost cost;

    cost_qual_eval_node(&cost, expression, root);
    return cost.per_tuple;
}

/* A scan's path computes the keys too, which are charged for with the aggregation. */
static Cost cost_of_rows(const Path *scan)
{
    return scan->total_cost - scan->pathtarget->cost.per_tuple * scan->rows;
}

Cost pds_cost_of_reading(const pds_leaf *leaf, const Path *pages)
{
    Cost saved = cpu_tuple_cost * (1 - TUPLE_SHARE);
    Cost cost = cost_of_rows(pages);
    double tuples = leaf->table->tuples;
    ListCell *cell;

    foreach (cell, extract_actual_clauses(leaf->table->baserestrictinfo, false)) {
        if (pds_condition_of(lfirst(cell)).test != PDS_TEST_GENERAL)
            saved += cost_per_row(leaf->root, lfirst(cell)) * (1 - BATCHED_SHARE);
    }
    if (IsA(pages, BitmapHeapPath)) {
        (void)compute_bitmap_pages(leaf->root, leaf->table, ((BitmapHeapPath *)pages)->bitmapqual,
                                   1, NULL, &tuples);
        cost += BITMAP_SETUP_ROWS * cpu_tuple_cost;
    }
    return cost - saved * tuples / processes(pages->parallel_workers);
}

Cost pds_cost_in_place_of(const pds_leaf *leaf, const IndexPath *scan)
{
    double tuples = scan->indexselectivity * leaf->table->tuples;
    double saved = 1 - TUPLE_SHARE / processes(leaf->scan->parallel_workers);

    return cost_of_rows(&scan->path) + (BITMAP_SETUP_ROWS - saved * tuples) * cpu_tuple_cost;
}

void pds_cost_aggregation(Path *path, const pds_leaf *leaf, Cost reading, bool finishes,
                          List *having)
{
    PlannerInfo *root = leaf->root;
    double rows = leaf->scan->rows;
    int keys = list_length(leaf->group_clause);
    AggClauseCosts costs = {0};

    get_agg_clause_costs(root, finishes ? AGGSPLIT_SIMPLE : AGGSPLIT_INITIAL_SERIAL, &costs);

    Cost per_row = (costs.transCost.per_tuple + keys * cpu_operator_cost) * BATCHED_SHARE;
    Cost per_group =
        costs.finalCost.per_tuple + cost_per_row(root, (Node *)having) + cpu_tuple_cost;

    for (int i = 0; i < keys; i++) {
        Node *key = list_nth(leaf->target->exprs, i);

        per_row += cost_per_row(root, key) * (pds_expression_is_batched(key) ? BATCHED_SHARE : 1);
    }
    /* Rows that do not fit are written once and read once, in order. */
    if (keys > 0 && leaf->groups * (double)costs.transitionSpace > (double)get_hash_memory_limit())
        per_row += 2 * seq_page_cost * list_length(leaf->target->exprs) * SPILLED_BYTES / BLCKSZ;

    path->startup_cost = reading + costs.transCost.startup + per_row * rows;
    path->rows = leaf->groups;
    if (keys > 0)
        path->rows =
            clamp_row_est(path->rows * clauselist_selectivity(root, having, 0, JOIN_INNER, NULL));
    path->total_cost = path->startup_cost + per_group * leaf->groups +
                       (finishes ? path->pathtarget->cost.per_tuple * path->rows : 0);
}
