#include "plan/shards/release.h"

#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/value/catalog.h"
#include "plan/shards/call.h"

#define LAST_OLD_TAG PDS_TAG_CMS_RANGE
#define LAST_OLD_FAMILY PDS_HASHED_BY_REDIS
#define IS_UPDATED "SELECT true FROM pg_extension WHERE extname = 'pds' AND extversion <> '1.0.0'"

static List *updated_servers = NIL;

static bool is_old_value(const pds_kind *kind, Oid type)
{
    if (pds_takes_hashes(kind))
        return strcmp(pds_type_ascii_name(type), "hll_hashval") != 0;
    return type == INT2OID || type == INT4OID || type == INT8OID || type == NUMERICOID ||
           type == FLOAT4OID || type == FLOAT8OID;
}

static bool is_old_choice(const pds_param *param, Const *argument)
{
    int choice = 0;

    if (!IsA(argument, Const) || argument->constisnull)
        return false;

    pds_bytes name = pds_datum_bytes(argument->constvalue);

    pds_check(pds_param_choose(pds_host(), "", param, (const char *)name.data, name.size, &choice));
    return choice <= LAST_OLD_FAMILY;
}

/* Of the aggregates that can be sent whole, by their own names. */
static bool is_old_name(const char *name)
{
    return strncmp(name, "approx_", strlen("approx_")) != 0 ||
           strcmp(name, "approx_distinct") == 0 || strcmp(name, "approx_percentile") == 0;
}

static bool is_old(const Aggref *call)
{
    const pds_aggregate *aggregate = pds_aggregate_called(call->aggfnoid);

    if (aggregate == NULL)
        return true;

    const pds_kind *kind = aggregate->kind;
    List *arguments = get_tlist_exprs(call->args, false);
    ListCell *cell;

    if (!is_old_name(get_func_name(call->aggfnoid)))
        return false;
    /* The type pds_weight is new. */
    if (aggregate->weighted && exprType(lsecond(arguments)) >= FirstNormalObjectId)
        return false;
    foreach (cell, aggregate->read == NULL ? list_copy_tail(arguments, pds_row_arguments(aggregate))
                                           : NIL) {
        const pds_param *param = &kind->params[foreach_current_index(cell)];

        if (param->choices != NULL && !is_old_choice(param, lfirst(cell)))
            return false;
    }
    return kind->tag <= LAST_OLD_TAG &&
           (aggregate->merges || is_old_value(kind, getBaseType(exprType(linitial(arguments)))));
}

/* A plan in which postgres_fdw runs IS_UPDATED, over the connection that the table would use. */
static PlannedStmt *question_for(PlannerInfo *root, const RelOptInfo *table)
{
    PlannedStmt *plan = makeNode(PlannedStmt);
    RangeTblEntry *entry = makeNode(RangeTblEntry);
    ForeignScan *scan = makeNode(ForeignScan);

    entry->rtekind = RTE_RELATION;
    entry->relid = planner_rt_fetch(table->relid, root)->relid;
    scan->operation = plan->commandType = CMD_SELECT;
    scan->fs_server = table->serverid;
    scan->fdw_scan_tlist =
        list_make1(makeTargetEntry((Expr *)makeBoolConst(true, false), 1, NULL, false));
    /* The text, the columns that it gives, and the rows of one fetch. */
    scan->fdw_private = list_make3(makeString(IS_UPDATED), list_make1_int(1), makeInteger(2));
    pds_scan_first_table(scan, entry, table->userid);
    plan->rtable = list_make1(entry);
    plan->planTree = &scan->scan.plan;
    return plan;
}

static bool is_updated(PlannerInfo *root, const RelOptInfo *table)
{
    if (list_member_oid(updated_servers, table->serverid))
        return true;

    QueryDesc *query = CreateQueryDesc(question_for(root, table), IS_UPDATED, GetActiveSnapshot(),
                                       InvalidSnapshot, None_Receiver, NULL, NULL, 0);

    standard_ExecutorStart(query, EXEC_FLAG_SKIP_TRIGGERS);

    TupleTableSlot *answer = ExecProcNode(query->planstate);
    bool updated = !TupIsNull(answer);

    standard_ExecutorFinish(query);
    standard_ExecutorEnd(query);
    FreeQueryDesc(query);
    if (updated) {
        MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);

        updated_servers = lappend_oid(updated_servers, table->serverid);
        MemoryContextSwitchTo(caller);
    }
    return updated;
}

bool pds_shard_can_run(PlannerInfo *root, const RelOptInfo *table, List *expressions)
{
    ListCell *cell;

    foreach (cell, expressions) {
        if (IsA(lfirst(cell), Aggref) && !is_old(lfirst(cell)))
            return is_updated(root, table);
    }
    return true;
}
