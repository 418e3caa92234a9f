#include "scan/intake.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/memutils.h"

#include "scan/expression.h"
#include "scan/filter.h"

typedef struct field {
    Node *node;
    pds_field_use use;
    pds_expression *expression; /* NULL for a FILTER clause, which has the next two */
    List *steps;
    bool *passes;
    pds_vector own; /* where values are converted, or rows marked as failing */
} field;

pds_intake *pds_intake_new(CustomScanState *node, List *conditions, int flags)
{
    pds_intake *intake = palloc0(sizeof(*intake));

    intake->pages = pds_pages_of(node, flags);
    intake->rows = pds_rows_new(&node->ss);
    intake->conditions = pds_filter_new(conditions, &node->ss.ps);
    intake->storage = palloc(sizeof(pds_storage));
    intake->batch = palloc(sizeof(pds_vector));
    return intake;
}

static int append(pds_intake *intake, field made, pds_storage storage)
{
    int number = list_length(intake->fields);
    field *kept = palloc(sizeof(*kept));

    *kept = made;
    intake->fields = lappend(intake->fields, kept);
    intake->storage = repalloc(intake->storage, (number + 1) * sizeof(pds_storage));
    intake->batch = repalloc(intake->batch, (number + 1) * sizeof(pds_vector));
    intake->storage[number] = storage;
    return number;
}

static bool serves(const field *f, Node *expression, pds_field_use use)
{
    return f->expression != NULL && !f->use.is_key && f->use.convert == NULL &&
           use.convert == NULL && f->use.filter == use.filter &&
           (use.nulls_only || !f->use.nulls_only) && equal(f->node, expression);
}

int pds_intake_add(pds_intake *intake, Node *expression, pds_field_use use)
{
    pds_storage storage = pds_storage_of(exprType(expression));
    field made = {expression};
    ListCell *cell;

    if (pds_is_column(expression) && use.convert == NULL)
        use.filter = PDS_NO_FILTER;
    foreach (cell, intake->fields) {
        if (serves(lfirst(cell), expression, use))
            return foreach_current_index(cell);
    }
    made.use = use;
    made.expression = pds_expression_new(expression, &intake->pages.scan->ps);
    if (use.convert != NULL)
        made.own = pds_vector_new(PDS_ROWS);
    if (use.convert != NULL || use.nulls_only)
        storage = (pds_storage){use.nulls_only ? 0 : sizeof(Datum), true};
    return append(intake, made, storage);
}

int pds_intake_add_filter(pds_intake *intake, Expr *clause)
{
    ListCell *cell;

    foreach (cell, intake->fields) {
        const field *f = lfirst(cell);

        if (f->expression == NULL && equal(f->node, clause))
            return foreach_current_index(cell);
    }
    return append(
        intake,
        (field){(Node *)clause,
                .steps = pds_filter_new(make_ands_implicit(clause), &intake->pages.scan->ps),
                .passes = palloc(PDS_ROWS), .own = {.nulls = palloc(PDS_ROWS), true}},
        (pds_storage){0, true});
}

static pds_vector read_field(pds_intake *intake, field *f)
{
    pds_rows *rows = intake->rows;

    if (f->expression == NULL) {
        pds_filter_test(f->steps, rows, f->passes);
        for (int row = 0, count = rows->count; row < count; row++)
            f->own.nulls[row] = !f->passes[row];
        return f->own;
    }

    const bool *wanted = f->use.filter != PDS_NO_FILTER
                             ? ((field *)list_nth(intake->fields, f->use.filter))->passes
                             : NULL;
    const pds_vector *values = pds_expression_values(f->expression, rows, wanted);

    if (f->use.convert == NULL)
        return *values;
    f->use.convert(f->use.context, values, wanted, rows->count, f->own.values);
    return (pds_vector){f->own.values, values->nulls, values->has_nulls};
}

/* The counts go to EXPLAIN only now, as a scan that is begun again does not count twice. */
static int finish(pds_intake *intake)
{
    InstrCountFiltered1(intake->pages.scan, intake->removed);
    InstrCountTuples2(intake->pages.scan, intake->passed);
    intake->removed = intake->passed = 0;
    return 0;
}

int pds_intake_next(pds_intake *intake)
{
    pds_rows *rows = intake->rows;
    ListCell *cell;

    for (bool found = pds_rows_resume(rows);; found = rows->count > 0) {
        CHECK_FOR_INTERRUPTS();
        if (found)
            break;
        MemoryContextReset(rows->memory);
        if (!pds_pages_next(&intake->pages, rows))
            return finish(intake);
        intake->removed += rows->count;
        pds_filter_apply(intake->conditions, rows);
        intake->removed -= rows->count;
        intake->passed += rows->count;
    }
    MemoryContextReset(rows->memory);
    foreach (cell, intake->fields)
        intake->batch[foreach_current_index(cell)] = read_field(intake, lfirst(cell));
    return rows->count;
}

void pds_intake_rewind(pds_intake *intake)
{
    ListCell *cell;

    intake->rows->postponed = 0;
    intake->removed = intake->passed = 0;
    pds_pages_rewind(&intake->pages);
    pds_filter_reset(intake->conditions);
    foreach (cell, intake->fields) {
        field *f = lfirst(cell);

        if (f->expression != NULL)
            pds_expression_reset(f->expression);
        pds_filter_reset(f->steps);
    }
}
