#include "plan/shards/nodes.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/pg_aggregate.h"
#include "commands/extension.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

List *pds_own_functions(const char *name)
{
    CatCList *named = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
    Oid extension = get_extension_oid("pds", true);
    List *own = NIL;

    for (int i = 0; OidIsValid(extension) && i < named->n_members; i++) {
        Oid function = ((Form_pg_proc)GETSTRUCT(&named->members[i]->tuple))->oid;

        if (function >= FirstNormalObjectId &&
            getExtensionOfObject(ProcedureRelationId, function) == extension)
            own = lappend_oid(own, function);
    }
    ReleaseSysCacheList(named);
    return own;
}

Oid pds_own_function(const char *name, List *types)
{
    ListCell *cell;

    foreach (cell, pds_own_functions(name)) {
        List *signature = NIL;
        Oid *declared = NULL;
        int count = 0;

        (void)get_func_signature(lfirst_oid(cell), &declared, &count);
        for (int i = 0; i < count; i++)
            signature = lappend_oid(signature, declared[i]);
        if (types == NIL || equal(signature, types))
            return lfirst_oid(cell);
    }
    return InvalidOid;
}

Expr *pds_make_constant(Oid type, Datum value)
{
    Const *constant = makeNullConst(type, -1, get_typcollation(type));

    constant->constvalue = value;
    constant->constisnull = false;
    return (Expr *)constant;
}

Expr *pds_make_null_like(Expr *model)
{
    Oid type = exprType((Node *)model);

    return (Expr *)makeNullConst(type, -1, get_typcollation(type));
}

Expr *pds_make_call(Oid function, List *arguments)
{
    Oid type = get_func_rettype(function);

    return (Expr *)makeFuncExpr(function, type, arguments, get_typcollation(type), InvalidOid,
                                COERCE_EXPLICIT_CALL);
}

Expr *pds_make_cast(Oid function, Expr *argument)
{
    FuncExpr *cast = (FuncExpr *)pds_make_call(function, list_make1(argument));

    cast->funcformat = COERCE_EXPLICIT_CAST;
    return (Expr *)cast;
}

Expr *pds_make_relabel(Expr *argument, Oid type)
{
    return (Expr *)applyRelabelType((Node *)argument, type, -1, InvalidOid, COERCE_EXPLICIT_CAST,
                                    -1, false);
}

Expr *pds_make_aggregate(const Aggref *model, Oid function, List *arguments)
{
    Aggref *call = makeNode(Aggref);
    ListCell *cell;

    call->aggfnoid = function;
    call->aggtype = get_func_rettype(function);
    call->inputcollid = exprCollation(linitial(arguments));
    call->aggargtypes = pds_types_of(arguments);
    foreach (cell, arguments) {
        AttrNumber number = (AttrNumber)(foreach_current_index(cell) + 1);

        call->args = lappend(call->args, makeTargetEntry(lfirst(cell), number, NULL, false));
    }
    call->aggfilter = model->aggfilter;
    call->aggkind = AGGKIND_NORMAL;
    call->aggsplit = AGGSPLIT_SIMPLE;
    call->aggno = call->aggtransno = call->location = -1;
    return copyObject((Expr *)call);
}

List *pds_types_of(List *expressions)
{
    List *types = NIL;
    ListCell *cell;

    foreach (cell, expressions)
        types = lappend_oid(types, exprType(lfirst(cell)));
    return types;
}

bool pds_needs_rows(Node *expression)
{
    return contain_var_clause(expression) || contain_subplans(expression) ||
           contain_volatile_functions(expression);
}
