/*
 * The share of rows that pass a filter, for the planner. As for an equality join, the filter's
 * values are taken to be among those of the probed column.
 */
#include "pg/host.h"

#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "core/membership/bloom/bloom.h"
#include "core/base/stats.h"

/* For a filter of which nothing is known. One that most rows pass would not be worth building. */
#define DEFAULT_SELECTIVITY 0.1

/* The rows that a planned query has after its joins and its WHERE, or 0 if that is not known. */
static double input_rows(const PlannerInfo *query)
{
    const RelOptInfo *top = NULL;
    int relid = 0;
    ListCell *cell;

    if (bms_get_singleton_member(query->all_baserels, &relid))
        top = query->simple_rel_array[relid];
    foreach (cell, query->join_rel_list) {
        const RelOptInfo *join = lfirst(cell);

        if (bms_is_subset(query->all_baserels, join->relids))
            top = join;
    }
    return top != NULL ? top->rows : 0;
}

/* The load of the filter that an aggregate of `query` builds from all its rows. */
static bool load_of_aggregate(PlannerInfo *query, const Aggref *aggregate, pds_bloom_load *load)
{
    double rows = input_rows(query);

    if (rows == 0 || query->parse->groupClause != NIL || aggregate->args == NIL)
        return false;

    Node *value = (Node *)linitial_node(TargetEntry, aggregate->args)->expr;

    /* A union of filters, whose rows say nothing about their values. */
    if (getBaseType(exprType(value)) == aggregate->aggtype)
        return false;
    if (aggregate->aggfilter != NULL)
        rows *= clause_selectivity(query, (Node *)aggregate->aggfilter, 0, JOIN_INNER, NULL);
    /* The rate is left out: with the default, it is below the error of the other estimates. */
    *load = (pds_bloom_load){
        pds_round_count(estimate_num_groups(query, list_make1(value), rows, NULL, NULL)), 0};
    return true;
}

/* The scalar subquery that sets a parameter, or NULL. */
static PlannerInfo *query_of_param(const PlannerInfo *root, const Param *param)
{
    for (; root != NULL && param->paramkind == PARAM_EXEC; root = root->parent_root) {
        ListCell *cell;

        foreach (cell, root->init_plans) {
            const SubPlan *plan = lfirst(cell);

            if (plan->subLinkType == EXPR_SUBLINK &&
                list_member_int(plan->setParam, param->paramid))
                return list_nth(root->glob->subroots, plan->plan_id - 1);
        }
    }
    return NULL;
}

/* Follows a filter down through subqueries to the expression that makes it, in *root. */
static Node *origin_of(PlannerInfo **root, Node *filter)
{
    for (;;) {
        PlannerInfo *query = NULL;
        AttrNumber column = 1;

        if (IsA(filter, Param)) {
            query = query_of_param(*root, (Param *)filter);
        } else if (IsA(filter, Var) && ((Var *)filter)->varno > 0 &&
                   ((Var *)filter)->varno < (*root)->simple_rel_array_size) {
            const RelOptInfo *from = (*root)->simple_rel_array[((Var *)filter)->varno];

            query = from != NULL ? from->subroot : NULL;
            column = ((Var *)filter)->varattno;
        }

        const TargetEntry *entry = query != NULL && query->parse->setOperations == NULL
                                       ? get_tle_by_resno(query->parse->targetList, column)
                                       : NULL;

        if (entry == NULL)
            return filter;
        *root = query;
        filter = (Node *)entry->expr;
    }
}

static bool load_of(PlannerInfo *root, Node *filter, pds_bloom_load *load)
{
    filter = origin_of(&root, estimate_expression_value(root, filter));
    if (IsA(filter, Aggref))
        return load_of_aggregate(root, (Aggref *)filter, load);
    /* Anyone may name these estimators for an operator of their own, on any type. */
    if (!IsA(filter, Const) || ((Const *)filter)->constlen != -1)
        return false;

    *load = (pds_bloom_load){0};
    if (!((Const *)filter)->constisnull) {
        pds_sketch *sketch = pds_datum_sketch(((Const *)filter)->constvalue, &pds_bloom_kind);

        pds_check(pds_bloom_measure(pds_host(), (pds_bloom *)sketch, load));
        pds_destroy(pds_host(), sketch);
    }
    return true;
}

static double selectivity(PlannerInfo *root, List *args, int relid)
{
    pds_bloom_load load;
    VariableStatData column;
    bool guessed = false;
    double null_share = 0;

    if (list_length(args) != 2 || !load_of(root, linitial(args), &load))
        return DEFAULT_SELECTIVITY;
    examine_variable(root, lsecond(args), relid, &column);

    double members = Min((double)load.count / get_variable_numdistinct(&column, &guessed), 1);

    if (HeapTupleIsValid(column.statsTuple))
        null_share = ((Form_pg_statistic)GETSTRUCT(column.statsTuple))->stanullfrac;
    ReleaseVariableStats(column);
    if (guessed)
        members = Min(members, DEFAULT_SELECTIVITY);
    return (members + (1 - members) * load.fpp) * (1 - null_share);
}

PDS_FUNCTION(bloom_restrict)
{
    PG_RETURN_FLOAT8(selectivity((PlannerInfo *)PG_GETARG_POINTER(0), (List *)PG_GETARG_POINTER(2),
                                 PG_GETARG_INT32(3)));
}

PDS_FUNCTION(bloom_join)
{
    PG_RETURN_FLOAT8(
        selectivity((PlannerInfo *)PG_GETARG_POINTER(0), (List *)PG_GETARG_POINTER(2), 0));
}

PDS_FUNCTION(bloom_support)
{
    SupportRequestSelectivity *request = (SupportRequestSelectivity *)PG_GETARG_POINTER(0);

    if (!IsA(request, SupportRequestSelectivity))
        PG_RETURN_POINTER(NULL);
    request->selectivity =
        selectivity(request->root, request->args, request->is_join ? 0 : request->varRelid);
    PG_RETURN_POINTER(request);
}
