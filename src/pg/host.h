/* The server as the core's host: its memory, its interrupts and its errors. */
#ifndef PDS_PG_HOST_H
#define PDS_PG_HOST_H

#include "pg/compat/server.h"

#include "core/sketch/sketch.h"

/* Starts the definition of the SQL-callable function pds_sql_<name>. */
#define PDS_FUNCTION(name)                                                                         \
    PG_FUNCTION_INFO_V1(pds_sql_##name);                                                           \
    PGDLLEXPORT Datum pds_sql_##name(PG_FUNCTION_ARGS)

extern pds_env pds_host_env;

/* The core's environment, set to allocate in the current memory context. Ask anew for each call. */
PDS_INLINE pds_env *pds_host(void)
{
    pds_host_env.arena = CurrentMemoryContext;
    return &pds_host_env;
}

int pds_sqlstate(pds_status status);
/* Raises the core's last failure as an SQL error. */
__attribute__((noreturn)) void pds_raise(pds_status status);

/* pds_check(pds_something(pds_host(), ...)) */
PDS_INLINE void pds_check(pds_status status)
{
    if (PDS_UNLIKELY(status != PDS_OK))
        pds_raise(status);
}

/* A writer that has left room for a varlena header, and the bytea that it has written. */
pds_writer pds_bytea_begin(void);
Datum pds_bytea_end(pds_writer *out);

/* The stored form of a sketch. */
Datum pds_sketch_datum(pds_sketch *sketch);

/* The bytes of a stored sketch or a bytea, detoasted. */
typedef struct pds_bytes {
    const uint8_t *data;
    size_t size;
} pds_bytes;

pds_bytes pds_datum_bytes(Datum datum);

/* A stored sketch, decoded into the current memory context. The caller may change it. */
pds_sketch *pds_datum_sketch(Datum datum, const pds_kind *kind);

/* The type of argument n. It is an error if the call does not tell, as one by the fast path does
 * not. */
Oid pds_arg_type(FunctionCallInfo fcinfo, int n);

/* Argument n, checked against `param`: a float8, or the index of a text among its choices. */
double pds_arg_param(FunctionCallInfo fcinfo, int n, const char *owner, const pds_param *param);

/* The arguments from `first` on as the leading parameters of `kind`. Returns how many there are. */
size_t pds_arg_params(FunctionCallInfo fcinfo, int first, const pds_kind *kind, double *params);

/* True once for each query and topic, so that a warning is not repeated for every row or group. */
bool pds_first_in_query(FunctionCallInfo fcinfo, const char *topic);

/* Gives the words that the core has left as a WARNING, once for each query and kind. */
void pds_warn(FunctionCallInfo fcinfo, const pds_kind *kind);
/* Passes on a sketch that was just written, with the kind's warning if it has one. */
Datum pds_cautioned(FunctionCallInfo fcinfo, const pds_kind *kind, Datum written);

/* The function's result row. `nulls` may be NULL. */
Datum pds_row_datum(FunctionCallInfo fcinfo, Datum *values, bool *nulls);

#endif
