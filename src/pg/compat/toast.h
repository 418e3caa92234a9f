/* What differs between PostgreSQL versions in reading a toast table. */
#ifndef PDS_PG_COMPAT_TOAST_H
#define PDS_PG_COMPAT_TOAST_H

#include "pg/compat/server.h"

#include "access/genam.h"
#include "access/toast_internals.h"
#include "utils/snapmgr.h"

/* The snapshot for chunks. It may lie in `room`. */
static inline Snapshot pds_toast_snapshot(SnapshotData *room)
{
#if PG_VERSION_NUM >= 180000
    return get_toast_snapshot();
#else
    init_toast_snapshot(room);
    return room;
#endif
}

/* A scan of all the entries that match one key. */
static inline IndexScanDesc pds_toast_index_scan(Relation table, Relation index)
{
#if PG_VERSION_NUM >= 180000
    return index_beginscan(table, index, SnapshotAny, NULL, 1, 0);
#else
    return index_beginscan(table, index, SnapshotAny, 1, 0);
#endif
}

#endif
