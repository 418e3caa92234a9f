/*
 * The node above the leaves, when some are on shards. It passes their rows on. EXPLAIN insists on
 * finding a partial aggregate beneath each final one, and this node is where it finds them.
 */
#ifndef PDS_PLAN_SHARDS_COLLECT_H
#define PDS_PLAN_SHARDS_COLLECT_H

#include "pg/compat/shards.h"

void pds_collect_init(void);
/* `parts` is a path from pds_shards_path, or an Append with such. `result` is the grouped rel. */
Path *pds_collect_path(RelOptInfo *result, Path *parts);

#endif
