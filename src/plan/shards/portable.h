/*
 * Rewrites expressions so that postgres_fdw sends them, and they mean on the shard what they mean
 * here. Its sessions have their own clock and settings, and keep UTC.
 */
#ifndef PDS_PLAN_SHARDS_PORTABLE_H
#define PDS_PLAN_SHARDS_PORTABLE_H

#include "plan/shards/nodes.h"

/*
 * The result is only to be written out, never evaluated. What needs no row becomes a parameter, and
 * its expression is added to *values.
 */
Expr *pds_portable(Expr *expression, List **values);
/* The expression that a parameter of the remote query stands for. */
Expr *pds_parameter_value(Expr *parameter, List *values);

#endif
