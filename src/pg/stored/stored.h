/* The functions that every sketch type has, written once: I/O, add, union and info. */
#ifndef PDS_PG_STORED_H
#define PDS_PG_STORED_H

#include "core/base/stats.h"
#include "pg/stored/arguments.h"

typedef struct pds_type {
    const pds_kind *kind;
    /* Only for column types such as uniq(12), whose modifier is the kind's first parameter. */
    unsigned (*precision)(const pds_sketch *sketch);
    pds_status (*fold)(pds_env *env, pds_sketch *sketch, unsigned precision);
} pds_type;

Datum pds_type_in(FunctionCallInfo fcinfo, const pds_type *type);
Datum pds_type_recv(FunctionCallInfo fcinfo, const pds_type *type);
Datum pds_type_from_bytea(FunctionCallInfo fcinfo, const pds_type *type);
Datum pds_type_modifier_in(FunctionCallInfo fcinfo, const pds_type *type);
Datum pds_type_fit(FunctionCallInfo fcinfo, const pds_type *type);

Datum pds_type_empty(FunctionCallInfo fcinfo, const pds_kind *kind);
Datum pds_type_typed(FunctionCallInfo fcinfo, const pds_kind *kind);
Datum pds_type_add(FunctionCallInfo fcinfo, const pds_kind *kind);
Datum pds_type_add_all(FunctionCallInfo fcinfo, const pds_kind *kind);
Datum pds_type_union(FunctionCallInfo fcinfo, const pds_kind *kind);
Datum pds_type_info(FunctionCallInfo fcinfo, const pds_kind *kind);

/* The result row (estimate, lower, upper). */
Datum pds_bounds_datum(FunctionCallInfo fcinfo, pds_bounds bounds);

#endif
