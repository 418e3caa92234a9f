/* An expression on the table's columns, evaluated for a batch of rows. */
#ifndef PDS_SCAN_EXPRESSION_H
#define PDS_SCAN_EXPRESSION_H

#include "scan/rows.h"

typedef struct pds_expression pds_expression;

/* Whether it merely names a column. */
bool pds_is_column(Node *expression);
/* Whether it runs without the server's machinery: a column, or one under the calls of times.h. */
bool pds_expression_is_batched(Node *expression);

pds_expression *pds_expression_new(Node *expression, PlanState *parent);
/* Forgets the values of parameters. */
void pds_expression_reset(pds_expression *expression);

/*
 * The values in the present rows. If `wanted` is not NULL, nothing is computed where it is false.
 * It postpones rows if values that are not passed by value take much memory.
 */
const pds_vector *pds_expression_values(pds_expression *expression, pds_rows *rows,
                                        const bool *wanted);

#endif
