/* The state of a pds aggregate, from a shard's T_agg. */
#ifndef PDS_PLAN_SHARDS_SKETCHES_H
#define PDS_PLAN_SHARDS_SKETCHES_H

#include "plan/shards/nodes.h"

/* `count` is the number of values. NULL if the call cannot be sent. */
Expr *pds_sketch_state(Aggref *partial, Expr *count);

#endif
