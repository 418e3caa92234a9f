/*
 * Citus splits no aggregate that takes "any", but it splits every aggregate named sum. So
 *
 *   agg(value, arguments)
 *
 * becomes
 *
 *   pds_finish(sum(pds_row(agg, value, arguments)), NULL::result, agg, NULL::value, arguments)
 *
 * Workers run the inner sum, and the coordinator sums their states and finishes.
 *
 * Citus reads one of two trees. For outer joins and subqueries it copies the query before the
 * server plans it, which only a planner hook can precede. Otherwise it reads what the server has
 * planned, which is in reach even if that very planning has loaded this library.
 *
 * A planner that meets the whole of the long form folds it back. So a worker that gets a whole
 * group, or a whole query, runs the aggregate itself, in the batch scan.
 */
#include "plan/shards/citus.h"

#include "access/genam.h"
#include "access/table.h"
#include "catalog/pg_namespace.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "optimizer/tlist.h"
#include "parser/parse_func.h"
#include "rewrite/rewriteManip.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "plan/shards/call.h"

/* Where Citus has this setting, it tries to split any aggregate with a serial state, and fails. */
#define SPLITS_INTERNAL "citus.allow_aggregate_worker_combine_on_internal_types"

static const bool *enabled = NULL;
static planner_hook_type earlier_hook = NULL; /* NULL without Citus */
static bool in_hook = false;

static bool is_distributed(Oid table)
{
    Oid catalog = get_relname_relid("pg_dist_partition", PG_CATALOG_NAMESPACE);
    Oid index = get_relname_relid("pg_dist_partition_logical_relid_index", PG_CATALOG_NAMESPACE);
    ScanKeyData key;

    if (!OidIsValid(catalog))
        return false;
    ScanKeyInit(&key, get_attnum(catalog, "logicalrelid"), BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(table));

    Relation relation = table_open(catalog, AccessShareLock);
    SysScanDesc scan = systable_beginscan(relation, index, OidIsValid(index), NULL, 1, &key);
    HeapTuple row = systable_getnext(scan);
    bool is_null = false;
    /* Method 'n' is that of a table with one shard, which gets the whole query. */
    bool found = row != NULL && DatumGetChar(heap_getattr(row, get_attnum(catalog, "partmethod"),
                                                          relation->rd_att, &is_null)) != 'n';

    systable_endscan(scan);
    table_close(relation, AccessShareLock);
    return found;
}

static bool reads_shards(Node *node, void *context)
{
    if (node == NULL)
        return false;
    if (IsA(node, RangeTblEntry))
        return ((RangeTblEntry *)node)->rtekind == RTE_RELATION &&
               is_distributed(((RangeTblEntry *)node)->relid);
    if (IsA(node, Query))
        return query_tree_walker((Query *)node, reads_shards, context, QTW_EXAMINE_RTES_BEFORE);
    return expression_tree_walker(node, reads_shards, context);
}

static bool calls_pds(Node *node, void *context)
{
    if (node == NULL)
        return false;
    if (IsA(node, Aggref) && pds_aggregate_called(((Aggref *)node)->aggfnoid) != NULL)
        return true;
    if (IsA(node, Query))
        return query_tree_walker((Query *)node, calls_pds, context, 0);
    return expression_tree_walker(node, calls_pds, context);
}

static Expr *any_value(const Aggref *model, Expr *value)
{
    Oid any = ANYELEMENTOID;
    List *name = list_make2(makeString("pg_catalog"), makeString("any_value"));
    Aggref *one = (Aggref *)pds_make_aggregate(model, LookupFuncName(name, 1, &any, false),
                                               list_make1(value));

    one->aggtype = exprType((Node *)value);
    one->aggcollid = one->inputcollid;
    return (Expr *)one;
}

static Node *long_form(Aggref *call)
{
    if (call->aggorder != NIL || call->aggdistinct != NIL || call->agglevelsup > 0)
        return (Node *)call;

    Oid sum = pds_own_function("sum", NIL);
    List *arguments = get_tlist_exprs(call->args, false);
    List *outer = pds_call_without_row(call->aggfnoid, arguments);
    Expr *row = pds_make_call(pds_own_function("pds_row", NIL), lcons(linitial(outer), arguments));
    ListCell *cell;

    ((FuncExpr *)row)->inputcollid = call->inputcollid;
    /* An argument may come from the rows, if it is the same in all those of a group. */
    foreach (cell, outer) {
        if (pds_needs_rows(lfirst(cell)))
            lfirst(cell) = any_value(call, lfirst(cell));
    }
    outer = list_concat(list_make2(pds_make_aggregate(call, sum, list_make1(row)),
                                   pds_make_null_like((Expr *)call)),
                        outer);
    return (Node *)makeFuncExpr(pds_own_function("pds_finish", NIL), call->aggtype, outer,
                                call->aggcollid, call->inputcollid, COERCE_EXPLICIT_CALL);
}

/* The aggregate that the long form stands for, or NULL. */
static Aggref *short_form(const FuncExpr *finish)
{
    Aggref *sum = linitial(finish->args);

    if (!IsA(sum, Aggref) || sum->aggfnoid != pds_own_function("sum", NIL) ||
        sum->aggorder != NIL || sum->aggdistinct != NIL || sum->agglevelsup > 0)
        return NULL;

    FuncExpr *row = (FuncExpr *)linitial_node(TargetEntry, sum->args)->expr;
    Const *named = lthird(finish->args);

    if (!IsA(row, FuncExpr) || row->funcid != pds_own_function("pds_row", NIL) ||
        !IsA(named, Const) || !equal(named, linitial(row->args)))
        return NULL;

    pds_call *call = pds_call_new(DatumGetObjectId(named->constvalue), list_copy_tail(row->args, 1),
                                  row->inputcollid);
    Aggref *result = (Aggref *)pds_make_aggregate(sum, call->function, call->expressions);

    result->aggtype = pds_call_result_type(call);
    result->aggcollid = finish->funccollid;
    result->inputcollid = row->inputcollid;
    return result->aggtype == finish->funcresulttype ? result : NULL;
}

PDS_FUNCTION(finish_support)
{
    SupportRequestSimplify *request = (SupportRequestSimplify *)PG_GETARG_POINTER(0);

    if (!IsA(request, SupportRequestSimplify) || request->root == NULL)
        PG_RETURN_POINTER(NULL);
    PG_RETURN_POINTER(short_form(request->fcall));
}

/*
 * Citus 13 cannot split an expression that holds both an aggregate and a key which is no column. So
 * there such a key becomes an aggregate too.
 */
static Node *lengthen(Node *node, void *keys)
{
    if (node == NULL || IsA(node, GroupingFunc))
        return node;
    if (IsA(node, Aggref))
        return pds_aggregate_called(((Aggref *)node)->aggfnoid) != NULL ? long_form((Aggref *)node)
                                                                        : node;
    if (IsA(node, TargetEntry) && !contain_aggs_of_level(node, 0) && !contain_windowfuncs(node))
        return node;
    if (!IsA(node, Var) && list_member(keys, node) && contain_var_clause(node))
        return (Node *)any_value(makeNode(Aggref), (Expr *)node);
    return expression_tree_mutator(node, lengthen, keys);
}

/* Citus 13 fails to split most other polymorphic aggregates, as it must if it splits ours. */
static bool calls_polymorphic(Node *node, void *context)
{
    if (node == NULL)
        return false;
    if (!IsA(node, Aggref))
        return expression_tree_walker(node, calls_polymorphic, context);

    Oid function = ((Aggref *)node)->aggfnoid;
    Oid *declared = NULL;
    int count = 0;

    (void)get_func_signature(function, &declared, &count);
    return count > 0 && IsPolymorphicType(declared[0]) && pds_aggregate_called(function) == NULL &&
           strcmp(get_func_name(function), "any_value") != 0;
}

static void rewrite_level(Query *query)
{
    Node *results = (Node *)list_make2(query->targetList, query->havingQual);

    if (!query->hasAggs || !calls_pds(results, NULL) || calls_polymorphic(results, NULL) ||
        !OidIsValid(pds_own_function("sum", NIL)))
        return;

    List *keys = query->groupingSets == NIL
                     ? get_sortgrouplist_exprs(query->groupClause, query->targetList)
                     : NIL;

    query->targetList = (List *)lengthen((Node *)query->targetList, keys);
    query->havingQual = lengthen(query->havingQual, keys);
}

static bool rewrite_levels(Node *node, void *context)
{
    if (node == NULL)
        return false;
    if (!IsA(node, Query))
        return expression_tree_walker(node, rewrite_levels, context);
    rewrite_level((Query *)node);
    return query_tree_walker((Query *)node, rewrite_levels, context, 0);
}

/* Has Citus fetch the rows for the aggregates that are left as they were. */
static void forbid_splitting(GucAction action)
{
    if (GetConfigOption(SPLITS_INTERNAL, true, false) != NULL)
        (void)set_config_option(SPLITS_INTERNAL, "off", PGC_USERSET, PGC_S_SESSION, action, true, 0,
                                false);
}

static PlannedStmt *plan(Query *query, const char *text, int options, ParamListInfo parameters)
{
    if (!calls_pds((Node *)query, NULL) || !reads_shards((Node *)query, NULL))
        return earlier_hook(query, text, options, parameters);

    bool was_in_hook = in_hook;
    int level = NewGUCNestLevel();
    PlannedStmt *volatile result = NULL;

    if (*enabled)
        (void)rewrite_levels((Node *)query, NULL);
    if (calls_pds((Node *)query, NULL))
        forbid_splitting(GUC_ACTION_SAVE);
    in_hook = true;
    PG_TRY();
    {
        result = earlier_hook(query, text, options, parameters);
    }
    PG_FINALLY();
    {
        in_hook = was_in_hook;
    }
    PG_END_TRY();
    AtEOXact_GUC(true, level);
    return result;
}

/*
 * Citus refuses to start after another planner hook, so there must be none until it has. If this
 * library is preloaded first, that is only by the time of a query.
 */
static void follow_citus(void)
{
    static bool settled = false;

    if (settled)
        return;
    if (planner_hook != NULL && GetConfigOption("citus.version", true, false) != NULL) {
        earlier_hook = planner_hook;
        planner_hook = plan;
    }
    settled = earlier_hook != NULL || !process_shared_preload_libraries_in_progress;
}

/* Whether Citus is sure to read this tree, and not its earlier copy. */
static bool is_plain(const PlannerInfo *root)
{
    const Query *query = root->parse;

    return root->parent_root == NULL && list_length(query->jointree->fromlist) == 1 &&
           list_length(query->rtable) <= 2 && query->cteList == NIL && !query->hasSubLinks &&
           !query->hasWindowFuncs;
}

void pds_citus_planned(PlannerInfo *root)
{
    Query *query = root->parse;

    follow_citus();
    if (earlier_hook == NULL || !query->hasAggs || !calls_pds((Node *)query, NULL) ||
        !reads_shards((Node *)query, NULL))
        return;
    if (*enabled && root->parent_root == NULL)
        rewrite_level(query);
    /* Nothing of ours runs after this planning, so the setting lasts to the transaction's end. */
    if (!in_hook && (!is_plain(root) || calls_pds((Node *)query, NULL)))
        forbid_splitting(GUC_ACTION_LOCAL);
}

bool pds_citus_is_loaded(void)
{
    return earlier_hook != NULL;
}

void pds_citus_init(const bool *setting)
{
    enabled = setting;
    follow_citus();
}
