/*
 * postgres_fdw is asked to plan a query of its own: the leaf alone, with whole aggregates and
 * portable expressions. Its Foreign Scan then gets a target list that makes states of the results.
 * The path belongs to the leaf's table and stays a ForeignPath, so an Append can prune it at run
 * time and run it asynchronously.
 */
#include "plan/shards/foreign.h"

#include "foreign/fdwapi.h"
#include "foreign/foreign.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parse_oper.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

#include "pg/aggregate/registry.h"
#include "plan/shards/portable.h"
#include "plan/shards/release.h"
#include "plan/shards/states.h"

typedef struct shard {
    RelOptInfo parent; /* of the path: the table, but planned by `routine` */
    FdwRoutine routine;

    List *outputs;  /* the leaf's target, in terms of `received` */
    List *received; /* keys, then whole aggregates */
    List *values;   /* of the remote query's parameters */

    PlannerInfo root; /* the remote query */
    Query query;
    RelOptInfo table;
    RelOptInfo *grouped;
} shard;

static bool is_postgres_fdw(const RelOptInfo *table)
{
    Oid handler = GetForeignDataWrapper(GetForeignServer(table->serverid)->fdwid)->fdwhandler;

    return strcmp(get_func_name(handler), "postgres_fdw_handler") == 0;
}

static bool may_warn(List *target)
{
    ListCell *cell;

    foreach (cell, target) {
        const pds_aggregate *aggregate =
            IsA(lfirst(cell), Aggref) ? pds_aggregate_called(lfirst_node(Aggref, cell)->aggfnoid)
                                      : NULL;

        if (aggregate != NULL && (aggregate->kind->caution != NULL || aggregate->widen != NULL))
            return true;
    }
    return false;
}

/*
 * postgres_fdw may have offered to send a query of one foreign table whole. Only answers come back
 * then, so that is made the only path. But a shard's warning would not come with them, and an older
 * shard may know the sketch and not the aggregate.
 */
static bool send_whole(const pds_leaf *leaf)
{
    RelOptInfo *result = fetch_upper_rel(leaf->root, UPPERREL_GROUP_AGG, NULL);
    ListCell *cell;

    if (leaf->table->reloptkind != RELOPT_BASEREL)
        return false;
    if (may_warn(leaf->target->exprs) ||
        !pds_shard_can_run(leaf->root, leaf->table, leaf->target->exprs)) {
        result->fdwroutine = NULL; /* or it would offer again, with ORDER BY and LIMIT */
        return false;
    }
    foreach (cell, result->pathlist) {
        if (IsA(lfirst(cell), ForeignPath)) {
            result->pathlist = list_make1(lfirst(cell));
            return true;
        }
    }
    return false;
}

static bool split_target(shard *s, List *target)
{
    List *aggregates = NIL;
    ListCell *cell;

    foreach (cell, target) {
        Expr *output = lfirst(cell);

        if (IsA(output, Aggref)) {
            output = pds_state_from_results((Aggref *)output, target);
            if (output == NULL)
                return false;
            aggregates = list_concat_unique(
                aggregates, pull_var_clause((Node *)output, PVC_INCLUDE_AGGREGATES));
        } else {
            s->received = list_append_unique(s->received, output);
        }
        s->outputs = lappend(s->outputs, output);
    }
    s->received = list_concat(s->received, aggregates);
    return true;
}

/* NULL if the type cannot be grouped. */
static SortGroupClause *group_by(Expr *key, Index reference)
{
    SortGroupClause *clause = makeNode(SortGroupClause);

    clause->tleSortGroupRef = reference;
    get_sort_group_operators(exprType((Node *)key), false, false, false, &clause->sortop,
                             &clause->eqop, NULL, &clause->hashable);
    return OidIsValid(clause->eqop) ? clause : NULL;
}

static PathTarget *remote_target(shard *s)
{
    PathTarget *target = create_empty_pathtarget();
    List *keys = NIL;
    ListCell *cell;

    foreach (cell, s->received) {
        Expr *sent = pds_portable(lfirst(cell), &s->values);
        Index reference = IsA(sent, Aggref) ? 0 : list_length(keys) + 1;

        /* postgres_fdw would fetch two equal columns as one. */
        if (list_member(target->exprs, sent))
            return NULL;
        add_column_to_pathtarget(target, sent, reference);
        if (reference == 0)
            continue;
        keys = lappend(keys, group_by(sent, reference));
        if (llast(keys) == NULL)
            return NULL;
    }
    pds_set_group_clause(&s->root, keys);
    return target;
}

/* Conditions that need no row go along too: a node that tested them here would hide the scan. */
static List *remote_conditions(shard *s, List *conditions)
{
    List *sent = NIL;
    ListCell *cell;

    foreach (cell, conditions) {
        RestrictInfo *here = lfirst(cell);
        RestrictInfo *there =
            make_simple_restrictinfo(&s->root, pds_portable(here->clause, &s->values));

        /* An estimate of its own would run it here, which a portable expression is not fit for. */
        there->norm_selec = clause_selectivity(&s->root, (Node *)here, 0, JOIN_INNER, NULL);
        sent = lappend(sent, there);
    }
    return sent;
}

static ForeignPath *ask_postgres_fdw(shard *s, const pds_leaf *leaf)
{
    FdwRoutine *wrapper = leaf->table->fdwroutine;
    GroupPathExtraData extra = {.patype = PARTITIONWISE_AGGREGATE_NONE};

    s->query = *leaf->root->parse;
    s->query.havingQual = NULL;
    s->root = *leaf->root;
    s->root.parse = &s->query;
    s->root.hasHavingQual = false;

    s->grouped = makeNode(RelOptInfo);
    s->grouped->reloptkind = RELOPT_OTHER_UPPER_REL;
    s->grouped->relids = leaf->table->relids;
    s->grouped->serverid = leaf->table->serverid;
    s->grouped->userid = leaf->table->userid;
    s->grouped->fdwroutine = wrapper;
    s->grouped->reltarget = remote_target(s);
    if (s->grouped->reltarget == NULL)
        return NULL;

    s->table = *leaf->table;
    s->table.reltarget = copy_pathtarget(leaf->table->reltarget);
    s->table.statlist = NIL;
    s->table.baserestrictinfo = remote_conditions(s, leaf->table->baserestrictinfo);
    wrapper->GetForeignRelSize(&s->root, &s->table,
                               planner_rt_fetch(s->table.relid, &s->root)->relid);
    wrapper->GetForeignUpperPaths(&s->root, UPPERREL_GROUP_AGG, &s->table, s->grouped, &extra);
    return s->grouped->pathlist != NIL ? linitial(s->grouped->pathlist) : NULL;
}

static ForeignScan *plan_shard(PlannerInfo *root, RelOptInfo *parent, Oid table, ForeignPath *path,
                               List *tlist, List *clauses, Plan *outer)
{
    shard *s = (shard *)parent;
    ForeignScan *scan = s->table.fdwroutine->GetForeignPlan(
        &s->root, s->grouped, InvalidOid, linitial(s->grouped->pathlist), tlist, NIL, NULL);
    ListCell *entry;
    ListCell *cell;

    if (list_length(scan->fdw_scan_tlist) != list_length(s->received) ||
        list_length(tlist) != list_length(s->outputs))
        elog(ERROR, "postgres_fdw does not fetch the columns that were asked of it");
    /* The remote query is text by now, so its parts can go by their local meanings again. */
    forboth (entry, scan->fdw_scan_tlist, cell, s->received)
        lfirst_node(TargetEntry, entry)->expr = copyObject((Expr *)lfirst(cell));
    forboth (entry, tlist, cell, s->outputs)
        lfirst_node(TargetEntry, entry)->expr = copyObject((Expr *)lfirst(cell));
    foreach (cell, scan->fdw_exprs)
        lfirst(cell) = pds_parameter_value(lfirst(cell), s->values);
    return scan;
}

Path *pds_foreign_path(const pds_leaf *leaf)
{
    if (!is_postgres_fdw(leaf->table) || send_whole(leaf))
        return NULL;

    shard *s = palloc0(sizeof(*s));

    if (!split_target(s, leaf->target->exprs) ||
        !pds_shard_can_run(leaf->root, leaf->table, s->received))
        return NULL;

    ForeignPath *remote = ask_postgres_fdw(s, leaf);

    if (remote == NULL)
        return NULL;

    ForeignPath *path = makeNode(ForeignPath);

    s->routine = *leaf->table->fdwroutine;
    s->routine.GetForeignPlan = plan_shard;
    s->parent = *leaf->table;
    s->parent.fdwroutine = &s->routine;
    s->parent.baserestrictinfo = NIL;
    *path = *remote;
    path->path.parent = &s->parent;
    path->path.pathtarget = leaf->target;
    path->path.rows = leaf->groups;
    return &path->path;
}
