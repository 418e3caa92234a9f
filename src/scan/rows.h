/* The visible rows of one heap page, from which columns are read on demand. */
#ifndef PDS_SCAN_ROWS_H
#define PDS_SCAN_ROWS_H

#include "pg/compat/server.h"

#include "access/htup_details.h"
#include "access/relscan.h"
#include "nodes/execnodes.h"
#include "storage/buf.h"

typedef struct pds_column {
    int index;  /* in the table's rows, from 0 */
    int offset; /* in a row with no NULL before it, or -1 if that varies */
    bool loaded;
    /* These describe what is loaded. */
    bool has_nulls;
    bool has_toast; /* compressed or out of line */
    Datum values[MaxHeapTuplesPerPage];
    bool nulls[MaxHeapTuplesPerPage]; /* set only if has_nulls */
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

    /* One for each column of the scan tuple; NULL for those that are not the table's. */
    pds_column **columns;
    int column_count;

    Buffer buffer;
    int ahead; /* bytes from this page to where the next is likely to be, or 0 */

    int count;
    HeapTupleHeader tuples[MaxHeapTuplesPerPage];
} pds_rows;

pds_rows *pds_rows_new(TupleDesc table, List *scan_tlist);

/* Moves to the next page that has a visible row. It stays pinned, but not locked, until then. */
bool pds_rows_next_page(pds_rows *rows, TableScanDesc scan);

/* The values that column `number` of the scan tuple has in the present rows. */
const pds_column *pds_rows_column(pds_rows *rows, AttrNumber number);

/* Drops the rows for which `keep` is false. */
void pds_rows_keep(pds_rows *rows, const bool *keep);

/* The scan tuple's number of a column that an expression merely names, or 0. */
AttrNumber pds_plain_column(Node *expression);

/* An expression that the server evaluates, row by row. */
typedef struct pds_row_expression {
    ExprState *state;
    List *numbers; /* of the columns that it reads */
} pds_row_expression;

pds_row_expression pds_row_expression_of(ExprState *state, Node *expression);
/* The value in one row. It lasts until the context's per-tuple memory is reset. */
Datum pds_rows_evaluate(pds_rows *rows, int row, const pds_row_expression *expression,
                        ExprContext *context, bool *is_null);

#endif
