/* The planner's hook, which offers paths beside the ordinary ones. */
#include "plan/planner.h"

#include "pg/compat/server.h"

#include "optimizer/pathnode.h"
#include "optimizer/planner.h"
#include "utils/guc.h"

#include "plan/leaves.h"
#include "plan/path.h"
#include "plan/shards/shards.h"
#include "plan/sizes.h"
#include "plan/split.h"
#include "scan/condition.h"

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

/* Whether a condition probes a Bloom filter on the batch. That alone is worth the batch scan. */
static bool probes_filter(const RelOptInfo *table)
{
    ListCell *cell;

    foreach (cell, table->baserestrictinfo) {
        if (pds_condition_is_probe((Node *)lfirst_node(RestrictInfo, cell)->clause))
            return true;
    }
    return false;
}

/* Offers one batch scan that sees all the rows, and so finishes its own groups. */
static bool offer_whole(const pds_query *query, Path *serial)
{
    PlannerInfo *root = query->root;
    List *leaves = pds_leaves_of(root, serial);

    if (list_length(leaves) != 1)
        return false;

    pds_leaf leaf =
        pds_query_leaf(query, linitial(leaves), pds_query_target(query, AGGSPLIT_SIMPLE));
    bool is_partition = leaf.table != query->table;

    /* With no GROUP BY there is a row even if the node is pruned, or a one-time filter fails. */
    if (query->keys == NIL && (is_partition || root->hasPseudoConstantQuals))
        return false;

    Path *path = pds_batch_path(&leaf, pds_leaf_target(root, query->result->reltarget, leaf.table),
                                pds_translate(root, query->having, leaf.table));

    if (path == NULL)
        return false;
    if (is_partition) {
        path = (Path *)create_append_path(root, query->table, list_make1(path), NIL, NIL, NULL, 0,
                                          false, -1);
        path->pathtarget = query->result->reltarget;
    }
    add_path(query->result, path);
    return true;
}

static void offer(const pds_query *query)
{
    Path *serial = pds_serial_path(query->table);

    if (serial == NULL || (!(batch_enabled && offer_whole(query, serial)) &&
                           pds_split_offer(query, serial, batch_enabled)))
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
    if (stage != UPPERREL_GROUP_AGG || IS_OTHER_REL(input))
        return;

    bool builds_sketch = pds_builds_sketch(root);

    if ((builds_sketch || probes_filter(input)) && !is_taken_over(output) &&
        pds_query_read(&query, root, input, output, extra))
        offer(&query);
    if (builds_sketch)
        pds_correct_state_sizes(root, input, output, ((GroupPathExtraData *)extra)->targetList);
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
