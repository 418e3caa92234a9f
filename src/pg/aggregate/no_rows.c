#include "pg/aggregate/no_rows.h"

#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"

#include "pg/aggregate/registry.h"
#include "pg/stored/arguments.h"

typedef struct search {
    const pds_kind *kind;
    Plan *plan; /* the node whose expression is being searched */
    List *parameters;
} search;

static bool take_call(search *s, Oid function, List *arguments)
{
    const pds_aggregate *aggregate = pds_aggregate_called(function);

    if (aggregate == NULL || aggregate->kind != s->kind || aggregate->read != NULL)
        return false;
    s->parameters = list_copy_tail(arguments, 1 + aggregate->weighted);
    return true;
}

static bool find_call(Node *expression, void *context);

static bool find_in_column(search *s, Plan *plan, List *tlist, AttrNumber number)
{
    TargetEntry *entry = get_tle_by_resno(tlist, number);
    Plan *above = s->plan;

    s->plan = plan;

    bool found = entry != NULL && find_call((Node *)entry->expr, s);

    s->plan = above;
    return found;
}

static bool find_below(search *s, const Var *column)
{
    Plan *plan = s->plan;
    ListCell *cell;

    if (column->varno == INDEX_VAR && IsA(plan, CustomScan))
        return find_in_column(s, plan, ((CustomScan *)plan)->custom_scan_tlist, column->varattno);
    if (column->varno == INDEX_VAR && IsA(plan, ForeignScan))
        return find_in_column(s, plan, ((ForeignScan *)plan)->fdw_scan_tlist, column->varattno);
    if (column->varno != OUTER_VAR)
        return false;
    foreach (cell, IsA(plan, Append)        ? ((Append *)plan)->appendplans
                   : IsA(plan, MergeAppend) ? ((MergeAppend *)plan)->mergeplans
                                            : list_make1(outerPlan(plan))) {
        Plan *child = lfirst(cell);

        if (child != NULL && find_in_column(s, child, child->targetlist, column->varattno))
            return true;
    }
    return false;
}

/* An aggregate that combines states has lost its arguments to the partial one beneath it. */
static bool find_call(Node *expression, void *context)
{
    if (expression == NULL)
        return false;
    if (IsA(expression, Var))
        return find_below(context, (Var *)expression);
    if (IsA(expression, Aggref) && !DO_AGGSPLIT_COMBINE(((Aggref *)expression)->aggsplit))
        return take_call(context, ((Aggref *)expression)->aggfnoid,
                         get_tlist_exprs(((Aggref *)expression)->args, false));
    return expression_tree_walker(expression, find_call, context);
}

/* A window does not tell which of its calls is being finished, so they must agree. */
static List *window_parameters(search *s, const WindowAggState *window)
{
    List *agreed = NIL;
    bool first = true;
    ListCell *cell;

    foreach (cell, window->funcs) {
        WindowFunc *call = ((WindowFuncExprState *)lfirst(cell))->wfunc;

        if (!call->winagg || !take_call(s, call->winfnoid, call->args))
            continue;
        if (!first && !equal(agreed, s->parameters))
            return NIL;
        agreed = s->parameters;
        first = false;
    }
    return agreed;
}

/* Anything but a constant or a parameter under casts could fail where no row has needed it. */
static bool is_unsafe(Node *expression, void *context)
{
    if (IsA(expression, Param))
        return ((Param *)expression)->paramkind != PARAM_EXTERN;
    if (IsA(expression, FuncExpr) ? ((FuncExpr *)expression)->funcformat == COERCE_EXPLICIT_CALL
                                  : !IsA(expression, List) && !IsA(expression, RelabelType))
        return !IsA(expression, Const);
    return expression_tree_walker(expression, is_unsafe, context);
}

/* The expression states of the call's parameters. */
static List *find_parameters(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    PlanState *node = (PlanState *)fcinfo->context;
    search s = {kind, node->plan};

    if (IsA(node, WindowAggState))
        s.parameters = window_parameters(&s, (WindowAggState *)node);
    else if (node->plan != NULL)
        (void)find_call((Node *)AggGetAggref(fcinfo), &s);
    if (s.parameters == NIL || is_unsafe((Node *)s.parameters, NULL))
        return NIL;
    return ExecInitExprList(s.parameters, node);
}

static bool read_parameter(NullableDatum given, const pds_param *param, double *value)
{
    int choice = 0;

    if (given.isnull || param->choices == NULL) {
        *value = given.isnull ? param->fallback : DatumGetFloat8(given.value);
        return true;
    }

    pds_bytes name = pds_datum_bytes(given.value);
    pds_status status =
        pds_param_choose(pds_host(), "", param, (const char *)name.data, name.size, &choice);

    *value = choice;
    return status == PDS_OK;
}

pds_sketch *pds_empty_sketch(const pds_kind *kind, const NullableDatum *parameters, size_t count)
{
    double params[PDS_MAX_PARAMS];
    pds_sketch *sketch = NULL;
    bool valid = true;

    count = Min(count, kind->param_count);
    for (size_t i = 0; i < count; i++)
        valid &= read_parameter(parameters[i], &kind->params[i], &params[i]);
    if (!valid || pds_create(pds_host(), kind, params, count, &sketch) != PDS_OK)
        pds_check(pds_create(pds_host(), kind, NULL, 0, &sketch));
    return sketch;
}

pds_sketch *pds_sketch_of_no_rows(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_call_state *call = pds_call_state_of(fcinfo);

    if (call->own == NULL) {
        MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);

        call->own = list_make1(find_parameters(fcinfo, kind));
        MemoryContextSwitchTo(caller);
    }

    List *parameters = linitial((List *)call->own);
    ExprContext *context = ((PlanState *)fcinfo->context)->ps_ExprContext;
    int count = Min(list_length(parameters), PDS_MAX_PARAMS);
    NullableDatum values[PDS_MAX_PARAMS];

    for (int i = 0; i < count; i++)
        values[i].value = ExecEvalExpr(list_nth(parameters, i), context, &values[i].isnull);
    return pds_empty_sketch(kind, values, count);
}
