/* postgres.h, and every difference between PostgreSQL versions that the extension meets. */
#ifndef PDS_PG_COMPAT_SERVER_H
#define PDS_PG_COMPAT_SERVER_H

#include "postgres.h"

#include "fmgr.h"

#if PG_VERSION_NUM < 150001
#error "pds needs PostgreSQL 15.1 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#define PDS_TUPLES_RETURNED(table_status) ((table_status)->counts.tuples_returned)
#else
/* Every error is a hard one. */
#define errsave(context, ...) ereport(ERROR, __VA_ARGS__)
#define PDS_TUPLES_RETURNED(table_status) ((table_status)->t_counts.t_tuples_returned)
#endif

#if PG_VERSION_NUM >= 170000
#define PDS_COLLATION_LOCALE Anum_pg_collation_colllocale
#else
#define PDS_COLLATION_LOCALE Anum_pg_collation_colliculocale
#endif

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

#endif
