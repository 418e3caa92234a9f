/* Sketches in and out: text, binary, casts, precision as a column modifier, and equality. */
#include "pg/stored/stored.h"

#include "access/detoast.h"
#include "libpq/pqformat.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "core/sketch/hex.h"

/* Folds a sketch to a column's precision. Only one that has lost nothing can become finer. */
static pds_status fit(const pds_type *type, pds_sketch *sketch, int32 precision)
{
    pds_env *env = pds_host();
    const char *name = pds_name(type->kind);
    int own = (int)type->precision(sketch);

    PDS_TRY(pds_param_check(env, name, &type->kind->params[0], precision));

    pds_status status = type->fold(env, sketch, precision);

    if (status == PDS_OK ? (int)type->precision(sketch) == precision : status != PDS_ERR_SHAPE)
        return status;
    pds_message(env, "%s sketch of precision %d is too coarse for type %s(%d)", name, own, name,
                precision);
    pds_hint(env, "Build it with %s_agg(value, %d), or declare the column as %s(%d).", name,
             precision, name, own);
    return PDS_ERR_PARAMETER;
}

/* Checks stored bytes, and replaces them if the column has another precision. */
static pds_status admit(const pds_type *type, Datum *stored, int32 precision)
{
    pds_bytes bytes = pds_datum_bytes(*stored);
    pds_sketch *sketch = NULL;
    pds_status status = PDS_OK;

    PDS_TRY(pds_decode(pds_host(), type->kind, bytes.data, bytes.size, &sketch));
    if (precision >= 0 && type->precision != NULL && (int)type->precision(sketch) != precision) {
        status = fit(type, sketch, precision);
        if (status == PDS_OK)
            *stored = pds_sketch_datum(sketch);
    }
    pds_destroy(pds_host(), sketch);
    return status;
}

static Datum admitted(const pds_type *type, Datum stored, int32 precision)
{
    pds_check(admit(type, &stored, precision));
    return stored;
}

/* Reports the core's last failure: softly if the caller asks, and the input is to blame. */
static Datum refuse(FunctionCallInfo fcinfo, pds_status status, int sqlstate)
{
    const pds_env *env = pds_host();

    errsave(status != PDS_ERR_MEMORY ? fcinfo->context : NULL, errcode(sqlstate),
            errmsg("%s", env->message), env->detail[0] != '\0' ? errdetail("%s", env->detail) : 0,
            env->hint[0] != '\0' ? errhint("%s", env->hint) : 0);
    return (Datum)0;
}

Datum pds_type_in(FunctionCallInfo fcinfo, const pds_type *type)
{
    const char *string = PG_GETARG_CSTRING(0);
    pds_writer out = pds_bytea_begin();
    pds_status status = pds_hex_read(out.env, type->kind->tag, string, strlen(string), &out);

    if (status == PDS_ERR_CORRUPT)
        return refuse(fcinfo, status, ERRCODE_INVALID_TEXT_REPRESENTATION);
    if (status != PDS_OK)
        return refuse(fcinfo, status, pds_sqlstate(status));

    Datum stored = pds_bytea_end(&out);

    status = admit(type, &stored, PG_GETARG_INT32(2));
    return status == PDS_OK ? stored : refuse(fcinfo, status, pds_sqlstate(status));
}

/* Always hexadecimal, whatever bytea_output says. */
PDS_FUNCTION(out)
{
    pds_bytes bytes = pds_datum_bytes(PG_GETARG_DATUM(0));
    char *string = palloc(pds_hex_size(bytes.size));

    pds_hex_write(pds_host(), bytes.data, bytes.size, string);
    PG_RETURN_CSTRING(string);
}

Datum pds_type_recv(FunctionCallInfo fcinfo, const pds_type *type)
{
    StringInfo message = (StringInfo)PG_GETARG_POINTER(0);
    int size = message->len - message->cursor;
    pds_writer out = pds_bytea_begin();

    pds_write_bytes(&out, pq_getmsgbytes(message, size), size);
    return admitted(type, pds_bytea_end(&out), PG_GETARG_INT32(2));
}

Datum pds_type_from_bytea(FunctionCallInfo fcinfo, const pds_type *type)
{
    return admitted(type, PointerGetDatum(PG_GETARG_BYTEA_PP(0)), -1);
}

/* A sketch that fits comes back still toasted, so that an UPDATE need not write it again. */
Datum pds_type_fit(FunctionCallInfo fcinfo, const pds_type *type)
{
    return admitted(type, PG_GETARG_DATUM(0), PG_GETARG_INT32(1));
}

Datum pds_type_modifier_in(FunctionCallInfo fcinfo, const pds_type *type)
{
    const char *name = pds_name(type->kind);
    int count = 0;
    int32 *modifiers = ArrayGetIntegerTypmods(PG_GETARG_ARRAYTYPE_P(0), &count);

    if (count != 1)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("type %s takes one modifier, its precision, not %d", name, count));
    pds_check(pds_param_check(pds_host(), name, &type->kind->params[0], modifiers[0]));
    PG_RETURN_INT32(modifiers[0]);
}

/* Equal sketches have equal bytes, so a sketch's checksum is its hash. */
static uint64 checksum(Datum stored)
{
    int32 size = (int32)toast_raw_datum_size(stored) - VARHDRSZ;

    if (size < PDS_CHECKSUM_BYTES)
        return 0; /* damaged on disk */

    struct varlena *end =
        PG_DETOAST_DATUM_SLICE(stored, size - PDS_CHECKSUM_BYTES, PDS_CHECKSUM_BYTES);
    uint64 sum = pds_load64((const uint8_t *)VARDATA_ANY(end));

    pfree(end);
    return sum;
}

PDS_FUNCTION(hash)
{
    PG_RETURN_UINT32((uint32)checksum(PG_GETARG_DATUM(0)));
}

PDS_FUNCTION(hash_extended)
{
    uint64 sum = checksum(PG_GETARG_DATUM(0));

    PG_RETURN_UINT64(PG_GETARG_INT64(1) == 0 ? sum : pds_remix(sum, PG_GETARG_INT64(1)));
}
