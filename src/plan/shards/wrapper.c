/* pds_shard_agg: runs the text that pds_shard_query gives, under the caller's own search_path. */
#include "plan/shards/nodes.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "executor/tstoreReceiver.h"
#include "funcapi.h"
#include "parser/analyze.h"
#include "parser/parse_func.h"
#include "tcop/tcopprot.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/host.h"
#include "plan/shards/citus.h"

static char *query_text(FunctionCallInfo fcinfo)
{
    LOCAL_FCINFO(same, FUNC_MAX_ARGS);
    FmgrInfo function;

    (void)pds_arg_type(fcinfo, 0);
    fmgr_info(pds_own_function("pds_shard_query", NIL), &function);
    fmgr_info_set_expr(fcinfo->flinfo->fn_expr, &function);
    InitFunctionCallInfoData(*same, &function, PG_NARGS(), PG_GET_COLLATION(), NULL, NULL);
    memcpy(same->args, fcinfo->args, PG_NARGS() * sizeof(NullableDatum));
    return TextDatumGetCString(FunctionCallInvoke(same));
}

/* The server's choice among the extension's own aggregates of that name. Casts the arguments. */
static Oid resolve(List *name, List *arguments)
{
    List *own = pds_own_functions(strVal(llast(name)));
    int count = list_length(arguments);
    Oid *types = palloc(count * sizeof(Oid));
    FuncCandidateList candidates =
        FuncnameGetCandidates(name, count, NIL, false, false, false, false);

    for (int i = 0; i < count; i++)
        types[i] = exprType(list_nth(arguments, i));
    for (FuncCandidateList *link = &candidates; *link != NULL;) {
        if (list_member_oid(own, (*link)->oid))
            link = &(*link)->next;
        else
            *link = (*link)->next;
    }
    if (func_match_argtypes(count, types, candidates, &candidates) > 1)
        candidates = func_select_candidate(count, types, candidates);
    if (candidates == NULL)
        ereport(
            ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
            errmsg("function %s does not exist", func_signature_string(name, count, NIL, types)));
    make_fn_arguments(NULL, arguments, types, candidates->args);
    return candidates->oid;
}

/*
 * A user's overload for one type would beat an aggregate that takes "any", and run as the caller.
 * So the parser sees count(ROW(arguments)) in place of the aggregate.
 */
static Query *parse(const char *text)
{
    RawStmt *statement = linitial(pg_parse_query(text));
    ResTarget *column = llast(castNode(SelectStmt, statement->stmt)->targetList);
    FuncCall *written = castNode(FuncCall, column->val);
    List *name = written->funcname;
    RowExpr *row = makeNode(RowExpr);

    row->args = written->args;
    row->location = -1;
    written->funcname = list_make2(makeString("pg_catalog"), makeString("count"));
    written->args = list_make1(row);

    Query *query = parse_analyze_fixedparams(statement, text, NULL, 0, NULL);
    TargetEntry *sketch = lsecond(query->targetList);
    Aggref *count = castNode(Aggref, sketch->expr);
    List *arguments = castNode(RowExpr, linitial_node(TargetEntry, count->args)->expr)->args;

    sketch->expr = pds_make_aggregate(count, resolve(name, arguments), arguments);
    return query;
}

static bool list_fetched(PlanState *node, void *names)
{
    if (IsA(node, ForeignScanState) && ((Scan *)node->plan)->scanrelid > 0)
        appendStringInfo(names, "%s%s", ((StringInfo)names)->len > 0 ? ", " : "",
                         RelationGetRelationName(((ScanState *)node)->ss_currentRelation));
    return planstate_tree_walker(node, list_fetched, names);
}

static void mention_fetched(PlanState *plan)
{
    StringInfoData names;

    initStringInfo(&names);
    (void)list_fetched(plan, &names);
    if (names.len > 0)
        ereport(NOTICE, errmsg("fetching the rows of %s, not sketches", names.data),
                errdetail("The foreign data wrapper does not send the aggregate to the shard."),
                errhint("List pds, and any extension whose types the filter uses, in the "
                        "\"extensions\" option of the foreign server."));
}

/* The position of an error is in this text, not in the caller's. */
static void name_query(void *text)
{
    int position = geterrposition();

    if (position > 0) {
        errposition(0);
        internalerrposition(position);
        internalerrquery(text);
    }
}

PDS_FUNCTION(shard_agg)
{
    char *text = query_text(fcinfo);
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    DestReceiver *receiver = CreateTuplestoreDestReceiver();
    ErrorContextCallback context = {error_context_stack, name_query, text};

    InitMaterializedSRF(fcinfo, 0);
    SetTuplestoreDestReceiverParams(receiver, result->setResult, CurrentMemoryContext, false, NULL,
                                    NULL);
    CommandCounterIncrement();
    PushActiveSnapshot(GetTransactionSnapshot());
    error_context_stack = &context;

    Query *parsed = linitial(pg_rewrite_query(parse(text)));
    int level = NewGUCNestLevel();

    /* Citus writes a date in this session's style, and a worker reads it in its own. */
    if (pds_citus_is_loaded())
        (void)set_config_option("DateStyle", "ISO", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                                true, 0, false);

    PlannedStmt *plan = pg_plan_query(parsed, text, CURSOR_OPT_PARALLEL_OK, NULL);
    QueryDesc *query =
        CreateQueryDesc(plan, text, GetActiveSnapshot(), InvalidSnapshot, receiver, NULL, NULL, 0);

    ExecutorStart(query, 0);
    mention_fetched(query->planstate);
    pds_run_to_end(query);
    ExecutorFinish(query);
    ExecutorEnd(query);
    FreeQueryDesc(query);
    AtEOXact_GUC(true, level);
    error_context_stack = context.previous;
    PopActiveSnapshot();
    PG_RETURN_VOID();
}
