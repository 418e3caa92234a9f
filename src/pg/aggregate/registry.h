/* From a function in the catalog to the descriptor of its aggregate. */
#ifndef PDS_PG_AGGREGATE_REGISTRY_H
#define PDS_PG_AGGREGATE_REGISTRY_H

#include "pg/aggregate/state.h"

void pds_aggregate_register(pds_aggregate *aggregate);

/* By the transition function, and by the aggregate itself. NULL if it is not one of pds. */
const pds_aggregate *pds_aggregate_of(Oid transition);
const pds_aggregate *pds_aggregate_called(Oid aggregate);

#endif
