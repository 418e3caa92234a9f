/* Short ways to write the expressions that the rest of this folder builds. */
#ifndef PDS_PLAN_SHARDS_NODES_H
#define PDS_PLAN_SHARDS_NODES_H

#include "pg/compat/shards.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"

/*
 * A function of the extension itself, in whatever schema. `types` may be NIL if it has no
 * overloads. The result is invalid if the function awaits ALTER EXTENSION UPDATE.
 */
Oid pds_own_function(const char *name, List *types);
/* All of that name. */
List *pds_own_functions(const char *name);

Expr *pds_make_constant(Oid type, Datum value);
Expr *pds_make_null_like(Expr *model);
/* The function must not be polymorphic in its result, nor depend on a collation. */
Expr *pds_make_call(Oid function, List *arguments);
Expr *pds_make_cast(Oid function, Expr *argument);
Expr *pds_make_relabel(Expr *argument, Oid type);
/* A whole call of `function`, with the FILTER of `model`. */
Expr *pds_make_aggregate(const Aggref *model, Oid function, List *arguments);

List *pds_types_of(List *expressions);
/* Whether it may differ from row to row. */
bool pds_needs_rows(Node *expression);

#endif
