/*
 * A stored item is the UTF-8 text of its value, written and read under fixed settings. Most items
 * are dropped before they are stored, and a text need not give its value back, so until then a
 * sketch holds the datum's bytes.
 */
#include "pg/value/items.h"

#include "access/tupmacs.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/value/literal.h"
#include "pg/value/strings.h"
#include "pg/value/text.h"

/* The text of a char(n) lacks its padding. */
static bool is_raw(const pds_encoder *encoder)
{
    return !pds_is_string(encoder) || encoder->type == BPCHAROID;
}

pds_item pds_item_of(const pds_encoder *encoder, Datum value)
{
    if (!is_raw(encoder)) {
        pds_bytes bytes = pds_string_bytes(encoder->type, value);

        bytes = pds_to_utf8((const char *)bytes.data, bytes.size);
        return (pds_item){bytes.data, bytes.size, false};
    }
    if (encoder->by_value) {
        void *copy = palloc(sizeof(Datum));

        store_att_byval(copy, value, encoder->length);
        return (pds_item){copy, encoder->length, true};
    }
    if (encoder->length > 0)
        return (pds_item){DatumGetPointer(value), encoder->length, true};

    struct varlena *whole = PG_DETOAST_DATUM(value);

    return (pds_item){whole, VARSIZE(whole), true};
}

Oid pds_item_type(const pds_source *source)
{
    bool raw = source->kind->input == PDS_INPUT_ITEM && source->aimed && is_raw(source->encoder);

    return raw ? source->encoder->type : InvalidOid;
}

static Datum raw_datum(const pds_item *raw, int16 length, bool by_value)
{
    void *aligned = memcpy(palloc(raw->size), raw->data, raw->size);

    return fetch_att(aligned, by_value, length);
}

void pds_rendering_begin(pds_rendering *with, Oid item_type)
{
    Oid output = InvalidOid;
    bool is_varlena = false;

    *with = (pds_rendering){item_type};
    if (!OidIsValid(item_type))
        return;
    get_typlenbyval(item_type, &with->length, &with->by_value);
    getTypeOutputInfo(item_type, &output, &is_varlena);
    fmgr_info(output, &with->output);
    with->scratch = AllocSetContextCreate(CurrentMemoryContext, "pds items", ALLOCSET_SMALL_SIZES);
    with->settings = pds_fix_settings(item_type);
}

pds_status pds_render(void *context, const pds_item *raw, pds_item *text)
{
    pds_rendering *with = context;
    MemoryContext caller = MemoryContextSwitchTo(with->scratch);

    MemoryContextReset(with->scratch);

    Datum value = raw_datum(raw, with->length, with->by_value);
    pds_bytes bytes;

    if (with->type == BPCHAROID) {
        bytes = pds_string_bytes(with->type, value);
    } else {
        char *string = OutputFunctionCall(&with->output, value);

        bytes = (pds_bytes){(const uint8_t *)string, strlen(string)};
    }
    bytes = pds_to_utf8((const char *)bytes.data, bytes.size);
    *text = (pds_item){bytes.data, bytes.size, false};
    MemoryContextSwitchTo(caller);
    /* If the item holds a sketch, its output function has pointed the core at the scratch. */
    (void)pds_host();
    return PDS_OK;
}

void pds_rendering_end(pds_rendering *with)
{
    if (with->scratch != NULL)
        MemoryContextDelete(with->scratch);
    pds_restore_settings(with->settings);
}

pds_sketch *pds_rendered(pds_sketch *sketch, Oid item_type)
{
    pds_rendering with;

    if (!OidIsValid(item_type))
        return sketch;
    pds_rendering_begin(&with, item_type);
    pds_check(sketch->kind->render(pds_host(), sketch, pds_render, &with, &sketch));
    pds_rendering_end(&with);
    return sketch;
}

pds_item pds_item_rendered(const pds_source *source, pds_item item)
{
    pds_rendering with;
    pds_item text;

    if (!item.raw)
        return item;
    pds_rendering_begin(&with, pds_item_type(source));
    pds_check(pds_render(&with, &item, &text));
    text.data = pnstrdup(text.data, text.size);
    pds_rendering_end(&with);
    return text;
}

static void check_item_type(const pds_sketch *sketch, Oid type)
{
    const pds_class *stored = &sketch->value_class;
    pds_encoder *encoder = pds_encoder_new(type, InvalidOid, 0);
    pds_class_type usual = {InvalidOid};
    /* Without its notes: after a collation has changed, the items are what to rebuild from. */
    pds_class named = pds_class_named(stored->name);
    pds_class joined;

    if (pds_is_string(encoder) || pds_class_join(&named, &encoder->value_class, &joined))
        return;
    /* A type alone does not tell the collation that is part of the class. */
    if (strstr(stored->name, PDS_CLASS_COLLATED) != NULL)
        usual = pds_type_of_class(stored);
    if (OidIsValid(usual.type) &&
        strcmp(pds_encoder_new(type, usual.collation, 0)->value_class.name, stored->name) == 0)
        return;
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("cannot read the items of this %s sketch of %s values as type %s",
                   pds_name(sketch->kind), stored->name, format_type_be(type)),
            errhint("Ask for the type that the sketch was built from, or for text."));
}

/* Fills in the values of the items that are text. */
static void parse_items(const pds_sketch *sketch, const pds_item *items, size_t count, Oid type,
                        Datum *values)
{
    int32 typmod = -1;
    Oid input = InvalidOid;
    Oid ioparam = InvalidOid;
    FmgrInfo function;

    if (type != RECORDOID) {
        check_item_type(sketch, type);
    } else if (count > 0) {
        pds_class_type row = pds_type_of_class(&sketch->value_class);

        if (row.type != RECORDOID)
            ereport(
                ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("cannot read items of class %s as anonymous rows", sketch->value_class.name),
                errhint("Use a named composite type, or text."));
        typmod = row.typmod;
    }

    Oid base = getBaseTypeAndTypmod(type, &typmod);
    int level = pds_fix_settings(base);

    getTypeInputInfo(base, &input, &ioparam);
    fmgr_info(input, &function);
    for (size_t i = 0; i < count; i++) {
        CHECK_FOR_INTERRUPTS();
        if (!items[i].raw)
            values[i] = InputFunctionCall(&function, pds_from_utf8(items[i].data, items[i].size),
                                          ioparam, typmod);
    }
    pds_restore_settings(level);
}

Datum *pds_item_datums(const pds_sketch *sketch, const pds_item *items, size_t count, Oid type)
{
    Datum *values = palloc(count * sizeof(Datum));
    size_t raw = 0;
    int16 length = 0;
    bool by_value = false;

    get_typlenbyval(type, &length, &by_value);
    for (size_t i = 0; i < count; i++) {
        if (items[i].raw)
            values[i] = raw_datum(&items[i], length, by_value);
        raw += items[i].raw;
    }
    if (raw < count || count == 0)
        parse_items(sketch, items, count, type, values);
    return values;
}
