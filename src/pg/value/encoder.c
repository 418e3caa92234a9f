/*
 * Chooses the encoder of a type. Arrays, rows, ranges and multiranges are here too, as each of their
 * members is framed and has an encoder of its own.
 */
#include "pg/value/encoder.h"

#include "access/htup_details.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/multirangetypes.h"
#include "utils/rangetypes.h"

#include "core/base/hash.h"

static void append_member(pds_encoder *encoder, Datum value, bool is_null, StringInfo out)
{
    int start = pds_frame_begin(out);

    CHECK_FOR_INTERRUPTS();
    if (!is_null) {
        check_stack_depth();
        encoder->encode(encoder, value, out);
        pds_frame_end(out, start);
    }
}

static void encode_array(pds_encoder *encoder, Datum value, StringInfo out)
{
    ArrayType *array = DatumGetArrayTypeP(value);
    int dimensions = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)) > 0 ? ARR_NDIM(array) : 0;
    ArrayMetaState element_type = {.element_type = ARR_ELEMTYPE(array),
                                   .typlen = encoder->details->typlen,
                                   .typbyval = encoder->details->typbyval,
                                   .typalign = encoder->details->typalign};
    ArrayIterator iterator = array_create_iterator(array, 0, &element_type);
    Datum element = 0;
    bool is_null = false;

    pds_append_word(out, dimensions);
    for (int i = 0; i < dimensions; i++) {
        pds_append_word(out, ARR_DIMS(array)[i]);
        pds_append_word(out, (int64)ARR_LBOUND(array)[i]);
    }
    while (array_iterate(iterator, &element, &is_null))
        append_member(encoder->inner, element, is_null, out);
    array_free_iterator(iterator);
}

/* Each value of type record may have other fields, and a named type may be altered. */
static void describe_row(pds_encoder *encoder, Oid type, int32 typmod)
{
    uint64 id = assign_record_type_identifier(type, typmod);

    if (id == encoder->row_id)
        return;

    encoder->row_id = 0;
    MemoryContextReset(encoder->row_context);

    MemoryContext caller = MemoryContextSwitchTo(encoder->row_context);
    StringInfoData name;

    encoder->row = lookup_rowtype_tupdesc_copy(type, typmod);
    encoder->fields = palloc0(encoder->row->natts * sizeof(pds_encoder *));
    initStringInfo(&name);
    for (int i = 0; i < encoder->row->natts; i++) {
        Form_pg_attribute field = TupleDescAttr(encoder->row, i);

        if (field->attisdropped)
            continue;
        encoder->fields[i] =
            pds_encoder_new(field->atttypid, field->attcollation, encoder->depth + 1);
        appendStringInfo(&name, "%s%s", name.len > 0 ? "," : "",
                         encoder->fields[i]->value_class.name);
    }
    /* Inside a container the fields are not always known: the row may be NULL. */
    if (encoder->depth == 0)
        encoder->value_class = pds_class_named(psprintf(PDS_CLASS_ROW "(%s)", name.data));
    encoder->row_id = id;
    MemoryContextSwitchTo(caller);
}

static void encode_row(pds_encoder *encoder, Datum value, StringInfo out)
{
    HeapTupleHeader header = DatumGetHeapTupleHeader(value);
    HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(header), .t_data = header};

    describe_row(encoder, HeapTupleHeaderGetTypeId(header), HeapTupleHeaderGetTypMod(header));

    int count = encoder->row->natts;
    Datum *values = palloc(count * sizeof(Datum));
    bool *nulls = palloc(count * sizeof(bool));

    heap_deform_tuple(&tuple, encoder->row, values, nulls);
    for (int i = 0; i < count; i++) {
        if (encoder->fields[i] != NULL)
            append_member(encoder->fields[i], values[i], nulls[i], out);
    }
    pfree(values);
    pfree(nulls);
}

static void encode_range(pds_encoder *encoder, Datum value, StringInfo out)
{
    RangeBound bounds[2];
    bool empty = false;

    range_deserialize(encoder->details, DatumGetRangeTypeP(value), &bounds[0], &bounds[1], &empty);
    for (int i = 0; i < 2 && !empty; i++) {
        pds_append_word(out, bounds[i].inclusive);
        append_member(encoder->inner, bounds[i].val, bounds[i].infinite, out);
    }
}

static void encode_multirange(pds_encoder *encoder, Datum value, StringInfo out)
{
    RangeType **ranges = NULL;
    int32 count = 0;

    multirange_deserialize(encoder->inner->details, DatumGetMultirangeTypeP(value), &count,
                           &ranges);
    for (int i = 0; i < count; i++)
        append_member(encoder->inner, RangeTypePGetDatum(ranges[i]), false, out);
}

static void contain(pds_encoder *encoder, Oid type, Oid collation, const char *before,
                    const char *after)
{
    encoder->inner = pds_encoder_new(type, collation, encoder->depth + 1);
    encoder->value_class =
        pds_class_named(psprintf("%s%s%s", before, encoder->inner->value_class.name, after));
}

static bool choose_container(pds_encoder *encoder)
{
    Oid type = encoder->type;
    Oid element = get_element_type(type);

    if (OidIsValid(element)) {
        encoder->encode = encode_array;
        encoder->details = lookup_type_cache(element, 0);
        contain(encoder, element, encoder->collation, "", "[]");
    } else if (type_is_range(type)) {
        TypeCacheEntry *range = lookup_type_cache(type, TYPECACHE_RANGE_INFO);

        encoder->encode = encode_range;
        encoder->details = range;
        /* [1,3) holds two integers, but is no range of decimals with the same bounds. */
        contain(encoder, range->rngelemtype->type_id, range->rng_collation,
                OidIsValid(range->rng_canonical_finfo.fn_oid) ? "discrete range(" : "range(", ")");
    } else if (type_is_multirange(type)) {
        encoder->encode = encode_multirange;
        contain(encoder, get_multirange_range(type), InvalidOid, "multi(", ")");
    } else if (type_is_rowtype(type)) {
        encoder->encode = encode_row;
        encoder->row_context =
            AllocSetContextCreate(CurrentMemoryContext, "pds row", ALLOCSET_SMALL_SIZES);
        encoder->value_class = pds_class_named(PDS_CLASS_ROW);
        if (type != RECORDOID)
            describe_row(encoder, type, -1);
    }
    return encoder->encode != NULL;
}

pds_encoder *pds_encoder_new(Oid type, Oid collation, int depth)
{
    pds_encoder *encoder = palloc0(sizeof(*encoder));

    pds_check_nesting(depth);
    encoder->type = getBaseType(type);
    encoder->collation = collation;
    encoder->depth = depth;
    get_typlenbyval(encoder->type, &encoder->length, &encoder->by_value);
    if (!pds_choose_scalar(encoder) && !pds_choose_string(encoder) &&
        !pds_choose_document(encoder) && !choose_container(encoder))
        pds_choose_opaque(encoder);
    return encoder;
}

uint64 pds_encoder_hash(pds_encoder *encoder, Datum value)
{
    StringInfoData bytes;

    initStringInfo(&bytes);
    encoder->encode(encoder, value, &bytes);

    uint64 hash = pds_hash_bytes(bytes.data, bytes.len);

    pfree(bytes.data);
    return hash;
}
