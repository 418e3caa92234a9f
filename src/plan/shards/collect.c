#include "plan/shards/collect.h"

#include "nodes/extensible.h"

#define NAME "PdsShards"

static void begin(CustomScanState *node, EState *state, int flags)
{
    outerPlanState(node) = ExecInitNode(outerPlan(node->ss.ps.plan), state, flags);
    /* The slots are those of the leaves. */
    node->ss.ps.resultopsset = true;
    node->ss.ps.resultopsfixed = false;
}

static TupleTableSlot *next(CustomScanState *node)
{
    return ExecProcNode(outerPlanState(node));
}

static void end(CustomScanState *node)
{
    ExecEndNode(outerPlanState(node));
}

static void rescan(CustomScanState *node)
{
    if (outerPlanState(node)->chgParam == NULL)
        ExecReScan(outerPlanState(node));
}

static Node *new_state(CustomScan *plan)
{
    static const CustomExecMethods methods = {NAME, begin, next, end, rescan};
    CustomScanState *node = makeNode(CustomScanState);

    node->methods = &methods;
    return (Node *)node;
}

static const CustomScanMethods plan_methods = {NAME, new_state};

static Plan *new_plan(PlannerInfo *root, RelOptInfo *result, CustomPath *path, List *tlist,
                      List *clauses, List *children)
{
    CustomScan *plan = makeNode(CustomScan);

    plan->methods = &plan_methods;
    plan->scan.plan.targetlist = tlist;
    plan->custom_scan_tlist = copyObject(tlist);
    outerPlan(plan) = linitial(children);
    return &plan->scan.plan;
}

void pds_collect_init(void)
{
    RegisterCustomScanMethods(&plan_methods);
}

Path *pds_collect_path(RelOptInfo *result, Path *parts)
{
    static const CustomPathMethods methods = {NAME, new_plan};
    CustomPath *path = makeNode(CustomPath);

    path->path = *parts;
    NodeSetTag(path, T_CustomPath);
    path->path.pathtype = T_CustomScan;
    path->path.parent = result;
    path->custom_paths = list_make1(parts);
    path->methods = &methods;
    return &path->path;
}
