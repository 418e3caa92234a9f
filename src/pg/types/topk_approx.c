/* approx_top_k, approx_top_count and approx_top_sum. */
#include "pg/types/type.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/jsonb.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"

#include "pg/types/topk.h"

/* The arguments are k, and perhaps a capacity. Without one, all beyond k comes from the budget. */
static size_t read_sizes(const char *owner, FunctionCallInfo fcinfo, int first,
                         pds_arguments *arguments, double *params)
{
    pds_param capacity = pds_topk_kind.params[0];

    arguments->count = PG_NARGS() - first;
    arguments->values[0] = pds_arg_param(fcinfo, first, owner, &pds_topk_k_param);
    capacity.min = arguments->values[0];
    capacity.hint = "The capacity is the least number of values to count. Make it many times k.";
    if (arguments->count > 1)
        arguments->values[1] = pds_arg_param(fcinfo, first + 1, owner, &capacity);
    params[0] = arguments->values[arguments->count - 1];
    return 1;
}

static size_t read_k(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params)
{
    return read_sizes("approx_top_k", fcinfo, first, arguments, params);
}

static size_t read_count(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                         double *params)
{
    return read_sizes("approx_top_count", fcinfo, first, arguments, params);
}

static size_t read_sum(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params)
{
    return read_sizes("approx_top_sum", fcinfo, first, arguments, params);
}

static void widen(double *params)
{
    params[0] = pds_topk_capacity_for(params[0]);
}

PDS_AGGREGATE(approx_top_k, &pds_topk_kind, .read = read_k, .widen = widen);
PDS_AGGREGATE(approx_top_count, &pds_topk_kind, .read = read_count, .widen = widen);
PDS_AGGREGATE(approx_top_sum, &pds_topk_kind, true, .read = read_sum, .widen = widen);

static void warn_if_unsure(FunctionCallInfo fcinfo, const char *name, const char *inputs,
                           pds_topk_rows rows, int64 rival)
{
    int64 last = rows.count > 0 ? rows.at[rows.count - 1].lower : 0;

    if (rival - last > last / 10 && pds_first_in_query(fcinfo, "top values"))
        ereport(WARNING, errmsg("%s may have missed some of the top values", name),
                errdetail("The last value in the list has a count of at least %lld, and one that "
                          "is not in it may have up to %lld.",
                          (long long)last, (long long)rival),
                errhint("Call %s(%s, k, capacity) with a capacity near the number of distinct "
                        "values, up to %d. With many groups, a larger work_mem helps too.",
                        name, inputs, PDS_TOPK_MAX_CAPACITY));
}

/* The list and its values, which are of the type of argument 1. */
static Datum *leaders(FunctionCallInfo fcinfo, const char *name, const char *inputs,
                      pds_topk_rows *rows)
{
    pds_state *state = pds_final_state(fcinfo);
    pds_rendering with;
    int64_t rival = 0;

    *rows = (pds_topk_rows){0};
    if (state == NULL)
        return NULL;
    pds_state_flush(state);
    pds_rendering_begin(&with, state->item_type);
    pds_check(pds_topk_leaders(pds_host(), state->sketch, (size_t)state->arguments[0], pds_render,
                               &with, rows, &rival));
    pds_rendering_end(&with);
    warn_if_unsure(fcinfo, name, inputs, *rows, rival);
    return pds_topk_values(state->sketch, *rows, pds_arg_type(fcinfo, 1));
}

PDS_FUNCTION(approx_top_k_final)
{
    Oid type = pds_arg_type(fcinfo, 1);
    pds_topk_rows rows;
    Datum *values = leaders(fcinfo, "approx_top_k", "value", &rows);
    int16 length = 0;
    bool by_value = false;
    char align = 0;

    get_typlenbyvalalign(type, &length, &by_value, &align);
    PG_RETURN_ARRAYTYPE_P(construct_array(values, (int)rows.count, type, length, by_value, align));
}

/* to_jsonb learns the type of its argument from the call's expression. */
static void prepare_to_jsonb(FmgrInfo *function, Oid type)
{
    List *arguments = list_make1(makeNullConst(type, -1, InvalidOid));

    fmgr_info(F_TO_JSONB, function);
    fmgr_info_set_expr((Node *)makeFuncExpr(F_TO_JSONB, JSONBOID, arguments, InvalidOid, InvalidOid,
                                            COERCE_EXPLICIT_CALL),
                       function);
}

static void push_field(JsonbParseState **json, const char *key, JsonbValue value)
{
    JsonbValue name = {.type = jbvString, .val.string = {(int)strlen(key), (char *)key}};

    pushJsonbValue(json, WJB_KEY, &name);
    pushJsonbValue(json, WJB_VALUE, &value);
}

static JsonbValue json_number(int64 number)
{
    return (JsonbValue){.type = jbvNumeric, .val.numeric = int64_to_numeric(number)};
}

/* Also that of approx_top_sum, whose argument 2 is the weight. */
PDS_FUNCTION(approx_top_count_final)
{
    bool weighted = pds_arg_type(fcinfo, 2) != FLOAT8OID;
    pds_topk_rows rows;
    Datum *values = weighted ? leaders(fcinfo, "approx_top_sum", "value, weight", &rows)
                             : leaders(fcinfo, "approx_top_count", "value", &rows);
    JsonbParseState *json = NULL;
    FmgrInfo to_jsonb;

    prepare_to_jsonb(&to_jsonb, pds_arg_type(fcinfo, 1));
    pushJsonbValue(&json, WJB_BEGIN_ARRAY, NULL);
    for (size_t i = 0; i < rows.count; i++) {
        JsonbValue item;

        CHECK_FOR_INTERRUPTS();
        JsonbToJsonbValue(DatumGetJsonbP(FunctionCall1(&to_jsonb, values[i])), &item);
        pushJsonbValue(&json, WJB_BEGIN_OBJECT, NULL);
        push_field(&json, "item", item);
        push_field(&json, "count", json_number(rows.at[i].lower));
        push_field(&json, "lower", json_number(rows.at[i].lower));
        push_field(&json, "upper", json_number(rows.at[i].upper));
        pushJsonbValue(&json, WJB_END_OBJECT, NULL);
    }
    PG_RETURN_JSONB_P(JsonbValueToJsonb(pushJsonbValue(&json, WJB_END_ARRAY, NULL)));
}
