/*
 * What a function remembers from row to row at one place in a query: the sketches that it has
 * decoded, and how to read its value argument. It owns fn_extra.
 */
#ifndef PDS_PG_STORED_ARGUMENTS_H
#define PDS_PG_STORED_ARGUMENTS_H

#include "pg/stored/cache.h"
#include "pg/value/value.h"

typedef struct pds_call_state {
    pds_source *source;
    pds_cache caches[2]; /* for the first two arguments */
    void *own;           /* for the function's own use; allocate it in fn_mcxt */
} pds_call_state;

PDS_INLINE pds_call_state *pds_call_state_of(FunctionCallInfo fcinfo)
{
    FmgrInfo *function = fcinfo->flinfo;

    if (PDS_UNLIKELY(function->fn_extra == NULL))
        function->fn_extra = MemoryContextAllocZero(function->fn_mcxt, sizeof(pds_call_state));
    return function->fn_extra;
}

/*
 * Argument 0 or 1, decoded only if it was not seen before. The sketch lasts until the next call.
 * A reader may add to it what speeds up later reads, in sketch->arena, but must not change what
 * it holds.
 */
PDS_INLINE pds_sketch *pds_arg_sketch(FunctionCallInfo fcinfo, int n, const pds_kind *kind)
{
    return pds_cache_get(&pds_call_state_of(fcinfo)->caches[n], PG_GETARG_DATUM(n), kind, 0,
                         fcinfo->flinfo->fn_mcxt);
}

/*
 * The same, but NULL for the first `patience` times that a sketch in a toast table is asked for,
 * so that the caller can read slices of it instead.
 */
PDS_INLINE pds_sketch *pds_arg_sketch_if_hot(FunctionCallInfo fcinfo, int n, const pds_kind *kind,
                                             uint32 patience)
{
    return pds_cache_get(&pds_call_state_of(fcinfo)->caches[n], PG_GETARG_DATUM(n), kind, patience,
                         fcinfo->flinfo->fn_mcxt);
}

/* The source for argument n, which is the function's only value argument. */
PDS_INLINE pds_source *pds_arg_source(FunctionCallInfo fcinfo, int n, const pds_kind *kind)
{
    pds_call_state *call = pds_call_state_of(fcinfo);

    if (PDS_UNLIKELY(call->source == NULL))
        call->source = pds_source_new(kind, pds_arg_type(fcinfo, n), PG_GET_COLLATION(),
                                      fcinfo->flinfo->fn_mcxt);
    return call->source;
}

/* Argument n as a key to look up in `sketch`, of which only the pds_sketch fields are read. */
PDS_INLINE pds_word pds_arg_key(FunctionCallInfo fcinfo, int n, const pds_sketch *sketch)
{
    pds_source *source = pds_arg_source(fcinfo, n, sketch->kind);

    pds_source_aim(source, sketch);
    return pds_source_key(source, PG_GETARG_DATUM(n));
}

#endif
