/* Offers the batch scan to the planner, for the queries that it can answer in full. */
#include "plan/path.h"

#include "access/transam.h"
#include "miscadmin.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "optimizer/prep.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "port/pg_bitutils.h"
#include "utils/guc.h"

#include "plan/leaves.h"
#include "plan/planner.h"
#include "scan/sink.h"

static bool enabled = true;
static create_upper_paths_hook_type earlier_hook = NULL;

/* A table with no children, and the aggregates in terms of its columns. */
typedef struct leaf {
    RelOptInfo *table;
    PathTarget *aggregates;
} leaf;

typedef struct query {
    PlannerInfo *root;
    RelOptInfo *table;
    RelOptInfo *result;
    PathTarget *aggregates;
    List *having;
    List *leaves;
    AggClauseCosts partial_costs;
    AggClauseCosts final_costs;
} query;

static bool builds_sketch(const PlannerInfo *root)
{
    ListCell *cell;

    foreach (cell, root->aggtransinfos) {
        Oid transition = ((AggTransInfo *)lfirst(cell))->transfn_oid;

        if (transition >= FirstUnpinnedObjectId && pds_aggregate_of(transition) != NULL)
            return true;
    }
    return false;
}

/* The partial form of every aggregate of the query, or NULL if one is out of reach. */
static PathTarget *partial_aggregates(const query *q)
{
    PathTarget *target = create_empty_pathtarget();
    List *needed = pull_var_clause((Node *)list_make2(q->result->reltarget->exprs, q->having),
                                   PVC_INCLUDE_AGGREGATES | PVC_RECURSE_WINDOWFUNCS |
                                       PVC_INCLUDE_PLACEHOLDERS);
    ListCell *cell;

    foreach (cell, needed) {
        if (!IsA(lfirst(cell), Aggref) || !pds_sink_supports(lfirst(cell)))
            return NULL;

        Aggref *call = copyObject(lfirst_node(Aggref, cell));

        mark_partial_aggref(call, AGGSPLIT_INITIAL_SERIAL);
        add_new_column_to_pathtarget(target, (Expr *)call);
    }
    return needed != NIL ? set_pathtarget_cost_width(q->root, target) : NULL;
}

/* Collects the partitions that pruning has left. False if the scan cannot read one of them. */
static bool find_leaves(query *q)
{
    Path *serial = pds_serial_path(q->table);
    ListCell *cell;

    foreach (cell, serial != NULL ? pds_leaves_of(q->root, serial) : NIL) {
        Path *scan = lfirst(cell);
        leaf *found = palloc(sizeof(*found));

        *found = (leaf){scan->parent, copy_pathtarget(q->aggregates)};
        found->aggregates->exprs = pds_translate(q->root, q->aggregates->exprs, scan->parent);
        q->leaves = lappend(q->leaves, found);
        if (!pds_is_plain_scan(scan) ||
            !pds_path_supports(q->root, found->table, found->aggregates))
            return false;
    }
    return true;
}

/* The paths keep the tables as their parents, so that partitions are still pruned at run time. */
static Path *append_scans(const query *q, List *scans, int workers)
{
    bool shared = workers > 0 && enable_parallel_append;

    if (shared)
        workers = Min(Max(workers, pg_leftmost_one_pos32(list_length(scans)) + 1),
                      max_parallel_workers_per_gather);

    AppendPath *append =
        create_append_path(q->root, q->table, workers > 0 ? NIL : scans, workers > 0 ? scans : NIL,
                           NIL, NULL, workers, shared, list_length(scans));

    append->path.pathtarget = q->aggregates;
    return &append->path;
}

static void offer(query *q, bool parallel)
{
    List *scans = NIL;
    int most_workers = 0;
    ListCell *cell;

    foreach (cell, q->leaves) {
        leaf *part = lfirst(cell);
        int workers = parallel ? compute_parallel_worker(part->table, part->table->pages, -1,
                                                         max_parallel_workers_per_gather)
                               : 0;

        if (parallel && (workers == 0 || !part->table->consider_parallel))
            return;
        most_workers = Max(most_workers, workers);
        scans = lappend(scans, pds_path_new(q->root, part->table, part->aggregates,
                                            q->partial_costs.transCost.per_tuple, workers));
    }
    if (scans == NIL)
        return;

    Path *path = linitial(scans);

    if (path->parent != q->table)
        path = append_scans(q, scans, most_workers);
    if (parallel) {
        double rows = path->rows * path->parallel_workers;

        path = (Path *)create_gather_path(q->root, q->result, path, q->aggregates, NULL, &rows);
    }
    add_path(q->result,
             (Path *)create_agg_path(q->root, q->result, path, q->result->reltarget, AGG_PLAIN,
                                     AGGSPLIT_FINAL_DESERIAL, NIL, q->having, &q->final_costs, 1));
}

/* Another extension's grouping may do more than the server's, such as fill gaps. */
static bool is_taken_over(const RelOptInfo *result)
{
    ListCell *cell;

    foreach (cell, result->pathlist) {
        if (IsA(pds_bare_path(lfirst(cell)), CustomPath))
            return true;
    }
    return false;
}

static void add_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                      RelOptInfo *output, void *extra)
{
    if (earlier_hook != NULL)
        earlier_hook(root, stage, input, output, extra);
    if (!enabled || stage != UPPERREL_GROUP_AGG || root->parse->groupClause != NIL ||
        root->parse->groupingSets != NIL || input->reloptkind != RELOPT_BASEREL ||
        input->rtekind != RTE_RELATION || !builds_sketch(root) || is_taken_over(output))
        return;

    query q = {root, input, output, .having = (List *)((GroupPathExtraData *)extra)->havingQual};

    q.aggregates = partial_aggregates(&q);
    if (q.aggregates == NULL || !find_leaves(&q))
        return;
    get_agg_clause_costs(root, AGGSPLIT_INITIAL_SERIAL, &q.partial_costs);
    get_agg_clause_costs(root, AGGSPLIT_FINAL_DESERIAL, &q.final_costs);
    offer(&q, false);
    if (output->consider_parallel)
        offer(&q, true);
}

void pds_planner_init(void)
{
    DefineCustomBoolVariable("pds.enable_batch_scan",
                             "Enables the planner's use of the pds batch scan.", NULL, &enabled,
                             true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
    RegisterCustomScanMethods(&pds_scan_methods);
    earlier_hook = create_upper_paths_hook;
    create_upper_paths_hook = add_paths;
}
