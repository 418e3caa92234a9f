/* From a function in the catalog to the descriptor of its aggregate. */
#ifndef PDS_PG_AGGREGATE_REGISTRY_H
#define PDS_PG_AGGREGATE_REGISTRY_H

#include "pg/aggregate/state.h"

void pds_aggregate_register(pds_aggregate *aggregate, const char *name);

/* By the transition function, and by the aggregate itself. NULL if it is not one of pds. */
const pds_aggregate *pds_aggregate_of(Oid transition);
const pds_aggregate *pds_aggregate_called(Oid aggregate);
/* By the name in its PDS_AGGREGATE, which is the same on every server. NULL if there is none. */
const pds_aggregate *pds_aggregate_named(const char *name);

#endif
