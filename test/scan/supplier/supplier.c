/*
 * Stands for an extension that keeps rows outside the heap. A table whose name starts with
 * "supplied" has the numbers 1 to 200 in each column, whatever its heap holds. A grouped query on
 * one called "regrouped" gives those rows too, as one whose gaps are filled has rows of its own.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "fmgr.h"
#include "nodes/extensible.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "optimizer/restrictinfo.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

PG_MODULE_MAGIC;

#define ROWS 200

typedef struct supplier {
    CustomScanState node;
    int given;
} supplier;

static create_upper_paths_hook_type earlier_hook;

static TupleTableSlot *next_row(ScanState *node)
{
    TupleTableSlot *slot = ExecClearTuple(node->ss_ScanTupleSlot);
    int number = ++((supplier *)node)->given;

    if (number > ROWS)
        return slot;
    for (int i = 0; i < slot->tts_tupleDescriptor->natts; i++) {
        slot->tts_values[i] = Int32GetDatum(number);
        slot->tts_isnull[i] = false;
    }
    return ExecStoreVirtualTuple(slot);
}

static TupleTableSlot *execute(CustomScanState *node)
{
    return ExecScan(&node->ss, next_row, NULL);
}

static void begin(CustomScanState *node, EState *estate, int flags)
{
}

static void restart(CustomScanState *node)
{
    ((supplier *)node)->given = 0;
}

static Node *create_state(CustomScan *plan)
{
    static const CustomExecMethods methods = {"supplier", begin, execute, restart, restart};
    supplier *state = palloc0(sizeof(*state));

    NodeSetTag(state, T_CustomScanState);
    state->node.methods = &methods;
    return (Node *)state;
}

static Plan *create_scan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *tlist,
                         List *clauses, List *children)
{
    static const CustomScanMethods methods = {"supplier", create_state};
    CustomScan *plan = makeNode(CustomScan);

    plan->methods = &methods;
    plan->scan.scanrelid = rel->relid;
    plan->scan.plan.targetlist = tlist;
    plan->scan.plan.qual = extract_actual_clauses(clauses, false);
    plan->custom_scan_tlist = rel->relid == 0 ? copyObject(tlist) : NIL;
    return &plan->scan.plan;
}

/* The path is dear, so that any other that is offered beside it wins. */
static void take_over(RelOptInfo *rel)
{
    static const CustomPathMethods methods = {"supplier", create_scan};
    CustomPath *path = makeNode(CustomPath);

    path->methods = &methods;
    path->path.pathtype = T_CustomScan;
    path->path.parent = rel;
    path->path.pathtarget = rel->reltarget;
    path->path.rows = ROWS;
    path->path.startup_cost = path->path.total_cost = 1000;
    rel->pathlist = list_make1(path);
    rel->partial_pathlist = NIL;
}

static bool is_called(const RangeTblEntry *entry, const char *prefix)
{
    return entry->rtekind == RTE_RELATION &&
           strncmp(get_rel_name(entry->relid), prefix, strlen(prefix)) == 0;
}

static void set_paths(PlannerInfo *root, RelOptInfo *rel, Index index, RangeTblEntry *entry)
{
    if (is_called(entry, "supplied"))
        take_over(rel);
}

static void set_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                            RelOptInfo *output, void *extra)
{
    if (earlier_hook != NULL)
        earlier_hook(root, stage, input, output, extra);
    if (stage == UPPERREL_GROUP_AGG && input->reloptkind == RELOPT_BASEREL &&
        is_called(planner_rt_fetch(input->relid, root), "regrouped"))
        take_over(output);
}

PGDLLEXPORT void _PG_init(void);

void _PG_init(void)
{
    set_rel_pathlist_hook = set_paths;
    earlier_hook = create_upper_paths_hook;
    create_upper_paths_hook = set_upper_paths;
}
