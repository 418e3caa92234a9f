#include "pg/value/number.h"

#include "parser/parse_coerce.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "pg/value/numeric.h"
#include "pg/value/quantity.h"

static const char *way_out(const pds_source *source, Oid wanted)
{
    Oid type = source->type;

    if (type_is_array(type))
        return psprintf("To add each element of an array, use %s_add_all, or unnest it.",
                        pds_name(source->kind));
    if (type == TIMETZOID)
        return "Turn them into seconds with extract(epoch FROM value).";
    if (type == BOOLOID)
        return "Cast them to integer.";
    if (type == FLOAT4OID || type == FLOAT8OID)
        return "Cast them to bigint, or use t_digest.";
    if (pds_quantity_class(type) != NULL)
        return "Use t_digest or dd_sketch, which take that type.";
    if (can_coerce_type(1, &type, &wanted, COERCION_EXPLICIT))
        return wanted == FLOAT8OID ? "Cast them to float8." : "Cast them to bigint.";
    return "Convert them to numbers.";
}

static pds_shape shape_of(Oid type, bool real)
{
    if (type == (real ? FLOAT8OID : INT8OID))
        return PDS_SHAPE_WORD;
    if (real && type == INT8OID)
        return PDS_SHAPE_REAL_INT8;
    if (real && type == INT4OID)
        return PDS_SHAPE_REAL_INT4;
    return real && type == FLOAT4OID ? PDS_SHAPE_REAL_FLOAT4 : PDS_SHAPE_OTHER;
}

void pds_number_prepare(pds_source *source)
{
    Oid type = source->type;
    bool real = source->kind->input == PDS_INPUT_REAL;
    bool is_float = type == FLOAT4OID || type == FLOAT8OID;
    const char *own = pds_quantity_class(type);

    source->shape = shape_of(type, real);
    if (source->literal ||
        (own != NULL && (real || (strcmp(own, PDS_CLASS_NUMBER) == 0 && !is_float))))
        return;
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("%s takes %s, not values of type %s", pds_name(source->kind),
                   real ? "numbers, times or money" : "integers", format_type_be(type)),
            errhint("%s", way_out(source, real ? FLOAT8OID : INT8OID)));
}

void pds_number_check_class(const pds_kind *kind, const char *held, Oid type)
{
    const char *own = pds_quantity_class(type);

    if (held[0] != '\0' && !pds_quantity_converts(own, held))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("cannot use a value of class %s with this %s sketch of %s values", own,
                       pds_name(kind), held),
                errdetail("The value has type %s.", format_type_be(type)),
                errhint("Convert the value to the type that the sketch was built from."));
}

void pds_number_aim(pds_source *source)
{
    const char *target = source->target.name;
    Oid type = source->type;

    if (source->literal) {
        type = source->kind->input == PDS_INPUT_REAL ? pds_quantity_type(target) : InvalidOid;
        type = OidIsValid(type) ? type : INT8OID;
    }
    pds_number_check_class(source->kind, target, type);

    const char *alone = source->literal ? PDS_CLASS_NUMBER : pds_quantity_class(type);

    source->value_class = pds_class_named(target[0] != '\0' ? target : alone);
    source->natural = strcmp(source->value_class.name, alone) == 0;
}

static pds_word read_literal(const pds_source *source, char *string)
{
    Oid quantity = pds_quantity_type(source->value_class.name);

    if (OidIsValid(quantity))
        return (pds_word){.real = pds_quantity_parse(quantity, string)};

    Datum number = DirectFunctionCall1(source->kind->input == PDS_INPUT_REAL ? float8in : int8in,
                                       CStringGetDatum(string));

    return (pds_word){.integer = DatumGetInt64(number)};
}

/* The type is the source's, apart so that it can be a constant. */
PDS_INLINE pds_word read_as(const pds_source *source, Oid type, Datum value)
{
    bool real = source->kind->input == PDS_INPUT_REAL;
    int64 whole = 0;

    switch (type) {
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
    case INTERVALOID:
        return (pds_word){.real = pds_interval_seconds(DatumGetIntervalP(value))};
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
        if (source->literal)
            return read_literal(source, pds_literal_text(source, value));
        return (pds_word){.real = pds_quantity_real(type, value)};
    }
    return real ? (pds_word){.real = (double)whole} : (pds_word){.integer = whole};
}

pds_word pds_number_read(const pds_source *source, Datum value)
{
    return read_as(source, source->type, value);
}

PDS_INLINE void read_all_as(const pds_source *source, Oid type, const Datum *values, size_t count,
                            pds_word *restrict keys)
{
    for (size_t i = 0; i < count; i++)
        keys[i] = read_as(source, type, values[i]);
}

void pds_number_read_all(const pds_source *source, const Datum *values, size_t count,
                         pds_word *keys)
{
    switch (source->type) {
    case INT4OID:
        read_all_as(source, INT4OID, values, count, keys);
        break;
    case INT8OID:
        read_all_as(source, INT8OID, values, count, keys);
        break;
    case FLOAT4OID:
        read_all_as(source, FLOAT4OID, values, count, keys);
        break;
    case FLOAT8OID:
        read_all_as(source, FLOAT8OID, values, count, keys);
        break;
    case INTERVALOID:
        read_all_as(source, INTERVALOID, values, count, keys);
        break;
    default:
        for (size_t i = 0; i < count; i++)
            keys[i] = pds_number_read(source, values[i]);
    }
}
