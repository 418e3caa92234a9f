#include "scan/routine.h"

#include "catalog/objectaccess.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "parser/parse_agg.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/expandeddatum.h"
#include "utils/syscache.h"

#include "pg/compat/scan.h"

AggState *pds_stand_in_new(PlanState *parent)
{
    AggState *node = makeNode(AggState);
    Agg *plan = makeNode(Agg);

    plan->aggstrategy = node->aggstrategy = AGG_HASHED;
    node->ss.ps.plan = &plan->plan;
    node->ss.ps.state = parent->state;
    node->ss.ps.ps_ExprContext = parent->ps_ExprContext;
    node->tmpcontext = CreateExprContext(parent->state);
    return node;
}

static void check_right(Oid function, Oid role, ObjectType type)
{
    AclResult result = PDS_MAY_EXECUTE(function, role);

    if (result != ACLCHECK_OK)
        aclcheck_error(result, type, get_func_name(function));
    InvokeFunctionExecuteHook(function);
}

/* A call with NULL arguments. The aggregate's owner must have the right to make it. */
static FunctionCallInfo prepare(const pds_routine *call, Expr *expression)
{
    const FuncExpr *shape = castNode(FuncExpr, expression);
    int count = list_length(shape->args);
    FmgrInfo *function = palloc(sizeof(*function));
    FunctionCallInfo fcinfo = palloc0(SizeForFunctionCallInfo(count));

    check_right(
        shape->funcid,
        GetSysCacheOid1(PROCOID, Anum_pg_proc_proowner, ObjectIdGetDatum(call->aggref->aggfnoid)),
        OBJECT_FUNCTION);
    fmgr_info(shape->funcid, function);
    fmgr_info_set_expr((Node *)expression, function);
    InitFunctionCallInfoData(*fcinfo, function, count, shape->inputcollid, (Node *)call->node,
                             NULL);
    for (int i = 0; i < count; i++)
        fcinfo->args[i].isnull = true;
    return fcinfo;
}

static NullableDatum initial_value(HeapTuple row, Oid type)
{
    NullableDatum result;
    Datum written = SysCacheGetAttr(AGGFNOID, row, Anum_pg_aggregate_agginitval, &result.isnull);
    Oid input = InvalidOid;
    Oid parameter = InvalidOid;

    getTypeInputInfo(type, &input, &parameter);
    result.value = result.isnull
                       ? 0
                       : OidInputFunctionCall(input, TextDatumGetCString(written), parameter, -1);
    return result;
}

pds_routine *pds_routine_new(Aggref *aggref, AggState *node)
{
    pds_routine *call = palloc0(sizeof(*call));
    HeapTuple row = SearchSysCache1(AGGFNOID, ObjectIdGetDatum(aggref->aggfnoid));

    if (!HeapTupleIsValid(row))
        elog(ERROR, "cache lookup failed for aggregate %u", aggref->aggfnoid);
    check_right(aggref->aggfnoid, GetUserId(), OBJECT_AGGREGATE);

    Form_pg_aggregate form = (Form_pg_aggregate)GETSTRUCT(row);
    Oid types[FUNC_MAX_ARGS];
    int count = get_aggregate_argtypes(aggref, types);
    Oid state = aggref->aggtranstype;
    Expr *expression = NULL;

    call->aggref = call->identity.aggref = aggref;
    call->identity.aggshared = true;
    call->node = node;
    call->storage = pds_storage_of(state);
    call->initial = initial_value(row, state);
    call->result_length = get_typlen(aggref->aggtype);
    build_aggregate_transfn_expr(types, count, 0, aggref->aggvariadic, state, aggref->inputcollid,
                                 form->aggtransfn, InvalidOid, &expression, NULL);
    call->step = prepare(call, expression);

    expression = NULL;
    if (DO_AGGSPLIT_SERIALIZE(aggref->aggsplit) && state == INTERNALOID)
        build_aggregate_serialfn_expr(form->aggserialfn, &expression);
    else if (!DO_AGGSPLIT_SKIPFINAL(aggref->aggsplit) && OidIsValid(form->aggfinalfn))
        build_aggregate_finalfn_expr(types, form->aggfinalextra ? count + 1 : 1, state,
                                     aggref->aggtype, aggref->inputcollid, form->aggfinalfn,
                                     &expression);
    call->last = expression != NULL ? prepare(call, expression) : NULL;
    ReleaseSysCache(row);
    return call;
}

static Datum copy_to_group(const pds_routine *call, Datum value)
{
    if (call->storage.by_value)
        return value;

    MemoryContext caller = MemoryContextSwitchTo(call->node->curaggcontext->ecxt_per_tuple_memory);

    value = datumCopy(value, false, call->storage.length);
    MemoryContextSwitchTo(caller);
    return value;
}

void pds_routine_start(const pds_routine *call, pds_gathered *gathered)
{
    bool is_null = call->initial.isnull;

    *gathered = (pds_gathered){is_null ? 0 : copy_to_group(call, call->initial.value), is_null,
                               .started = true, .awaits_first = is_null};
}

static bool has_null(FunctionCallInfo fcinfo, int first)
{
    for (int i = first; i < fcinfo->nargs; i++) {
        if (fcinfo->args[i].isnull)
            return true;
    }
    return false;
}

static Datum invoke(pds_routine *call, FunctionCallInfo fcinfo)
{
    call->node->curpertrans = &call->identity;
    fcinfo->isnull = false;
    return FunctionCallInvoke(fcinfo);
}

/* Keeps a state that is a new pointer in the group's memory, and frees the old one. */
static Datum replace(const pds_routine *call, const pds_gathered *old, Datum value, bool is_null)
{
    MemoryContext home = call->node->curaggcontext->ecxt_per_tuple_memory;
    int16 length = call->storage.length;

    if (is_null)
        value = 0;
    else if (!DatumIsReadWriteExpandedObject(value, false, length) ||
             MemoryContextGetParent(DatumGetEOHP(value)->eoh_context) != home)
        value = copy_to_group(call, value);

    if (DatumIsReadWriteExpandedObject(old->value, old->is_null, length))
        DeleteExpandedObject(old->value);
    else if (!old->is_null)
        pfree(DatumGetPointer(old->value));
    return value;
}

void pds_routine_step(pds_routine *call, pds_gathered *gathered)
{
    FunctionCallInfo step = call->step;

    if (step->flinfo->fn_strict) {
        if (has_null(step, 1))
            return;
        if (gathered->awaits_first) {
            *gathered = (pds_gathered){copy_to_group(call, step->args[1].value), .started = true};
            return;
        }
        if (gathered->is_null)
            return;
    }
    step->args[0] = (NullableDatum){gathered->value, gathered->is_null};

    Datum value = invoke(call, step);

    if (!call->storage.by_value && value != gathered->value)
        value = replace(call, gathered, value, step->isnull);
    gathered->value = value;
    gathered->is_null = step->isnull;
}

NullableDatum pds_routine_finish(pds_routine *call, pds_gathered *gathered)
{
    FunctionCallInfo last = call->last;

    if (!gathered->started)
        pds_routine_start(call, gathered);

    NullableDatum state = {
        MakeExpandedObjectReadOnly(gathered->value, gathered->is_null, call->storage.length),
        gathered->is_null};

    if (last == NULL)
        return state;
    last->args[0] = state;
    if (last->flinfo->fn_strict && has_null(last, 0))
        return (NullableDatum){0, true};

    Datum result = invoke(call, last);

    return (NullableDatum){MakeExpandedObjectReadOnly(result, last->isnull, call->result_length),
                           last->isnull};
}
