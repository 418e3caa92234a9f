/*
 * PostgreSQL opens and descends a toast table's index for each value. Values that were written one
 * after another are neighbours in that index, so here one descent notes where many chunks lie.
 *
 * Nothing stays open or locked between calls. A note is only a hint: the chunk that it leads to is
 * checked, and at any surprise the value is fetched in the ordinary way, which reports damage.
 */
#include "pg/stored/fetch.h"

#include "access/detoast.h"
#include "access/heapam.h"
#include "access/heaptoast.h"
#include "access/table.h"
#include "storage/bufmgr.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "pg/compat/toast.h"
#include "pg/stored/arguments.h"

/* A little more than a page of the index has. */
#define MAX_NOTES 384
/* Reading ahead pays if it serves this many values, */
#define ENOUGH_SERVED 8
/* and if it did not, is not tried for this many. */
#define PAUSE 256

typedef struct note {
    Oid value;
    ItemPointerData place;
} note;

typedef struct read_ahead {
    Oid table;
    Oid file; /* a rewrite of the table moves its chunks */
    int pause;
    int served;
    int next;
    int count;
    note *notes; /* in the order of the index */
} read_ahead;

static void take_notes(read_ahead *ahead, Relation table, Oid first)
{
    Relation *indexes = NULL;
    int index_count = 0;
    int valid = toast_open_indexes(table, AccessShareLock, &indexes, &index_count);
    IndexScanDesc scan = pds_toast_index_scan(table, indexes[valid]);
    ScanKeyData key;
    bool is_null = false;

    ScanKeyInit(&key, 1, BTGreaterEqualStrategyNumber, F_OIDGE, ObjectIdGetDatum(first));
    scan->xs_want_itup = true;
    index_rescan(scan, &key, 1, NULL, 0);
    *ahead =
        (read_ahead){RelationGetRelid(table), table->rd_rel->relfilenode, .notes = ahead->notes};
    while (ahead->count < MAX_NOTES && index_getnext_tid(scan, ForwardScanDirection) != NULL)
        ahead->notes[ahead->count++] =
            (note){DatumGetObjectId(index_getattr(scan->xs_itup, 1, scan->xs_itupdesc, &is_null)),
                   scan->xs_heaptid};
    index_endscan(scan);
    toast_close_indexes(indexes, index_count, AccessShareLock);
}

/* Moves on to a value, and says whether all of its chunks are noted. */
static bool find_notes(read_ahead *ahead, Relation table, Oid value, int chunks)
{
    if (ahead->table != RelationGetRelid(table) || ahead->file != table->rd_rel->relfilenode)
        return false;
    if (ahead->next > 0 && ahead->notes[ahead->next - 1].value >= value)
        ahead->next = 0;
    while (ahead->next < ahead->count && ahead->notes[ahead->next].value < value)
        ahead->next++;
    return ahead->next + chunks <= ahead->count && ahead->notes[ahead->next].value == value &&
           ahead->notes[ahead->next + chunks - 1].value == value;
}

/* Copies a chunk, if it is the one expected. */
static bool copy_chunk(Relation table, Snapshot snapshot, note noted, int number, uint8_t *to,
                       size_t size)
{
    HeapTupleData tuple = {.t_self = noted.place};
    Buffer buffer = InvalidBuffer;
    Datum fields[3];
    bool nulls[3];

    if (!heap_fetch(table, snapshot, &tuple, &buffer, false))
        return false;
    heap_deform_tuple(&tuple, RelationGetDescr(table), fields, nulls);

    const char *data = DatumGetPointer(fields[2]);
    bool expected = !nulls[2] && DatumGetObjectId(fields[0]) == noted.value &&
                    DatumGetInt32(fields[1]) == number && !VARATT_IS_EXTENDED(data) &&
                    VARSIZE(data) - VARHDRSZ == size;

    if (expected)
        pds_copy_large(pds_host(), to, VARDATA(data), size);
    ReleaseBuffer(buffer);
    return expected;
}

/* The value's bytes, or NULL to leave them to the ordinary way. */
static uint8_t *fetch_noted(read_ahead *ahead, Relation table, Oid value, size_t size)
{
    int chunks = (int)((size - 1) / TOAST_MAX_CHUNK_SIZE + 1);
    SnapshotData room;
    Snapshot snapshot = pds_toast_snapshot(&room);

    if (!find_notes(ahead, table, value, chunks)) {
        if (ahead->served < ENOUGH_SERVED) {
            ahead->pause = PAUSE;
            ahead->served = ENOUGH_SERVED;
            return NULL;
        }
        take_notes(ahead, table, value);
        if (!find_notes(ahead, table, value, chunks))
            return NULL;
    }

    uint8_t *bytes = palloc(size);

    for (int i = 0; i < chunks; i++) {
        size_t at = (size_t)i * TOAST_MAX_CHUNK_SIZE;

        if (!copy_chunk(table, snapshot, ahead->notes[ahead->next++], i, bytes + at,
                        Min(size - at, TOAST_MAX_CHUNK_SIZE)))
            return NULL;
    }
    ahead->served += ahead->served < ENOUGH_SERVED;
    return bytes;
}

static read_ahead *read_ahead_of(FunctionCallInfo fcinfo)
{
    pds_call_state *call = pds_call_state_of(fcinfo);

    if (call->own == NULL) {
        read_ahead *made =
            MemoryContextAlloc(fcinfo->flinfo->fn_mcxt, sizeof(*made) + MAX_NOTES * sizeof(note));

        /* A union of a few has nothing to gain. */
        *made = (read_ahead){
            .pause = ENOUGH_SERVED, .served = ENOUGH_SERVED, .notes = (note *)(made + 1)};
        call->own = made;
    }
    return call->own;
}

pds_bytes pds_arg_fetch(FunctionCallInfo fcinfo, int n)
{
    const struct varlena *stored = (const struct varlena *)PG_GETARG_POINTER(n);
    struct varatt_external pointer;

    if (!VARATT_IS_EXTERNAL_ONDISK(stored))
        return pds_datum_bytes(PG_GETARG_DATUM(n));
    memcpy(&pointer, VARDATA_EXTERNAL(stored), sizeof(pointer));

    read_ahead *ahead = read_ahead_of(fcinfo);
    pds_bytes bytes = {NULL, VARATT_EXTERNAL_GET_EXTSIZE(pointer)};

    if (ahead->pause > 0) {
        ahead->pause--;
    } else if (!VARATT_EXTERNAL_IS_COMPRESSED(pointer) && bytes.size > 0 &&
               bytes.size <= MAX_NOTES / ENOUGH_SERVED * TOAST_MAX_CHUNK_SIZE) {
        Relation table = table_open(pointer.va_toastrelid, AccessShareLock);

        if (table->rd_tableam == GetHeapamTableAmRoutine())
            bytes.data = fetch_noted(ahead, table, pointer.va_valueid, bytes.size);
        table_close(table, AccessShareLock);
    }
    return bytes.data != NULL ? bytes : pds_datum_bytes(PG_GETARG_DATUM(n));
}
