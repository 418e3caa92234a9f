/* The functions that every sketch type has: empty, add, add_all, union and info. */
#include "pg/stored/stored.h"

#include <math.h>

#include "access/detoast.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/jsonb.h"
#include "utils/memutils.h"

#include "pg/value/literal.h"
#include "pg/value/update.h"

static pds_sketch *create(const pds_kind *kind, const double *params, size_t count)
{
    pds_sketch *sketch = NULL;

    pds_check(pds_create(pds_host(), kind, params, count, &sketch));
    return sketch;
}

Datum pds_type_empty(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    double params[PDS_MAX_PARAMS];

    return pds_sketch_datum(create(kind, params, pds_arg_params(fcinfo, 0, kind, params)));
}

/* Argument n, which may be NULL. */
static Datum unchanged(FunctionCallInfo fcinfo, int n)
{
    fcinfo->isnull = PG_ARGISNULL(n);
    return PG_GETARG_DATUM(n);
}

/* The sketch to add to: a copy of the first argument, or a default one in place of NULL. */
static pds_sketch *first_or_default(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    return PG_ARGISNULL(0) ? create(kind, NULL, 0) : pds_datum_sketch(PG_GETARG_DATUM(0), kind);
}

Datum pds_type_add(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    bool weighted = PG_NARGS() > 2;

    if (PG_ARGISNULL(1) || (weighted && PG_ARGISNULL(2)))
        return unchanged(fcinfo, 0);

    pds_source *source = pds_arg_source(fcinfo, 1, kind);
    pds_sketch *sketch = first_or_default(fcinfo, kind);

    pds_add_values(sketch, source, &PG_GETARG_DATUM(1), weighted ? &PG_GETARG_DATUM(2) : NULL, 1);
    pds_source_render(source, sketch);
    return pds_sketch_datum(sketch);
}

static void add_elements(pds_sketch *sketch, pds_source *source, ArrayType *array)
{
    ArrayIterator iterator = array_create_iterator(array, 0, NULL);
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "pds batch", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(scratch);
    Datum values[PDS_BATCH];

    for (bool more = true; more;) {
        size_t count = 0;
        bool is_null = false;

        CHECK_FOR_INTERRUPTS();
        for (int i = 0; i < PDS_BATCH && more; i++) {
            more = array_iterate(iterator, &values[count], &is_null);
            count += more && !is_null;
        }
        pds_add_values(sketch, source, values, NULL, count);
        MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(caller);
    MemoryContextDelete(scratch);
}

Datum pds_type_add_all(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    if (PG_ARGISNULL(1))
        return unchanged(fcinfo, 0);

    /* An untyped array is read as text[], and then each element as an untyped literal. */
    Oid type = get_fn_expr_argtype(fcinfo->flinfo, 1);
    bool literal = pds_is_literal(type);
    Datum list = PG_GETARG_DATUM(1);

    if (literal)
        list = OidInputFunctionCall(F_ARRAY_IN, TextDatumGetCString(list), TEXTOID, -1);

    ArrayType *array = DatumGetArrayTypeP(list);
    pds_source *source = pds_source_new(kind, literal ? type : ARR_ELEMTYPE(array),
                                        PG_GET_COLLATION(), CurrentMemoryContext);
    pds_sketch *sketch = first_or_default(fcinfo, kind);

    add_elements(sketch, source, array);
    pds_source_render(source, sketch);
    return pds_sketch_datum(sketch);
}

Datum pds_type_union(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_sketch *sketch = NULL;

    if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
        return unchanged(fcinfo, PG_ARGISNULL(0) ? 1 : 0);
    for (int i = 0; i < 2; i++) {
        pds_bytes bytes = pds_datum_bytes(PG_GETARG_DATUM(i));

        pds_check(
            pds_merge(pds_host(), kind, CurrentMemoryContext, &sketch, bytes.data, bytes.size));
    }
    return pds_sketch_datum(sketch);
}

static JsonbValue json_string(const char *string)
{
    return (JsonbValue){jbvString, {.string = {(int)strlen(string), (char *)string}}};
}

static JsonbValue json_fact(const pds_fact *fact)
{
    if (fact->type == PDS_FACT_INTEGER)
        return (JsonbValue){jbvNumeric, {.numeric = int64_to_numeric(fact->integer)}};
    if (fact->type == PDS_FACT_FLAG)
        return (JsonbValue){jbvBool, {.boolean = fact->flag}};
    if (fact->type == PDS_FACT_TEXT && fact->text != NULL)
        return json_string(fact->text);
    if (fact->type == PDS_FACT_TEXT || isnan(fact->real))
        return (JsonbValue){jbvNull};
    if (isinf(fact->real))
        return json_string(fact->real > 0 ? "Infinity" : "-Infinity");

    Datum number = DirectFunctionCall1(float8_numeric, Float8GetDatum(fact->real));

    return (JsonbValue){jbvNumeric, {.numeric = DatumGetNumeric(number)}};
}

Datum pds_type_info(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), kind);
    JsonbParseState *json = NULL;
    pds_info info;

    pds_check(pds_describe(pds_host(), sketch, &info));
    pds_info_integer(&info, "bytes", (int64)toast_raw_datum_size(PG_GETARG_DATUM(0)) - VARHDRSZ);
    pushJsonbValue(&json, WJB_BEGIN_OBJECT, NULL);
    for (size_t i = 0; i < info.count; i++) {
        JsonbValue key = json_string(info.facts[i].key);
        JsonbValue value = json_fact(&info.facts[i]);

        pushJsonbValue(&json, WJB_KEY, &key);
        pushJsonbValue(&json, WJB_VALUE, &value);
    }
    PG_RETURN_JSONB_P(JsonbValueToJsonb(pushJsonbValue(&json, WJB_END_OBJECT, NULL)));
}

Datum pds_bounds_datum(FunctionCallInfo fcinfo, pds_bounds bounds)
{
    Datum values[] = {Int64GetDatum(bounds.estimate), Int64GetDatum(bounds.lower),
                      Int64GetDatum(bounds.upper)};

    return pds_row_datum(fcinfo, values, NULL);
}
