/* Puts the pds aggregates of a distributed query into a form that Citus splits. */
#ifndef PDS_PLAN_SHARDS_CITUS_H
#define PDS_PLAN_SHARDS_CITUS_H

#include "plan/shards/nodes.h"

bool pds_citus_is_loaded(void);

/* `setting` is pds.enable_pushdown. */
void pds_citus_init(const bool *setting);
/* To be called when the server has planned a query level, whose tree Citus may read next. */
void pds_citus_planned(PlannerInfo *root);

#endif
