#include "pg/value/value.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/value/catalog.h"
#include "pg/value/encoder.h"
#include "pg/value/items.h"
#include "pg/value/literal.h"
#include "pg/value/number.h"
#include "pg/value/text.h"

/*
 * Where SQL's = converts a value to the class of the other side. Left out: what would convert the
 * sketch's side instead, and what depends on TimeZone.
 */
static const struct {
    Oid from;
    Oid to;
    const char *class_name;
    PGFunction convert; /* NULL if the bytes stay */
} conversions[] = {
    {INT2OID, FLOAT8OID, PDS_CLASS_FLOAT, i2tod},
    {INT4OID, FLOAT8OID, PDS_CLASS_FLOAT, i4tod},
    {INT8OID, FLOAT8OID, PDS_CLASS_FLOAT, i8tod},
    {NUMERICOID, FLOAT8OID, PDS_CLASS_FLOAT, numeric_float8},
    {DATEOID, TIMESTAMPOID, "timestamp", date_timestamp},
    {TIMEOID, INTERVALOID, "interval", time_interval},
    {MACADDROID, MACADDR8OID, "macaddr8", macaddrtomacaddr8},
    {VARCHAROID, BPCHAROID, PDS_CLASS_CHAR, NULL},
};

/* Hashing a sketch into one of its own type is a slip for merging them. */
static void check_not_own_type(const pds_source *source)
{
    const char *name = pds_name(source->kind);

    if (source->type >= FirstUnpinnedObjectId &&
        strcmp(pds_type_output_symbol(source->type), "pds_sql_out") == 0 &&
        strcmp(pds_type_ascii_name(source->type), name) == 0)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("expected a value, but got a sketch of type %s", name),
                errhint("To merge sketches, use %s_union_agg or the || operator.", name));
}

pds_source *pds_source_new(const pds_kind *kind, Oid type, Oid collation, MemoryContext context)
{
    pds_source *source = MemoryContextAllocZero(context, sizeof(*source));

    source->kind = kind;
    source->type = getBaseType(type);
    source->collation = collation;
    source->literal = pds_is_literal(source->type);
    check_not_own_type(source);
    if (pds_takes_hashes(kind))
        source->context = AllocSetContextCreate(context, "pds source", ALLOCSET_SMALL_SIZES);
    else
        pds_number_prepare(source);
    return source;
}

static void join_class(pds_source *source, const pds_class *own)
{
    if (!pds_class_join(&source->target, own, &source->value_class))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("cannot use a value of class %s with this %s sketch of %s values", own->name,
                       pds_name(source->kind), source->target.name),
                errdetail("The value has type %s.", format_type_be(source->type)),
                errhint("Cast the value to the type that the sketch was built from."));
}

static pds_shape shape_of(const pds_encoder *encoder)
{
    switch (encoder->type) {
    case INT8OID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
        return PDS_SHAPE_HASH_INT8;
    case INT4OID:
    case DATEOID:
        return PDS_SHAPE_HASH_INT4;
    case UUIDOID:
        return PDS_SHAPE_HASH_UUID;
    case TEXTOID:
    case VARCHAROID:
        return pds_server_is_utf8() && strcmp(encoder->value_class.name, PDS_CLASS_TEXT) == 0
                   ? PDS_SHAPE_HASH_TEXT
                   : PDS_SHAPE_OTHER;
    default:
        return PDS_SHAPE_OTHER;
    }
}

static void aim_literal(pds_source *source)
{
    pds_class_type as = pds_type_of_class(&source->target);
    Oid input = InvalidOid;

    if (!OidIsValid(as.type))
        ereport(
            ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
            errmsg("cannot read an untyped literal as a value of class %s", source->target.name),
            errhint("Cast it to the type that the sketch was built from."));
    getTypeInputInfo(as.type, &input, &source->literal_ioparam);
    fmgr_info(input, &source->literal_input);
    source->literal_typmod = as.typmod;
    if (source->target.name[0] == '\0') {
        source->encoder = pds_encoder_new(as.type, source->collation, 0);
        source->value_class = source->encoder->value_class;
    } else {
        source->encoder = pds_encoder_new(as.type, as.collation, 0);
        source->value_class = source->target;
    }
}

/* The encoder for values converted to the target's class, or NULL. */
static pds_encoder *converting_encoder(pds_source *source, const pds_encoder *own)
{
    const char *target = source->target.name;
    bool plain = strcmp(own->value_class.name, PDS_CLASS_TEXT) == 0 ||
                 strcmp(own->value_class.name, PDS_CLASS_CHAR) == 0;

    if (strcmp(own->value_class.name, PDS_CLASS_CITEXT) == 0 && strcmp(target, PDS_CLASS_TEXT) == 0)
        return pds_encoder_new(TEXTOID, InvalidOid, 0);
    if (plain && strncmp(target, PDS_CLASS_COLLATED, strlen(PDS_CLASS_COLLATED)) == 0)
        return pds_encoder_new(source->type, pds_find_collation(&source->target), 0);
    for (size_t i = 0; i < lengthof(conversions); i++) {
        if (conversions[i].from == source->type && strcmp(conversions[i].class_name, target) == 0) {
            source->convert = conversions[i].convert;
            return pds_encoder_new(conversions[i].to, source->collation, 0);
        }
    }
    return NULL;
}

static void aim_typed(pds_source *source)
{
    pds_encoder *own = pds_encoder_new(source->type, source->collation, 0);
    pds_encoder *converting = converting_encoder(source, own);

    source->encoder = converting != NULL ? converting : own;
    source->class_varies = type_is_rowtype(source->type);
    if (!source->class_varies)
        join_class(source, &source->encoder->value_class);
    source->natural =
        converting == NULL && strcmp(source->value_class.name, own->value_class.name) == 0;
    if (converting == NULL)
        source->shape = shape_of(own);
}

void pds_source_aim_slow(pds_source *source, const pds_sketch *sketch)
{
    const pds_class *target = &sketch->value_class;
    bool settled = source->aimed && source->family == sketch->family && !source->class_varies &&
                   (strcmp(target->name, source->value_class.name) == 0 ||
                    (source->natural && target->name[0] == '\0'));

    source->target = *target;
    source->family = sketch->family;
    if (!pds_takes_hashes(source->kind))
        pds_number_aim(source);
    if (!settled && pds_takes_hashes(source->kind)) {
        source->aimed = source->natural = source->class_varies = false;
        source->shape = PDS_SHAPE_OTHER;
        source->convert = NULL;
        source->foreign = NULL;
        MemoryContextReset(source->context);

        MemoryContext caller = MemoryContextSwitchTo(source->context);

        if (source->family != PDS_HASHED_BY_PDS) {
            source->foreign = pds_foreign_hasher_new(
                source->family, source->literal ? TEXTOID : source->type, source->literal, target);
            join_class(source, &source->foreign->value_class);
            source->natural = target->name[0] == '\0';
        } else if (source->literal) {
            aim_literal(source);
        } else {
            aim_typed(source);
        }
        MemoryContextSwitchTo(caller);
    }
    source->aimed = true;
}

pds_word pds_source_read(pds_source *source, Datum value, pds_item *item)
{
    pds_word key;

    if (source->shape == PDS_SHAPE_HASH_TEXT) {
        pds_bytes bytes = pds_datum_bytes(value);

        if (item != NULL)
            *item = (pds_item){bytes.data, bytes.size, false};
        return (pds_word){.hash = pds_hash_bytes(bytes.data, bytes.size)};
    }
    if (!pds_takes_hashes(source->kind))
        return pds_number_read(source, value);
    if (source->foreign != NULL) {
        if (source->type == UNKNOWNOID)
            value = CStringGetTextDatum(DatumGetCString(value));
        return (pds_word){.hash = source->foreign->hash(source->foreign, value)};
    }

    if (source->literal)
        value = InputFunctionCall(&source->literal_input, pds_literal_text(source, value),
                                  source->literal_ioparam, source->literal_typmod);
    else if (source->convert != NULL)
        value = DirectFunctionCall1(source->convert, value);
    if (!pds_quick_key(source->shape, value, &key))
        key.hash = pds_encoder_hash(source->encoder, value);
    if (source->class_varies)
        join_class(source, &source->encoder->value_class);
    if (item != NULL)
        *item = pds_item_of(source->encoder, value);
    return key;
}

PDS_INLINE void read_shape(pds_source *source, pds_shape shape, const Datum *values, size_t count,
                           pds_word *keys)
{
    for (size_t i = 0; i < count; i++) {
        if (!pds_quick_key(shape, values[i], &keys[i]))
            keys[i] = pds_source_read(source, values[i], NULL);
    }
}

void pds_source_read_all(pds_source *source, const Datum *values, size_t count, pds_word *keys,
                         pds_item *items)
{
    if (items != NULL) {
        for (size_t i = 0; i < count; i++)
            keys[i] = pds_source_read(source, values[i], &items[i]);
    } else if (source->shape == PDS_SHAPE_HASH_INT8) {
        read_shape(source, PDS_SHAPE_HASH_INT8, values, count, keys);
    } else if (source->shape == PDS_SHAPE_HASH_TEXT) {
        read_shape(source, PDS_SHAPE_HASH_TEXT, values, count, keys);
    } else {
        read_shape(source, source->shape, values, count, keys);
    }
}
