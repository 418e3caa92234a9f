/* What EXPLAIN shows of the batch scan. */
#include "scan/node.h"

#include "nodes/makefuncs.h"
#include "utils/ruleutils.h"

#include "scan/filter.h"
#include "scan/scan.h"

static int64 kilobytes(uint64 bytes)
{
    return (int64)((bytes + 1023) / 1024);
}

static void show_expressions(const CustomScan *plan, List *ancestors, ExplainState *es)
{
    List *context = set_deparse_context_plan(es->deparse_cxt, (Plan *)plan, ancestors);
    List *equalities = list_nth(plan->custom_private, PDS_PRIVATE_EQUALITIES);
    List *keys = NIL;

    for (int i = 0; i < list_length(equalities); i++) {
        Expr *key = list_nth_node(TargetEntry, plan->custom_scan_tlist, i)->expr;

        keys = lappend(keys, deparse_expression((Node *)key, context, es->verbose, false));
    }
    if (keys != NIL)
        ExplainPropertyList("Group Key", keys, es);
    if (plan->custom_exprs != NIL)
        ExplainPropertyText("Group Filter",
                            deparse_expression((Node *)make_ands_explicit(plan->custom_exprs),
                                               context, es->verbose, false),
                            es);
}

void pds_node_explain(CustomScanState *base, List *ancestors, ExplainState *es)
{
    const pds_node *node = (pds_node *)base;
    const Instrumentation *counts = base->ss.ps.instrument;
    const pds_intake *intake = node->intake;

    if (intake->conditions != NIL || intake->pages.recheck != NIL)
        ExplainPropertyInteger(
            "Conditions on the Batch", NULL,
            pds_filter_batched(intake->conditions) + pds_filter_batched(intake->pages.recheck), es);
    show_expressions((CustomScan *)base->ss.ps.plan, ancestors, es);
    if (!es->analyze || counts == NULL || counts->nloops == 0)
        return;
    ExplainPropertyFloat("Rows Aggregated", NULL, counts->ntuples2 / counts->nloops, 0, es);
    if (node->grouping == NULL)
        return;
    ExplainPropertyFloat("Groups", NULL, (double)node->usage.groups / counts->nloops, 0, es);
    ExplainPropertyInteger("Peak Memory Usage", "kB", kilobytes(node->usage.peak_bytes), es);
    ExplainPropertyInteger("Disk Usage", "kB", kilobytes(node->usage.spilled_bytes), es);
}
