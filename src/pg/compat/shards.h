/* What differs between PostgreSQL versions in sending aggregates to other servers. */
#ifndef PDS_PG_COMPAT_SHARDS_H
#define PDS_PG_COMPAT_SHARDS_H

#include "pg/compat/server.h"

#include "catalog/pg_proc.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/pathnodes.h"
#include "utils/acl.h"

static inline AclResult pds_may_execute(Oid function)
{
#if PG_VERSION_NUM >= 160000
    return object_aclcheck(ProcedureRelationId, function, GetUserId(), ACL_EXECUTE);
#else
    return pg_proc_aclcheck(function, GetUserId(), ACL_EXECUTE);
#endif
}

static inline void pds_set_group_clause(PlannerInfo *root, List *clause)
{
    root->parse->groupClause = clause;
#if PG_VERSION_NUM >= 160000
    root->processed_groupClause = clause;
#endif
}

/* Has the scan read a plan's first table, which is `entry`, as `user`. */
static inline void pds_scan_first_table(ForeignScan *scan, RangeTblEntry *entry, Oid user)
{
    scan->fs_relids = bms_make_singleton(1);
#if PG_VERSION_NUM >= 160000
    scan->fs_base_relids = scan->fs_relids;
    scan->checkAsUser = user;
#else
    entry->checkAsUser = user;
#endif
}

static inline void pds_run_to_end(QueryDesc *query)
{
#if PG_VERSION_NUM >= 180000
    ExecutorRun(query, ForwardScanDirection, 0);
#else
    ExecutorRun(query, ForwardScanDirection, 0, true);
#endif
}

#endif
