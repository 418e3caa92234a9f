/*
 * Conditions, applied to a page of rows at a time. They run in the planner's order, so each sees
 * just the rows that it would see in the ordinary plan: row security depends on that.
 */
#ifndef PDS_SCAN_FILTER_H
#define PDS_SCAN_FILTER_H

#include "scan/rows.h"

/* The steps for a list of conditions on the table's columns. */
List *pds_filter_new(List *conditions, PlanState *parent);
/* How many of them run on the batch. */
int pds_filter_batched(const List *steps);
/* Forgets the values of parameters. */
void pds_filter_reset(List *steps);

/* Drops the rows that fail. */
void pds_filter_apply(List *steps, pds_rows *rows);
/* Tells which rows pass. */
void pds_filter_test(List *steps, pds_rows *rows, bool *passes);

#endif
