/*
 * From the table to batches. A batch has a vector for each field: each thing that the keys and the
 * aggregates need to know of a row that has passed the conditions.
 */
#ifndef PDS_SCAN_INTAKE_H
#define PDS_SCAN_INTAKE_H

#include "scan/pages.h"

#define PDS_NO_FILTER (-1)

/* Sets the values of `out` where `in` is not NULL and `wanted`, if it is given, is true. */
typedef void (*pds_converter)(void *context, const pds_vector *in, const bool *wanted, int count,
                              Datum *out);

typedef struct pds_field_use {
    int filter;            /* it is computed only for the rows that pass this field */
    bool is_key;           /* it is shared with no other */
    bool nulls_only;       /* its values are dropped */
    pds_converter convert; /* optional: its values are replaced by words */
    void *context;
} pds_field_use;

typedef struct pds_intake {
    pds_pages pages;
    pds_rows *rows;
    List *conditions; /* as steps */
    int64 removed;
    int64 passed;

    List *fields;
    /* One for each field. A length of 0 means that it has only nulls, and no values. */
    pds_storage *storage;
    pds_vector *batch;
} pds_intake;

pds_intake *pds_intake_new(CustomScanState *node, List *conditions, int flags);

/* These return the field's number. That of a FILTER clause is NULL for the rows that fail it. */
int pds_intake_add(pds_intake *intake, Node *expression, pds_field_use use);
int pds_intake_add_filter(pds_intake *intake, Expr *clause);

/* Fills `batch`, until the next call, and returns how many rows it has: 0 at the end. */
int pds_intake_next(pds_intake *intake);
/* Starts again, with the parameters as they now are. */
void pds_intake_rewind(pds_intake *intake);

#endif
