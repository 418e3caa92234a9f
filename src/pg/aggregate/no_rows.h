/* The sketch of no rows. No transition function has run, so its parameters are read from the plan.
 */
#ifndef PDS_PG_AGGREGATE_NO_ROWS_H
#define PDS_PG_AGGREGATE_NO_ROWS_H

#include "pg/host.h"

/*
 * For a final function: an empty sketch with the parameters of the call, if they are constants or
 * parameters of the statement, and valid. Otherwise it has the defaults: a capacity that is the
 * count of an empty table must not be an error.
 */
pds_sketch *pds_sketch_of_no_rows(FunctionCallInfo fcinfo, const pds_kind *kind);

#endif
