/* The sketch of no rows. No transition function has run, so its parameters are read from the plan.
 */
#ifndef PDS_PG_AGGREGATE_NO_ROWS_H
#define PDS_PG_AGGREGATE_NO_ROWS_H

#include "pg/host.h"

/*
 * An empty sketch with these parameters, or with the defaults if they are not valid: a capacity
 * that is the count of an empty table must not be an error.
 */
pds_sketch *pds_empty_sketch(const pds_kind *kind, const NullableDatum *parameters, size_t count);

/* For a final function: the same, from its call, where they are constants or the statement's. */
pds_sketch *pds_sketch_of_no_rows(FunctionCallInfo fcinfo, const pds_kind *kind);

#endif
