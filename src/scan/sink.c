#include "scan/sink.h"

#include "access/htup_details.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "parser/parse_agg.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "scan/scan.h"

struct pds_sink {
    const pds_aggregate *aggregate; /* NULL for a count */
    pds_source *source;

    /* What each row brings: nothing for count(*), a value, or a value and a weight. */
    int input_count;
    AttrNumber columns[2]; /* 0 for an expression */
    pds_row_expression expressions[2];
    bool by_value[2];

    /* A call of the transition function, through which a state gets its parameters. */
    FunctionCallInfo call;
    List *parameters;
};

static bool is_count(const Aggref *call)
{
    return call->aggfnoid == F_COUNT_ || call->aggfnoid == F_COUNT_ANY;
}

static Oid transition_of(const Aggref *call)
{
    return GetSysCacheOid1(AGGFNOID, Anum_pg_aggregate_aggtransfn,
                           ObjectIdGetDatum(call->aggfnoid));
}

static int input_count(const Aggref *call, const pds_aggregate *aggregate)
{
    return aggregate != NULL ? 1 + aggregate->weighted : list_length(call->args);
}

bool pds_sink_supports(Aggref *call)
{
    const pds_aggregate *aggregate = pds_aggregate_of(transition_of(call));

    if ((aggregate == NULL ? !is_count(call) : aggregate->merges) || call->aggfilter != NULL ||
        call->aggorder != NIL || call->aggdistinct != NIL ||
        contain_volatile_functions((Node *)call->args) || contain_subplans((Node *)call->args))
        return false;
    return pds_is_scan_constant((Node *)list_copy_tail(call->args, input_count(call, aggregate)));
}

static FunctionCallInfo transition_call(Aggref *call)
{
    Oid types[FUNC_MAX_ARGS];
    int count = get_aggregate_argtypes(call, types);
    Oid transition = transition_of(call);
    FmgrInfo *function = palloc(sizeof(*function));
    FunctionCallInfo fcinfo = palloc0(SizeForFunctionCallInfo(count + 1));
    Expr *expression = NULL;

    build_aggregate_transfn_expr(types, count, 0, false, INTERNALOID, call->inputcollid, transition,
                                 InvalidOid, &expression, NULL);
    fmgr_info(transition, function);
    fmgr_info_set_expr((Node *)expression, function);
    InitFunctionCallInfoData(*fcinfo, function, count + 1, call->inputcollid, NULL, NULL);
    return fcinfo;
}

pds_sink *pds_sink_new(Aggref *call, List *arguments, PlanState *parent)
{
    pds_sink *sink = palloc0(sizeof(*sink));

    sink->aggregate = pds_aggregate_of(transition_of(call));
    sink->input_count = input_count(call, sink->aggregate);
    for (int i = 0; i < sink->input_count; i++) {
        Node *input = list_nth(arguments, i);

        sink->columns[i] = pds_plain_column(input);
        sink->by_value[i] = get_typbyval(exprType(input));
        sink->expressions[i] = pds_row_expression_of(ExecInitExpr((Expr *)input, parent), input);
    }
    if (sink->aggregate != NULL) {
        sink->call = transition_call(call);
        sink->parameters = ExecInitExprList(list_copy_tail(arguments, sink->input_count), parent);
    }
    return sink;
}

/* At the first row, as in the ordinary plan, which checks no argument of an empty group. */
static pds_state *start(pds_sink *sink, ExprContext *context, MemoryContext memory)
{
    FunctionCallInfo call = sink->call;
    NullableDatum *argument = &call->args[1 + sink->input_count];
    ListCell *cell;

    foreach (cell, sink->parameters) {
        argument->value = ExecEvalExpr(lfirst(cell), context, &argument->isnull);
        argument++;
    }
    if (sink->source == NULL)
        sink->source = pds_source_new(sink->aggregate->kind, get_fn_expr_argtype(call->flinfo, 1),
                                      call->fncollation, call->flinfo->fn_mcxt);
    return pds_state_start(sink->aggregate, call, sink->source, memory);
}

static void add(pds_sink *sink, pds_gathered *gathered, const Datum *values, const Datum *weights,
                int count)
{
    gathered->count += count;
    for (int done = 0; sink->aggregate != NULL && done < count; done += PDS_BATCH)
        pds_state_add(gathered->state, values + done, weights != NULL ? weights + done : NULL,
                      Min(PDS_BATCH, count - done));
}

/* For values that take memory of unknown size to compute or to detoast. */
static void feed_one_by_one(pds_sink *sink, pds_gathered *gathered, pds_rows *rows,
                            ExprContext *context)
{
    for (int row = 0; row < rows->count; row++) {
        Datum inputs[2];
        bool nulls[2] = {false, false};

        CHECK_FOR_INTERRUPTS();
        for (int i = 0; i < sink->input_count; i++)
            inputs[i] = pds_rows_evaluate(rows, row, &sink->expressions[i], context, &nulls[i]);
        if (!nulls[0] && !nulls[1])
            add(sink, gathered, &inputs[0], sink->input_count > 1 ? &inputs[1] : NULL, 1);
        ResetExprContext(context);
    }
}

/* An input that is passed by value, computed for every row. */
static const pds_column *compute(const pds_row_expression *expression, pds_rows *rows, int count,
                                 ExprContext *context, pds_column *column)
{
    column->has_toast = false;
    column->has_nulls = true;
    for (int row = 0; row < count; row++) {
        CHECK_FOR_INTERRUPTS();
        column->values[row] =
            pds_rows_evaluate(rows, row, expression, context, &column->nulls[row]);
        ResetExprContext(context);
    }
    return column;
}

static void feed_columns(pds_sink *sink, pds_gathered *gathered, const pds_column *values,
                         const pds_column *weights, int count)
{
    Datum kept_values[MaxHeapTuplesPerPage];
    Datum kept_weights[MaxHeapTuplesPerPage];
    const pds_column *second = weights != NULL ? weights : values;
    int kept = 0;

    if (!values->has_nulls && !second->has_nulls) {
        add(sink, gathered, values->values, weights != NULL ? weights->values : NULL, count);
        return;
    }
    for (int row = 0; row < count; row++) {
        kept_values[kept] = values->values[row];
        kept_weights[kept] = second->values[row];
        kept += !((values->has_nulls && values->nulls[row]) |
                  (second->has_nulls && second->nulls[row]));
    }
    add(sink, gathered, kept_values, weights != NULL ? kept_weights : NULL, kept);
}

void pds_sink_feed(pds_sink *sink, pds_gathered *gathered, pds_rows *rows, ExprContext *context,
                   MemoryContext memory)
{
    const pds_column *inputs[2] = {NULL, NULL};
    pds_column computed[2];
    int count = rows->count;

    if (sink->aggregate != NULL && gathered->state == NULL)
        gathered->state = start(sink, context, memory);
    for (int i = 0; i < Min(sink->input_count, 2); i++) {
        if (sink->columns[i] > 0)
            inputs[i] = pds_rows_column(rows, sink->columns[i]);
        else if (sink->by_value[i])
            inputs[i] = compute(&sink->expressions[i], rows, count, context, &computed[i]);
        if (inputs[i] == NULL || inputs[i]->has_toast) {
            feed_one_by_one(sink, gathered, rows, context);
            return;
        }
    }
    if (inputs[0] == NULL)
        gathered->count += count;
    else
        feed_columns(sink, gathered, inputs[0], inputs[1], count);
}

NullableDatum pds_sink_result(const pds_sink *sink, const pds_gathered *gathered)
{
    if (sink->aggregate == NULL)
        return (NullableDatum){Int64GetDatum(gathered->count), false};
    if (gathered->state == NULL)
        return (NullableDatum){0, true};
    return (NullableDatum){pds_state_serialize(gathered->state), false};
}
