#include "scan/filter.h"

#include "access/detoast.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/array.h"
#include "utils/date.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "pg/types/bloom.h"
#include "scan/condition.h"
#include "scan/expression.h"
#include "scan/groups.h"

/* For the free slots of a list's hash table, which most rows miss. */
#define LIST_SPARE_BYTES 16384

typedef struct step {
    pds_condition condition;
    pds_expression *subject;
    FunctionCallInfo call;

    ExprState *operand;
    MemoryContext memory; /* of all that follows from it */
    bool evaluated;
    NullableDatum value;
    bool negated;
    bool null_passes;
    int64 low;
    int64 high;
    pds_groups *members;
} step;

static step *step_new(Node *clause, PlanState *parent)
{
    step *s = palloc0(sizeof(*s));
    const pds_condition *c = &s->condition;

    s->condition = pds_condition_of(clause);
    s->subject = pds_expression_new(c->subject, parent);
    s->negated = c->negated;
    s->null_passes = c->test == PDS_TEST_NULL && !c->negated;
    if (c->operand != NULL) {
        (void)ExecInitExpr((Expr *)clause, NULL); /* checks the right to call the function */
        s->operand = ExecInitExpr((Expr *)c->operand, NULL);
        s->memory =
            AllocSetContextCreate(CurrentMemoryContext, "pds operand", ALLOCSET_SMALL_SIZES);
    }
    if (c->test == PDS_TEST_CALL || c->test == PDS_TEST_PROBE) {
        FmgrInfo *function = palloc(sizeof(*function));

        fmgr_info(c->function, function);
        fmgr_info_set_expr(c->negated ? (Node *)get_notclausearg(clause) : clause, function);
        s->call = palloc0(SizeForFunctionCallInfo(2));
        InitFunctionCallInfoData(*s->call, function, 2, c->collation, NULL, NULL);
    }
    return s;
}

List *pds_filter_new(List *conditions, PlanState *parent)
{
    List *steps = NIL;
    ListCell *cell;

    foreach (cell, conditions)
        steps = lappend(steps, step_new(lfirst(cell), parent));
    return steps;
}

int pds_filter_batched(const List *steps)
{
    int count = 0;
    ListCell *cell;

    foreach (cell, steps)
        count += ((step *)lfirst(cell))->condition.test != PDS_TEST_GENERAL;
    return count;
}

void pds_filter_reset(List *steps)
{
    ListCell *cell;

    foreach (cell, steps) {
        step *s = lfirst(cell);

        s->evaluated = false;
        pds_expression_reset(s->subject);
    }
}

static int64 integer_of(Datum value, int width)
{
    int spare = 64 - 8 * width;

    return (int64)((uint64)value << spare) >> spare;
}

/* A time that the subject's type cannot hold lies between its finite values and an infinite one. */
static int64 comparable(const pds_condition *c, Datum operand, int width)
{
    Oid types[2];
    int overflow = 0;
    int64 time = 0;

    op_input_types(c->opno, &types[0], &types[1]);
    if (types[0] == types[1] || (types[!c->side] != DATEOID && types[!c->side] != TIMESTAMPOID))
        return integer_of(operand, width);
    if (types[!c->side] == TIMESTAMPOID)
        time = timestamp2timestamptz_opt_overflow(DatumGetTimestamp(operand), &overflow);
    else if (types[c->side] == TIMESTAMPOID)
        time = date2timestamp_opt_overflow(DatumGetDateADT(operand), &overflow);
    else
        time = date2timestamptz_opt_overflow(DatumGetDateADT(operand), &overflow);
    return overflow > 0 ? DT_NOEND - 1 : overflow < 0 ? DT_NOBEGIN + 1 : time;
}

/* Each comparison is being inside, or outside, a range that includes the operand. */
static void prepare_range(step *s, int64 operand)
{
    const bool *accepts = s->condition.accepts;

    s->negated = !accepts[1];
    s->low = accepts[0] != s->negated ? PG_INT64_MIN : operand;
    s->high = accepts[2] != s->negated ? PG_INT64_MAX : operand;
}

/* False for an integer that no subject of `room` bytes can equal. */
static bool fits(Datum value, int width, int room)
{
    return room == 0 || width <= room || integer_of(value, width) == integer_of(value, room);
}

static void prepare_members(step *s)
{
    const pds_condition *c = &s->condition;
    pds_keys *keys = pds_keys_new(1);
    Datum *values = &s->value.value;
    bool *nulls = &s->value.isnull;
    int count = 1;
    int width = 0;
    size_t longest = 0;

    pds_keys_add(keys, exprType(c->subject), -1, c->collation, c->opno);
    s->members = pds_groups_new(keys, s->memory, LIST_SPARE_BYTES);
    if (c->is_list) {
        ArrayType *list = DatumGetArrayTypeP(s->value.value);
        int16 length = 0;
        bool by_value = false;
        char align = 0;

        get_typlenbyvalalign(ARR_ELEMTYPE(list), &length, &by_value, &align);
        deconstruct_array(list, ARR_ELEMTYPE(list), length, by_value, align, &values, &nulls,
                          &count);
        width = length;
    }
    for (int i = 0; i < count; i++) {
        pds_vector one = {&values[i]};
        uint32 number;

        CHECK_FOR_INTERRUPTS();
        /* Nothing is known to differ from NULL. */
        if (nulls[i] && c->negated)
            s->value.isnull = true;
        if (nulls[i] || !fits(values[i], width, c->width))
            continue;
        if (keys->each[0].kind == PDS_KEY_STRING)
            longest = Max(longest, toast_raw_datum_size(values[i]) - VARHDRSZ);
        pds_keys_read(keys, &one, 1);
        pds_groups_add(s->members, 1, &number);
    }
    keys->each[0].longest = Max(longest, PDS_PADDING);
    s->null_passes = c->negated && count == 0;
}

/* Not before a row gets this far: an operand that raises an error must not do so sooner. */
static void evaluate_operand(step *s, ExprContext *context)
{
    pds_storage storage = pds_storage_of(exprType(s->condition.operand));
    Datum value = ExecEvalExprSwitchContext(s->operand, context, &s->value.isnull);
    MemoryContext caller = MemoryContextSwitchTo(s->memory);

    MemoryContextReset(s->memory);
    s->evaluated = true;
    s->null_passes = false;
    if (!s->value.isnull) {
        /* A filter of many megabytes is likely to be a parameter, whose value stays. */
        bool stays = IsA(s->condition.operand, Const) || IsA(s->condition.operand, Param);

        s->value.value = stays ? value : datumCopy(value, storage.by_value, storage.length);
        if (s->condition.test == PDS_TEST_RANGE)
            prepare_range(s, comparable(&s->condition, value, storage.length));
        else if (s->condition.test == PDS_TEST_MEMBER)
            prepare_members(s);
    }
    MemoryContextSwitchTo(caller);
}

static void test_range(const step *s, const Datum *values, int count, bool *restrict keep)
{
    uint64 low = s->low;
    uint64 span = (uint64)s->high - low;
    int width = s->condition.width;
    bool negated = s->negated;

    for (int row = 0; row < count; row++)
        keep[row] = ((uint64)integer_of(values[row], width) - low <= span) != negated;
}

static void test_members(const step *s, const pds_vector *subject, int count, bool *keep)
{
    pds_keys_read(s->members->keys, subject, count);
    pds_groups_contain(s->members, count, keep);
    for (int row = 0; s->negated && row < count; row++)
        keep[row] = !keep[row];
}

static bool is_asked(const pds_vector *subject, const bool *wanted, int row)
{
    return !pds_is_null(subject, row) && (wanted == NULL || wanted[row]);
}

static void test_by_call(const step *s, const pds_vector *subject, const bool *wanted, int count,
                         bool *keep)
{
    FunctionCallInfo call = s->call;
    int side = s->condition.side;

    call->args[!side] = s->value;
    for (int row = 0; row < count; row++) {
        CHECK_FOR_INTERRUPTS();
        call->args[side].value = subject->values[row];
        call->isnull = !is_asked(subject, wanted, row);
        keep[row] = !call->isnull && DatumGetBool(FunctionCallInvoke(call)) && !call->isnull;
    }
}

static void test_by_probe(const step *s, const pds_vector *subject, const bool *wanted, int count,
                          bool *keep)
{
    Datum values[PDS_ROWS];
    bool found[PDS_ROWS];
    int asked = 0;

    for (int row = 0; row < count; row++) {
        values[asked] = subject->values[row];
        asked += is_asked(subject, wanted, row);
    }
    s->call->args[0] = s->value;
    /* Values that must be detoasted go one by one, so that their copies do not pile up. */
    for (int done = 0, each = subject->has_toast ? 1 : asked; done < asked; done += each) {
        pds_bloom_probe_all(s->call, values + done, each, found + done);
        MemoryContextReset(CurrentMemoryContext);
    }
    for (int row = 0, next = 0; row < count; row++)
        keep[row] = is_asked(subject, wanted, row) && found[next++] != s->negated;
}

/* What it gives for a row that is not wanted means nothing. */
static void test(step *s, pds_rows *rows, const bool *wanted, bool *keep)
{
    pds_test kind = s->condition.test;
    int count = rows->count;

    if (s->operand != NULL && !s->evaluated)
        evaluate_operand(s, rows->context);

    const pds_vector *subject = pds_expression_values(s->subject, rows, wanted);
    MemoryContext caller = MemoryContextSwitchTo(rows->context->ecxt_per_tuple_memory);

    if (kind == PDS_TEST_NULL || s->value.isnull)
        memset(keep, kind == PDS_TEST_NULL && s->negated, count);
    else if (kind == PDS_TEST_MEMBER)
        test_members(s, subject, count, keep);
    else if (kind == PDS_TEST_CALL)
        test_by_call(s, subject, wanted, count, keep);
    else if (kind == PDS_TEST_PROBE)
        test_by_probe(s, subject, wanted, count, keep);
    else
        test_range(s, subject->values, count, keep);
    for (int row = 0; subject->has_nulls && row < count; row++)
        keep[row] = subject->nulls[row] ? s->null_passes : keep[row];
    MemoryContextSwitchTo(caller);
    ResetExprContext(rows->context);
}

void pds_filter_apply(List *steps, pds_rows *rows)
{
    bool keep[PDS_ROWS];
    ListCell *cell;

    foreach (cell, steps) {
        if (rows->count == 0)
            return;
        test(lfirst(cell), rows, NULL, keep);
        pds_rows_keep(rows, keep);
    }
}

void pds_filter_test(List *steps, pds_rows *rows, bool *passes)
{
    bool keep[PDS_ROWS] = {0};
    ListCell *cell;

    if (steps == NIL)
        memset(passes, true, rows->count);
    else
        test(linitial(steps), rows, NULL, passes);
    for_each_from (cell, steps, 1) {
        if (memchr(passes, true, rows->count) == NULL)
            return;
        test(lfirst(cell), rows, passes, keep);
        for (int row = 0; row < rows->count; row++)
            passes[row] = passes[row] && keep[row];
    }
}
