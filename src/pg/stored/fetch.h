/* Fetches one stored sketch after another, as a union of a table's rows does. */
#ifndef PDS_PG_STORED_FETCH_H
#define PDS_PG_STORED_FETCH_H

#include "pg/host.h"

/* As pds_datum_bytes of argument n. It takes the `own` of the call's pds_call_state. */
pds_bytes pds_arg_fetch(FunctionCallInfo fcinfo, int n);

#endif
