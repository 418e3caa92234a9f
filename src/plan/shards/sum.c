/*
 * pds_row, sum(pds_state) and pds_finish: any pds aggregate, taken apart for Citus (see citus.c).
 *
 * Between servers, a pds_state is
 *
 *   the aggregate's name, and a zero | u64 hash of its arguments | u64 values given | stored sketch
 *
 * Anybody can write such bytes, so the arguments themselves are never read from them.
 */
#include "plan/shards/call.h"

#include "catalog/pg_aggregate.h"
#include "parser/parse_agg.h"
#include "utils/expandeddatum.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/aggregate/no_rows.h"
#include "pg/stored/arguments.h"

typedef struct total {
    const pds_aggregate *aggregate;
    uint64 arguments; /* their hash */
    pds_state *state;
} total;

/* The state of one row, as an expanded datum. No sketch is made for it unless it is flattened. */
typedef struct row {
    ExpandedObjectHeader header;
    pds_call *call;
    Datum flat;
    NullableDatum arguments[FLEXIBLE_ARRAY_MEMBER];
} row;

/* Of their first digits: Citus writes constants for a worker with this session's float digits. */
static uint64 hash_of(const pds_arguments *arguments)
{
    pds_writer out = pds_bytea_begin();

    for (size_t i = 0; i < arguments->count; i++)
        pds_write_f64(&out, (float)arguments->values[i]);

    pds_bytes bytes = pds_datum_bytes(pds_bytea_end(&out));

    return pds_hash_bytes(bytes.data, bytes.size);
}

static void agree(total *sum, const pds_aggregate *aggregate, uint64 arguments)
{
    if (sum->aggregate == NULL)
        *sum = (total){aggregate, arguments};
    if (sum->aggregate->step != aggregate->step)
        ereport(
            ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("cannot mix the states of %s and %s", sum->aggregate->name, aggregate->name));
    if (sum->arguments != arguments)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("parameters of %s must not vary within a group", pds_name(aggregate->kind)),
                errdetail("They differ between shards."), errhint("Pass constants."));
}

static void add_sketch(total *sum, pds_bytes sketch, uint64 given, pds_arguments arguments,
                       MemoryContext context)
{
    pds_partial from = {.kind = sum->aggregate->kind,
                        .arguments = arguments,
                        .given = given,
                        .sketch = sketch,
                        .merge = sum->aggregate->merge};

    sum->state = pds_state_merge(sum->state, &from, context);
}

static void add_flat(total *sum, Datum flat, pds_arguments arguments, MemoryContext context)
{
    pds_bytes bytes = pds_datum_bytes(flat);
    pds_reader in = {bytes.data, bytes.data + bytes.size, false};
    const char *name =
        (const char *)pds_read_bytes(&in, strnlen((const char *)bytes.data, bytes.size) + 1);
    uint64 hash = pds_read_u64(&in);
    uint64 given = pds_read_u64(&in);
    const pds_aggregate *aggregate = in.failed ? NULL : pds_aggregate_named(name);

    /* The step of a sliding window has a name too, but its kind does not merge. */
    if (aggregate == NULL || aggregate->kind->merge == NULL || given > PG_INT64_MAX)
        ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION), errmsg("invalid pds_state"),
                errhint("Check that all servers run the same version of pds."));
    agree(sum, aggregate, hash);
    if (pds_read_left(&in) > 0)
        add_sketch(sum, (pds_bytes){in.at, pds_read_left(&in)}, given, arguments, context);
}

static pds_arguments arguments_of(const pds_state *state)
{
    return state != NULL ? (pds_arguments){state->argument_count, (double *)state->arguments}
                         : (pds_arguments){0};
}

static void start(total *sum, const pds_call *call, MemoryContext context)
{
    const pds_aggregate *aggregate = call->aggregate;
    pds_setup setup;

    pds_call_read(call, &setup);
    agree(sum, aggregate, hash_of(&setup.arguments));
    if (aggregate->merges)
        return;

    pds_source *source = pds_arg_source(call->fcinfo, 1, aggregate->kind);

    sum->state = pds_state_start(aggregate, call->fcinfo, source, context);
    if (aggregate->widen != NULL) {
        pds_env *env = pds_host();

        pds_destroy(env, sum->state->sketch);
        env->arena = context;
        pds_check(pds_create(env, aggregate->kind, setup.params, setup.count, &sum->state->sketch));
    }
}

static void add_row(total *sum, const row *one, MemoryContext context)
{
    const pds_aggregate *aggregate = one->call->aggregate;
    FunctionCallInfo fcinfo = one->call->fcinfo;

    memcpy(fcinfo->args, one->arguments, PG_NARGS() * sizeof(NullableDatum));
    if (sum->aggregate == NULL)
        start(sum, one->call, context);
    else if (!one->call->constant)
        pds_state_check_call(sum->state, aggregate, fcinfo);
    if (PG_ARGISNULL(1) || (aggregate->weighted && PG_ARGISNULL(2)))
        return;
    if (aggregate->merges)
        add_sketch(sum, pds_datum_bytes(PG_GETARG_DATUM(1)), 0, (pds_arguments){0}, context);
    else
        pds_state_add(sum->state, &PG_GETARG_DATUM(1),
                      aggregate->weighted ? &PG_GETARG_DATUM(2) : NULL, 1);
}

static Datum flatten(const total *sum)
{
    pds_bytes sketch = {0};

    if (sum->state != NULL)
        sketch = pds_datum_bytes(pds_sketch_datum(pds_state_sketch(sum->state)));

    pds_writer out = pds_bytea_begin();

    pds_write_bytes(&out, sum->aggregate->name, strlen(sum->aggregate->name) + 1);
    pds_write_u64(&out, sum->arguments);
    pds_write_u64(&out, sum->state != NULL ? sum->state->given : 0);
    pds_write_bytes(&out, sketch.data, sketch.size);
    return pds_bytea_end(&out);
}

static Size row_size(ExpandedObjectHeader *header)
{
    row *one = (row *)header;

    if (one->flat == 0) {
        MemoryContext caller = MemoryContextSwitchTo(header->eoh_context);
        total alone = {0};

        add_row(&alone, one, CurrentMemoryContext);
        one->flat = flatten(&alone);
        MemoryContextSwitchTo(caller);
    }
    return VARSIZE(DatumGetPointer(one->flat));
}

static void row_flatten(ExpandedObjectHeader *header, void *result, Size size)
{
    memcpy(result, DatumGetPointer(((row *)header)->flat), size);
}

static const ExpandedObjectMethods row_methods = {row_size, row_flatten};

/* The datum is read-only, so nobody will take its memory context for its own. */
PDS_FUNCTION(row)
{
    pds_call *call = pds_call_in(fcinfo, 0);
    size_t size = call->fcinfo->nargs * sizeof(NullableDatum);
    row *one = palloc(offsetof(row, arguments) + size);

    EOH_init_header(&one->header, &row_methods, CurrentMemoryContext);
    one->call = call;
    one->flat = 0;
    memcpy(one->arguments, call->fcinfo->args, size);
    return EOHPGetRODatum(&one->header);
}

typedef struct running {
    total sum;
    const pds_call *call; /* of the first row, if that was expanded */
} running;

PDS_FUNCTION(sum_step)
{
    running *so_far = PG_ARGISNULL(0) ? NULL : (running *)PG_GETARG_POINTER(0);
    MemoryContext context = NULL;

    if (!AggCheckCallContext(fcinfo, &context))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("function pds_sum_step can only be called as part of an aggregate"));
    if (so_far == NULL)
        so_far = MemoryContextAllocZero(context, sizeof(*so_far));
    if (PG_ARGISNULL(1))
        PG_RETURN_POINTER(so_far);

    Datum state = PG_GETARG_DATUM(1);
    row *one =
        VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(state)) ? (row *)DatumGetEOHP(state) : NULL;

    if (one != NULL && one->header.eoh_methods != &row_methods)
        one = NULL;
    if (one != NULL && so_far->sum.aggregate == NULL)
        so_far->call = one->call;
    if (one != NULL && one->call == so_far->call)
        add_row(&so_far->sum, one, context);
    else
        add_flat(&so_far->sum, state, arguments_of(so_far->sum.state), context);
    PG_RETURN_POINTER(so_far);
}

PDS_FUNCTION(sum_final)
{
    if (PG_ARGISNULL(0) || ((running *)PG_GETARG_POINTER(0))->sum.aggregate == NULL)
        PG_RETURN_NULL();
    return flatten(&((running *)PG_GETARG_POINTER(0))->sum);
}

static void find_final(pds_call *call, Oid result)
{
    MemoryContext caller = MemoryContextSwitchTo(call->step.fn_mcxt);
    Oid final =
        GetSysCacheOid1(AGGFNOID, Anum_pg_aggregate_aggfinalfn, ObjectIdGetDatum(call->function));
    FuncExpr *expression = copyObject((FuncExpr *)call->step.fn_expr);

    if (result != pds_call_result_type(call))
        ereport(
            ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("%s does not return %s", get_func_name(call->function), format_type_be(result)));
    expression->funcid = final;
    expression->funcresulttype = result;
    expression->args = list_truncate(expression->args, get_func_nargs(final));
    fmgr_info(final, &call->final);
    fmgr_info_set_expr((Node *)expression, &call->final);
    MemoryContextSwitchTo(caller);
}

/* As the aggregate's own final function would find it, which cannot see this call's parameters. */
static pds_state *state_of_no_rows(const pds_call *call)
{
    int first = 1 + pds_row_arguments(call->aggregate);

    if (call->aggregate->read != NULL || call->fcinfo->nargs == first)
        return NULL;

    pds_state *state = pds_state_new(&(pds_arguments){0}, CurrentMemoryContext);

    state->sketch = pds_empty_sketch(call->aggregate->kind, &call->fcinfo->args[first],
                                     call->fcinfo->nargs - first);
    return state;
}

PDS_FUNCTION(finish)
{
    pds_call *call = pds_call_in(fcinfo, 2);
    total sum = {0};
    pds_setup setup;
    LOCAL_FCINFO(last, FUNC_MAX_ARGS);

    if (!OidIsValid(call->final.fn_oid))
        find_final(call, pds_arg_type(fcinfo, 1));
    if (PG_ARGISNULL(0)) {
        sum.state = state_of_no_rows(call);
    } else {
        pds_call_read(call, &setup);
        agree(&sum, call->aggregate, hash_of(&setup.arguments));
        add_flat(&sum, PG_GETARG_DATUM(0), setup.arguments, CurrentMemoryContext);
    }
    InitFunctionCallInfoData(*last, &call->final, call->final.fn_nargs, PG_GET_COLLATION(),
                             pds_aggregate_context(), NULL);
    for (int i = 0; i < last->nargs; i++)
        last->args[i] = (NullableDatum){0, true};
    last->args[0] = (NullableDatum){PointerGetDatum(sum.state), sum.state == NULL};
    if (sum.state == NULL && call->final.fn_strict)
        PG_RETURN_NULL();

    Datum result = FunctionCallInvoke(last);

    fcinfo->isnull = last->isnull;
    return result;
}
