/* Probes of a filter by a batch of values, for the batch scan. */
#ifndef PDS_PG_TYPES_BLOOM_H
#define PDS_PG_TYPES_BLOOM_H

#include "pg/host.h"

/* Whether this is bloom_contains, which is also the function of the operator @>. */
bool pds_is_bloom_probe(Oid function);

/*
 * What the call of bloom_contains in `fcinfo` would give for each of the values as its second
 * argument. Neither they nor the filter are NULL. Leaves garbage in the current memory context.
 */
void pds_bloom_probe_all(FunctionCallInfo fcinfo, const Datum *values, size_t count, bool *found);

#endif
