#include "plan/path.h"

#include "access/table.h"
#include "access/tableam.h"
#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/rel.h"

#include "plan/leaves.h"
#include "scan/filter.h"
#include "scan/sink.h"

/* The shares of an ordinary plan's cost that remain, after the benchmark. */
#define TUPLE_SHARE 0.4
#define BATCHED_SHARE 0.4

static List *columns_of(List *aggregates, List *conditions)
{
    return pull_var_clause((Node *)list_make2(aggregates, conditions),
                           PVC_RECURSE_AGGREGATES | PVC_INCLUDE_PLACEHOLDERS);
}

static bool is_heap(const RangeTblEntry *entry)
{
    if (entry->rtekind != RTE_RELATION || entry->tablesample != NULL ||
        (entry->relkind != RELKIND_RELATION && entry->relkind != RELKIND_MATVIEW))
        return false;

    Relation relation = table_open(entry->relid, NoLock);
    bool heap = relation->rd_tableam == GetHeapamTableAmRoutine();

    table_close(relation, NoLock);
    return heap;
}

static bool supports(PlannerInfo *root, RelOptInfo *table, PathTarget *aggregates)
{
    List *conditions = extract_actual_clauses(table->baserestrictinfo, false);
    ListCell *cell;

    /* Batches would change the order of the calls of volatile functions. */
    if (!is_heap(planner_rt_fetch(table->relid, root)) ||
        contain_volatile_functions((Node *)conditions))
        return false;
    foreach (cell, columns_of(aggregates->exprs, conditions)) {
        Var *column = lfirst(cell);

        if (!IsA(column, Var) || (Index)column->varno != table->relid || column->varattno <= 0)
            return false;
    }
    return true;
}

/* The server has put `clauses` in their order, and tests those that need no row above this node. */
static Plan *plan_scan(PlannerInfo *root, RelOptInfo *table, CustomPath *path, List *tlist,
                       List *clauses, List *children)
{
    CustomScan *plan = makeNode(CustomScan);
    List *aggregates = path->path.pathtarget->exprs;
    ListCell *cell;

    plan->methods = &pds_scan_methods;
    plan->scan.scanrelid = table->relid;
    plan->scan.plan.targetlist = tlist;
    plan->scan.plan.qual = extract_actual_clauses(clauses, false);
    plan->custom_scan_tlist = add_to_flat_tlist(NIL, aggregates);
    foreach (cell, plan->custom_scan_tlist) {
        Aggref *call = castNode(Aggref, lfirst_node(TargetEntry, cell)->expr);

        plan->custom_exprs = lappend(plan->custom_exprs, get_tlist_exprs(call->args, true));
    }
    plan->custom_scan_tlist =
        add_to_flat_tlist(plan->custom_scan_tlist, columns_of(aggregates, plan->scan.plan.qual));
    return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {PDS_SCAN_NAME, plan_scan};

/* How many processes share the rows, as the server reckons it. */
static double processes(int workers)
{
    bool leader_helps = workers == 0 || parallel_leader_participation;

    return workers + (leader_helps ? Max(1 - 0.3 * workers, 0) : 0);
}

Path *pds_batch_path(const pds_leaf *leaf, PathTarget *finished, List *having)
{
    PlannerInfo *root = leaf->root;
    RelOptInfo *table = leaf->table;
    PathTarget *aggregates = leaf->target;
    int workers = leaf->scan->parallel_workers;
    AggClauseCosts costs = {0};
    ListCell *call;

    foreach (call, aggregates->exprs) {
        if (!IsA(lfirst(call), Aggref) || !pds_sink_supports(lfirst(call)))
            return NULL;
    }
    if (!pds_is_plain_scan(leaf->scan) || !supports(root, table, aggregates))
        return NULL;
    get_agg_clause_costs(root, AGGSPLIT_INITIAL_SERIAL, &costs);

    Cost row_cost = costs.transCost.per_tuple;
    CustomPath *path = makeNode(CustomPath);
    Path *ordinary = create_seqscan_path(root, table, NULL, workers);
    List *conditions = extract_actual_clauses(table->baserestrictinfo, false);
    Cost saved = cpu_tuple_cost * (1 - TUPLE_SHARE);
    ListCell *cell;

    foreach (cell, contain_subplans((Node *)conditions) ? NIL : conditions) {
        QualCost cost;

        cost_qual_eval_node(&cost, lfirst(cell), root);
        if (pds_filter_is_batched(lfirst(cell)))
            saved += cost.per_tuple * (1 - BATCHED_SHARE);
    }
    path->methods = &path_methods;
    path->path = *ordinary;
    NodeSetTag(path, T_CustomPath);
    path->path.pathtype = T_CustomScan;
    path->path.pathtarget = aggregates;
    path->path.rows = 1;
    path->path.total_cost +=
        row_cost * BATCHED_SHARE * ordinary->rows - saved * table->tuples / processes(workers);
    path->path.startup_cost = path->path.total_cost;
    return &path->path;
}
