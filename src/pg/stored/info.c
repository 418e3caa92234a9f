/* T_info, and the rows that readers give. */
#include "pg/stored/stored.h"

#include <math.h>

#include "access/detoast.h"
#include "utils/jsonb.h"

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
