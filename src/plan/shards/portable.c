#include "plan/shards/portable.h"

#include "catalog/namespace.h"
#include "catalog/pg_collation.h"
#include "optimizer/clauses.h"
#include "pgtime.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/aggregate/registry.h"

static bool needs_case(Node *node, void *context)
{
    return node != NULL &&
           (IsA(node, CaseTestExpr) || expression_tree_walker(node, needs_case, context));
}

/* Whether it is worth evaluating once, here, at each execution. */
static bool is_value(Node *node)
{
    if (IsA(node, List) || IsA(node, TargetEntry) || IsA(node, CaseWhen) || IsA(node, Const) ||
        IsA(node, Param))
        return false;
    return !pds_needs_rows(node) && !contain_agg_clause(node) && !needs_case(node, NULL) &&
           get_typtype(exprType(node)) != TYPTYPE_PSEUDO;
}

/* Negative numbers tell these from the statement's parameters. */
static Node *parameter_for(Node *value, List **values)
{
    Param *parameter = makeNode(Param);

    *values = list_append_unique(*values, value);
    parameter->paramkind = PARAM_EXTERN;
    parameter->paramid = -1;
    while (!equal(list_nth(*values, -parameter->paramid - 1), value))
        parameter->paramid--;
    parameter->paramtype = exprType(value);
    parameter->paramtypmod = exprTypmod(value);
    parameter->paramcollid = exprCollation(value);
    parameter->location = -1;
    return (Node *)parameter;
}

Expr *pds_parameter_value(Expr *parameter, List *values)
{
    if (!IsA(parameter, Param) || ((Param *)parameter)->paramid >= 0)
        return parameter;
    return copyObject((Expr *)list_nth(values, -((Param *)parameter)->paramid - 1));
}

static Expr *text_constant(const char *string)
{
    return pds_make_constant(TEXTOID, CStringGetTextDatum(string));
}

/*
 * The session's zone, read at each execution. As an argument, a name such as CET would be taken for
 * an abbreviation, which has no summer time; a leading colon makes it the name of a zone's file.
 */
static Expr *zone(List **values)
{
    Expr *name = pds_make_call(F_CURRENT_SETTING_TEXT, list_make1(text_constant("TimeZone")));
    Expr *marked = pds_make_call(
        F_REGEXP_REPLACE_TEXT_TEXT_TEXT,
        list_make3(name, text_constant("^(?!UTC$)[A-Za-z]+$"), text_constant(":\\&")));

    ((FuncExpr *)marked)->inputcollid = C_COLLATION_OID;
    return (Expr *)parameter_for((Node *)marked, values);
}

static Expr *to_local(Expr *instant, List **values)
{
    return pds_make_call(F_TIMEZONE_TEXT_TIMESTAMPTZ, list_make2(zone(values), instant));
}

static Expr *from_local(Expr *local, List **values)
{
    return pds_make_call(F_TIMEZONE_TEXT_TIMESTAMP, list_make2(zone(values), local));
}

/*
 * postgres_fdw refuses a function that is only marked stable, but sends a call by its name alone.
 * So a call that depends on no setting goes under the immutable overload for timestamp, and the
 * shard picks the right one from the arguments. It is never evaluated here.
 */
static Expr *under_overload(FuncExpr *call, Oid overload)
{
    call->funcid = overload;
    return (Expr *)call;
}

static Expr *field_of(FuncExpr *call, Oid overload, List **values)
{
    Const *unit = linitial(call->args);

    if (!IsA(unit, Const) || unit->constisnull)
        return (Expr *)call;

    char *name = TextDatumGetCString(unit->constvalue);

    if (pg_strncasecmp(name, "timezone", strlen("timezone")) == 0)
        return (Expr *)call;
    if (pg_strcasecmp(name, "epoch") != 0)
        lsecond(call->args) = to_local(lsecond(call->args), values);
    return under_overload(call, overload);
}

static Expr *in_zone(FuncExpr *call, List **values)
{
    switch (call->funcid) {
    case F_TIMESTAMP_TIMESTAMPTZ:
        return to_local(linitial(call->args), values);
    case F_DATE_TIMESTAMPTZ:
        return pds_make_cast(F_DATE_TIMESTAMP, to_local(linitial(call->args), values));
    case F_TIME_TIMESTAMPTZ:
        return pds_make_cast(F_TIME_TIMESTAMP, to_local(linitial(call->args), values));
    case F_TIMESTAMPTZ_TIMESTAMP:
        return from_local(linitial(call->args), values);
    case F_TIMESTAMPTZ_DATE:
        return from_local(pds_make_cast(F_TIMESTAMP_DATE, linitial(call->args)), values);
    case F_DATE_TRUNC_TEXT_TIMESTAMPTZ:
        call->args = lappend(call->args, zone(values));
        return under_overload(call, F_DATE_TRUNC_TEXT_TIMESTAMP);
    case F_DATE_TRUNC_TEXT_TIMESTAMPTZ_TEXT:
        return under_overload(call, F_DATE_TRUNC_TEXT_TIMESTAMP);
    case F_DATE_PART_TEXT_TIMESTAMPTZ:
        return field_of(call, F_DATE_PART_TEXT_TIMESTAMP, values);
    case F_EXTRACT_TEXT_TIMESTAMPTZ:
        return field_of(call, F_EXTRACT_TEXT_TIMESTAMP, values);
    default:
        return (Expr *)call;
    }
}

/* Whether a function gives the same under every deterministic collation. */
static bool ignores_collation(Oid function, void *context)
{
    static const char *const prefixes[] = {"count",
                                           "date_part",
                                           "date_trunc",
                                           "extract",
                                           "timezone",
                                           "texteq",
                                           "textne",
                                           "nameeq",
                                           "namene",
                                           "jsonb_exists",
                                           "textcat",
                                           "json_extract_path",
                                           "jsonb_extract_path",
                                           "json_object_field",
                                           "jsonb_object_field"};

    if (function >= FirstGenbkiObjectId)
        return pds_aggregate_called(function) != NULL;

    const char *name = get_func_name(function);

    for (size_t i = 0; i < lengthof(prefixes); i++) {
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    return false;
}

static bool is_nondeterministic(Node *node, void *context)
{
    if (node == NULL)
        return false;

    bool is_expression = !IsA(node, List) && !IsA(node, TargetEntry) && !IsA(node, CaseWhen);
    Oid collation = is_expression ? exprCollation(node) : InvalidOid;

    return (OidIsValid(collation) && !get_collation_isdeterministic(collation)) ||
           expression_tree_walker(node, is_nondeterministic, context);
}

/*
 * postgres_fdw keeps back a call whose collation is not a column's, lest the shard's differ. That
 * would be payload ->> 'user', and owner = current_user.
 */
static void drop_idle_collation(Node *call)
{
    if (OidIsValid(exprInputCollation(call)) &&
        check_functions_in_node(call, ignores_collation, NULL) && !is_nondeterministic(call, NULL))
        exprSetInputCollation(call, InvalidOid);
}

static Expr *as_instant(Expr *time)
{
    switch (exprType((Node *)time)) {
    case TIMESTAMPTZOID:
        return time;
    case TIMESTAMPOID:
        return pds_make_cast(F_TIMESTAMPTZ_TIMESTAMP, time);
    case DATEOID:
        return pds_make_cast(F_TIMESTAMPTZ_DATE, time);
    default:
        return NULL;
    }
}

/* A comparison of an instant with a date or a local time hides a cast. This spells it out. */
static Node *with_casts(OpExpr *comparison)
{
    if (comparison->opno >= FirstGenbkiObjectId || comparison->opresulttype != BOOLOID ||
        list_length(comparison->args) != 2 || op_volatile(comparison->opno) != PROVOLATILE_STABLE)
        return (Node *)comparison;

    Expr *left = as_instant(linitial(comparison->args));
    Expr *right = as_instant(lsecond(comparison->args));

    if (left == NULL || right == NULL)
        return (Node *)comparison;

    List *name = list_make2(makeString("pg_catalog"), makeString(get_opname(comparison->opno)));

    return (Node *)make_opclause(OpernameGetOprid(name, TIMESTAMPTZOID, TIMESTAMPTZOID), BOOLOID,
                                 false, left, right, InvalidOid, InvalidOid);
}

static Node *carry(Node *node, void *values)
{
    if (node == NULL)
        return NULL;
    if (is_value(node))
        return parameter_for(node, values);
    if (IsA(node, OpExpr))
        node = with_casts((OpExpr *)node);
    node = expression_tree_mutator(node, carry, values);
    drop_idle_collation(node);
    if (!IsA(node, FuncExpr))
        return node;
    /* That name means another zone on each machine. */
    if (strcmp(pg_get_timezone_name(session_timezone), "localtime") == 0)
        return node;
    return (Node *)in_zone((FuncExpr *)node, values);
}

Expr *pds_portable(Expr *expression, List **values)
{
    return (Expr *)carry((Node *)expression, values);
}
