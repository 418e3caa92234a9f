#include "pg/value/number.h"

#include "pg/value/numeric.h"

void pds_number_prepare(pds_source *source)
{
    Oid type = source->type;
    bool real = source->kind->input == PDS_INPUT_REAL;
    bool is_float = type == FLOAT4OID || type == FLOAT8OID;
    bool is_time = type == INTERVALOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID ||
                   type == DATEOID || type == TIMEOID;

    if (type == (real ? FLOAT8OID : INT8OID))
        source->shape = PDS_SHAPE_WORD;
    if (source->literal || type == INT2OID || type == INT4OID || type == INT8OID ||
        type == NUMERICOID || (real && is_float))
        return;
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("%s takes %s, not values of type %s", pds_name(source->kind),
                   real ? "numbers" : "integers", format_type_be(type)),
            is_time    ? errhint("Turn them into seconds with extract(epoch FROM value).")
            : is_float ? errhint("Cast them to bigint, or use t_digest.")
                       : errhint("Cast them to %s.", real ? "float8" : "bigint"));
}

pds_word pds_number_read(const pds_source *source, Datum value)
{
    bool real = source->kind->input == PDS_INPUT_REAL;
    int64 whole = 0;

    switch (source->type) {
    case INT2OID:
        whole = DatumGetInt16(value);
        break;
    case INT4OID:
        whole = DatumGetInt32(value);
        break;
    case INT8OID:
        whole = DatumGetInt64(value);
        break;
    case FLOAT4OID:
        return (pds_word){.real = DatumGetFloat4(value)};
    case FLOAT8OID:
        return (pds_word){.real = DatumGetFloat8(value)};
    case NUMERICOID:
        if (real)
            return (pds_word){.real = pds_numeric_real(value)};
        if (!pds_numeric_integer(value, &whole))
            ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                    errmsg("%s takes integers in the range of bigint, not %.40s",
                           pds_name(source->kind),
                           DatumGetCString(DirectFunctionCall1(numeric_out, value))),
                    errhint("Round the values, or use t_digest."));
        break;
    default:
        value = DirectFunctionCall1(real ? float8in : int8in,
                                    CStringGetDatum(pds_literal_text(source, value)));
        return (pds_word){.integer = DatumGetInt64(value)};
    }
    return real ? (pds_word){.real = (double)whole} : (pds_word){.integer = whole};
}
