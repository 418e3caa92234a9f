/*
 * Chooses the encoder of a type. Arrays, rows, ranges and multiranges are here too, as each of
 * their members is framed and has an encoder of its own.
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
#include "pg/value/stamps.h"

/* A container's hash depends on all that those of its members do. */
static void take_stamps(pds_encoder *encoder, const pds_encoder *member)
{
    uint16 *stamps = encoder->value_class.stamps;

    for (int i = 0; i < PDS_STAMPS; i++)
        stamps[i] = pds_stamp_both(stamps[i], member->value_class.stamps[i]);
}

/* Only each value tells what the anonymous rows in it hold. */
static void forget_stamps(pds_encoder *encoder)
{
    if (encoder->anonymous)
        memset(encoder->value_class.stamps, 0, sizeof(encoder->value_class.stamps));
}

static void append_member(pds_encoder *encoder, pds_encoder *member, Datum value, bool is_null,
                          StringInfo out)
{
    int start = pds_frame_begin(out);

    CHECK_FOR_INTERRUPTS();
    if (!is_null) {
        check_stack_depth();
        member->encode(member, value, out);
        pds_frame_end(out, start);
    }
    if (encoder->anonymous && !(is_null && member->anonymous))
        take_stamps(encoder, member);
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

    forget_stamps(encoder);
    pds_append_word(out, dimensions);
    for (int i = 0; i < dimensions; i++) {
        pds_append_word(out, ARR_DIMS(array)[i]);
        pds_append_word(out, (int64)ARR_LBOUND(array)[i]);
    }
    while (array_iterate(iterator, &element, &is_null))
        append_member(encoder, encoder->inner, element, is_null, out);
    array_free_iterator(iterator);
}

static void classify_row(pds_encoder *encoder)
{
    StringInfoData name;
    unsigned narrow = 0;

    initStringInfo(&name);
    for (int i = 0, count = 0; i < encoder->row->natts; i++) {
        const pds_encoder *field = encoder->fields[i];

        if (field == NULL)
            continue;
        appendStringInfo(&name, "%s%s", count > 0 ? "," : "", field->value_class.name);
        if (count < PDS_NARROW_FIELDS)
            narrow |= field->value_class.narrow << count;
        count++;
    }

    /* Inside a container the fields are not always known: the row may be NULL. */
    char *whole = encoder->depth > 0 ? PDS_CLASS_ROW : psprintf(PDS_CLASS_ROW "(%s)", name.data);

    encoder->value_class = pds_class_named(whole);
    /* Only a class that names its fields can read a literal. */
    if (encoder->depth == 0 && strlen(whole) <= PDS_CLASS_MAX)
        encoder->value_class.narrow = narrow;
    for (int i = 0; i < encoder->row->natts; i++) {
        if (encoder->fields[i] != NULL)
            take_stamps(encoder, encoder->fields[i]);
    }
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

    encoder->row = lookup_rowtype_tupdesc_copy(type, typmod);
    encoder->fields = palloc0(encoder->row->natts * sizeof(pds_encoder *));
    for (int i = 0; i < encoder->row->natts; i++) {
        Form_pg_attribute field = TupleDescAttr(encoder->row, i);

        if (!field->attisdropped)
            encoder->fields[i] =
                pds_encoder_new(field->atttypid, field->attcollation, encoder->depth + 1);
    }
    classify_row(encoder);
    encoder->row_id = id;
    MemoryContextSwitchTo(caller);
}

void pds_encoder_expect(pds_encoder *encoder, int32 typmod)
{
    describe_row(encoder, RECORDOID, typmod);
}

static void encode_row(pds_encoder *encoder, Datum value, StringInfo out)
{
    HeapTupleHeader header = DatumGetHeapTupleHeader(value);
    HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(header), .t_data = header};

    describe_row(encoder, HeapTupleHeaderGetTypeId(header), HeapTupleHeaderGetTypMod(header));

    int count = encoder->row->natts;
    Datum *values = palloc(count * sizeof(Datum));
    bool *nulls = palloc(count * sizeof(bool));

    forget_stamps(encoder);
    heap_deform_tuple(&tuple, encoder->row, values, nulls);
    for (int i = 0; i < count; i++) {
        if (encoder->fields[i] != NULL)
            append_member(encoder, encoder->fields[i], values[i], nulls[i], out);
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
        append_member(encoder, encoder->inner, bounds[i].val, bounds[i].infinite, out);
    }
}

static void encode_multirange(pds_encoder *encoder, Datum value, StringInfo out)
{
    RangeType **ranges = NULL;
    int32 count = 0;

    multirange_deserialize(encoder->inner->details, DatumGetMultirangeTypeP(value), &count,
                           &ranges);
    for (int i = 0; i < count; i++)
        append_member(encoder, encoder->inner, RangeTypePGetDatum(ranges[i]), false, out);
}

static void contain(pds_encoder *encoder, Oid type, Oid collation, const char *before,
                    const char *after)
{
    encoder->inner = pds_encoder_new(type, collation, encoder->depth + 1);
    encoder->value_class =
        pds_class_named(psprintf("%s%s%s", before, encoder->inner->value_class.name, after));
    encoder->anonymous = encoder->inner->anonymous;
    take_stamps(encoder, encoder->inner);
}

static bool choose_container(pds_encoder *encoder)
{
    Oid type = encoder->type;
    Oid element = get_element_type(type);

    if (OidIsValid(element)) {
        encoder->encode = encode_array;
        encoder->details = lookup_type_cache(element, 0);
        contain(encoder, element, encoder->collation, "", "[]");
        encoder->value_class.narrow = encoder->inner->value_class.narrow;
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
        encoder->anonymous = type == RECORDOID;
        if (!encoder->anonymous)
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
