/* What the batch scan needs to know about each version of the server. */
#ifndef PDS_PG_COMPAT_SCAN_H
#define PDS_PG_COMPAT_SCAN_H

#include "pg/compat/server.h"

#if PG_VERSION_NUM >= 160000
#define PDS_AGGREF_OF(info) linitial_node(Aggref, (info)->aggrefs)
#define PDS_TUPLES_FETCHED(table_status) ((table_status)->counts.tuples_fetched)
#define PDS_MAY_EXECUTE(function, role)                                                            \
    object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE)
#else
#define PDS_AGGREF_OF(info) ((info)->representative_aggref)
#define PDS_TUPLES_FETCHED(table_status) ((table_status)->t_counts.t_tuples_fetched)
#define PDS_MAY_EXECUTE(function, role) pg_proc_aclcheck(function, role, ACL_EXECUTE)
#endif

/* Whether the index has not vouched for the rows of a BitmapHeapScanState's present page. */
#if PG_VERSION_NUM >= 180000
#define PDS_PAGE_NEEDS_RECHECK(bitmap) ((bitmap)->recheck)
#else
#define PDS_PAGE_NEEDS_RECHECK(bitmap) ((bitmap)->tbmres->recheck)
#endif

/* Before 18, a path that a setting disables has a huge cost instead. */
#if PG_VERSION_NUM >= 180000
#define PDS_DISABLED_NODES(path) ((path)->disabled_nodes)
#else
#define PDS_DISABLED_NODES(path) 0
#endif

/* The state of sum(bigint) and avg(bigint), which numeric.c keeps to itself. */
#if defined(HAVE_INT128) && PG_VERSION_NUM < 190000
#define PDS_HAVE_BIGINT_SUM 1
typedef struct pds_bigint_sum {
    bool has_squares;
    int64 count;
    int128 sum;
} pds_bigint_sum;
#endif

#endif
