#include "scan/sink.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/tlist.h"
#include "utils/memutils.h"

#include "pg/aggregate/registry.h"
#include "scan/scan.h"
#include "scan/shortcuts.h"

/* Of a state and the head of its sketch. */
#define STATE_BYTES 256

typedef struct pds_sink {
    pds_routine *call;
    bool has_sketch; /* its state is a pds_state */
    int filter;
    int input_count;
    int *inputs; /* their fields */

    /* With neither of these, each row goes through the transition function. */
    pds_shortcut shortcut;
    const pds_aggregate *builder; /* its inputs are a value and perhaps a weight */

    List *parameters;
    bool takes_keys;    /* the intake has turned the values into keys */
    pds_source *source; /* of those */
} pds_sink;

/* The aggregate of a call that builds a sketch from values, with constant parameters; or NULL. */
static const pds_aggregate *builder_of(const Aggref *call)
{
    const pds_aggregate *aggregate = pds_aggregate_called(call->aggfnoid);

    return aggregate != NULL && !aggregate->merges &&
                   pds_is_scan_constant((Node *)list_copy_tail(call->args, 1 + aggregate->weighted))
               ? aggregate
               : NULL;
}

static pds_state *state_of(const pds_gathered *gathered)
{
    return (pds_state *)DatumGetPointer(gathered->value);
}

/*
 * A row whose value is NULL makes the transition function start a sketch. That happens at a group's
 * first row, as in the ordinary plan, which checks no argument of an empty group.
 */
static void start_sketch(pds_sink *sink, pds_gathered *gathered)
{
    NullableDatum *argument = &sink->call->step->args[1 + sink->input_count];
    ListCell *cell;

    foreach (cell, sink->parameters) {
        argument->value =
            ExecEvalExpr(lfirst(cell), sink->call->node->tmpcontext, &argument->isnull);
        argument++;
    }
    pds_routine_start(sink->call, gathered);
    pds_routine_step(sink->call, gathered);
}

/* The source of a sketch that is made for no other purpose. */
static pds_source *source_of(pds_sink *sink)
{
    if (sink->source == NULL) {
        pds_gathered gathered;

        sink->call->node->curaggcontext = sink->call->node->tmpcontext;
        start_sketch(sink, &gathered);
        sink->source = state_of(&gathered)->source;
    }
    return sink->source;
}

static void convert_to_keys(void *context, const pds_vector *in, const bool *wanted, int count,
                            Datum *out)
{
    pds_sink *sink = context;
    MemoryContext garbage = sink->call->node->tmpcontext->ecxt_per_tuple_memory;
    MemoryContext caller = MemoryContextSwitchTo(garbage);

    for (int row = 0; row < count; row++) {
        bool skipped = pds_is_null(in, row) || (wanted != NULL && !wanted[row]);

        out[row] = skipped ? 0 : pds_source_key(source_of(sink), in->values[row]).hash;
        if (in->has_toast)
            MemoryContextReset(garbage);
    }
    MemoryContextSwitchTo(caller);
    MemoryContextReset(garbage);
}

/* A key is cheaper to keep than a pointer's value. It will do unless the value has a say in the
 * class. */
static bool can_take_keys(const pds_aggregate *builder, Node *value)
{
    Oid type = getBaseType(exprType(value));

    return builder != NULL && !builder->weighted && builder->kind->input != PDS_INPUT_ITEM &&
           FLOAT8PASSBYVAL && !get_typbyval(type) && get_typtype(type) == TYPTYPE_BASE &&
           !type_is_array(type);
}

static void set_up(pds_sink *sink, pds_routine *call, pds_intake *intake, bool buffered)
{
    Aggref *aggref = call->aggref;
    List *arguments = get_tlist_exprs(aggref->args, false);

    sink->call = call;
    sink->has_sketch = pds_aggregate_called(aggref->aggfnoid) != NULL;
    sink->shortcut = pds_shortcut_of(aggref->aggfnoid);
    sink->builder = builder_of(aggref);
    sink->filter = aggref->aggfilter != NULL ? pds_intake_add_filter(intake, aggref->aggfilter)
                                             : PDS_NO_FILTER;
    sink->input_count =
        sink->builder != NULL ? 1 + sink->builder->weighted : list_length(arguments);
    sink->inputs = palloc(sink->input_count * sizeof(int));
    sink->parameters =
        ExecInitExprList(list_copy_tail(arguments, sink->input_count), &intake->pages.scan->ps);
    sink->takes_keys =
        buffered && arguments != NIL && can_take_keys(sink->builder, linitial(arguments));

    pds_field_use use = {sink->filter, .nulls_only = pds_shortcut_only_counts(sink->shortcut),
                         .convert = sink->takes_keys ? convert_to_keys : NULL, .context = sink};

    for (int i = 0; i < sink->input_count; i++)
        sink->inputs[i] = pds_intake_add(intake, list_nth(arguments, i), use);
}

pds_sinks *pds_sinks_new(List *aggregates, pds_intake *intake, bool buffered)
{
    pds_sinks *sinks = palloc0(sizeof(*sinks));
    ListCell *cell;

    sinks->node = pds_stand_in_new(&intake->pages.scan->ps);
    sinks->each = palloc0(list_length(aggregates) * sizeof(pds_sink));
    foreach (cell, aggregates) {
        Aggref *aggref = lfirst_node(Aggref, cell);
        pds_routine *call = pds_routine_new(aggref, sinks->node);
        int number = 0;

        while (number < sinks->count &&
               sinks->each[number].call->aggref->aggtransno != aggref->aggtransno)
            number++;
        if (number == sinks->count)
            set_up(&sinks->each[sinks->count++], call, intake, buffered);
        else if (pds_shortcut_of(aggref->aggfnoid) == NULL)
            sinks->each[number].shortcut = NULL; /* a variance might round otherwise */
        sinks->calls = lappend(sinks->calls, call);
        sinks->sink_numbers = lappend_int(sinks->sink_numbers, number);
    }
    return sinks;
}

void pds_sinks_reset(pds_sinks *sinks)
{
    for (int i = 0; i < sinks->count; i++)
        sinks->each[i].source = NULL;
}

/* Up to PDS_ROWS rows of the fields: those listed, or with no list those from `first` on. */
typedef struct run {
    const uint32 *rows;
    uint32 first;
    int count;
} run;

PDS_INLINE uint32 row_of(run in, int i)
{
    return in.rows != NULL ? in.rows[i] : in.first + i;
}

/* Drops the rows that are NULL in a field. The list may move to `room`. */
PDS_INLINE run without_nulls(run in, const pds_vector *field, uint32 *room)
{
    const bool *nulls = field->nulls;
    int kept = 0;

    if (!field->has_nulls)
        return in;
    for (int i = 0; i < in.count; i++) {
        uint32 row = row_of(in, i);

        room[kept] = row;
        kept += !nulls[row];
    }
    return (run){room, .count = kept};
}

PDS_INLINE const Datum *values_of(run in, const pds_vector *field, Datum *restrict room)
{
    const Datum *values = field->values;

    if (in.rows == NULL)
        return values + in.first;
    for (int i = 0; i < in.count; i++)
        room[i] = values[in.rows[i]];
    return room;
}

static void feed_rows(pds_sink *sink, pds_gathered *gathered, const pds_vector *fields, run in)
{
    NullableDatum *arguments = sink->call->step->args + 1;

    for (int i = 0; i < in.count; i++) {
        uint32 row = row_of(in, i);

        CHECK_FOR_INTERRUPTS();
        for (int n = 0; n < sink->input_count; n++) {
            const pds_vector *field = &fields[sink->inputs[n]];

            arguments[n] = (NullableDatum){field->values[row], pds_is_null(field, row)};
        }
        pds_routine_step(sink->call, gathered);
        if (!CurrentMemoryContext->isReset)
            MemoryContextReset(CurrentMemoryContext);
    }
}

static void feed_shortcut(pds_sink *sink, pds_gathered *gathered, const pds_vector *fields, run in)
{
    if (pds_shortcut_only_counts(sink->shortcut)) {
        sink->shortcut(&gathered->value, NULL, in.count);
        return;
    }

    Datum room[PDS_ROWS];
    const Datum *values = values_of(in, &fields[sink->inputs[0]], room);

    /* The transition function makes the state from the first value, and takes what is refused. */
    for (int done = 0; done < in.count; done++) {
        if (!gathered->is_null && done <= 1 &&
            sink->shortcut(&gathered->value, values + done, in.count - done))
            return;
        sink->call->step->args[1] = (NullableDatum){values[done], false};
        pds_routine_step(sink->call, gathered);
    }
}

static void feed_sketch(pds_sink *sink, pds_state *state, const pds_vector *fields, run in)
{
    Datum room[2][PDS_ROWS];
    const pds_vector *field = &fields[sink->inputs[0]];
    const Datum *values = values_of(in, field, room[0]);
    const Datum *weights =
        sink->input_count > 1 ? values_of(in, &fields[sink->inputs[1]], room[1]) : NULL;
    /* Values that must be detoasted go one by one, so that their copies do not pile up. */
    int most = field->has_toast ? 1 : PDS_BATCH;

    for (int done = 0; done < in.count; done += most) {
        size_t count = Min(most, in.count - done);

        if (sink->takes_keys) {
            pds_word keys[PDS_BATCH];

            memcpy(keys, values + done, count * sizeof(pds_word));
            state->sketch->value_class = sink->source->value_class;
            pds_state_add_keys(state, &(pds_batch){count, keys});
        } else {
            pds_state_add(state, values + done, weights != NULL ? weights + done : NULL, count);
        }
        if (!CurrentMemoryContext->isReset)
            MemoryContextReset(CurrentMemoryContext);
    }
}

static void feed(pds_sink *sink, pds_gathered *gathered, const pds_vector *fields, run in)
{
    uint32 room[PDS_ROWS];

    if (sink->filter != PDS_NO_FILTER)
        in = without_nulls(in, &fields[sink->filter], room);
    if (in.count == 0)
        return;
    if (!gathered->started && sink->builder != NULL)
        start_sketch(sink, gathered);
    else if (!gathered->started)
        pds_routine_start(sink->call, gathered);
    if (sink->builder == NULL && sink->shortcut == NULL) {
        feed_rows(sink, gathered, fields, in);
        return;
    }
    for (int i = 0; i < sink->input_count; i++)
        in = without_nulls(in, &fields[sink->inputs[i]], room);
    if (sink->builder != NULL)
        feed_sketch(sink, state_of(gathered), fields, in);
    else
        feed_shortcut(sink, gathered, fields, in);
}

/* A sketch tends to lie right after its state. A wrong guess does no harm. */
void pds_sinks_expect(const pds_sinks *sinks, pds_group group)
{
    for (int i = 0; i < sinks->count; i++) {
        for (int at = 0; sinks->each[i].has_sketch && at < STATE_BYTES; at += 64)
            __builtin_prefetch(DatumGetPointer(group.gathered[i].value + at));
    }
}

void pds_sinks_feed(pds_sinks *sinks, pds_group group, const pds_vector *fields, uint32 first,
                    uint32 end)
{
    MemoryContext caller = MemoryContextSwitchTo(sinks->node->tmpcontext->ecxt_per_tuple_memory);
    uint32 most = end - first <= PDS_ROWS ? PDS_ROWS : Min(PDS_BATCH, PDS_ROWS);

    sinks->node->curaggcontext = group.home;
    for (int i = 0; i < sinks->count; i++) {
        for (uint32 row = first; row < end; row += most) {
            CHECK_FOR_INTERRUPTS();
            feed(&sinks->each[i], &group.gathered[i], fields,
                 (run){NULL, row, (int)Min(most, end - row)});
        }
    }
    if (!CurrentMemoryContext->isReset)
        MemoryContextReset(CurrentMemoryContext);
    MemoryContextSwitchTo(caller);
}

void pds_sinks_finish(pds_sinks *sinks, pds_group group, Datum *values, bool *nulls)
{
    ListCell *call;
    ListCell *number;

    sinks->node->curaggcontext = group.home;
    forboth (call, sinks->calls, number, sinks->sink_numbers) {
        NullableDatum result =
            pds_routine_finish(lfirst(call), &group.gathered[lfirst_int(number)]);

        *values++ = result.value;
        *nulls++ = result.isnull;
    }
}

void pds_sinks_release(pds_sinks *sinks, pds_group group)
{
    for (int i = 0; i < sinks->count; i++) {
        if (sinks->each[i].has_sketch && !group.gathered[i].is_null)
            pds_destroy(pds_host(), state_of(&group.gathered[i])->sketch);
    }
}
