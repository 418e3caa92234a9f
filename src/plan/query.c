#include "plan/query.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "optimizer/tlist.h"

#include "pg/aggregate/registry.h"
#include "plan/estimate.h"
#include "plan/leaves.h"

bool pds_builds_sketch(const PlannerInfo *root)
{
    ListCell *cell;

    foreach (cell, root->aggtransinfos) {
        if (pds_aggregate_of(((AggTransInfo *)lfirst(cell))->transfn_oid) != NULL)
            return true;
    }
    return false;
}

/* Collects the aggregates, and the columns outside them and the keys. True at anything else. */
static bool collect(Node *expression, void *context)
{
    pds_query *query = context;

    if (expression == NULL || list_member(query->keys, expression))
        return false;
    if (IsA(expression, Aggref))
        query->aggregates = list_append_unique(query->aggregates, expression);
    else if (IsA(expression, Var))
        query->columns = list_append_unique(query->columns, expression);
    else
        return IsA(expression, GroupingFunc) || IsA(expression, PlaceHolderVar) ||
               expression_tree_walker(expression, collect, context);
    return false;
}

bool pds_query_read(pds_query *query, PlannerInfo *root, RelOptInfo *table, RelOptInfo *result,
                    const GroupPathExtraData *extra)
{
    if (root->parse->groupingSets != NIL || root->numOrderedAggs > 0 ||
        table->reloptkind != RELOPT_BASEREL || table->rtekind != RTE_RELATION)
        return false;
    *query = (pds_query){root, table, result, (List *)extra->havingQual, extra->flags};
    query->keys = get_sortgrouplist_exprs(root->parse->groupClause, extra->targetList);
    return !contain_volatile_functions((Node *)query->keys) &&
           !collect((Node *)list_make2(result->reltarget->exprs, query->having), query) &&
           query->aggregates != NIL;
}

static PathTarget *target_of_keys(const pds_query *query)
{
    PathTarget *target = create_empty_pathtarget();
    ListCell *cell;
    ListCell *clause;

    forboth (cell, query->keys, clause, query->root->parse->groupClause)
        add_column_to_pathtarget(target, lfirst(cell),
                                 lfirst_node(SortGroupClause, clause)->tleSortGroupRef);
    return target;
}

/* Since PostgreSQL 16, the table's own target lacks a key that the conditions make constant. */
PathTarget *pds_query_inputs(const pds_query *query)
{
    PathTarget *target = target_of_keys(query);

    add_new_columns_to_pathtarget(target, query->table->reltarget->exprs);
    return set_pathtarget_cost_width(query->root, target);
}

PathTarget *pds_query_target(const pds_query *query, AggSplit split)
{
    PathTarget *target = target_of_keys(query);
    ListCell *cell;

    foreach (cell, query->columns)
        add_column_to_pathtarget(target, lfirst(cell), 0);
    foreach (cell, query->aggregates) {
        Aggref *call = copyObject(lfirst_node(Aggref, cell));

        if (split != AGGSPLIT_SIMPLE)
            mark_partial_aggref(call, split);
        add_column_to_pathtarget(target, (Expr *)call, 0);
    }
    return set_pathtarget_cost_width(query->root, target);
}

PathTarget *pds_leaf_target(PlannerInfo *root, PathTarget *target, const RelOptInfo *leaf)
{
    PathTarget *copy = copy_pathtarget(target);

    copy->exprs = pds_translate(root, target->exprs, leaf);
    return copy;
}

pds_leaf pds_query_leaf(const pds_query *query, Path *scan, PathTarget *target)
{
    PlannerInfo *root = query->root;
    List *keys = pds_translate(root, query->keys, scan->parent);

    return (pds_leaf){root,
                      scan->parent,
                      pds_leaf_target(root, target, scan->parent),
                      root->parse->groupClause,
                      pds_estimate_groups(root, keys, scan->rows),
                      scan};
}
