#include "pg/value/value.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/value/catalog.h"
#include "pg/value/collation.h"
#include "pg/value/encoder.h"
#include "pg/value/items.h"
#include "pg/value/literal.h"
#include "pg/value/number.h"
#include "pg/value/strings.h"
#include "pg/value/text.h"
#include "pg/value/width.h"

/*
 * Where SQL's = converts a value to the class of the other side. Left out: what would convert the
 * sketch's side instead, and what depends on TimeZone.
 */
static const struct {
    Oid from;
    Oid to;
    const char *class_name;
    PGFunction convert;
} conversions[] = {
    {INT2OID, FLOAT8OID, PDS_CLASS_FLOAT, i2tod},
    {INT4OID, FLOAT8OID, PDS_CLASS_FLOAT, i4tod},
    {INT8OID, FLOAT8OID, PDS_CLASS_FLOAT, i8tod},
    {NUMERICOID, FLOAT8OID, PDS_CLASS_FLOAT, numeric_float8},
    {DATEOID, TIMESTAMPOID, "timestamp", date_timestamp},
    {TIMEOID, INTERVALOID, "interval", time_interval},
    {MACADDROID, MACADDR8OID, "macaddr8", macaddrtomacaddr8},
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

static bool is_collated(const pds_class *value_class)
{
    return strncmp(value_class->name, PDS_CLASS_COLLATED, strlen(PDS_CLASS_COLLATED)) == 0;
}

/* The encoder for values converted to the target's class, or NULL. */
static pds_encoder *converting_encoder(pds_source *source, const pds_class *own)
{
    const pds_class *target = &source->target;
    bool plain = pds_class_is(own, PDS_CLASS_TEXT) || pds_class_is(own, PDS_CLASS_CHAR);
    bool padded = pds_class_is(target, PDS_CLASS_CHAR) ||
                  (is_collated(target) && target->narrow && !target->mixed);
    Oid string = source->type == VARCHAROID && padded ? BPCHAROID : source->type;

    if (pds_class_is(own, PDS_CLASS_CITEXT) && pds_class_is(target, PDS_CLASS_TEXT))
        return pds_encoder_new(TEXTOID, InvalidOid, 0);
    if (plain && is_collated(target))
        return pds_encoder_new(string, pds_find_collation(target), 0);
    if (string != source->type)
        return pds_encoder_new(string, source->collation, 0);
    for (size_t i = 0; i < lengthof(conversions); i++) {
        if (conversions[i].from == source->type &&
            pds_class_is(target, conversions[i].class_name)) {
            source->convert = conversions[i].convert;
            return pds_encoder_new(conversions[i].to, source->collation, 0);
        }
    }
    return NULL;
}

/* Whether the values are arrays of what the target takes. */
static bool elements_fit(const pds_source *source)
{
    pds_source each = {.type = source->type, .target = source->target};
    pds_class joined;

    if (!type_is_array(each.type))
        return false;
    each.type = getBaseType(get_element_type(each.type));
    if (each.type == RECORDOID)
        return strncmp(each.target.name, PDS_CLASS_ROW "(", strlen(PDS_CLASS_ROW "(")) == 0;

    const pds_class *own = &pds_encoder_new(each.type, source->collation, 0)->value_class;

    return pds_class_join(&each.target, own, &joined) || converting_encoder(&each, own) != NULL;
}

static int hint_at_elements(const pds_source *source)
{
    return errhint("To add each element of the array, use %s_add_all. To look each up, unnest it.",
                   pds_name(source->kind));
}

static void join_class(pds_source *source, const pds_class *own)
{
    const pds_class *target = &source->target;

    if (pds_class_join(target, own, &source->value_class))
        return;

    pds_env *env = pds_host();

    pds_message(env, "this %s sketch of %s values must be rebuilt, as they now hash differently",
                pds_name(source->kind), target->name);
    if (pds_class_explain(env, target, own))
        pds_raise(PDS_ERR_CLASS);

    bool is_list = elements_fit(source);

    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("cannot use a value of class %s with this %s sketch of %s values", own->name,
                   pds_name(source->kind), target->name),
            errdetail("The value has type %s.", format_type_be(source->type)),
            is_list ? hint_at_elements(source)
                    : errhint("Cast the value to the type that the sketch was built from."));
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
        return pds_server_is_utf8() && pds_class_is(&encoder->value_class, PDS_CLASS_TEXT)
                   ? PDS_SHAPE_HASH_TEXT
                   : PDS_SHAPE_OTHER;
    default:
        return PDS_SHAPE_OTHER;
    }
}

static void read_literals_as(pds_source *source, Oid type, int32 typmod)
{
    Oid input = InvalidOid;

    getTypeInputInfo(type, &input, &source->literal_ioparam);
    fmgr_info(input, &source->literal_input);
    source->literal_typmod = typmod;
}

static void aim_literal(pds_source *source)
{
    pds_class_type as = pds_type_of_class(&source->target);
    bool first = source->target.name[0] == '\0';

    if (!OidIsValid(as.type))
        ereport(
            ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
            errmsg("cannot read an untyped literal as a value of class %s", source->target.name),
            errhint("Cast it to the type that the sketch was built from."));
    read_literals_as(source, as.type, as.typmod);
    source->encoder = pds_encoder_new(as.type, first ? source->collation : as.collation, 0);
    if (as.type == RECORDOID)
        pds_encoder_expect(source->encoder, as.typmod);

    /* Only its notes count: an enum's labels, for one, are read as text. */
    pds_class own = source->encoder->value_class;

    if (!first)
        memcpy(own.name, source->target.name, sizeof(own.name));
    join_class(source, &own);
}

static void aim_typed(pds_source *source)
{
    pds_encoder *own = pds_encoder_new(source->type, source->collation, 0);
    pds_encoder *converting = converting_encoder(source, &own->value_class);

    source->encoder = converting != NULL ? converting : own;
    source->class_varies = type_is_rowtype(source->type) || own->anonymous;
    if (!type_is_rowtype(source->type))
        join_class(source, &source->encoder->value_class);
    source->natural =
        converting == NULL && pds_class_equal(&source->value_class, &own->value_class);
    if (converting == NULL)
        source->shape = shape_of(own);
}

/* The type as which another system's sketch takes literals, if its class tells. */
static pds_class_type foreign_type(const pds_source *source)
{
    pds_class_type none = {InvalidOid};

    if (source->family == PDS_HASHED_BY_POSTGRESQL_HLL)
        return (pds_class_type){pds_exact_type(&source->target), -1};
    if (source->family == PDS_HASHED_BY_REDIS ? source->target.name[0] != '\0'
                                              : source->target.narrow)
        return pds_type_of_class(&source->target);
    return none;
}

/*
 * The class of values of `type` in another system's sketch, of which `name` is the hasher's word.
 * To Redis all values are strings, and have a class only if T_typed has `declared` one.
 */
static pds_class foreign_class(const pds_source *source, Oid type, const char *name, bool declared)
{
    if (source->family == PDS_HASHED_BY_REDIS && declared)
        name = pds_encoder_new(type, InvalidOid, 0)->value_class.name;

    pds_class own = pds_class_named(name);

    own.narrow = type == FLOAT4OID && pds_class_is(&own, PDS_CLASS_FLOAT) &&
                 source->family != PDS_HASHED_BY_POSTGRESQL_HLL;
    return own;
}

static void aim_foreign(pds_source *source)
{
    const pds_class *target = &source->target;
    pds_class_type as = foreign_type(source);
    bool known = OidIsValid(as.type);
    Oid type = source->literal ? TEXTOID : source->type;

    if (known && source->literal)
        read_literals_as(source, as.type, as.typmod);
    else if (known)
        source->convert = pds_cast_to_width(type, target);
    if (known && (source->literal || source->convert != NULL))
        type = as.type;
    source->foreign =
        pds_foreign_hasher_new(source->family, type, source->literal && !known, target);

    bool declared = target->name[0] != '\0' && !source->literal;
    pds_class own = foreign_class(source, type, source->foreign->value_class.name, declared);

    join_class(source, &own);
    source->natural = target->name[0] == '\0';
}

static void aim_hashes(pds_source *source)
{
    source->natural = source->class_varies = false;
    source->shape = PDS_SHAPE_OTHER;
    source->convert = source->literal_input.fn_addr = NULL;
    source->foreign = NULL;
    source->readers = NIL;
    MemoryContextReset(source->context);

    MemoryContext caller = MemoryContextSwitchTo(source->context);

    if (source->family != PDS_HASHED_BY_PDS)
        aim_foreign(source);
    else if (source->literal)
        aim_literal(source);
    else
        aim_typed(source);
    MemoryContextSwitchTo(caller);
}

void pds_source_aim_slow(pds_source *source, const pds_sketch *sketch)
{
    const pds_class *target = &sketch->value_class;
    bool settled = source->aimed && source->family == sketch->family && !source->class_varies &&
                   (pds_class_equal(target, &source->value_class) ||
                    (source->natural && target->name[0] == '\0'));

    source->target = *target;
    source->family = sketch->family;
    source->aimed = false; /* in case of an error */
    if (!pds_takes_hashes(source->kind))
        pds_number_aim(source);
    else if (!settled)
        aim_hashes(source);
    source->aimed = true;
}

pds_class pds_source_declare(pds_source *source, const pds_sketch *sketch, const Datum *example)
{
    pds_source_aim(source, sketch);
    if (source->class_varies && source->encoder->anonymous && example != NULL)
        (void)pds_source_read(source, *example, NULL);
    else if (source->class_varies && source->type != RECORDOID)
        join_class(source, &source->encoder->value_class);
    else if (source->class_varies)
        ereport(ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
                errmsg("a null of type record does not tell the types of its fields"),
                errhint("Pass a row of nulls, such as ROW(NULL::bigint, NULL::text)."));

    pds_class declared = source->value_class;

    if (source->family == PDS_HASHED_BY_POSTGRESQL_HLL && declared.width == 0)
        declared.width = pds_width_of(source->type);
    if (source->foreign != NULL && declared.name[0] == '\0')
        declared = foreign_class(source, source->type, "", true);
    return declared;
}

static pds_word read_value(pds_source *source, Datum value, pds_item *item)
{
    pds_word key;

    if (!pds_takes_hashes(source->kind))
        return pds_number_read(source, value);
    if (source->literal_input.fn_addr != NULL)
        value = pds_source_parse(source, value);
    else if (source->convert != NULL)
        value = DirectFunctionCall1(source->convert, value);
    else if (source->type == UNKNOWNOID)
        value = CStringGetTextDatum(DatumGetCString(value));
    if (source->foreign != NULL)
        return (pds_word){.hash = source->foreign->hash(source->foreign, value)};

    if (!pds_quick_key(source->shape, value, &key))
        key.hash = pds_encoder_hash(source->encoder, value);
    if (source->class_varies)
        join_class(source, &source->encoder->value_class);
    if (item != NULL)
        *item = pds_item_of(source->encoder, value);
    return key;
}

static void explain_braces(void *source)
{
    if (geterrcode() == ERRCODE_INVALID_TEXT_REPRESENTATION ||
        geterrcode() == ERRCODE_INVALID_DATETIME_FORMAT)
        hint_at_elements(source);
}

/* A driver sends an array as a literal in braces, which only a scalar type refuses. */
static pg_noinline pds_word read_literal(pds_source *source, Datum value, pds_item *item)
{
    ErrorContextCallback on_error = {error_context_stack, explain_braces, source};
    pds_bytes text = pds_string_bytes(source->type, value);

    if (text.size > 0 && text.data[0] == '{' && strpbrk(source->target.name, "[(") == NULL &&
        !pds_class_is(&source->target, "jsonb"))
        error_context_stack = &on_error;

    pds_word key = read_value(source, value, item);

    error_context_stack = on_error.previous;
    return key;
}

pds_word pds_source_read(pds_source *source, Datum value, pds_item *item)
{
    if (source->shape == PDS_SHAPE_HASH_TEXT) {
        pds_bytes bytes = pds_datum_bytes(value);

        if (item != NULL)
            *item = (pds_item){bytes.data, bytes.size, false};
        return (pds_word){.hash = pds_hash_bytes(bytes.data, bytes.size)};
    }
    return source->literal ? read_literal(source, value, item) : read_value(source, value, item);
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
        for (size_t i = 0; i < count; i++) {
            if (!pds_quick_item(source->shape, &values[i], &keys[i], &items[i]))
                keys[i] = pds_source_read(source, values[i], &items[i]);
        }
    } else if (source->shape == PDS_SHAPE_HASH_INT8) {
        read_shape(source, PDS_SHAPE_HASH_INT8, values, count, keys);
    } else if (source->shape == PDS_SHAPE_HASH_TEXT) {
        read_shape(source, PDS_SHAPE_HASH_TEXT, values, count, keys);
    } else if (!pds_takes_hashes(source->kind) && !source->literal) {
        pds_number_read_all(source, values, count, keys);
    } else {
        read_shape(source, source->shape, values, count, keys);
    }
}
