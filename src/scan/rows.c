#include "scan/rows.h"

#include "executor/executor.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"
#include "utils/rel.h"

static int aligned(int offset, pds_field_layout field)
{
    return (offset + field.slack) & ~field.slack;
}

pds_rows *pds_rows_new(ScanState *scan)
{
    TupleDesc table = RelationGetDescr(scan->ss_currentRelation);
    pds_rows *rows = palloc0(sizeof(*rows));

    rows->table = table;
    rows->layout = palloc(table->natts * sizeof(pds_field_layout));
    rows->columns = palloc0(table->natts * sizeof(pds_column));
    for (int i = 0; i < table->natts; i++) {
        Form_pg_attribute field = TupleDescAttr(table, i);

        rows->layout[i] =
            (pds_field_layout){field->attlen, att_align_nominal(1, field->attalign) - 1};
        rows->columns[i].offset = -1;
        if (rows->fixed_fields == i && field->attlen > 0) {
            rows->columns[i].offset = aligned(rows->fixed_bytes, rows->layout[i]);
            rows->fixed_bytes = rows->columns[i].offset + field->attlen;
            rows->fixed_fields++;
        }
    }
    rows->context = CreateExprContext(scan->ps.state);
    rows->context->ecxt_scantuple =
        ExecStoreAllNullTuple(ExecInitExtraTupleSlot(scan->ps.state, table, &TTSOpsVirtual));
    rows->memory = AllocSetContextCreate(CurrentMemoryContext, "pds batch", ALLOCSET_DEFAULT_SIZES);
    return rows;
}

/*
 * Waiting for memory is most of a scan. A table that was read in order tends to lie in consecutive
 * buffers, up or down, so the next page is then fetched while this one is read. A wrong guess does
 * no harm.
 */
static void prefetch(pds_rows *rows, Buffer buffer)
{
    rows->ahead = abs(buffer - rows->buffer) == 1 ? (buffer - rows->buffer) * BLCKSZ : 0;
    rows->buffer = buffer;
    if (rows->ahead != 0) {
        for (size_t at = 0; at < SizeOfPageHeaderData + rows->count * sizeof(ItemIdData); at += 64)
            __builtin_prefetch(BufferGetPage(buffer) + rows->ahead + at);
    } else {
        for (int i = 0; i < rows->count; i++)
            __builtin_prefetch(&rows->tuples[i]->t_hoff);
    }
}

void pds_rows_take(pds_rows *rows, Buffer buffer, const OffsetNumber *offsets, int count)
{
    Page page = BufferGetPage(buffer);

    for (int i = 0; i < count; i++)
        rows->tuples[i] = (HeapTupleHeader)PageGetItem(page, PageGetItemId(page, offsets[i]));
    rows->count = count;
    rows->version++;
    prefetch(rows, buffer);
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

/* A row with a NULL in it, or one that is older than the column. */
static pg_noinline void load_irregular(const pds_rows *rows, int index, pds_vector *vector, int row)
{
    HeapTupleHeader tuple = rows->tuples[row];
    Form_pg_attribute field = TupleDescAttr(rows->table, index);
    Datum *value = &vector->values[row];
    bool is_null = false;

    if (index >= (int)HeapTupleHeaderGetNatts(tuple)) {
        *value = getmissingattr(rows->table, index + 1, &is_null);
        vector->padded = false;
    } else if (!(is_null = att_isnull(index, tuple->t_bits))) {
        *value = fetchatt(field, walk(rows, tuple, true, 0, 0, index));
    }

    if (is_null) {
        if (!vector->has_nulls)
            memset(vector->nulls, 0, rows->count);
        vector->has_nulls = vector->nulls[row] = true;
        *value = 0;
    } else if (field->attlen == -1) {
        vector->has_toast |= pds_is_toasted(DatumGetPointer(*value));
    }
}

/* The constant arguments give each caller a loop of its own. `length` is 0 for by reference. */
PDS_INLINE void load(const pds_rows *rows, int index, bool fixed, int length)
{
    pds_vector *vector = &rows->columns[index].vector;
    Datum *values = vector->values;
    const int offset = rows->columns[index].offset;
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
            load_irregular(rows, index, vector, row);
            continue;
        }

        const char *at = fixed ? (const char *)tuple + tuple->t_hoff + offset
                               : walk(rows, tuple, false, first, first_offset, index);

        if (length == -1)
            toasted |= pds_is_toasted(at);
        values[row] = length > 0 ? fetch_att(at, true, length) : PointerGetDatum(at);
    }
    vector->has_toast |= toasted;
}

const pds_vector *pds_rows_column(pds_rows *rows, AttrNumber number)
{
    int index = number - 1;
    pds_column *column = &rows->columns[index];

    if (column->version == rows->version)
        return &column->vector;
    if (column->vector.values == NULL) {
        MemoryContext caller = MemoryContextSwitchTo(rows->context->ecxt_per_query_memory);

        column->vector = pds_vector_new(PDS_ROWS);
        MemoryContextSwitchTo(caller);
    }

    Form_pg_attribute field = TupleDescAttr(rows->table, index);
    int length = field->attbyval || field->attlen == -1 ? field->attlen : 0;

    column->vector.has_nulls = column->vector.has_toast = false;
    column->vector.padded = true; /* by the row's header */
    if (length == -1)
        load(rows, index, false, -1);
    else if (column->offset < 0)
        load(rows, index, false, length);
    else if (length == 8)
        load(rows, index, true, 8);
    else if (length == 4)
        load(rows, index, true, 4);
    else
        load(rows, index, true, length);
    column->version = rows->version;
    return &column->vector;
}

void pds_rows_keep(pds_rows *rows, const bool *keep)
{
    int kept = 0;

    if (memchr(keep, false, rows->count) == NULL)
        return;
    for (int row = 0, count = rows->count; row < count; row++) {
        rows->tuples[kept] = rows->tuples[row];
        kept += keep[row];
    }
    rows->count = kept;
    rows->version++;
}

void pds_rows_postpone(pds_rows *rows, int count)
{
    rows->postponed += rows->count - count;
    rows->count = count;
}

bool pds_rows_resume(pds_rows *rows)
{
    if (rows->postponed == 0)
        return false;
    memmove(rows->tuples, rows->tuples + rows->count, rows->postponed * sizeof(HeapTupleHeader));
    rows->count = rows->postponed;
    rows->postponed = 0;
    rows->version++;
    return true;
}
