#include "pg/aggregate/aggregate.h"

#include "nodes/execnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"

#include "pg/aggregate/no_rows.h"
#include "pg/stored/arguments.h"
#include "pg/stored/fetch.h"

/*
 * A group collects its keys in a buffer of this size, and later of PDS_BATCH, once it has had as
 * many rows. Among many groups that saves two cache misses on most rows.
 */
#define SMALL_BUFFER 16

static MemoryContext aggregate_context(FunctionCallInfo fcinfo)
{
    MemoryContext context = NULL;

    if (!AggCheckCallContext(fcinfo, &context))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("function %s can only be called as part of an aggregate",
                       get_func_name(fcinfo->flinfo->fn_oid)));
    return context;
}

static pds_state *arg_state(FunctionCallInfo fcinfo)
{
    return PG_ARGISNULL(0) ? NULL : (pds_state *)PG_GETARG_POINTER(0);
}

/*
 * Answers nothing. Naming it makes the planner load this library, and with it the batch scan, in
 * time for a connection's first query.
 */
PDS_FUNCTION(step_support)
{
    PG_RETURN_POINTER(NULL);
}

/* Whether every row has the same arguments. A window function does not tell. */
static bool arguments_are_constant(FunctionCallInfo fcinfo, int first)
{
    Aggref *call = AggGetAggref(fcinfo);

    for (int i = first; i < PG_NARGS(); i++) {
        Node *argument = call != NULL ? list_nth(call->args, i - 1) : NULL;

        if (argument == NULL || contain_var_clause(argument) || contain_subplans(argument) ||
            contain_volatile_functions(argument))
            return false;
    }
    return true;
}

static bool call_is_constant(FunctionCallInfo fcinfo, const pds_aggregate *aggregate)
{
    static bool answers[2] = {false, true};
    pds_call_state *call = pds_call_state_of(fcinfo);

    if (call->own == NULL)
        call->own = &answers[arguments_are_constant(fcinfo, aggregate->weighted ? 3 : 2)];
    return *(bool *)call->own;
}

/* A group's first value, or a row that needs more than its key. */
static pg_noinline Datum step_slowly(FunctionCallInfo fcinfo, const pds_aggregate *aggregate)
{
    MemoryContext context = aggregate_context(fcinfo);
    pds_source *source = pds_arg_source(fcinfo, 1, aggregate->kind);
    bool constant = call_is_constant(fcinfo, aggregate);
    pds_state *state = arg_state(fcinfo);

    if (state == NULL)
        state = pds_state_start(aggregate, fcinfo, source, context);
    else if (!constant)
        pds_state_check_call(state, aggregate, fcinfo);
    if (PG_ARGISNULL(1) || (aggregate->weighted && PG_ARGISNULL(2)))
        PG_RETURN_POINTER(state);
    pds_state_add(state, &PG_GETARG_DATUM(1), aggregate->weighted ? &PG_GETARG_DATUM(2) : NULL, 1);
    state->settled = constant && !source->class_varies && !aggregate->weighted;
    PG_RETURN_POINTER(state);
}

/* Leaves room for a key, unless the group has had too few rows for a buffer. */
static void make_room(pds_state *state)
{
    if (state->filled < state->capacity)
        return;
    pds_state_flush(state);

    unsigned capacity = state->given >= PDS_BATCH      ? PDS_BATCH
                        : state->given >= SMALL_BUFFER ? SMALL_BUFFER
                                                       : 0;

    if (capacity > state->capacity) {
        pds_word *larger = MemoryContextAlloc(state->sketch->arena, capacity * sizeof(pds_word));

        if (state->pending != NULL)
            pfree(state->pending);
        state->pending = larger;
        state->capacity = capacity;
    }
}

/* A row of a settled state that the inline path could not take. */
static pg_noinline Datum step_settled(pds_state *state, Datum value)
{
    if (state->source->kind->input == PDS_INPUT_ITEM) {
        pds_state_add_item(state, value);
        PG_RETURN_POINTER(state);
    }

    pds_word key = pds_source_key(state->source, value);
    pds_batch batch = {.count = 1, .keys = &key};

    make_room(state);
    if (state->capacity == 0)
        pds_state_add_keys(state, &batch);
    else
        state->pending[state->filled++] = key;
    PG_RETURN_POINTER(state);
}

Datum pds_step(FunctionCallInfo fcinfo, const pds_aggregate *aggregate)
{
    pds_state *state = (pds_state *)PG_GETARG_POINTER(0);
    Datum value = PG_GETARG_DATUM(1);

    if (PDS_UNLIKELY(PG_ARGISNULL(0) || !state->settled))
        return step_slowly(fcinfo, aggregate);
    if (PG_ARGISNULL(1))
        PG_RETURN_POINTER(state);

    unsigned filled = state->filled;

    if (PDS_UNLIKELY(filled == state->capacity ||
                     !pds_quick_key(state->source->shape, value, &state->pending[filled])))
        return step_settled(state, value);
    state->filled = filled + 1;
    PG_RETURN_POINTER(state);
}

/* Takes a row out of a sliding window. */
static Datum unstep(FunctionCallInfo fcinfo, bool weighted)
{
    pds_state *state = pds_final_state(fcinfo);

    if (state == NULL)
        PG_RETURN_NULL();
    pds_state_flush(state);
    if (!PG_ARGISNULL(1) && !(weighted && PG_ARGISNULL(2)))
        pds_remove_value(state->sketch, state->source, PG_GETARG_DATUM(1),
                         weighted ? &PG_GETARG_DATUM(2) : NULL);
    PG_RETURN_POINTER(state);
}

PDS_FUNCTION(unstep)
{
    return unstep(fcinfo, false);
}

PDS_FUNCTION(weighted_unstep)
{
    return unstep(fcinfo, true);
}

static Datum absorb(FunctionCallInfo fcinfo, MemoryContext context, const pds_partial *from)
{
    pds_state *state = arg_state(fcinfo);

    if (from != NULL)
        state = pds_state_merge(state, from, context);
    fcinfo->isnull = state == NULL;
    PG_RETURN_POINTER(state);
}

Datum pds_union_step(FunctionCallInfo fcinfo, const pds_aggregate *aggregate)
{
    MemoryContext context = aggregate_context(fcinfo);

    if (PG_ARGISNULL(1))
        return absorb(fcinfo, context, NULL);

    pds_partial from = {
        .kind = aggregate->kind, .sketch = pds_arg_fetch(fcinfo, 1), .merge = aggregate->merge};

    return absorb(fcinfo, context, &from);
}

PDS_FUNCTION(serialize)
{
    return pds_state_serialize(pds_final_state(fcinfo));
}

/* Leaves the sketch as bytes, from which a merge is cheapest. Only `combine` sees the result. */
Datum pds_deserialize(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    (void)aggregate_context(fcinfo);
    /* Citus and TimescaleDB have aggregates that would hand over anybody's bytes. */
    if (!IsA(fcinfo->context, AggState) ||
        !DO_AGGSPLIT_DESERIALIZE(((AggState *)fcinfo->context)->aggsplit))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("the state of a pds aggregate can only be read by the server's own plans"),
                errhint("Store sketches, and merge them with %s_union_agg.", pds_name(kind)));

    pds_partial *result = palloc(sizeof(*result));

    *result = pds_partial_read(kind, PG_GETARG_DATUM(0));
    PG_RETURN_POINTER(result);
}

PDS_FUNCTION(combine)
{
    return absorb(fcinfo, aggregate_context(fcinfo),
                  PG_ARGISNULL(1) ? NULL : (const pds_partial *)PG_GETARG_POINTER(1));
}

pds_state *pds_final_state(FunctionCallInfo fcinfo)
{
    (void)aggregate_context(fcinfo);
    return arg_state(fcinfo);
}

Datum pds_final(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_state *state = pds_final_state(fcinfo);

    if (state == NULL)
        return pds_sketch_datum(pds_sketch_of_no_rows(fcinfo, kind));
    return pds_cautioned(fcinfo, kind, pds_sketch_datum(pds_state_sketch(state)));
}
