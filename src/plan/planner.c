/* The planner's hook, which offers paths beside the ordinary ones. */
#include "plan/planner.h"

#include "pg/compat/server.h"

#include "optimizer/pathnode.h"
#include "optimizer/planner.h"
#include "utils/guc.h"

#include "plan/leaves.h"
#include "plan/path.h"
#include "plan/shards/shards.h"
#include "plan/split.h"

static bool batch_enabled = true;
static create_upper_paths_hook_type earlier_hook = NULL;

/* Another extension's grouping may do more than the server's, such as fill gaps. */
static bool is_taken_over(const RelOptInfo *result)
{
    ListCell *cell;

    foreach (cell, result->pathlist) {
        if (IsA(pds_bare_path(lfirst(cell)), CustomPath))
            return true;
    }
    return false;
}

static void offer(const pds_query *query)
{
    Path *serial = pds_serial_path(query->table);

    if (serial == NULL || pds_split_offer(query, serial, batch_enabled))
        return;
    if (batch_enabled && query->result->consider_parallel && query->table->partial_pathlist != NIL)
        (void)pds_split_offer(query, linitial(query->table->partial_pathlist), true);
}

static void add_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                      RelOptInfo *output, void *extra)
{
    pds_query query;

    if (earlier_hook != NULL)
        earlier_hook(root, stage, input, output, extra);
    pds_shards_upper_paths(root, stage, input, output, extra);
    if (stage == UPPERREL_GROUP_AGG && pds_builds_sketch(root) && !is_taken_over(output) &&
        pds_query_read(&query, root, input, output, extra))
        offer(&query);
}

void pds_planner_init(void)
{
    DefineCustomBoolVariable("pds.enable_batch_scan",
                             "Enables the planner's use of the pds batch scan.", NULL,
                             &batch_enabled, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
    RegisterCustomScanMethods(&pds_scan_methods);
    pds_shards_init();
    earlier_hook = create_upper_paths_hook;
    create_upper_paths_hook = add_paths;
}
