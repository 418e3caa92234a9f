/*
 * The functions that people group times by, on a vector: date_trunc, date_bin, AT TIME ZONE and the
 * casts between dates and timestamps.
 */
#ifndef PDS_SCAN_TIMES_H
#define PDS_SCAN_TIMES_H

#include "pg/compat/server.h"

#include "nodes/execnodes.h"

typedef struct pds_time_function pds_time_function;

/* The time that `call` takes, if it is one of these and its other arguments are constant; or NULL.
 */
Node *pds_time_input(Node *call);

pds_time_function *pds_time_function_new(Node *call, PlanState *parent);
/* Forgets the values of parameters. */
void pds_time_function_reset(pds_time_function *f);
/*
 * The results for at least one input. `nulls` may be NULL, and `out` may be `in`. False if every
 * result is NULL; otherwise those are whose inputs are. Leaves garbage in the current context.
 */
bool pds_time_function_apply(pds_time_function *f, ExprContext *context, const Datum *in,
                             const bool *nulls, int count, Datum *out);

#endif
