/* The bytes that postgresql-hll and Redis would hash for a value, and the choice of a family. */
#include "pg/value/foreign_hash.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/distinct/hllpp/hllpp.h"
#include "core/exchange/murmur.h"
#include "pg/value/catalog.h"
#include "pg/value/encoder.h"
#include "pg/value/strings.h"
#include "pg/value/text.h"

typedef struct hasher {
    pds_foreign_hasher base;
    Oid type;
    int16 length;
    FmgrInfo writer; /* the type's send or output function */
} hasher;

static uint64 hll_word(pds_foreign_hasher *base, Datum value)
{
    int length = ((hasher *)base)->length;

    return pds_murmur_postgresql_hll_word(value & pds_mask(8 * length), length);
}

static uint64 hll_hashed(pds_foreign_hasher *base, Datum value)
{
    return DatumGetUInt64(value);
}

static uint64 hll_stored(pds_foreign_hasher *base, Datum value)
{
    pds_bytes bytes = pds_datum_bytes(value);

    return pds_murmur_postgresql_hll(bytes.data, bytes.size);
}

static uint64 hll_c_string(pds_foreign_hasher *base, Datum value)
{
    return pds_murmur_postgresql_hll(DatumGetCString(value), strlen(DatumGetCString(value)));
}

static uint64 hll_sent(pds_foreign_hasher *base, Datum value)
{
    return hll_stored(base, PointerGetDatum(SendFunctionCall(&((hasher *)base)->writer, value)));
}

/* postgresql-hll hashes any type, also those that have no equality and so no encoder. */
static pds_class hll_class(Oid type)
{
    pds_encoder encoder = {.type = type};

    if (pds_choose_scalar(&encoder) || pds_choose_string(&encoder))
        return encoder.value_class;
    return pds_class_named(psprintf(PDS_CLASS_OTHER "%s", pds_type_ascii_name(type)));
}

/* As hll_hash_any, which agrees with the hll_hash functions for single types. */
static void choose_hll(hasher *made, const pds_class *target)
{
    bool by_value = false;

    get_typlenbyval(made->type, &made->length, &by_value);
    made->base.value_class = hll_class(made->type);
    if (by_value && pds_class_is(&made->base.value_class, PDS_HLLPP_HASHVAL) &&
        !pds_class_is(target, PDS_HLLPP_HASHVAL)) {
        /* It may be the hash of a value of any class. */
        made->base.hash = hll_hashed;
        made->base.value_class = pds_class_named("");
    } else if (by_value) {
        made->base.hash = hll_word;
    } else if (made->length == -1) {
        made->base.hash = hll_stored;
    } else if (made->type == NAMEOID || made->type == CSTRINGOID) {
        /* Their send functions would depend on the client's encoding. */
        made->base.hash = hll_c_string;
    } else {
        Oid send = InvalidOid;
        bool is_varlena = false;

        getTypeBinaryOutputInfo(made->type, &send, &is_varlena);
        fmgr_info(send, &made->writer);
        made->base.hash = hll_sent;
    }
}

static uint64 redis_text(const char *string, size_t size)
{
    pds_bytes utf8 = pds_to_utf8(string, size);

    return pds_murmur_redis(utf8.data, utf8.size);
}

static uint64 redis_string(pds_foreign_hasher *base, Datum value)
{
    Oid type = ((hasher *)base)->type;
    pds_bytes bytes = pds_string_bytes(type, value);

    return type == BYTEAOID ? pds_murmur_redis(bytes.data, bytes.size)
                            : redis_text((const char *)bytes.data, bytes.size);
}

static uint64 redis_integer(pds_foreign_hasher *base, Datum value)
{
    char digits[MAXINT8LEN + 1];
    int64 number = ((hasher *)base)->type == INT8OID ? DatumGetInt64(value) : DatumGetInt32(value);

    return pds_murmur_redis(digits, pg_lltoa(number, digits));
}

static uint64 redis_boolean(pds_foreign_hasher *base, Datum value)
{
    const char *word = DatumGetBool(value) ? "true" : "false";

    return pds_murmur_redis(word, strlen(word));
}

static uint64 redis_printed(pds_foreign_hasher *base, Datum value)
{
    hasher *self = (hasher *)base;
    int level = pds_fix_settings(self->type);
    const char *string = OutputFunctionCall(&self->writer, value);

    pds_restore_settings(level);
    return redis_text(string, strlen(string));
}

/* To Redis every value is a string, so the class stays empty and all types mix. */
static void choose_redis(hasher *made)
{
    Oid output = InvalidOid;
    bool is_varlena = false;

    switch (made->type) {
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
    case BYTEAOID:
        made->base.hash = redis_string;
        break;
    case INT4OID:
    case INT8OID:
        made->base.hash = redis_integer;
        break;
    case BOOLOID:
        made->base.hash = redis_boolean;
        break;
    default:
        getTypeOutputInfo(made->type, &output, &is_varlena);
        fmgr_info(output, &made->writer);
        made->base.hash = redis_printed;
    }
}

pds_foreign_hasher *pds_foreign_hasher_new(pds_hash_family family, Oid type, bool literal,
                                           const pds_class *target)
{
    if (family == PDS_HASHED_BY_DATASKETCHES_HLL || family == PDS_HASHED_BY_DATASKETCHES_THETA)
        return pds_datasketches_hasher_new(family, type, literal, target);
    if (family == PDS_HASHED_BY_BIGQUERY)
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot add values to an hllpp sketch of hash family 'bigquery'"),
                errdetail("Sketches from BigQuery merge only with each other."),
                errhint("Build a sketch of the values there with HLL_COUNT.INIT, and import it."));
    if (family == PDS_HASHED_BY_POSTGRESQL_HLL && literal &&
        strcmp(target->name, PDS_CLASS_TEXT) != 0)
        ereport(ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
                errmsg("cannot add an untyped literal to an hllpp sketch of hash family "
                       "'postgresql-hll'"),
                errdetail("That family hashes 42 differently as integer, as bigint and as text."),
                errhint("Cast the value to the type that the sketch was built from."));

    hasher *made = palloc0(sizeof(*made));

    made->type = type;
    if (family == PDS_HASHED_BY_POSTGRESQL_HLL)
        choose_hll(made, target);
    else
        choose_redis(made);
    return &made->base;
}
