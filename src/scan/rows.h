/* Some rows of one pinned heap page, from which columns are read on demand. */
#ifndef PDS_SCAN_ROWS_H
#define PDS_SCAN_ROWS_H

#include "scan/vector.h"

#include "nodes/execnodes.h"
#include "storage/buf.h"

typedef struct pds_column {
    pds_vector vector; /* has no arrays until it is first read */
    int offset;        /* in a row with no NULL before it, or -1 if that varies */
    uint64 version;    /* of the rows that it was read from */
} pds_column;

typedef struct pds_field_layout {
    int16 length;
    uint16 slack; /* the alignment, less one */
} pds_field_layout;

typedef struct pds_rows {
    TupleDesc table;
    pds_field_layout *layout;
    int fixed_fields; /* the leading ones, of fixed length */
    int fixed_bytes;
    pds_column *columns;

    ExprContext *context; /* in which the server evaluates expressions; reset for each row */
    MemoryContext memory; /* of values that are computed; reset for each batch */

    Buffer buffer;
    int ahead; /* bytes from this page to where the next is likely to be, or 0 */

    uint64 version; /* changes with the rows */
    int count;
    int postponed; /* these follow */
    HeapTupleHeader tuples[PDS_ROWS];
} pds_rows;

pds_rows *pds_rows_new(ScanState *scan);

/* Makes these the present rows. */
void pds_rows_take(pds_rows *rows, Buffer buffer, const OffsetNumber *offsets, int count);

/* The values that a column of the table has in the present rows. */
const pds_vector *pds_rows_column(pds_rows *rows, AttrNumber number);

/* Drops the rows for which `keep` is false. */
void pds_rows_keep(pds_rows *rows, const bool *keep);

/* Leaves all but the first `count` rows for later. The columns stay valid. */
void pds_rows_postpone(pds_rows *rows, int count);
/* Makes those the present rows. False if there are none. */
bool pds_rows_resume(pds_rows *rows);

#endif
