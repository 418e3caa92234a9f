#include "scan/pages.h"

#include "access/heapam.h"
#include "executor/executor.h"
#include "pgstat.h"

#include "pg/compat/scan.h"
#include "scan/filter.h"

pds_pages pds_pages_of(CustomScanState *node, int flags)
{
    PlanState *parent = &node->ss.ps;
    List *children = ((CustomScan *)parent->plan)->custom_plans;
    pds_pages pages = {&node->ss};

    if (children == NIL)
        return pages;

    BitmapHeapScan *plan = linitial_node(BitmapHeapScan, children);

    pages.bitmap = (BitmapHeapScanState *)ExecInitNode(&plan->scan.plan, parent->state, flags);
    node->custom_ps = list_make1(pages.bitmap);
    /* It must yield the first row of each page, whatever that holds. */
    pages.bitmap->bitmapqualorig = NULL;
    pages.recheck = pds_filter_new(plan->bitmapqualorig, parent);
    return pages;
}

static bool next_of_table(ScanState *node, pds_rows *rows)
{
    if (node->ss_currentScanDesc == NULL)
        node->ss_currentScanDesc =
            table_beginscan(node->ss_currentRelation, node->ps.state->es_snapshot, 0, NULL);

    TableScanDesc scan = node->ss_currentScanDesc;
    HeapScanDesc heap = (HeapScanDesc)scan;
    HeapTuple first = heap_getnext(scan, ForwardScanDirection);

    if (first == NULL)
        return false;
    if ((scan->rs_flags & SO_ALLOW_PAGEMODE) == 0) {
        pds_rows_take(rows, heap->rs_cbuf, &first->t_self.ip_posid, 1);
        return true;
    }
    pds_rows_take(rows, heap->rs_cbuf, heap->rs_vistuples, (int)heap->rs_ntuples);
    heap->rs_cindex = heap->rs_ntuples - 1;
    if (pgstat_should_count_relation(scan->rs_rd))
        PDS_TUPLES_RETURNED(scan->rs_rd->pgstat_info) += rows->count - 1;
    return true;
}

static bool next_of_bitmap(pds_pages *pages, pds_rows *rows)
{
    ScanState *node = &pages->bitmap->ss;
    TupleTableSlot *first = ExecProcNode(&node->ps);

    if (TupIsNull(first))
        return false;

    HeapScanDesc heap = (HeapScanDesc)node->ss_currentScanDesc;
    int visible = (int)heap->rs_ntuples;

    pds_rows_take(rows, heap->rs_cbuf, heap->rs_vistuples, visible);
    heap->rs_cindex = heap->rs_ntuples;
    if (pgstat_should_count_relation(node->ss_currentRelation))
        PDS_TUPLES_FETCHED(node->ss_currentRelation->pgstat_info) += visible - 1;
    if (PDS_PAGE_NEEDS_RECHECK(pages->bitmap))
        pds_filter_apply(pages->recheck, rows);
    InstrCountFiltered2(node, visible - rows->count);
    if (node->ps.instrument != NULL)
        node->ps.instrument->tuplecount += rows->count - 1;
    return true;
}

bool pds_pages_next(pds_pages *pages, pds_rows *rows)
{
    return pages->bitmap != NULL ? next_of_bitmap(pages, rows) : next_of_table(pages->scan, rows);
}

void pds_pages_rewind(pds_pages *pages)
{
    ScanState *scan = pages->scan;

    if (scan->ss_currentScanDesc != NULL)
        table_rescan(scan->ss_currentScanDesc, NULL);
    if (pages->bitmap == NULL)
        return;

    PlanState *child = &pages->bitmap->ss.ps;

    pds_filter_reset(pages->recheck);
    if (scan->ps.chgParam != NULL)
        UpdateChangedParamSet(child, scan->ps.chgParam);
    /* With new parameters it rescans by itself, when it is next asked for a row. */
    if (child->chgParam == NULL)
        ExecReScan(child);
}

void pds_pages_end(pds_pages *pages)
{
    if (pages->scan->ss_currentScanDesc != NULL)
        table_endscan(pages->scan->ss_currentScanDesc);
    if (pages->bitmap != NULL)
        ExecEndNode(&pages->bitmap->ss.ps);
}
