#include "pg/aggregate/state.h"

#include "lib/stringinfo.h"

pds_state *pds_state_new(const pds_arguments *arguments, MemoryContext context)
{
    size_t size = arguments->count * sizeof(double);
    pds_state *state = MemoryContextAllocZero(context, offsetof(pds_state, arguments) + size);

    state->argument_count = arguments->count;
    if (size > 0)
        memcpy(state->arguments, arguments->values, size);
    return state;
}

static size_t read_arguments(const pds_aggregate *aggregate, FunctionCallInfo fcinfo,
                             pds_arguments *arguments, double *params)
{
    int first = aggregate->weighted ? 3 : 2;

    if (aggregate->read != NULL && PG_NARGS() > first)
        return aggregate->read(fcinfo, first, arguments, params);
    arguments->count = pds_arg_params(fcinfo, first, aggregate->kind, params);
    arguments->values = params;
    return arguments->count;
}

pds_state *pds_state_start(const pds_aggregate *aggregate, FunctionCallInfo fcinfo,
                           pds_source *source, MemoryContext context)
{
    double room[PDS_MAX_PARAMS];
    double params[PDS_MAX_PARAMS];
    pds_arguments arguments = {0, room};
    size_t count = read_arguments(aggregate, fcinfo, &arguments, params);
    pds_state *state = pds_state_new(&arguments, context);
    pds_env *env = pds_host();

    env->arena = context;
    pds_check(pds_create(env, aggregate->kind, params, count, &state->sketch));
    state->source = source;
    /* A type that cannot be hashed is an error even where all its values are NULL. */
    pds_source_aim(source, state->sketch);
    return state;
}

static char *show_arguments(const pds_kind *kind, const double *values, size_t count)
{
    StringInfoData list;

    initStringInfo(&list);
    for (size_t i = 0; i < Min(count, 8); i++) {
        const char *const *choices = i < kind->param_count ? kind->params[i].choices : NULL;

        appendStringInfoString(&list, i > 0 ? ", " : "");
        if (choices != NULL)
            appendStringInfo(&list, "'%s'", choices[(int)values[i]]);
        else
            appendStringInfo(&list, "%.15g", values[i]);
    }
    return list.data;
}

void pds_state_check_arguments(const pds_state *state, const pds_arguments *arguments)
{
    const pds_kind *kind = state->sketch->kind;
    size_t size = arguments->count * sizeof(double);

    if (arguments->count != state->argument_count ||
        (size > 0 && memcmp(state->arguments, arguments->values, size) != 0))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("parameters of %s must not vary within a group", pds_name(kind)),
                errdetail("One row has (%s), another has (%s).",
                          show_arguments(kind, state->arguments, state->argument_count),
                          show_arguments(kind, arguments->values, arguments->count)),
                kind->weighted
                    ? errhint("Pass constants. A weight goes to %s_weighted_agg.", pds_name(kind))
                    : errhint("Pass constants. To count pairs of values, pass ROW(a, b)."));
}

void pds_state_check_call(const pds_state *state, const pds_aggregate *aggregate,
                          FunctionCallInfo fcinfo)
{
    double room[PDS_MAX_PARAMS];
    double params[PDS_MAX_PARAMS];
    pds_arguments arguments = {0, room};

    (void)read_arguments(aggregate, fcinfo, &arguments, params);
    pds_state_check_arguments(state, &arguments);
}

void pds_state_flush(pds_state *state)
{
    pds_batch batch = {.count = state->filled, .keys = state->pending};

    state->filled = 0;
    if (batch.count > 0)
        pds_check(state->sketch->kind->add(pds_host(), state->sketch, &batch));
}

pds_sketch *pds_state_sketch(pds_state *state)
{
    pds_state_flush(state);
    pds_source_render(state->source, state->sketch);
    return state->sketch;
}

Datum pds_state_serialize(pds_state *state)
{
    pds_sketch *sketch = pds_state_sketch(state);
    pds_writer out = pds_bytea_begin();

    out.partial = true;
    pds_write_varint(&out, state->argument_count);
    for (size_t i = 0; i < state->argument_count; i++)
        pds_write_f64(&out, state->arguments[i]);
    pds_check(pds_encode(out.env, sketch, &out));
    return pds_bytea_end(&out);
}
