#include "scan/condition.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "utils/fmgroids.h"
#include "utils/typcache.h"

#include "pg/types/bloom.h"
#include "scan/expression.h"
#include "scan/scan.h"

static const pds_condition general = {PDS_TEST_GENERAL};

/* The bytes of a type that compares as a signed integer, or 0. */
static int integer_width(Oid type)
{
    switch (type) {
    case INT2OID:
        return 2;
    case INT4OID:
    case DATEOID:
        return 4;
    case INT8OID:
    case TIMEOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
        return FLOAT8PASSBYVAL ? 8 : 0;
    default:
        return 0;
    }
}

static bool is_integer(Oid type)
{
    return (type == INT2OID || type == INT4OID || type == INT8OID) && FLOAT8PASSBYVAL;
}

/* A strict built-in operator between the subject and something constant; or a general condition. */
static pds_condition describe_call(Oid opno, List *arguments, int side, Oid collation)
{
    pds_condition c = {PDS_TEST_CALL, list_nth(arguments, side), list_nth(arguments, !side),
                       .opno = opno,  .collation = collation,    .side = side};
    Oid types[2];

    if (!OidIsValid(opno) || opno >= FirstGenbkiObjectId || !pds_expression_is_batched(c.subject) ||
        !pds_is_scan_constant(c.operand))
        return general;
    c.function = get_opcode(opno);
    op_input_types(opno, &types[0], &types[1]);
    if (types[0] == types[1] || (is_integer(types[0]) && is_integer(types[1])))
        c.width = integer_width(types[side]);
    return func_strict(c.function) ? c : general;
}

/* Built-in comparisons of these types all mean what their names say. */
static bool describe_range(pds_condition *c)
{
    const char *name = get_opname(c->opno);

    if (c->width == 0 || strspn(name, "<=>") != strlen(name))
        return false;
    c->test = PDS_TEST_RANGE;
    c->accepts[c->side == 0 ? 0 : 2] = strchr(name, '<') != NULL;
    c->accepts[1] = strchr(name, '=') != NULL;
    c->accepts[c->side == 0 ? 2 : 0] = strchr(name, '>') != NULL;
    return true;
}

/* Being equal to one of the operand's values or, negated, to none. */
static pds_condition describe_member(pds_condition c, bool negated)
{
    Oid types[2];

    c.test = PDS_TEST_MEMBER;
    c.negated = negated;
    c.opno = negated ? get_negator(c.opno) : c.opno;
    if (!OidIsValid(c.opno) || !op_hashjoinable(c.opno, exprType(c.subject)))
        return general;
    op_input_types(c.opno, &types[0], &types[1]);
    /* A list of other integers is converted to the subject's. */
    if (types[0] != types[1] && c.width > 0)
        c.opno = lookup_type_cache(types[0], TYPECACHE_EQ_OPR)->eq_opr;
    return types[0] == types[1] || c.width > 0 ? c : general;
}

/* Whether the operator converts the operand, as in `at >= current_date`. Once is then enough. */
static bool widens_operand(const pds_condition *c)
{
    Oid types[2];

    op_input_types(c->opno, &types[0], &types[1]);
    return types[!c->side] == DATEOID
               ? types[c->side] == TIMESTAMPOID || types[c->side] == TIMESTAMPTZOID
               : types[!c->side] == TIMESTAMPOID && types[c->side] == TIMESTAMPTZOID;
}

static pds_condition describe_operator(const OpExpr *clause)
{
    for (int side = 0; side < 2 && list_length(clause->args) == 2; side++) {
        pds_condition c = describe_call(clause->opno, clause->args, side, clause->inputcollid);

        if (c.test == PDS_TEST_GENERAL)
            continue;
        if (widens_operand(&c))
            c.width = integer_width(TIMESTAMPOID);
        if (describe_range(&c) || get_typlen(exprType(c.subject)) > 0)
            return c;
        if (c.function == F_TEXTEQ || c.function == F_BPCHAREQ)
            return describe_member(c, false);
        if (c.function == F_TEXTNE || c.function == F_BPCHARNE)
            return describe_member(c, true);
    }
    return general;
}

static pds_condition describe_list(const ScalarArrayOpExpr *clause)
{
    pds_condition c = describe_call(clause->opno, clause->args, 0, clause->inputcollid);

    c.is_list = true;
    return c.test != PDS_TEST_GENERAL ? describe_member(c, !clause->useOr) : general;
}

static pds_condition describe_probe(Oid function, List *arguments, Oid collation)
{
    Node *value = lsecond(arguments);

    if (!pds_is_scan_constant(linitial(arguments)) || contain_subplans(value) ||
        (!pds_is_column(value) && !get_typbyval(exprType(value))))
        return general;
    return (pds_condition){PDS_TEST_PROBE,         value,
                           linitial(arguments),    .function = function,
                           .collation = collation, .side = 1};
}

/* A boolean is true if it is not in the range 0 to 0. */
static pds_condition truth_of(Node *subject, pds_test test)
{
    return (pds_condition){test, subject, .negated = true, .width = 1};
}

/* Those that may also stand under NOT. */
static pds_condition describe_truth(Node *clause)
{
    if (IsA(clause, FuncExpr) && pds_is_bloom_probe(((FuncExpr *)clause)->funcid))
        return describe_probe(((FuncExpr *)clause)->funcid, ((FuncExpr *)clause)->args,
                              ((FuncExpr *)clause)->inputcollid);
    if (IsA(clause, OpExpr) && pds_is_bloom_probe(get_opcode(((OpExpr *)clause)->opno)))
        return describe_probe(get_opcode(((OpExpr *)clause)->opno), ((OpExpr *)clause)->args,
                              ((OpExpr *)clause)->inputcollid);
    return pds_is_column(clause) ? truth_of(clause, PDS_TEST_RANGE) : general;
}

static pds_condition describe(Node *clause)
{
    bool negated = is_notclause(clause);
    pds_condition c = describe_truth(negated ? (Node *)get_notclausearg(clause) : clause);

    c.negated ^= negated;
    if (c.test != PDS_TEST_GENERAL)
        return c;
    if (IsA(clause, OpExpr))
        return describe_operator((OpExpr *)clause);
    if (IsA(clause, ScalarArrayOpExpr))
        return describe_list((ScalarArrayOpExpr *)clause);
    if (IsA(clause, NullTest) && !((NullTest *)clause)->argisrow &&
        pds_is_column((Node *)((NullTest *)clause)->arg))
        return (pds_condition){PDS_TEST_NULL, (Node *)((NullTest *)clause)->arg,
                               .negated = ((NullTest *)clause)->nulltesttype == IS_NOT_NULL};
    return general;
}

pds_condition pds_condition_of(Node *clause)
{
    pds_condition c = describe(clause);

    return c.test != PDS_TEST_GENERAL ? c : truth_of(clause, PDS_TEST_GENERAL);
}

bool pds_condition_is_probe(Node *clause)
{
    return describe_truth(is_notclause(clause) ? (Node *)get_notclausearg(clause) : clause).test ==
           PDS_TEST_PROBE;
}
