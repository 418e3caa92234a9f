/* The batch scan as a plan node. */
#include "scan/scan.h"

#include "access/tableam.h"
#include "commands/explain.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "scan/filter.h"
#include "scan/sink.h"

typedef struct scan_state {
    CustomScanState node;
    pds_rows *rows;
    List *filter;

    int count; /* of aggregates */
    pds_sink **sinks;
    int *same_as; /* for each, the first aggregate that has the same state */

    MemoryContext memory; /* of one scan */
    bool done;
} scan_state;

static Aggref *aggregate_at(const CustomScan *plan, int i)
{
    return castNode(Aggref, list_nth_node(TargetEntry, plan->custom_scan_tlist, i)->expr);
}

static void begin(CustomScanState *node, EState *estate, int flags)
{
    scan_state *state = (scan_state *)node;
    CustomScan *plan = (CustomScan *)node->ss.ps.plan;

    state->rows =
        pds_rows_new(RelationGetDescr(node->ss.ss_currentRelation), plan->custom_scan_tlist);
    state->filter = pds_filter_new(&node->ss.ps);
    state->memory =
        AllocSetContextCreate(CurrentMemoryContext, "pds batch scan", ALLOCSET_START_SMALL_SIZES);
    state->count = list_length(plan->custom_exprs);
    state->sinks = palloc0(state->count * sizeof(pds_sink *));
    state->same_as = palloc0(state->count * sizeof(int));
    for (int i = 0; i < state->count; i++) {
        Aggref *call = aggregate_at(plan, i);

        while (aggregate_at(plan, state->same_as[i])->aggtransno != call->aggtransno)
            state->same_as[i]++;
        if (state->same_as[i] == i)
            state->sinks[i] = pds_sink_new(call, list_nth(plan->custom_exprs, i), &node->ss.ps);
    }
}

static void scan_pages(scan_state *state, pds_gathered *gathered)
{
    ScanState *scan = &state->node.ss;
    ExprContext *context = scan->ps.ps_ExprContext;
    pds_rows *rows = state->rows;

    while (pds_rows_next_page(rows, scan->ss_currentScanDesc)) {
        MemoryContext caller = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
        int visible = rows->count;

        CHECK_FOR_INTERRUPTS();
        pds_filter_apply(state->filter, rows, context, state->memory);
        InstrCountFiltered1(scan, visible - rows->count);
        InstrCountTuples2(scan, rows->count);
        for (int i = 0; i < state->count && rows->count > 0; i++) {
            if (state->sinks[i] != NULL)
                pds_sink_feed(state->sinks[i], &gathered[i], rows, context, state->memory);
        }
        MemoryContextSwitchTo(caller);
        ResetExprContext(context);
    }
}

static TupleTableSlot *execute(CustomScanState *node)
{
    scan_state *state = (scan_state *)node;
    ScanState *scan = &node->ss;
    TupleTableSlot *slot = scan->ss_ScanTupleSlot;

    /* The states may be large, and there may be many partitions still to come. */
    MemoryContextReset(state->memory);
    if (state->done)
        return NULL;
    if (scan->ss_currentScanDesc == NULL)
        scan->ss_currentScanDesc =
            table_beginscan(scan->ss_currentRelation, scan->ps.state->es_snapshot, 0, NULL);
    scan->ps.ps_ExprContext->ecxt_scantuple = ExecStoreAllNullTuple(slot);
    pds_filter_reset(state->filter);

    pds_gathered *gathered =
        MemoryContextAllocZero(state->memory, state->count * sizeof(pds_gathered));

    scan_pages(state, gathered);
    state->done = true;

    MemoryContext caller = MemoryContextSwitchTo(state->memory);

    ExecStoreAllNullTuple(slot);
    for (int i = 0; i < state->count; i++) {
        int first = state->same_as[i];
        NullableDatum result = {slot->tts_values[first], slot->tts_isnull[first]};

        if (first == i)
            result = pds_sink_result(state->sinks[i], &gathered[i]);
        slot->tts_values[i] = result.value;
        slot->tts_isnull[i] = result.isnull;
    }
    MemoryContextSwitchTo(caller);
    return scan->ps.ps_ProjInfo != NULL ? ExecProject(scan->ps.ps_ProjInfo) : slot;
}

static void rescan(CustomScanState *node)
{
    ((scan_state *)node)->done = false;
    if (node->ss.ss_currentScanDesc != NULL)
        table_rescan(node->ss.ss_currentScanDesc, NULL);
}

static void end(CustomScanState *node)
{
    if (node->ss.ss_currentScanDesc != NULL)
        table_endscan(node->ss.ss_currentScanDesc);
}

static Size estimate_shared(CustomScanState *node, ParallelContext *context)
{
    return table_parallelscan_estimate(node->ss.ss_currentRelation, node->ss.ps.state->es_snapshot);
}

static void join_shared(CustomScanState *node, shm_toc *toc, void *shared)
{
    node->ss.ss_currentScanDesc = table_beginscan_parallel(node->ss.ss_currentRelation, shared);
}

static void initialize_shared(CustomScanState *node, ParallelContext *context, void *shared)
{
    table_parallelscan_initialize(node->ss.ss_currentRelation, shared,
                                  node->ss.ps.state->es_snapshot);
    join_shared(node, NULL, shared);
}

static void reinitialize_shared(CustomScanState *node, ParallelContext *context, void *shared)
{
    table_parallelscan_reinitialize(node->ss.ss_currentRelation, shared);
}

static void explain(CustomScanState *node, List *ancestors, ExplainState *es)
{
    const Instrumentation *counts = node->ss.ps.instrument;

    if (node->ss.ps.plan->qual != NIL)
        ExplainPropertyInteger("Conditions on the Batch", NULL,
                               pds_filter_batched(((scan_state *)node)->filter), es);
    if (es->analyze && counts != NULL && counts->nloops > 0)
        ExplainPropertyFloat("Rows Aggregated", NULL, counts->ntuples2 / counts->nloops, 0, es);
}

static const CustomExecMethods exec_methods = {
    .CustomName = PDS_SCAN_NAME,
    .BeginCustomScan = begin,
    .ExecCustomScan = execute,
    .EndCustomScan = end,
    .ReScanCustomScan = rescan,
    .EstimateDSMCustomScan = estimate_shared,
    .InitializeDSMCustomScan = initialize_shared,
    .ReInitializeDSMCustomScan = reinitialize_shared,
    .InitializeWorkerCustomScan = join_shared,
    .ExplainCustomScan = explain,
};

static Node *create_state(CustomScan *plan)
{
    scan_state *state = palloc0(sizeof(*state));

    NodeSetTag(state, T_CustomScanState);
    state->node.methods = &exec_methods;
    return (Node *)state;
}

const CustomScanMethods pds_scan_methods = {PDS_SCAN_NAME, create_state};
