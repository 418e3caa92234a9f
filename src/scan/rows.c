#include "scan/rows.h"

#include "access/heapam.h"
#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "pgstat.h"
#include "storage/bufmgr.h"

#include "core/base/env.h"

static int aligned(int offset, pds_field_layout field)
{
    return (offset + field.slack) & ~field.slack;
}

pds_rows *pds_rows_new(TupleDesc table, List *scan_tlist)
{
    pds_rows *rows = palloc0(sizeof(*rows));
    int *offsets = palloc(table->natts * sizeof(int));
    ListCell *cell;

    rows->table = table;
    rows->layout = palloc(table->natts * sizeof(pds_field_layout));
    for (int i = 0; i < table->natts; i++) {
        Form_pg_attribute field = TupleDescAttr(table, i);

        rows->layout[i] =
            (pds_field_layout){field->attlen, att_align_nominal(1, field->attalign) - 1};
        offsets[i] = -1;
        if (rows->fixed_fields == i && field->attlen > 0) {
            offsets[i] = aligned(rows->fixed_bytes, rows->layout[i]);
            rows->fixed_bytes = offsets[i] + field->attlen;
            rows->fixed_fields++;
        }
    }

    rows->column_count = list_length(scan_tlist);
    rows->columns = palloc0(rows->column_count * sizeof(pds_column *));
    foreach (cell, scan_tlist) {
        Var *var = (Var *)lfirst_node(TargetEntry, cell)->expr;

        if (IsA(var, Var)) {
            pds_column *column = palloc0(sizeof(*column));

            column->index = var->varattno - 1;
            column->offset = offsets[column->index];
            rows->columns[foreach_current_index(cell)] = column;
        }
    }
    return rows;
}

static void forget_columns(pds_rows *rows)
{
    for (int i = 0; i < rows->column_count; i++) {
        if (rows->columns[i] != NULL)
            rows->columns[i]->loaded = false;
    }
}

/*
 * Waiting for memory is most of a scan. A table that was read in order tends to lie in consecutive
 * buffers, so the next page is then fetched while this one is read. A wrong guess does no harm.
 */
static void prefetch(pds_rows *rows, Buffer buffer)
{
    rows->ahead = buffer == rows->buffer + 1 ? BLCKSZ : 0;
    rows->buffer = buffer;
    if (rows->ahead > 0) {
        for (size_t at = 0; at < SizeOfPageHeaderData + rows->count * sizeof(ItemIdData); at += 64)
            __builtin_prefetch(BufferGetPage(buffer) + BLCKSZ + at);
    } else {
        for (int i = 0; i < rows->count; i++)
            __builtin_prefetch(&rows->tuples[i]->t_hoff);
    }
}

/*
 * Asking for one row makes the heap pin a page, prune it, check every row's visibility and note
 * serializable conflicts. The rest of its list of visible rows is taken here, and marked as read.
 */
bool pds_rows_next_page(pds_rows *rows, TableScanDesc scan)
{
    HeapScanDesc heap = (HeapScanDesc)scan;
    HeapTuple first = heap_getnext(scan, ForwardScanDirection);

    if (first == NULL)
        return false;
    forget_columns(rows);
    if ((scan->rs_flags & SO_ALLOW_PAGEMODE) == 0) {
        rows->count = 1;
        rows->tuples[0] = first->t_data;
        return true;
    }

    Page page = BufferGetPage(heap->rs_cbuf);
    int count = heap->rs_ntuples;

    for (int i = 0; i < count; i++)
        rows->tuples[i] =
            (HeapTupleHeader)PageGetItem(page, PageGetItemId(page, heap->rs_vistuples[i]));
    rows->count = count;
    prefetch(rows, heap->rs_cbuf);
    heap->rs_cindex = count - 1;
    if (pgstat_should_count_relation(scan->rs_rd))
        PDS_TUPLES_RETURNED(scan->rs_rd->pgstat_info) += count - 1;
    return true;
}

/* A short varlena is not aligned, and is told from padding by its first byte. */
PDS_INLINE int start_of(const char *data, int offset, pds_field_layout field)
{
    return field.length == -1 && data[offset] != 0 ? offset : aligned(offset, field);
}

/* Where a field that the row has starts, after stepping over the fields from `first` on. */
PDS_INLINE const char *walk(const pds_rows *rows, HeapTupleHeader tuple, bool with_nulls, int first,
                            int offset, int index)
{
    const char *data = (const char *)tuple + tuple->t_hoff;

    for (int i = first; i < index; i++) {
        if (with_nulls && att_isnull(i, tuple->t_bits))
            continue;
        offset = start_of(data, offset, rows->layout[i]);
        offset = (int)att_addlength_pointer(offset, rows->layout[i].length, data + offset);
    }
    return data + start_of(data, offset, rows->layout[index]);
}

static void set_null(pds_column *column, int row, int count)
{
    if (!column->has_nulls)
        memset(column->nulls, 0, count);
    column->has_nulls = column->nulls[row] = true;
    column->values[row] = 0;
}

/* A row with a NULL in it, or one that is older than the column. */
static pg_noinline void load_irregular(const pds_rows *rows, pds_column *column, int row)
{
    HeapTupleHeader tuple = rows->tuples[row];
    Form_pg_attribute field = TupleDescAttr(rows->table, column->index);
    Datum *value = &column->values[row];
    bool is_null = false;

    if (column->index >= (int)HeapTupleHeaderGetNatts(tuple))
        *value = getmissingattr(rows->table, column->index + 1, &is_null);
    else if (!(is_null = att_isnull(column->index, tuple->t_bits)))
        *value = fetchatt(field, walk(rows, tuple, true, 0, 0, column->index));

    if (is_null)
        set_null(column, row, rows->count);
    else if (field->attlen == -1)
        column->has_toast |= VARATT_IS_EXTERNAL(*value) || VARATT_IS_COMPRESSED(*value);
}

/* The constant arguments give each caller a loop of its own. `length` is 0 for by reference. */
PDS_INLINE void load(const pds_rows *rows, pds_column *column, bool fixed, int length)
{
    const int index = column->index;
    const int offset = column->offset;
    const int first = rows->fixed_fields;
    const int ahead = rows->ahead;
    const int first_offset = rows->fixed_bytes;
    /* A NULL further right does not matter, if the first byte of the bitmap can tell. */
    const unsigned leading = index < 8 ? (2U << index) - 1 : UINT_MAX;
    bool toasted = false;

    /* A page fills from its end, and memory is read fastest at rising addresses. */
    for (int row = rows->count - 1; row >= 0; row--) {
        HeapTupleHeader tuple = rows->tuples[row];

        __builtin_prefetch((const char *)&tuple->t_hoff + ahead);
        if (PDS_UNLIKELY(index >= (int)HeapTupleHeaderGetNatts(tuple) ||
                         ((tuple->t_infomask & HEAP_HASNULL) != 0 &&
                          (tuple->t_bits[0] & leading) != leading))) {
            load_irregular(rows, column, row);
            continue;
        }

        const char *at = fixed ? (const char *)tuple + tuple->t_hoff + offset
                               : walk(rows, tuple, false, first, first_offset, index);

        if (length == -1)
            toasted |= VARATT_IS_EXTERNAL(at) | VARATT_IS_COMPRESSED(at);
        column->values[row] = length > 0 ? fetch_att(at, true, length) : PointerGetDatum(at);
    }
    column->has_toast |= toasted;
}

const pds_column *pds_rows_column(pds_rows *rows, AttrNumber number)
{
    pds_column *column = rows->columns[number - 1];

    if (column->loaded)
        return column;

    Form_pg_attribute field = TupleDescAttr(rows->table, column->index);
    int length = field->attbyval || field->attlen == -1 ? field->attlen : 0;

    column->has_nulls = column->has_toast = false;
    if (length == -1)
        load(rows, column, false, -1);
    else if (column->offset < 0)
        load(rows, column, false, length);
    else if (length == 8)
        load(rows, column, true, 8);
    else if (length == 4)
        load(rows, column, true, 4);
    else
        load(rows, column, true, length);
    column->loaded = true;
    return column;
}

void pds_rows_keep(pds_rows *rows, const bool *keep)
{
    int kept = 0;

    for (int row = 0, count = rows->count; row < count; row++) {
        rows->tuples[kept] = rows->tuples[row];
        kept += keep[row];
    }
    if (kept < rows->count)
        forget_columns(rows);
    rows->count = kept;
}

AttrNumber pds_plain_column(Node *expression)
{
    while (IsA(expression, RelabelType))
        expression = (Node *)((RelabelType *)expression)->arg;
    return IsA(expression, Var) ? ((Var *)expression)->varattno : 0;
}

pds_row_expression pds_row_expression_of(ExprState *state, Node *expression)
{
    pds_row_expression result = {state, NIL};
    ListCell *cell;

    foreach (cell, pull_var_clause(expression, 0))
        result.numbers = list_append_unique_int(result.numbers, lfirst_node(Var, cell)->varattno);
    return result;
}

Datum pds_rows_evaluate(pds_rows *rows, int row, const pds_row_expression *expression,
                        ExprContext *context, bool *is_null)
{
    TupleTableSlot *slot = context->ecxt_scantuple;
    ListCell *cell;

    foreach (cell, expression->numbers) {
        const pds_column *column = pds_rows_column(rows, lfirst_int(cell));

        slot->tts_values[lfirst_int(cell) - 1] = column->values[row];
        slot->tts_isnull[lfirst_int(cell) - 1] = column->has_nulls && column->nulls[row];
    }
    return ExecEvalExprSwitchContext(expression->state, context, is_null);
}
