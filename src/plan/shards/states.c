#include "plan/shards/states.h"

#include "catalog/pg_aggregate.h"
#include "catalog/pg_operator.h"
#include "optimizer/tlist.h"
#include "port/pg_bswap.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"
#include "utils/regproc.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "plan/shards/call.h"
#include "plan/shards/sketches.h"

static Oid part_of(Oid aggregate, AttrNumber column)
{
    return GetSysCacheOid1(AGGFNOID, column, ObjectIdGetDatum(aggregate));
}

/* The sum that goes with an aggregate whose private state is a count and a sum, or InvalidOid. */
static Oid sum_behind(Oid aggregate)
{
    if (part_of(aggregate, Anum_pg_aggregate_aggtranstype) != INTERNALOID)
        return InvalidOid;
    switch (aggregate) {
    case F_SUM_INT8:
    case F_AVG_INT8:
        return F_SUM_INT8;
    case F_SUM_NUMERIC:
    case F_AVG_NUMERIC:
        return F_SUM_NUMERIC;
    case F_SUM_INTERVAL:
    case F_AVG_INTERVAL:
        return F_SUM_INTERVAL;
    default:
        return InvalidOid;
    }
}

/* Calls a transition function, or with no value a serialization function. */
static Datum apply(Oid function, Node *context, Datum state, const Datum *value)
{
    LOCAL_FCINFO(fcinfo, 2);
    FmgrInfo info;

    fmgr_info(function, &info);
    InitFunctionCallInfoData(*fcinfo, &info, value != NULL ? 2 : 1, InvalidOid, context, NULL);
    fcinfo->args[0] = (NullableDatum){state, state == 0};
    fcinfo->args[1] = (NullableDatum){value != NULL ? *value : 0, false};
    return FunctionCallInvoke(fcinfo);
}

/* A sum of bigints need not be one, so it goes in as several. */
static Datum add_bigints(Oid step, Node *context, Datum sum)
{
    Datum piece = NumericGetDatum(int64_to_numeric(PG_INT64_MAX));
    int64 pieces = DatumGetInt64(
        DirectFunctionCall1(numeric_int8, DirectFunctionCall2(numeric_div_trunc, sum, piece)));
    Datum value = DirectFunctionCall1(numeric_int8, DirectFunctionCall2(numeric_mod, sum, piece));
    Datum state = apply(step, context, 0, &value);
    int sign = pieces < 0 ? -1 : 1;

    value = Int64GetDatum(sign * PG_INT64_MAX);
    for (; pieces != 0; pieces -= sign) {
        CHECK_FOR_INTERRUPTS();
        state = apply(step, context, state, &value);
    }
    return state;
}

/*
 * The aggregate's own functions make the state of one row that holds the sum. All that is assumed
 * of its serialized form is that it starts with the count.
 */
PDS_FUNCTION(sum_state)
{
    Oid aggregate = PG_GETARG_OID(0);
    Oid sum = sum_behind(aggregate);

    if (!OidIsValid(sum) || pds_arg_type(fcinfo, 2) != get_func_rettype(sum))
        ereport(
            ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("the state of %s is not a count and such a sum", format_procedure(aggregate)));

    Oid step = part_of(aggregate, Anum_pg_aggregate_aggtransfn);
    Node *context = pds_aggregate_context();
    Datum state = sum == F_SUM_INT8 ? add_bigints(step, context, PG_GETARG_DATUM(2))
                                    : apply(step, context, 0, &PG_GETARG_DATUM(2));
    Datum bytes = apply(part_of(aggregate, Anum_pg_aggregate_aggserialfn), context, state, NULL);
    uint64 count = pg_hton64(PG_GETARG_INT64(1));

    memcpy(VARDATA(DatumGetPointer(bytes)), &count, sizeof(count));
    return bytes;
}

static Expr *array_of(List *elements)
{
    ArrayExpr *array = makeNode(ArrayExpr);

    array->element_typeid = exprType(linitial(elements));
    array->array_typeid = get_array_type(array->element_typeid);
    array->elements = elements;
    array->location = -1;
    return (Expr *)array;
}

/* The server keeps one state for avg, variance and stddev of the same values. */
static bool needs_squares(const Aggref *partial, List *others)
{
    ListCell *cell;

    foreach (cell, others) {
        Aggref *other = lfirst(cell);

        if (IsA(other, Aggref) && other->aggtransno == partial->aggtransno &&
            other->aggfnoid != F_AVG_FLOAT4 && other->aggfnoid != F_AVG_FLOAT8)
            return true;
    }
    return false;
}

static Expr *float_state(const Aggref *partial, Expr *value, Expr *count, List *others)
{
    Expr *squares = needs_squares(partial, others)
                        ? pds_make_aggregate(partial, F_REGR_SXX, list_make2(value, value))
                        : pds_make_constant(FLOAT8OID, Float8GetDatum(0));

    return array_of(list_make3(pds_make_cast(F_FLOAT8_INT8, count),
                               pds_make_aggregate(partial, F_SUM_FLOAT8, list_make1(value)),
                               squares));
}

/* Before PostgreSQL 17, the average of intervals keeps its count as microseconds. */
static Expr *interval_state(const Aggref *partial, List *arguments, Expr *count)
{
    Interval *tick = palloc0(sizeof(*tick));

    tick->time = 1;

    List *factors = list_make2(pds_make_constant(INTERVALOID, IntervalPGetDatum(tick)),
                               pds_make_cast(F_FLOAT8_INT8, count));

    return array_of(list_make2(pds_make_aggregate(partial, F_SUM_INTERVAL, arguments),
                               pds_make_call(F_INTERVAL_MUL, factors)));
}

static Expr *private_state(const Aggref *partial, List *arguments, Expr *count)
{
    Oid function = pds_own_function("pds_sum_state", NIL);
    Expr *aggregate = pds_make_constant(REGPROCEDUREOID, ObjectIdGetDatum(partial->aggfnoid));
    Expr *sum = pds_make_aggregate(partial, sum_behind(partial->aggfnoid), arguments);

    return OidIsValid(function) ? pds_make_call(function, list_make3(aggregate, count, sum)) : NULL;
}

static Expr *state_of_values(Aggref *partial, List *arguments, Expr *count, List *others)
{
    Oid function = partial->aggfnoid;

    if (function >= FirstGenbkiObjectId)
        return pds_aggregate_called(function) != NULL ? pds_sketch_state(partial, count) : NULL;
    if (OidIsValid(sum_behind(function)))
        return private_state(partial, arguments, count);
    if (function == F_AVG_INTERVAL)
        return interval_state(partial, arguments, count);
    switch (part_of(function, Anum_pg_aggregate_aggtransfn)) {
    case F_INT2_AVG_ACCUM:
        return array_of(list_make2(count, pds_make_aggregate(partial, F_SUM_INT2, arguments)));
    case F_INT4_AVG_ACCUM:
        return array_of(list_make2(count, pds_make_aggregate(partial, F_SUM_INT4, arguments)));
    case F_FLOAT4_ACCUM:
        return float_state(partial, pds_make_cast(F_FLOAT8_FLOAT4, linitial(arguments)), count,
                           others);
    case F_FLOAT8_ACCUM:
        return float_state(partial, linitial(arguments), count, others);
    default:
        return NULL;
    }
}

/* A shard without values has no state. An older one would not even know its sketch's parameters. */
static Expr *if_any(Expr *count, Expr *state)
{
    CaseExpr *choice = makeNode(CaseExpr);
    CaseWhen *some = makeNode(CaseWhen);

    some->expr =
        make_opclause(Int8LessOperator, BOOLOID, false,
                      pds_make_constant(INT8OID, Int64GetDatum(0)), count, InvalidOid, InvalidOid);
    some->result = state;
    choice->casetype = exprType((Node *)state);
    choice->args = list_make1(some);
    choice->defresult = pds_make_null_like(state);
    choice->location = some->location = -1;
    return (Expr *)choice;
}

Expr *pds_state_from_results(Aggref *partial, List *others)
{
    if (!OidIsValid(part_of(partial->aggfnoid, Anum_pg_aggregate_aggfinalfn))) {
        Aggref *whole = copyObject(partial);

        whole->aggsplit = AGGSPLIT_SIMPLE;
        whole->aggno = whole->aggtransno = -1;
        whole->aggtranstype = InvalidOid;
        return (Expr *)whole;
    }
    if (partial->args == NIL)
        return NULL;

    List *arguments = get_tlist_exprs(partial->args, false);
    Expr *count = pds_make_aggregate(partial, F_COUNT_ANY, list_make1(linitial(arguments)));
    Expr *state = state_of_values(partial, arguments, count, others);

    return state != NULL ? if_any(count, state) : NULL;
}
