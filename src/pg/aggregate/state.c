#include "pg/aggregate/state.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"

#include "pg/budget.h"
#include "pg/value/items.h"

/*
 * A group with so many rows may have a table too large for the cache. It copies short items out of
 * their rows and adds them together, so that their look-ups overlap.
 */
#define MANY_ROWS 16384
#define PENDING_ITEMS 64
#define SHORT_ITEM 64

typedef struct pds_pending_items {
    size_t count;
    pds_word keys[PENDING_ITEMS];
    pds_item items[PENDING_ITEMS];
    char bytes[PENDING_ITEMS][SHORT_ITEM];
} pds_pending_items;

pds_state *pds_state_new(const pds_arguments *arguments, MemoryContext context)
{
    size_t size = arguments->count * sizeof(double);
    pds_state *state = MemoryContextAllocZero(context, offsetof(pds_state, arguments) + size);

    state->argument_count = arguments->count;
    if (size > 0)
        memcpy(state->arguments, arguments->values, size);
    return state;
}

/* Only a sketch of items grows by choice. */
static void join_budget(const pds_kind *kind, MemoryContext context)
{
    if (kind->input == PDS_INPUT_ITEM)
        pds_budget_share(context, get_hash_memory_limit());
}

size_t pds_read_arguments(const pds_aggregate *aggregate, FunctionCallInfo fcinfo,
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
    size_t count = pds_read_arguments(aggregate, fcinfo, &arguments, params);
    pds_state *state = pds_state_new(&arguments, context);
    pds_env *env = pds_host();

    env->arena = context;
    pds_check(pds_create(env, aggregate->kind, params, count, &state->sketch));
    state->source = source;
    /* A type that cannot be hashed is an error even where all its values are NULL. */
    pds_source_aim(source, state->sketch);
    state->item_type = pds_item_type(source);
    join_budget(aggregate->kind, context);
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

/* What a column in the place of a parameter may have been meant as. */
static int hint_at_constants(const pds_aggregate *aggregate)
{
    if (aggregate == NULL)
        return errhint("Pass constants.");
    if (aggregate->weighted)
        return errhint("Pass constants after the value and the weight.");
    if (aggregate->read != NULL)
        return errhint("Pass the value first, and constants after it.");
    if (aggregate->kind->weighted)
        return errhint("Pass constants. A weight goes to %s_weighted_agg.",
                       pds_name(aggregate->kind));
    return errhint("Pass constants. To count pairs of values, pass ROW(a, b).");
}

/* `aggregate` is NULL where states meet. */
static void check_arguments(const pds_state *state, const pds_aggregate *aggregate,
                            const pds_arguments *arguments)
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
                hint_at_constants(aggregate));
}

void pds_state_check_call(const pds_state *state, const pds_aggregate *aggregate,
                          FunctionCallInfo fcinfo)
{
    double room[PDS_MAX_PARAMS];
    double params[PDS_MAX_PARAMS];
    pds_arguments arguments = {0, room};

    (void)pds_read_arguments(aggregate, fcinfo, &arguments, params);
    check_arguments(state, aggregate, &arguments);
}

void pds_state_add(pds_state *state, const Datum *values, const Datum *weights, size_t count)
{
    pds_add_values(state->sketch, state->source, values, weights, count);
    state->given += count;
}

void pds_state_add_keys(pds_state *state, const pds_batch *batch)
{
    pds_check(state->sketch->kind->add(pds_host(), state->sketch, batch));
    state->given += batch->count;
}

void pds_state_add_item(pds_state *state, Datum value)
{
    pds_pending_items *pending = state->pending_items;
    pds_word key;
    pds_item item;

    if (!pds_quick_item(state->source->shape, &value, &key, &item))
        key = pds_source_read(state->source, value, &item);
    if (pending == NULL || item.size > SHORT_ITEM) {
        pds_state_flush(state);
        pds_state_add_keys(state, &(pds_batch){.count = 1, .keys = &key, .items = &item});
        if (pending == NULL && state->given >= MANY_ROWS)
            state->pending_items = MemoryContextAllocZero(state->sketch->arena, sizeof(*pending));
        return;
    }
    item.data = memcpy(pending->bytes[pending->count], item.data, item.size);
    pending->keys[pending->count] = key;
    pending->items[pending->count++] = item;
    if (pending->count == PENDING_ITEMS)
        pds_state_flush(state);
}

void pds_state_flush(pds_state *state)
{
    pds_batch batch = {.count = state->filled, .keys = state->pending};

    state->filled = 0;
    if (state->pending_items != NULL && state->sketch->kind->input == PDS_INPUT_ITEM) {
        pds_pending_items *pending = state->pending_items;

        batch = (pds_batch){pending->count, pending->keys, NULL, pending->items};
        pending->count = 0;
    }
    if (batch.count > 0)
        pds_state_add_keys(state, &batch);
}

pds_sketch *pds_state_sketch(pds_state *state)
{
    pds_state_flush(state);
    return pds_rendered(state->sketch, state->item_type);
}

static pds_writer begin_partial(const double *arguments, size_t count, const pds_state *own)
{
    pds_writer out = pds_bytea_begin();

    out.partial = true;
    pds_write_u8(&out, own != NULL);
    pds_write_varint(&out, own != NULL ? own->item_type : InvalidOid);
    pds_write_varint(&out, count);
    for (size_t i = 0; i < count; i++)
        pds_write_f64(&out, arguments[i]);
    return out;
}

Datum pds_state_serialize(pds_state *state)
{
    pds_writer out = begin_partial(state->arguments, state->argument_count, state);

    pds_state_flush(state);
    pds_write_u64(&out, pg_bswap64(state->given));
    pds_check(pds_encode(out.env, state->sketch, &out));
    return pds_bytea_end(&out);
}

Datum pds_partial_head(const pds_arguments *arguments)
{
    pds_writer out = begin_partial(arguments->values, arguments->count, NULL);

    return pds_bytea_end(&out);
}

pds_partial pds_partial_read(const pds_kind *kind, Datum serialized)
{
    pds_bytes bytes = pds_datum_bytes(serialized);
    pds_reader in = {bytes.data, bytes.data + bytes.size, false};
    bool own = pds_read_u8(&in);
    Oid item_type = (Oid)pds_read_varint(&in);
    uint64 count = pds_read_varint(&in);

    if (in.failed || count > pds_read_left(&in) / sizeof(double))
        pds_raise(pds_malformed(pds_host(), kind->tag));

    pds_partial result = {
        kind, {count, palloc(count * sizeof(double))}, .own = own, .item_type = item_type};

    for (size_t i = 0; i < count; i++)
        result.arguments.values[i] = pds_read_f64(&in);
    result.given = pg_bswap64(pds_read_u64(&in));
    result.sketch = (pds_bytes){in.at, pds_read_left(&in)};
    return result;
}

pds_state *pds_state_merge(pds_state *state, const pds_partial *from, MemoryContext context)
{
    pds_merger merge = from->merge != NULL ? from->merge
                       : from->own         ? pds_merge_partial
                                           : pds_merge;

    if (state == NULL)
        state = pds_state_new(&from->arguments, context);
    else
        check_arguments(state, NULL, &from->arguments);
    if (OidIsValid(from->item_type))
        state->item_type = from->item_type;
    join_budget(from->kind, context);
    pds_check(merge(pds_host(), from->kind, context, &state->sketch, from->sketch.data,
                    from->sketch.size));
    state->given += from->given;
    return state;
}
