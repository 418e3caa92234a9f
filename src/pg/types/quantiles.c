#include "pg/types/quantiles.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "core/quantile/quantile.h"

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

Datum pds_reading_map(const pds_reading *reading, pds_sketch *sketch, pds_numbers *numbers)
{
    for (int i = 0; i < numbers->count; i++) {
        CHECK_FOR_INTERRUPTS();
        if (!numbers->nulls[i])
            numbers->values[i] = reading->read(sketch, numbers->values[i]);
    }
    PG_RETURN_ARRAYTYPE_P(construct_md_array(numbers->values, numbers->nulls, numbers->ndim,
                                             numbers->dims, numbers->lower_bounds, reading->result,
                                             sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

static Datum read_at(FunctionCallInfo fcinfo, const pds_reading *reading, Datum argument)
{
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, reading->kind);

    pds_reading_check(reading, argument);
    if (pds_is_empty(sketch))
        PG_RETURN_NULL();
    return reading->read(sketch, argument);
}

Datum pds_read_one(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    return read_at(fcinfo, reading, PG_GETARG_DATUM(1));
}

Datum pds_read_literal(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    return read_at(fcinfo, reading, pds_reading_parse(reading, PG_GETARG_DATUM(1)));
}

Datum pds_read_array(FunctionCallInfo fcinfo, const pds_reading *reading)
{
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, reading->kind);
    pds_numbers numbers = pds_reading_unpack(reading, PG_GETARG_DATUM(1));

    if (pds_is_empty(sketch))
        PG_RETURN_NULL();
    return pds_reading_map(reading, sketch, &numbers);
}
