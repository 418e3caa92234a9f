#include "scan/expression.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"

#include "scan/times.h"

/* A batch ends once the values of one expression take this much. */
#define BATCH_BYTES 16384

/* A column; or a function of times and its input; or else what the server evaluates. */
struct pds_expression {
    AttrNumber column;

    pds_time_function *function;
    pds_expression *input;

    ExprState *state;
    List *columns; /* the numbers of those that it reads */
    pds_storage storage;

    pds_vector result;
};

static Node *without_relabeling(Node *expression)
{
    while (IsA(expression, RelabelType))
        expression = (Node *)((RelabelType *)expression)->arg;
    return expression;
}

bool pds_is_column(Node *expression)
{
    return IsA(without_relabeling(expression), Var);
}

bool pds_expression_is_batched(Node *expression)
{
    Node *input = pds_time_input(without_relabeling(expression));

    return input != NULL ? pds_expression_is_batched(input) : pds_is_column(expression);
}

pds_expression *pds_expression_new(Node *expression, PlanState *parent)
{
    pds_expression *made = palloc0(sizeof(*made));
    Node *bare = without_relabeling(expression);
    Node *input = pds_time_input(bare);
    ListCell *cell;

    if (IsA(bare, Var)) {
        made->column = ((Var *)bare)->varattno;
        return made;
    }
    /* This also checks the right to call its functions. With no parent, it is not compiled. */
    made->state = ExecInitExpr((Expr *)bare, input != NULL ? NULL : parent);
    made->storage = pds_storage_of(exprType(bare));
    made->result = pds_vector_new(PDS_ROWS);
    foreach (cell, pull_var_clause(bare, 0))
        made->columns = list_append_unique_int(made->columns, lfirst_node(Var, cell)->varattno);
    if (input != NULL) {
        made->function = pds_time_function_new(bare, parent);
        made->input = pds_expression_new(input, parent);
    }
    return made;
}

void pds_expression_reset(pds_expression *expression)
{
    for (; expression->function != NULL; expression = expression->input)
        pds_time_function_reset(expression->function);
}

static void apply_function(pds_expression *expression, pds_rows *rows, const bool *wanted)
{
    const pds_vector *input = pds_expression_values(expression->input, rows, wanted);
    pds_vector *result = &expression->result;
    int count = rows->count;

    result->has_nulls = input->has_nulls || wanted != NULL;
    for (int row = 0; result->has_nulls && row < count; row++)
        result->nulls[row] = pds_is_null(input, row) || (wanted != NULL && !wanted[row]);
    if ((result->has_nulls && memchr(result->nulls, false, count) == NULL) ||
        !pds_time_function_apply(expression->function, rows->context, input->values,
                                 result->has_nulls ? result->nulls : NULL, count, result->values)) {
        result->has_nulls = true;
        memset(result->nulls, true, count);
    }
    for (int row = 0; result->has_nulls && row < count; row++)
        result->values[row] = result->nulls[row] ? 0 : result->values[row];
}

static Datum evaluate(pds_expression *expression, pds_rows *rows, int row, bool *is_null)
{
    TupleTableSlot *slot = rows->context->ecxt_scantuple;
    ListCell *cell;

    CHECK_FOR_INTERRUPTS();
    ResetExprContext(rows->context);
    foreach (cell, expression->columns) {
        const pds_vector *column = pds_rows_column(rows, (AttrNumber)lfirst_int(cell));

        slot->tts_values[lfirst_int(cell) - 1] = column->values[row];
        slot->tts_isnull[lfirst_int(cell) - 1] = pds_is_null(column, row);
    }
    return ExecEvalExprSwitchContext(expression->state, rows->context, is_null);
}

static void evaluate_rows(pds_expression *expression, pds_rows *rows, const bool *wanted)
{
    pds_vector *result = &expression->result;
    pds_storage storage = expression->storage;
    size_t bytes = 0;

    result->has_nulls = result->has_toast = false;
    for (int row = 0; row < rows->count; row++) {
        bool is_null = wanted != NULL && !wanted[row];
        Datum value = is_null ? 0 : evaluate(expression, rows, row, &is_null);

        if (!is_null && !storage.by_value) {
            value = datumCopy(value, false, storage.length);
            result->has_toast |= storage.length == -1 && pds_is_toasted(DatumGetPointer(value));
            bytes += pds_value_size(storage, value);
            if (bytes >= BATCH_BYTES)
                pds_rows_postpone(rows, row + 1);
        }
        result->values[row] = is_null ? 0 : value;
        result->has_nulls |= result->nulls[row] = is_null;
    }
}

const pds_vector *pds_expression_values(pds_expression *expression, pds_rows *rows,
                                        const bool *wanted)
{
    if (expression->column > 0)
        return pds_rows_column(rows, expression->column);

    MemoryContext caller = MemoryContextSwitchTo(rows->memory);

    if (expression->function != NULL)
        apply_function(expression, rows, wanted);
    else
        evaluate_rows(expression, rows, wanted);
    MemoryContextSwitchTo(caller);
    return &expression->result;
}
