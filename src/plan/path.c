#include "plan/path.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/rel.h"

#include "pg/compat/scan.h"
#include "plan/costs.h"
#include "plan/leaves.h"

/* A path's custom_private. */
enum {
    YIELDS,
    HAVING,
    PRIVATE
};

static List *columns_of(void *expressions)
{
    return pull_var_clause(expressions, PVC_RECURSE_AGGREGATES | PVC_INCLUDE_PLACEHOLDERS);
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

static bool can_read(const pds_leaf *leaf)
{
    List *conditions = extract_actual_clauses(leaf->table->baserestrictinfo, false);
    List *all = list_make2(leaf->target->exprs, conditions);
    ListCell *cell;

    /* Batches would change the order of the calls of volatile functions. */
    if (!pds_is_plain_scan(leaf->scan) ||
        !is_heap(planner_rt_fetch(leaf->table->relid, leaf->root)) ||
        contain_volatile_functions((Node *)all) || contain_subplans((Node *)leaf->target->exprs) ||
        !grouping_is_hashable(leaf->group_clause))
        return false;
    foreach (cell, columns_of(all)) {
        Var *column = lfirst(cell);

        if (!IsA(column, Var) || (Index)column->varno != leaf->table->relid ||
            column->varattno <= 0)
            return false;
    }
    return true;
}

/*
 * The child keeps its index conditions, and hands over the others. It must yield a column, or the
 * server might not read the pages at all.
 */
static Plan *adopt_bitmap(CustomScan *plan, Plan *child)
{
    if (IsA(child, Result)) /* the same one-time filter stands above this node */
        child = outerPlan(child);
    plan->scan.plan.qual = child->qual;
    child->qual = NIL;
    child->targetlist = add_to_flat_tlist(
        NIL, list_make1(makeVar((int)plan->scan.scanrelid, SelfItemPointerAttributeNumber, TIDOID,
                                -1, InvalidOid, 0)));
    return child;
}

/* The server has put `clauses` in their order, and tests those that need no row above this node. */
static Plan *plan_scan(PlannerInfo *root, RelOptInfo *table, CustomPath *path, List *tlist,
                       List *clauses, List *children)
{
    CustomScan *plan = makeNode(CustomScan);
    ListCell *cell;

    plan->methods = &pds_scan_methods;
    plan->scan.scanrelid = table->relid;
    plan->scan.plan.targetlist = tlist;
    plan->scan.plan.qual = extract_actual_clauses(clauses, false);
    if (children != NIL)
        plan->custom_plans = list_make1(adopt_bitmap(plan, linitial(children)));
    plan->custom_exprs = list_nth(path->custom_private, HAVING);
    plan->custom_private = list_nth(path->custom_private, PRIVATE);
    foreach (cell, list_nth(path->custom_private, YIELDS))
        plan->custom_scan_tlist =
            lappend(plan->custom_scan_tlist,
                    makeTargetEntry(copyObject(lfirst(cell)),
                                    (AttrNumber)(foreach_current_index(cell) + 1), NULL, false));
    plan->custom_scan_tlist =
        add_to_flat_tlist(plan->custom_scan_tlist, columns_of(plan->scan.plan.qual));
    return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {PDS_SCAN_NAME, plan_scan};

static List *private_of(const pds_leaf *leaf)
{
    List *equalities = NIL;
    int carried = 0;
    ListCell *cell;

    foreach (cell, leaf->group_clause)
        equalities = lappend_oid(equalities, lfirst_node(SortGroupClause, cell)->eqop);
    for_each_from (cell, leaf->target->exprs, list_length(equalities))
        carried += !IsA(lfirst(cell), Aggref);
    return list_make3(equalities, makeInteger(carried),
                      makeInteger((int)Min(leaf->scan->rows, PG_INT32_MAX)));
}

/* The bitmap scan that a path of the table is, or that its index would allow; or NULL. */
static Path *bitmap_of(const pds_leaf *leaf, Path *path)
{
    int workers = leaf->scan->parallel_workers;
    Path *bitmap = NULL;

    if (IsA(path, BitmapHeapPath))
        bitmap = ((BitmapHeapPath *)path)->bitmapqual;
    else if (IsA(path, IndexPath) && ((IndexPath *)path)->indexinfo->amhasgetbitmap &&
             ((IndexPath *)path)->indexclauses != NIL &&
             ((IndexPath *)path)->indexorderbys == NIL && path->parallel_workers == 0)
        bitmap = path;
    if (bitmap == NULL || path->param_info != NULL)
        return NULL;
    return (Path *)create_bitmap_heap_path(leaf->root, leaf->table, bitmap, NULL, 1, workers);
}

Path *pds_batch_path(const pds_leaf *leaf, PathTarget *finished, List *having)
{
    if (!can_read(leaf))
        return NULL;

    Path *pages = create_seqscan_path(leaf->root, leaf->table, NULL, leaf->scan->parallel_workers);
    Cost cost = pds_cost_of_reading(leaf, pages);
    ListCell *cell;

    foreach (cell, leaf->table->pathlist) {
        Path *offered = pds_bare_path(lfirst(cell));
        Path *bitmap = bitmap_of(leaf, offered);

        if (bitmap == NULL)
            continue;

        Cost own = pds_cost_of_reading(leaf, bitmap);

        if (offered->pathtype == T_IndexScan && enable_bitmapscan)
            own = Min(own, pds_cost_in_place_of(leaf, (IndexPath *)offered));
        if (PDS_DISABLED_NODES(bitmap) != PDS_DISABLED_NODES(pages)
                ? PDS_DISABLED_NODES(bitmap) < PDS_DISABLED_NODES(pages)
                : own < cost) {
            pages = bitmap;
            cost = own;
        }
    }

    CustomPath *path = makeNode(CustomPath);

    path->path = *pages;
    NodeSetTag(path, T_CustomPath);
    path->path.pathtype = T_CustomScan;
    path->path.pathtarget = finished != NULL ? finished : leaf->target;
    path->path.parallel_safe &= is_parallel_safe(
        leaf->root, (Node *)list_make3(leaf->target->exprs, having, path->path.pathtarget->exprs));
    path->methods = &path_methods;
    path->custom_paths = IsA(pages, BitmapHeapPath) ? list_make1(pages) : NIL;
    path->custom_private = list_make3(leaf->target->exprs, having, private_of(leaf));
    pds_cost_aggregation(&path->path, leaf, cost, finished != NULL, having);
    return &path->path;
}
