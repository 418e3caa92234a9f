/* A postgres_fdw table as a leaf whose server aggregates it. */
#ifndef PDS_PLAN_SHARDS_FOREIGN_H
#define PDS_PLAN_SHARDS_FOREIGN_H

#include "plan/leaf.h"

/* NULL if some part of the query cannot be sent. */
Path *pds_foreign_path(const pds_leaf *leaf);

#endif
