#include "pg/types/quantiles.h"

#include "common/shortest_dec.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/value/number.h"
#include "pg/value/quantity.h"

void pds_reading_check(const pds_reading *reading, Datum argument)
{
    if (reading->takes_q)
        pds_check(pds_check_share(pds_host(), reading->name, "q", DatumGetFloat8(argument)));
}

Datum pds_reading_parse(const pds_reading *reading, Datum literal)
{
    char *string = TextDatumGetCString(literal);
    bool real = reading->argument == FLOAT8OID;

    if (string[strspn(string, " \t\r\n")] == '{')
        ereport(
            ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
            errmsg("%s reads an untyped argument as one number, not as an array", reading->name),
            errhint("Cast the array to %s[].", real ? "float8" : "bigint"));
    return DirectFunctionCall1(real ? float8in : int8in, CStringGetDatum(string));
}

pds_numbers pds_reading_unpack(const pds_reading *reading, Datum array)
{
    ArrayType *packed = DatumGetArrayTypeP(array);
    pds_numbers numbers = {.ndim = ARR_NDIM(packed)};

    memcpy(numbers.dims, ARR_DIMS(packed), numbers.ndim * sizeof(int));
    memcpy(numbers.lower_bounds, ARR_LBOUND(packed), numbers.ndim * sizeof(int));
    deconstruct_array(packed, reading->argument, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE,
                      &numbers.values, &numbers.nulls, &numbers.count);
    for (int i = 0; i < numbers.count; i++) {
        CHECK_FOR_INTERRUPTS();
        if (!numbers.nulls[i])
            pds_reading_check(reading, numbers.values[i]);
    }
    return numbers;
}

void pds_reading_check_type(const pds_sketch *sketch, Oid type)
{
    const char *held = pds_class_of(sketch)->name;
    const char *wanted = pds_quantity_class(getBaseType(type));

    if (wanted == NULL || (held[0] != '\0' && !pds_quantity_converts(held, wanted)))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("cannot read a %s sketch of %s values as type %s", pds_name(sketch->kind),
                       held[0] != '\0' ? held : "no", format_type_be(type)),
                errhint("Name the type that it was built from, or leave that argument out to get "
                        "float8."));
}

Datum pds_reading_answer(const pds_reading *reading, pds_sketch *sketch, Datum argument, Oid type)
{
    Datum answer = reading->read(sketch, argument);

    if (type == reading->result)
        return answer;

    Oid base = getBaseType(type);

    answer = pds_quantity_datum(base, DatumGetFloat8(answer));
    if (base != type)
        domain_check(answer, false, type, NULL, NULL);
    return answer;
}

Datum pds_reading_map(const pds_reading *reading, pds_sketch *sketch, pds_numbers *numbers,
                      Oid type)
{
    int16 length = 0;
    bool by_value = false;
    char align = 0;

    for (int i = 0; i < numbers->count; i++) {
        CHECK_FOR_INTERRUPTS();
        if (!numbers->nulls[i])
            numbers->values[i] = pds_reading_answer(reading, sketch, numbers->values[i], type);
    }
    get_typlenbyvalalign(type, &length, &by_value, &align);
    PG_RETURN_ARRAYTYPE_P(construct_md_array(numbers->values, numbers->nulls, numbers->ndim,
                                             numbers->dims, numbers->lower_bounds, type, length,
                                             by_value, align));
}

/* A call of a reader. */
typedef struct question {
    pds_sketch *sketch; /* NULL if it or the second argument is */
    Oid type;           /* of the answer */
} question;

static question question_of(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    question asked = {NULL, PG_NARGS() > 2 ? pds_arg_type(fcinfo, 2) : reading->result};

    if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
        return asked;
    asked.sketch = pds_arg_sketch(fcinfo, 0, reading->kind);
    if (PG_NARGS() > 2)
        pds_reading_check_type(asked.sketch, asked.type);
    return asked;
}

static Datum read_at(FunctionCallInfo fcinfo, const pds_reading *reading, question asked,
                     Datum argument)
{
    if (asked.sketch != NULL)
        pds_reading_check(reading, argument);
    if (asked.sketch == NULL || pds_is_empty(asked.sketch))
        PG_RETURN_NULL();
    return pds_reading_answer(reading, asked.sketch, argument, asked.type);
}

Datum pds_read_one(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    return read_at(fcinfo, reading, question_of(fcinfo, reading), PG_GETARG_DATUM(1));
}

Datum pds_read_fixed(FunctionCallInfo fcinfo, const pds_reading *reading, double argument)
{
    question asked = {pds_arg_sketch(fcinfo, 0, reading->kind), reading->result};

    return read_at(fcinfo, reading, asked, Float8GetDatum(argument));
}

/*
 * 0.1::real = '0.1', though that real is a little more than the float8. A sketch does not record
 * that it was built from reals, but one that holds exactly this real shows it, unless the real is a
 * round number that the literal merely comes close to.
 */
static double as_held(const pds_reading *reading, pds_sketch *sketch, double value)
{
    double real = (float)value;
    char digits[FLOAT_SHORTEST_DECIMAL_LEN];

    if (!(real > value && isfinite(real) && reading->holds(sketch, real)))
        return value;
    (void)float_to_shortest_decimal_buf((float)real, digits);

    double shown = strtod(digits, NULL);

    return shown == value || (shown != real && real != floor(real)) ? real : value;
}

/* A value of the sketch's own class. */
static double parse_value(const pds_reading *reading, pds_sketch *sketch, Datum literal)
{
    Oid quantity = pds_quantity_type(pds_class_of(sketch)->name);

    if (OidIsValid(quantity))
        return pds_quantity_parse_plain(quantity, TextDatumGetCString(literal));
    return as_held(reading, sketch, DatumGetFloat8(pds_reading_parse(reading, literal)));
}

Datum pds_read_literal(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    question asked = question_of(fcinfo, reading);
    Datum literal = PG_GETARG_DATUM(1);

    if (asked.sketch == NULL || (reading->holds != NULL && pds_is_empty(asked.sketch)))
        PG_RETURN_NULL();
    return read_at(fcinfo, reading, asked,
                   reading->holds != NULL
                       ? Float8GetDatum(parse_value(reading, asked.sketch, literal))
                       : pds_reading_parse(reading, literal));
}

Datum pds_read_quantity(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    Oid type = getBaseType(pds_arg_type(fcinfo, 1));
    question asked = question_of(fcinfo, reading);

    pds_number_check_class(reading->kind, pds_class_of(asked.sketch)->name, type);
    return read_at(fcinfo, reading, asked,
                   Float8GetDatum(pds_quantity_real(type, PG_GETARG_DATUM(1))));
}

Datum pds_read_array(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    question asked = question_of(fcinfo, reading);

    if (asked.sketch == NULL)
        PG_RETURN_NULL();

    pds_numbers numbers = pds_reading_unpack(reading, PG_GETARG_DATUM(1));

    if (pds_is_empty(asked.sketch))
        PG_RETURN_NULL();
    return pds_reading_map(reading, asked.sketch, &numbers, asked.type);
}

Datum pds_read_histogram(FunctionCallInfo fcinfo, const pds_kind *kind, pds_bucketer bucketer)
{
    static const pds_param parts_param = {.name = "buckets", .min = 1, .max = 1e6, .whole = true};
    size_t parts =
        (size_t)pds_arg_param(fcinfo, 1, get_func_name(fcinfo->flinfo->fn_oid), &parts_param);
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, kind);
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    pds_bucket *buckets = palloc((parts + PDS_EXTRA_BUCKETS) * sizeof(pds_bucket));
    size_t count = pds_is_empty(sketch) ? 0 : bucketer(sketch, parts, buckets);

    InitMaterializedSRF(fcinfo, 0);

    bool weights = TupleDescAttr(result->setDesc, 2)->atttypid == FLOAT8OID;

    for (size_t i = 0; i < count; i++) {
        Datum values[] = {Float8GetDatum(buckets[i].lower), Float8GetDatum(buckets[i].upper),
                          weights ? Float8GetDatum(buckets[i].weight)
                                  : Int64GetDatum(buckets[i].count)};
        bool nulls[lengthof(values)] = {false};

        CHECK_FOR_INTERRUPTS();
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }
    PG_RETURN_VOID();
}
