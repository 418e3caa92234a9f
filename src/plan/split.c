#include "plan/split.h"

#include "access/htup_details.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/prep.h"

#include "plan/estimate.h"
#include "plan/leaves.h"
#include "plan/path.h"
#include "plan/shards/shards.h"

/* An Aggregate node above `input`, which is sorted for it unless it is to `hash`. */
static Path *aggregate(const pds_query *query, RelOptInfo *rel, Path *input, PathTarget *target,
                       AggSplit split, bool hash, double groups)
{
    PlannerInfo *root = query->root;
    AggStrategy strategy = query->keys == NIL ? AGG_PLAIN : hash ? AGG_HASHED : AGG_SORTED;
    AggClauseCosts costs = {0};

    if (strategy == AGG_SORTED && root->group_pathkeys != NIL)
        input = (Path *)create_sort_path(root, rel, input, root->group_pathkeys, -1);
    get_agg_clause_costs(root, split, &costs);
    return (Path *)create_agg_path(
        root, rel, input, target, strategy, split, root->parse->groupClause,
        DO_AGGSPLIT_COMBINE(split) ? query->having : NIL, &costs, groups);
}

static Path *ordinary_partial(const pds_query *query, const pds_leaf *leaf)
{
    PathTarget *inputs = pds_leaf_target(query->root, pds_query_inputs(query), leaf->table);
    Path *scan = (Path *)create_projection_path(query->root, leaf->table, leaf->scan, inputs);
    bool hash = (query->abilities & GROUPING_CAN_USE_SORT) == 0 ||
                ((query->abilities & GROUPING_CAN_USE_HASH) != 0 && enable_hashagg);

    return aggregate(query, leaf->table, scan, leaf->target, AGGSPLIT_INITIAL_SERIAL, hash,
                     leaf->groups);
}

/* The paths keep the tables as their parents, so that partitions are still pruned at run time. */
static Path *append(const pds_query *query, Path *scan, List *parts, PathTarget *target)
{
    List *whole = NIL;
    List *shared = NIL;
    ListCell *cell;

    if (((Path *)linitial(parts))->parent->reloptkind == RELOPT_BASEREL)
        return linitial(parts);
    foreach (cell, parts) {
        if (((Path *)lfirst(cell))->parallel_workers > 0)
            shared = lappend(shared, lfirst(cell));
        else
            whole = lappend(whole, lfirst(cell));
    }

    AppendPath *path =
        create_append_path(query->root, query->table, whole, shared, NIL, NULL,
                           scan->parallel_workers, pds_bare_path(scan)->parallel_aware, -1);

    path->path.pathtarget = target;
    return &path->path;
}

/* It sorts the states if it can: a hash aggregate cannot spill groups that grow as they merge. */
static Path *finalize(const pds_query *query, Path *parts)
{
    double groups = pds_estimate_groups(query->root, query->keys, query->table->rows);

    if (parts->parallel_workers > 0) {
        double rows = parts->rows * parts->parallel_workers;

        parts = (Path *)create_gather_path(query->root, query->result, parts, parts->pathtarget,
                                           NULL, &rows);
    }
    return aggregate(query, query->result, parts, query->result->reltarget, AGGSPLIT_FINAL_DESERIAL,
                     (query->abilities & GROUPING_CAN_USE_SORT) == 0, Min(groups, parts->rows));
}

bool pds_split_offer(const pds_query *query, Path *scan, bool batch)
{
    if ((query->abilities & GROUPING_CAN_PARTIAL_AGG) == 0)
        return false;

    PathTarget *target = pds_query_target(query, AGGSPLIT_INITIAL_SERIAL);
    List *parts = NIL;
    bool gains = false;
    bool forced = false;
    ListCell *cell;

    /* The states travel as a tuple. */
    if (list_length(target->exprs) > MaxTupleAttributeNumber)
        return false;
    foreach (cell, pds_leaves_of(query->root, scan)) {
        pds_leaf leaf = pds_query_leaf(query, lfirst(cell), target);
        Path *part = NULL;
        bool force = false;

        if (!IsA(pds_bare_path(leaf.scan), ForeignPath))
            part = batch ? pds_batch_path(&leaf, NULL, NIL) : NULL;
        else if (scan->parallel_workers == 0 && pds_builds_sketch(query->root))
            part = pds_shards_path(&leaf, &force);
        gains |= part != NULL;
        forced |= part != NULL && force;
        parts = lappend(parts, part != NULL ? part : ordinary_partial(query, &leaf));
    }
    if (!gains)
        return false;

    Path *states = append(query, scan, parts, target);

    if (forced) {
        states = pds_collect_path(query->result, states);
        query->result->pathlist = query->result->partial_pathlist = NIL;
    }
    add_path(query->result, finalize(query, states));
    return forced;
}
