#include "plan/shards/call.h"

#include "parser/parse_coerce.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

static bool takes(Oid function, List *expressions)
{
    Oid *declared = NULL;
    int count = 0;
    ListCell *cell;

    (void)get_func_signature(function, &declared, &count);
    if (count != list_length(expressions))
        return false;
    foreach (cell, expressions) {
        if (!IsBinaryCoercible(exprType(lfirst(cell)), declared[foreach_current_index(cell)]))
            return false;
    }
    return true;
}

pds_call *pds_call_new(Oid function, List *expressions, Oid collation)
{
    pds_call *call = palloc0(sizeof(*call));
    List *with_state = lcons(makeNullConst(INTERNALOID, -1, InvalidOid), list_copy(expressions));
    ListCell *cell;

    call->function = function;
    call->aggregate = pds_aggregate_called(function);
    if (call->aggregate == NULL || !takes(function, expressions))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("%s is not a pds aggregate that takes these arguments",
                       format_procedure(function)));
    call->expressions = expressions;
    call->step.fn_oid = function;
    call->step.fn_mcxt = CurrentMemoryContext;
    call->step.fn_expr = (Node *)makeFuncExpr(function, INTERNALOID, with_state, InvalidOid,
                                              collation, COERCE_EXPLICIT_CALL);
    call->fcinfo = palloc0(SizeForFunctionCallInfo(list_length(with_state)));
    InitFunctionCallInfoData(*call->fcinfo, &call->step, list_length(with_state), collation, NULL,
                             NULL);
    call->constant = true;
    foreach (cell, with_state) {
        Const *known = IsA(lfirst(cell), Const) ? lfirst(cell) : NULL;
        int n = foreach_current_index(cell);

        call->fcinfo->args[n] = known != NULL
                                    ? (NullableDatum){known->constvalue, known->constisnull}
                                    : (NullableDatum){0, true};
        if (n > pds_row_arguments(call->aggregate) && !get_fn_expr_arg_stable(&call->step, n))
            call->constant = false;
    }
    return call;
}

static pg_noinline pds_call *first_call(FunctionCallInfo fcinfo, int n)
{
    FmgrInfo *function = fcinfo->flinfo;

    (void)pds_arg_type(fcinfo, n);
    if (PG_ARGISNULL(n) || !IsA(function->fn_expr, FuncExpr) ||
        !get_fn_expr_arg_stable(function, n))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the aggregate must be a constant, and not null"));

    MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
    List *expressions = list_copy_tail(((FuncExpr *)function->fn_expr)->args, n + 1);
    pds_call *call = pds_call_new(PG_GETARG_OID(n), expressions, PG_GET_COLLATION());
    AclResult right = pds_may_execute(call->function);

    MemoryContextSwitchTo(caller);
    if (right != ACLCHECK_OK)
        aclcheck_error(right, OBJECT_AGGREGATE, get_func_name(call->function));
    return call;
}

pds_call *pds_call_in(FunctionCallInfo fcinfo, int n)
{
    pds_call *call = fcinfo->flinfo->fn_extra;

    if (call == NULL || call->function != PG_GETARG_OID(n))
        call = fcinfo->flinfo->fn_extra = first_call(fcinfo, n);
    for (int i = 1; i < call->fcinfo->nargs; i++)
        call->fcinfo->args[i] = fcinfo->args[n + i];
    return call;
}

List *pds_call_without_row(Oid function, List *expressions)
{
    int own = pds_row_arguments(pds_aggregate_called(function));
    List *result = list_make1(pds_make_constant(REGPROCEDUREOID, ObjectIdGetDatum(function)));
    ListCell *cell;

    foreach (cell, expressions)
        result =
            lappend(result, foreach_current_index(cell) < own ? pds_make_null_like(lfirst(cell))
                                                              : copyObject((Expr *)lfirst(cell)));
    return result;
}

void pds_call_read(const pds_call *call, pds_setup *setup)
{
    const pds_aggregate *aggregate = call->aggregate;

    for (size_t i = 0; i < aggregate->kind->param_count; i++)
        setup->params[i] = aggregate->kind->params[i].fallback;
    setup->arguments = (pds_arguments){0, setup->room};
    setup->count = pds_read_arguments(aggregate, call->fcinfo, &setup->arguments, setup->params);
    if (aggregate->widen != NULL)
        aggregate->widen(setup->params);
}

Oid pds_call_result_type(const pds_call *call)
{
    Oid actual[FUNC_MAX_ARGS];
    Oid *declared = NULL;
    int count = 0;
    Oid result = get_func_signature(call->function, &declared, &count);

    for (int i = 0; i < count; i++)
        actual[i] = exprType(list_nth(call->expressions, i));
    return enforce_generic_type_consistency(actual, declared, count, result, false);
}

Node *pds_aggregate_context(void)
{
    WindowAggState *window = makeNode(WindowAggState);

    window->curaggcontext = CurrentMemoryContext;
    return (Node *)window;
}
