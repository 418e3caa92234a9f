/* The bytes that DataSketches hashes for the types that Spark gives it. Other types are refused. */
#include "pg/value/foreign_hash.h"

#include <math.h>

#include "utils/array.h"
#include "utils/lsyscache.h"

#include "core/exchange/datasketches.h"
#include "pg/value/numeric.h"
#include "pg/value/strings.h"
#include "pg/value/text.h"

#define CLASS_BYTEA "bytea"
/* The one NaN that Java hashes. */
#define NAN_BITS UINT64_C(0x7FF8000000000000)

typedef struct hasher {
    pds_foreign_hasher base;
    pds_hash_family family;
    Oid type;
    PGFunction input; /* of an untyped literal */
    uint64 (*hash_input)(pds_foreign_hasher *hasher, Datum value);
} hasher;

static uint64 hash_bytes_of(pds_foreign_hasher *base, pds_bytes bytes)
{
    return pds_datasketches_key(((hasher *)base)->family, bytes.data, bytes.size);
}

static uint64 hash_word(pds_foreign_hasher *base, uint64 word)
{
    uint8_t bytes[8];

    pds_store64(bytes, word);
    return hash_bytes_of(base, (pds_bytes){bytes, sizeof(bytes)});
}

static int64 integer_of(Oid type, Datum value)
{
    int64 whole = 0;

    if (type != NUMERICOID)
        return type == INT8OID   ? DatumGetInt64(value)
               : type == INT4OID ? DatumGetInt32(value)
                                 : DatumGetInt16(value);
    if (!pds_numeric_integer(value, &whole))
        ereport(
            ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
            errmsg("hash family 'datasketches' takes a numeric only if it is a bigint, not %.40s",
                   DatumGetCString(DirectFunctionCall1(numeric_out, value))),
            errhint("Cast the values to float8 or text, as the other system has them."));
    return whole;
}

static uint64 hash_integer(pds_foreign_hasher *base, Datum value)
{
    return hash_word(base, integer_of(((hasher *)base)->type, value));
}

static uint64 hash_real(pds_foreign_hasher *base, Datum value)
{
    Oid type = ((hasher *)base)->type;
    pds_word word = {.real = type == FLOAT8OID    ? DatumGetFloat8(value)
                             : type == FLOAT4OID  ? DatumGetFloat4(value)
                             : type == NUMERICOID ? pds_numeric_real(value)
                                                  : (double)integer_of(type, value)};

    return hash_word(base, isnan(word.real) ? NAN_BITS : word.real == 0 ? 0 : word.hash);
}

static uint64 hash_bytea(pds_foreign_hasher *base, Datum value)
{
    return hash_bytes_of(base, pds_datum_bytes(value));
}

static uint64 hash_string(pds_foreign_hasher *base, Datum value)
{
    pds_bytes bytes = pds_string_bytes(((hasher *)base)->type, value);

    return hash_bytes_of(base, pds_to_utf8((const char *)bytes.data, bytes.size));
}

/* Its elements one after the other, which here are not widened. */
static uint64 hash_elements(pds_foreign_hasher *base, Datum value)
{
    ArrayType *array = DatumGetArrayTypeP(value);
    size_t count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    size_t width = ARR_ELEMTYPE(array) == INT8OID ? sizeof(int64) : sizeof(int32);
    uint8_t *bytes = palloc(count * width + sizeof(int64));

    if (array_contains_nulls(array))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("hash family 'datasketches' cannot hash an array that holds NULL"));
    for (size_t i = 0; i < count; i++)
        pds_store64(bytes + i * width, width == sizeof(int64) ? ((int64 *)ARR_DATA_PTR(array))[i]
                                                              : ((int32 *)ARR_DATA_PTR(array))[i]);
    return hash_bytes_of(base, (pds_bytes){bytes, count * width});
}

static uint64 hash_literal(pds_foreign_hasher *base, Datum value)
{
    hasher *self = (hasher *)base;

    return self->hash_input(
        base, DirectFunctionCall1(self->input, CStringGetDatum(TextDatumGetCString(value))));
}

/* An import does not know what it holds, and a driver sends numbers untyped too. */
static uint64 hash_unless_number(pds_foreign_hasher *base, Datum value)
{
    const char *string = TextDatumGetCString(value);
    char *end = NULL;

    (void)strtod(string, &end);
    if (end != string && end[strspn(end, " ")] == '\0' && strpbrk(string, "0123456789") != NULL)
        ereport(
            ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
            errmsg("cannot tell whether the untyped literal \"%.40s\" is a number or text", string),
            errdetail("The hash family 'datasketches' hashes 42 and '42' differently."),
            errhint("Cast the value to the type that the sketch was built from."));
    return hash_string(base, value);
}

static void choose(hasher *made, uint64 (*hash)(pds_foreign_hasher *, Datum), const char *name)
{
    made->base.hash = hash;
    made->base.value_class = pds_class_named(name);
}

static void choose_typed(hasher *made, const char *target)
{
    Oid type = made->type;
    bool number = type == INT2OID || type == INT4OID || type == INT8OID || type == NUMERICOID;
    pds_encoder encoder = {.type = type};

    if (type == FLOAT4OID || type == FLOAT8OID || (number && strcmp(target, PDS_CLASS_FLOAT) == 0))
        choose(made, hash_real, PDS_CLASS_FLOAT);
    else if (number)
        choose(made, hash_integer, PDS_CLASS_NUMBER);
    else if (type == BYTEAOID)
        choose(made, hash_bytea, CLASS_BYTEA);
    else if (type == INT4ARRAYOID || type == INT8ARRAYOID)
        choose(made, hash_elements, type == INT4ARRAYOID ? "array of integer" : "array of bigint");
    else if (pds_choose_string(&encoder) && pds_is_string(&encoder))
        choose(made, hash_string, PDS_CLASS_TEXT);
    else
        ereport(
            ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("hash family 'datasketches' cannot hash a value of type %s",
                   format_type_be(type)),
            errdetail("It takes integers, floats, text, bytea, integer[] and bigint[]."),
            type_is_array(type)
                ? errhint("To add each element of the array, use %s_add_all.",
                          made->family == PDS_HASHED_BY_DATASKETCHES_HLL ? "hllpp" : "theta")
                : errhint(
                      "Cast the value to the type that it has in the other system, such as text."));
}

pds_foreign_hasher *pds_datasketches_hasher_new(pds_hash_family family, Oid type, bool literal,
                                                const pds_class *target)
{
    static const struct {
        const char *class_name;
        Oid type;
        PGFunction input;
    } readers[] = {{PDS_CLASS_NUMBER, INT8OID, int8in},
                   {PDS_CLASS_FLOAT, FLOAT8OID, float8in},
                   {CLASS_BYTEA, BYTEAOID, byteain}};
    hasher *made = palloc0(sizeof(*made));

    made->family = family;
    made->type = type;
    for (size_t i = 0; i < lengthof(readers) && literal; i++) {
        if (strcmp(target->name, readers[i].class_name) == 0) {
            made->type = readers[i].type;
            made->input = readers[i].input;
        }
    }
    choose_typed(made, target->name);
    made->hash_input = made->base.hash;
    if (made->input != NULL)
        made->base.hash = hash_literal;
    else if (literal && target->name[0] == '\0')
        made->base.hash = hash_unless_number;
    return &made->base;
}
