/*
 * A scan's conditions, applied to a page of rows at a time. They run in the planner's order, so
 * each sees just the rows that it would see in the ordinary plan: row security depends on that.
 */
#ifndef PDS_SCAN_FILTER_H
#define PDS_SCAN_FILTER_H

#include "scan/rows.h"

/* Whether a condition runs on the batch, without the server's expression machinery. */
bool pds_filter_is_batched(Node *condition);

/* The steps for the qual of `parent`. */
List *pds_filter_new(PlanState *parent);
/* How many conditions run on the batch. */
int pds_filter_batched(const List *steps);
/* Forgets the values of parameters. */
void pds_filter_reset(List *steps);
/* Drops the rows that fail. Those values go in `memory`, which must last until the reset. */
void pds_filter_apply(List *steps, pds_rows *rows, ExprContext *context, MemoryContext memory);

#endif
