/*
 * postgres_fdw sends only whole aggregates. So the state of a partial one is put together here,
 * from the results of whole ones that every release of pds and of PostgreSQL has.
 */
#ifndef PDS_PLAN_SHARDS_STATES_H
#define PDS_PLAN_SHARDS_STATES_H

#include "plan/shards/nodes.h"

/* An expression for the state over whole aggregates, or NULL. `others` are all in the query. */
Expr *pds_state_from_results(Aggref *partial, List *others);

#endif
