#include "plan/shards/sketches.h"

#include "optimizer/tlist.h"
#include "utils/lsyscache.h"

#include "plan/shards/call.h"

/* These two serve a call whose arguments are not known until it runs. */
PDS_FUNCTION(call_head)
{
    pds_setup setup;

    pds_call_read(pds_call_in(fcinfo, 0), &setup);
    return pds_partial_head(&setup.arguments);
}

PDS_FUNCTION(call_parameter)
{
    pds_call *call = pds_call_in(fcinfo, 1);
    pds_setup setup;

    if (PG_ARGISNULL(0) || PG_GETARG_UINT32(0) >= call->aggregate->kind->param_count)
        PG_RETURN_NULL();
    pds_call_read(call, &setup);
    PG_RETURN_FLOAT8(setup.params[PG_GETARG_INT32(0)]);
}

/* What the state starts with, and the parameters of T_agg. */
typedef struct request {
    Expr *head;
    List *parameters;
} request;

static request read_now(const pds_call *call)
{
    request result = {0};
    pds_setup setup;

    pds_call_read(call, &setup);
    result.head = pds_make_constant(BYTEAOID, pds_partial_head(&setup.arguments));
    for (size_t i = 0; i < setup.count; i++)
        result.parameters = lappend(result.parameters,
                                    pds_make_constant(FLOAT8OID, Float8GetDatum(setup.params[i])));
    return result;
}

static request read_later(const pds_call *call)
{
    List *arguments = pds_call_without_row(call->function, call->expressions);
    Oid head = pds_own_function("pds_call_head", NIL);
    Oid parameter = pds_own_function("pds_call_parameter", NIL);
    request result = {0};

    if (!OidIsValid(head) || pds_needs_rows((Node *)arguments))
        return result;
    result.head = pds_make_call(head, arguments);
    for (size_t i = 0; i < call->aggregate->kind->param_count; i++) {
        List *numbered = lcons(pds_make_constant(INT4OID, Int32GetDatum(i)), copyObject(arguments));

        result.parameters = lappend(result.parameters, pds_make_call(parameter, numbered));
    }
    return result;
}

static bool all_constant(List *expressions)
{
    ListCell *cell;

    foreach (cell, expressions) {
        if (!IsA(lfirst(cell), Const))
            return false;
    }
    return true;
}

/* postgres_fdw leaves out an implicit cast, which a shard would not make again for "any". */
static Expr *with_its_cast(Expr *value)
{
    value = copyObject(value);
    if (IsA(value, FuncExpr) && ((FuncExpr *)value)->funcformat == COERCE_IMPLICIT_CAST)
        ((FuncExpr *)value)->funcformat = COERCE_EXPLICIT_CAST;
    if (IsA(value, RelabelType))
        ((RelabelType *)value)->relabelformat = COERCE_EXPLICIT_CAST;
    return value;
}

static Expr *builder(const Aggref *partial, const pds_call *call, List *parameters)
{
    const pds_aggregate *aggregate = call->aggregate;
    List *arguments = list_make1(with_its_cast(linitial(call->expressions)));

    if (aggregate->merges)
        return get_func_rettype(call->function) == exprType(linitial(arguments))
                   ? pds_make_aggregate(partial, call->function, arguments)
                   : NULL;
    if (aggregate->weighted)
        arguments = lappend(arguments, lsecond(call->expressions));
    arguments = list_concat(arguments, parameters);

    char *name =
        psprintf("%s_%sagg", pds_name(aggregate->kind), aggregate->weighted ? "weighted_" : "");
    Oid function =
        pds_own_function(name, lcons_oid(ANYOID, list_delete_first(pds_types_of(arguments))));

    return OidIsValid(function) ? pds_make_aggregate(partial, function, arguments) : NULL;
}

static Expr *joined(Expr *a, Expr *b)
{
    return pds_make_call(F_BYTEACAT, list_make2(a, b));
}

Expr *pds_sketch_state(Aggref *partial, Expr *count)
{
    pds_call *call = pds_call_new(partial->aggfnoid, get_tlist_exprs(partial->args, false),
                                  partial->inputcollid);
    List *given = list_copy_tail(call->expressions, pds_row_arguments(call->aggregate));
    request asked = all_constant(given) ? read_now(call) : read_later(call);

    if (asked.head == NULL)
        return NULL;

    Expr *sketch = builder(partial, call, call->aggregate->read == NULL ? given : asked.parameters);

    if (sketch == NULL)
        return NULL;
    return joined(joined(asked.head, pds_make_call(F_INT8SEND, list_make1(count))),
                  pds_make_relabel(sketch, BYTEAOID));
}
