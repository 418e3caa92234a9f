/* The batch scan as a plan node. */
#include "scan/scan.h"

#include "access/tableam.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/tlist.h"

#include "scan/node.h"

/* Turns references to the scan tuple back into what they stand for, in the table's columns. */
static Node *in_table_terms(Node *expression, void *scan_tlist)
{
    if (expression != NULL && IsA(expression, Var))
        return (Node *)list_nth_node(TargetEntry, scan_tlist, ((Var *)expression)->varattno - 1)
            ->expr;
    return expression_tree_mutator(expression, in_table_terms, scan_tlist);
}

static pds_keys *add_keys(pds_node *node, List *expressions, List *equalities)
{
    pds_keys *keys = pds_keys_new(node->key_count);

    for (int i = 0; i < node->key_count; i++) {
        Node *key = list_nth(expressions, i);

        pds_keys_add(keys, exprType(key), exprTypmod(key), exprCollation(key),
                     i < list_length(equalities) ? list_nth_oid(equalities, i) : InvalidOid);
        (void)pds_intake_add(node->intake, key, (pds_field_use){PDS_NO_FILTER, .is_key = true});
    }
    return keys;
}

static void begin(CustomScanState *base, EState *estate, int flags)
{
    pds_node *node = (pds_node *)base;
    CustomScan *plan = (CustomScan *)base->ss.ps.plan;
    List *expressions = get_tlist_exprs(plan->custom_scan_tlist, true);
    List *equalities = list_nth(plan->custom_private, PDS_PRIVATE_EQUALITIES);
    List *aggregates = NIL;
    ListCell *cell;

    node->key_count =
        list_length(equalities) + intVal(list_nth(plan->custom_private, PDS_PRIVATE_CARRIED));
    for_each_from (cell, expressions, node->key_count) {
        if (IsA(lfirst(cell), Aggref))
            aggregates = lappend(aggregates, lfirst(cell));
    }
    node->intake = pds_intake_new(
        base, (List *)in_table_terms((Node *)plan->scan.plan.qual, plan->custom_scan_tlist), flags);

    pds_keys *keys = add_keys(node, expressions, equalities);

    node->sinks = pds_sinks_new(aggregates, node->intake, equalities != NIL);
    node->having = ExecInitQual(plan->custom_exprs, &base->ss.ps);
    if (equalities != NIL)
        node->grouping = pds_grouping_new(
            node->intake, keys, node->sinks,
            linitial_node(Aggref, aggregates)->aggsplit != AGGSPLIT_SIMPLE,
            intVal(list_nth(plan->custom_private, PDS_PRIVATE_ROWS)), &node->usage);
    else
        node->only = (pds_group){palloc0(node->sinks->count * sizeof(pds_gathered)),
                                 CreateExprContext(estate)};
    ExecStoreAllNullTuple(base->ss.ss_ScanTupleSlot);
}

/* The states may be large, and there may be many partitions still to come. */
static void free_groups(pds_node *node)
{
    if (node->grouping != NULL) {
        pds_grouping_reset(node->grouping);
    } else {
        ReScanExprContext(node->only.home);
        memset(node->only.gathered, 0, node->sinks->count * sizeof(pds_gathered));
    }
}

static void move_usage(pds_usage *from, pds_usage *to)
{
    to->groups += from->groups;
    to->peak_bytes = Max(to->peak_bytes, from->peak_bytes);
    to->spilled_bytes += from->spilled_bytes;
    *from = (pds_usage){0};
}

/* Puts the keys of the next group into the scan tuple. False if there is none. */
static bool next_group(pds_node *node, pds_group *group)
{
    TupleTableSlot *slot = node->base.ss.ss_ScanTupleSlot;

    if (node->done)
        return false;
    if (node->grouping == NULL) {
        for (int count; (count = pds_intake_next(node->intake)) > 0;)
            pds_sinks_feed(node->sinks, node->only, node->intake->batch, 0, count);
        *group = node->only;
        return node->done = true;
    }

    const NullableDatum *keys = pds_grouping_next(node->grouping, group);

    for (int i = 0; keys != NULL && i < node->key_count; i++) {
        slot->tts_values[i] = keys[i].value;
        slot->tts_isnull[i] = keys[i].isnull;
    }
    node->done = keys == NULL;
    return keys != NULL;
}

static TupleTableSlot *execute(CustomScanState *base)
{
    pds_node *node = (pds_node *)base;
    ExprContext *context = base->ss.ps.ps_ExprContext;
    TupleTableSlot *slot = context->ecxt_scantuple = base->ss.ss_ScanTupleSlot;
    pds_group group;

    while (next_group(node, &group)) {
        CHECK_FOR_INTERRUPTS();
        ResetExprContext(context);

        MemoryContext caller = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);

        ExecClearTuple(slot);
        pds_sinks_finish(node->sinks, group, slot->tts_values + node->key_count,
                         slot->tts_isnull + node->key_count);
        ExecStoreVirtualTuple(slot);
        MemoryContextSwitchTo(caller);
        if (ExecQual(node->having, context))
            return base->ss.ps.ps_ProjInfo != NULL ? ExecProject(base->ss.ps.ps_ProjInfo) : slot;
    }
    ResetExprContext(context);
    free_groups(node);
    if (node->shared != NULL) {
        SpinLockAcquire(&node->shared->lock);
        move_usage(&node->usage, &node->shared->usage);
        SpinLockRelease(&node->shared->lock);
    }
    return NULL;
}

static void rescan(CustomScanState *base)
{
    pds_node *node = (pds_node *)base;

    node->done = false;
    free_groups(node);
    pds_sinks_reset(node->sinks);
    pds_intake_rewind(node->intake);
}

static void end(CustomScanState *base)
{
    free_groups((pds_node *)base);
    pds_pages_end(&((pds_node *)base)->intake->pages);
}

/* A bitmap's pages are shared out by the child. */
static bool shares_table(const CustomScanState *base)
{
    return base->custom_ps == NIL;
}

static ParallelTableScanDesc table_scan_of(void *shared)
{
    return (ParallelTableScanDesc)((char *)shared + MAXALIGN(sizeof(pds_shared)));
}

static Size estimate_shared(CustomScanState *base, ParallelContext *context)
{
    return MAXALIGN(sizeof(pds_shared)) +
           table_parallelscan_estimate(base->ss.ss_currentRelation, base->ss.ps.state->es_snapshot);
}

static void join_shared(CustomScanState *base, shm_toc *toc, void *shared)
{
    ((pds_node *)base)->shared = shared;
    if (shares_table(base))
        base->ss.ss_currentScanDesc =
            table_beginscan_parallel(base->ss.ss_currentRelation, table_scan_of(shared));
}

static void initialize_shared(CustomScanState *base, ParallelContext *context, void *shared)
{
    memset(shared, 0, sizeof(pds_shared));
    SpinLockInit(&((pds_shared *)shared)->lock);
    table_parallelscan_initialize(base->ss.ss_currentRelation, table_scan_of(shared),
                                  base->ss.ps.state->es_snapshot);
    join_shared(base, NULL, shared);
}

static void reinitialize_shared(CustomScanState *base, ParallelContext *context, void *shared)
{
    table_parallelscan_reinitialize(base->ss.ss_currentRelation, table_scan_of(shared));
}

/* The shared memory is about to go. */
static void shut_down(CustomScanState *base)
{
    pds_node *node = (pds_node *)base;

    if (node->shared != NULL && !IsParallelWorker()) {
        SpinLockAcquire(&node->shared->lock);
        move_usage(&node->shared->usage, &node->usage);
        SpinLockRelease(&node->shared->lock);
    }
    node->shared = NULL;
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
    .ShutdownCustomScan = shut_down,
    .ExplainCustomScan = pds_node_explain,
};

static Node *create_state(CustomScan *plan)
{
    pds_node *node = palloc0(sizeof(*node));

    NodeSetTag(node, T_CustomScanState);
    node->base.methods = &exec_methods;
    return (Node *)node;
}

const CustomScanMethods pds_scan_methods = {PDS_SCAN_NAME, create_state};
