/* `column = $1`, where an earlier use has made $1 a pds_literal. See literal.sql. */
#include "pg/host.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "pg/value/literal.h"

/* The type of an argument; or the one before an implicit cast, if that has its own equality. */
static TypeCacheEntry *own_type(Node *argument)
{
    if (IsA(argument, RelabelType) &&
        ((RelabelType *)argument)->relabelformat == COERCE_IMPLICIT_CAST) {
        Oid type = getBaseType(exprType((Node *)((RelabelType *)argument)->arg));
        TypeCacheEntry *own = lookup_type_cache(type, TYPECACHE_EQ_OPR);

        if (own->btree_opintype == type)
            return own;
    }
    return lookup_type_cache(exprType(argument), TYPECACHE_EQ_OPR);
}

/* Puts the equality that an untyped parameter would have found in its place, so indexes serve. */
PDS_FUNCTION(equal_support)
{
    SupportRequestSimplify *request = (SupportRequestSimplify *)PG_GETARG_POINTER(0);

    if (!IsA(request, SupportRequestSimplify))
        PG_RETURN_POINTER(NULL);

    List *arguments = request->fcall->args;
    int literal_at = pds_is_literal(exprType(linitial(arguments))) ? 0 : 1;
    Node *column = list_nth(arguments, 1 - literal_at);
    Node *literal = list_nth(arguments, literal_at);
    TypeCacheEntry *type = own_type(column);

    column = applyRelabelType(column, type->type_id, exprTypmod(column), exprCollation(column),
                              COERCE_IMPLICIT_CAST, -1, false);
    literal = coerce_to_target_type(NULL, literal, exprType(literal), type->type_id, -1,
                                    COERCION_EXPLICIT, COERCE_IMPLICIT_CAST, -1);

    Expr *equal =
        make_opclause(type->eq_opr, BOOLOID, false, (Expr *)column, (Expr *)literal, InvalidOid,
                      OidIsValid(type->typcollation) ? request->fcall->inputcollid : InvalidOid);

    PG_RETURN_POINTER(eval_const_expressions(request->root, (Node *)equal));
}

/* For what the planner does not simplify, such as IS DISTINCT FROM. */
PDS_FUNCTION(equal)
{
    int literal_at = pds_is_literal(pds_arg_type(fcinfo, 0)) ? 0 : 1;
    Oid type = getBaseType(pds_arg_type(fcinfo, 1 - literal_at));
    OpExpr *call = (OpExpr *)fcinfo->flinfo->fn_expr;
    Oid input = InvalidOid;
    Oid ioparam = InvalidOid;

    if (IsA(call, DistinctExpr) || IsA(call, NullIfExpr))
        type = own_type(list_nth(call->args, 1 - literal_at))->type_id;
    getTypeInputInfo(type, &input, &ioparam);

    Datum value =
        OidInputFunctionCall(input, TextDatumGetCString(PG_GETARG_DATUM(literal_at)), ioparam, -1);

    return FunctionCall2Coll(&lookup_type_cache(type, TYPECACHE_EQ_OPR_FINFO)->eq_opr_finfo,
                             PG_GET_COLLATION(), PG_GETARG_DATUM(1 - literal_at), value);
}
