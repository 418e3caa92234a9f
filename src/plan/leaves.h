/*
 * The tables that hold a query's rows. They are read off the server's own path, and not off the
 * catalog, so that whatever another extension has done to that path is seen.
 */
#ifndef PDS_PLAN_LEAVES_H
#define PDS_PLAN_LEAVES_H

#include "pg/compat/server.h"

#include "nodes/pathnodes.h"

/* The path beneath any projection, sort or gathering. */
Path *pds_bare_path(Path *path);

/* The cheapest path for all of a table's rows in one process, or NULL. */
Path *pds_serial_path(const RelOptInfo *table);

/* The paths that `path` appends, at any depth; or itself. */
List *pds_leaves_of(PlannerInfo *root, Path *path);

/*
 * Whether this path and every other of its table is the server's own scan of it. If not, the rows
 * may lie elsewhere than in its heap, as those of a compressed TimescaleDB chunk do.
 */
bool pds_is_plain_scan(Path *leaf);

/* Expressions on the queried table, in terms of the columns of one of its leaves. */
List *pds_translate(PlannerInfo *root, List *expressions, const RelOptInfo *leaf);

#endif
