/*
 * A stored item is the UTF-8 text of its value, written and read under fixed settings. Most items
 * are dropped before they are stored, so until then a sketch holds the datum's bytes.
 */
#include "pg/value/items.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/value/literal.h"
#include "pg/value/strings.h"
#include "pg/value/text.h"

pds_item pds_item_of(const pds_encoder *encoder, Datum value)
{
    if (pds_is_string(encoder)) {
        pds_bytes bytes = pds_string_bytes(encoder->type, value);

        bytes = pds_to_utf8((const char *)bytes.data, bytes.size);
        return (pds_item){bytes.data, bytes.size, false};
    }
    if (encoder->by_value) {
        Datum *copy = palloc(sizeof(Datum));

        *copy = value;
        return (pds_item){copy, sizeof(Datum), true};
    }
    if (encoder->length > 0)
        return (pds_item){DatumGetPointer(value), encoder->length, true};

    struct varlena *whole = PG_DETOAST_DATUM(value);

    return (pds_item){whole, VARSIZE(whole), true};
}

typedef struct renderer {
    const pds_encoder *encoder;
    FmgrInfo output;
    MemoryContext scratch;
} renderer;

static pds_status render(void *context, const pds_item *raw, pds_item *item)
{
    renderer *with = context;
    MemoryContext caller = MemoryContextSwitchTo(with->scratch);

    MemoryContextReset(with->scratch);

    Datum *aligned = memcpy(palloc(raw->size), raw->data, raw->size);
    char *string = OutputFunctionCall(
        &with->output, with->encoder->by_value ? *aligned : PointerGetDatum(aligned));
    pds_bytes utf8 = pds_to_utf8(string, strlen(string));

    *item = (pds_item){utf8.data, utf8.size, false};
    MemoryContextSwitchTo(caller);
    /* If the item holds a sketch, its output function has pointed the core at the scratch. */
    (void)pds_host();
    return PDS_OK;
}

/* Fixes the settings, until pds_restore_settings is given the result. */
static int begin_rendering(renderer *with, const pds_encoder *encoder)
{
    Oid output = InvalidOid;
    bool is_varlena = false;

    with->encoder = encoder;
    getTypeOutputInfo(encoder->type, &output, &is_varlena);
    fmgr_info(output, &with->output);
    with->scratch = AllocSetContextCreate(CurrentMemoryContext, "pds items", ALLOCSET_SMALL_SIZES);
    return pds_fix_settings(encoder->type);
}

void pds_source_render(pds_source *source, pds_sketch *sketch)
{
    if (sketch->kind->render == NULL || source == NULL || !source->aimed ||
        pds_is_string(source->encoder))
        return;

    renderer with;
    int level = begin_rendering(&with, source->encoder);

    pds_check(sketch->kind->render(pds_host(), sketch, render, &with));
    MemoryContextDelete(with.scratch);
    pds_restore_settings(level);
}

pds_item pds_item_rendered(const pds_source *source, pds_item item)
{
    renderer with;
    pds_item text = item;

    if (item.raw) {
        int level = begin_rendering(&with, source->encoder);

        pds_check(render(&with, &item, &text));
        pds_restore_settings(level);
    }
    return text;
}

static void check_item_type(const pds_sketch *sketch, Oid type)
{
    const pds_class *stored = &sketch->value_class;
    pds_encoder *encoder = pds_encoder_new(type, InvalidOid, 0);
    pds_class_type usual = {InvalidOid};
    pds_class joined;

    if (pds_is_string(encoder) || pds_class_join(stored, &encoder->value_class, &joined))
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

Datum *pds_item_datums(const pds_sketch *sketch, const pds_item *items, size_t count, Oid type)
{
    Datum *values = palloc(count * sizeof(Datum));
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

    /* A domain's constraints run outside the fixed settings, as they may need the search path. */
    Oid base = getBaseTypeAndTypmod(type, &typmod);
    int level = pds_fix_settings(base);
    void *domain_cache = NULL;

    getTypeInputInfo(base, &input, &ioparam);
    fmgr_info(input, &function);
    for (size_t i = 0; i < count; i++) {
        CHECK_FOR_INTERRUPTS();
        values[i] = InputFunctionCall(&function, pds_from_utf8(items[i].data, items[i].size),
                                      ioparam, typmod);
    }
    pds_restore_settings(level);
    for (size_t i = 0; i < count && base != type; i++)
        domain_check(values[i], false, type, &domain_cache, CurrentMemoryContext);
    return values;
}
