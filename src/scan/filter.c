#include "scan/filter.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "scan/scan.h"

typedef enum step_kind {
    STEP_GENERAL, /* any conditions, row by row */
    STEP_NULL_TEST,
    STEP_RANGE, /* a comparison of integers, or of what is stored as them */
    STEP_CALL   /* any other built-in operator on a column of fixed width */
} step_kind;

typedef struct step {
    step_kind kind;
    pds_row_expression general;

    AttrNumber column;
    bool negated;
    OpExpr *comparison; /* NULL for a test of a column alone */
    int side;           /* of the column */
    bool accepts[3];    /* a column below, at and above the operand */
    int width;          /* of the column's integers, in bytes */

    ExprState *operand;
    bool evaluated;
    NullableDatum value; /* of the operand */
    int64 low;
    int64 high;
    FunctionCallInfo call;
} step;

bool pds_is_scan_constant(Node *expression)
{
    return !contain_var_clause(expression) && !contain_volatile_functions(expression) &&
           !contain_subplans(expression);
}

/* The bytes of a type that compares as a signed integer, or 0. */
static int integer_width(Oid type)
{
    switch (type) {
    case INT2OID:
        return 2;
    case INT4OID:
    case DATEOID:
        return 4;
    case INT8OID:
    case TIMEOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
        return FLOAT8PASSBYVAL ? 8 : 0;
    default:
        return 0;
    }
}

static bool is_integer(Oid type)
{
    return type == INT2OID || type == INT4OID || type == INT8OID;
}

/* Built-in comparisons of these types all mean what their names say. */
static bool describe_range(step *s)
{
    const char *name = get_opname(s->comparison->opno);
    Oid types[2];

    op_input_types(s->comparison->opno, &types[0], &types[1]);
    s->width = integer_width(types[s->side]);
    if (s->width == 0 || integer_width(types[!s->side]) == 0 ||
        (types[0] != types[1] && !(is_integer(types[0]) && is_integer(types[1]))) ||
        strspn(name, "<=>") != strlen(name))
        return false;
    s->accepts[s->side == 0 ? 0 : 2] = strchr(name, '<') != NULL;
    s->accepts[1] = strchr(name, '=') != NULL;
    s->accepts[s->side == 0 ? 2 : 0] = strchr(name, '>') != NULL;
    return true;
}

static step describe_operator(OpExpr *comparison)
{
    step general = {STEP_GENERAL};

    if (list_length(comparison->args) != 2 || comparison->opno >= FirstGenbkiObjectId)
        return general;
    for (int side = 0; side < 2; side++) {
        Node *column = list_nth(comparison->args, side);
        Oid function = get_opcode(comparison->opno);
        step s = {.column = pds_plain_column(column), .comparison = comparison, .side = side};

        if (s.column > 0 && get_typlen(exprType(column)) > 0 && func_strict(function) &&
            pds_is_scan_constant(list_nth(comparison->args, !side))) {
            s.kind = describe_range(&s) ? STEP_RANGE : STEP_CALL;
            return s;
        }
    }
    return general;
}

static step describe(Node *condition)
{
    step s = {STEP_GENERAL};

    if (IsA(condition, OpExpr))
        return describe_operator((OpExpr *)condition);
    if (IsA(condition, NullTest) && !((NullTest *)condition)->argisrow) {
        s.kind = STEP_NULL_TEST;
        s.column = pds_plain_column((Node *)((NullTest *)condition)->arg);
        s.negated = ((NullTest *)condition)->nulltesttype == IS_NOT_NULL;
    } else {
        /* A boolean column, which is true if it is not in the range 0 to 0. */
        s = (step){.kind = STEP_RANGE, .negated = !is_notclause(condition), .width = 1};
        s.column = pds_plain_column(s.negated ? condition : (Node *)get_notclausearg(condition));
    }
    return s.column > 0 ? s : (step){STEP_GENERAL};
}

bool pds_filter_is_batched(Node *condition)
{
    return describe(condition).kind != STEP_GENERAL;
}

static List *append_general(List *steps, ExprState *state, List *conditions)
{
    step *s = palloc0(sizeof(*s));

    s->general = pds_row_expression_of(state, (Node *)conditions);
    return lappend(steps, s);
}

List *pds_filter_new(PlanState *parent)
{
    List *conditions = parent->plan->qual;
    List *steps = NIL;
    List *general = NIL;
    ListCell *cell;

    /* A subplan has been set up once already, and may hide a volatile function. */
    if (contain_subplans((Node *)conditions))
        return append_general(NIL, parent->qual, conditions);

    foreach (cell, conditions) {
        step *s = palloc(sizeof(*s));

        *s = describe(lfirst(cell));
        if (s->kind == STEP_GENERAL) {
            general = lappend(general, lfirst(cell));
            continue;
        }
        if (general != NIL)
            steps = append_general(steps, ExecInitQual(general, parent), general);
        general = NIL;
        if (s->comparison != NULL)
            s->operand = ExecInitExpr(list_nth(s->comparison->args, !s->side), parent);
        if (s->kind == STEP_CALL) {
            FmgrInfo *function = palloc(sizeof(*function));

            fmgr_info(s->comparison->opfuncid, function);
            fmgr_info_set_expr((Node *)s->comparison, function);
            s->call = palloc0(SizeForFunctionCallInfo(2));
            InitFunctionCallInfoData(*s->call, function, 2, s->comparison->inputcollid, NULL, NULL);
        }
        steps = lappend(steps, s);
    }
    return general != NIL ? append_general(steps, ExecInitQual(general, parent), general) : steps;
}

int pds_filter_batched(const List *steps)
{
    int count = 0;
    ListCell *cell;

    foreach (cell, steps)
        count += ((step *)lfirst(cell))->kind != STEP_GENERAL;
    return count;
}

void pds_filter_reset(List *steps)
{
    ListCell *cell;

    foreach (cell, steps)
        ((step *)lfirst(cell))->evaluated = false;
}

static int64 integer_of(Datum value, int width)
{
    int spare = 64 - 8 * width;

    return (int64)((uint64)value << spare) >> spare;
}

/* Not before a row gets this far: an operand that raises an error must not do so sooner. */
static void evaluate_operand(step *s, ExprContext *context, MemoryContext memory)
{
    Oid type = exprType((Node *)s->operand->expr);
    Datum value = ExecEvalExprSwitchContext(s->operand, context, &s->value.isnull);

    s->evaluated = true;
    if (s->value.isnull)
        return;
    if (s->kind == STEP_CALL) {
        MemoryContext caller = MemoryContextSwitchTo(memory);

        s->value.value = datumCopy(value, get_typbyval(type), get_typlen(type));
        MemoryContextSwitchTo(caller);
        return;
    }

    /* Each comparison is being inside, or outside, a range that includes the operand. */
    int64 operand = integer_of(value, get_typlen(type));

    s->negated = !s->accepts[1];
    s->low = s->accepts[0] != s->negated ? PG_INT64_MIN : operand;
    s->high = s->accepts[2] != s->negated ? PG_INT64_MAX : operand;
}

static void test_range(const step *s, const Datum *values, int count, bool *restrict keep)
{
    uint64 low = s->low;
    uint64 span = (uint64)s->high - low;
    int width = s->width;
    bool negated = s->negated;

    for (int row = 0; row < count; row++)
        keep[row] = ((uint64)integer_of(values[row], width) - low <= span) != negated;
}

static void test_by_call(const step *s, const pds_column *column, int count, bool *keep)
{
    FunctionCallInfo call = s->call;

    call->args[!s->side] = s->value;
    for (int row = 0; row < count; row++) {
        CHECK_FOR_INTERRUPTS();
        call->args[s->side].value = column->values[row];
        call->isnull = column->has_nulls && column->nulls[row];
        keep[row] = !call->isnull && DatumGetBool(FunctionCallInvoke(call)) && !call->isnull;
    }
}

static void test_column(const step *s, const pds_column *column, int count, bool *keep)
{
    if (s->kind == STEP_NULL_TEST || s->value.isnull)
        memset(keep, s->kind == STEP_NULL_TEST && s->negated, count);
    else if (s->kind == STEP_RANGE)
        test_range(s, column->values, count, keep);
    else
        test_by_call(s, column, count, keep);
    if (column->has_nulls) {
        bool null_passes = s->kind == STEP_NULL_TEST && !s->negated;

        for (int row = 0; row < count; row++)
            keep[row] = column->nulls[row] ? null_passes : keep[row];
    }
}

static void test_rows(const step *s, pds_rows *rows, ExprContext *context, bool *keep)
{
    for (int row = 0; row < rows->count; row++) {
        bool is_null = false;

        CHECK_FOR_INTERRUPTS();
        keep[row] = DatumGetBool(pds_rows_evaluate(rows, row, &s->general, context, &is_null));
        ResetExprContext(context);
    }
}

void pds_filter_apply(List *steps, pds_rows *rows, ExprContext *context, MemoryContext memory)
{
    bool keep[MaxHeapTuplesPerPage];
    ListCell *cell;

    foreach (cell, steps) {
        step *s = lfirst(cell);

        if (rows->count == 0)
            return;
        if (s->operand != NULL && !s->evaluated)
            evaluate_operand(s, context, memory);
        if (s->kind == STEP_GENERAL)
            test_rows(s, rows, context, keep);
        else
            test_column(s, pds_rows_column(rows, s->column), rows->count, keep);
        pds_rows_keep(rows, keep);
    }
}
