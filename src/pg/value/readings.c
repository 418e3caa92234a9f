/*
 * A sketch that holds both real and float8 values, or both char(n) and text, has two keys for one
 * literal. Each reading is that of a source which is aimed at a sketch of one type alone.
 */
#include "pg/value/value.h"

#include <math.h>

#include "executor/executor.h"
#include "port/pg_bitutils.h"
#include "utils/array.h"

#include "pg/value/encoder.h"

/* Each doubles the readings, and with them the chance of a false positive. */
#define MAX_MIXED_FIELDS 6

/* Aims a source at each subset of the narrow fields. */
static void prepare(pds_source *source)
{
    if (pg_popcount32(source->target.narrow) > MAX_MIXED_FIELDS)
        ereport(
            ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
            errmsg("cannot read an untyped literal as a value of class %s", source->target.name),
            errdetail("The types of too many fields differ among the rows in the sketch."),
            errhint("Cast it to the type of the row that you look for."));

    MemoryContext caller = MemoryContextSwitchTo(source->context);
    pds_sketch alone = {.kind = source->kind, .value_class = source->target};
    unsigned narrow = source->target.narrow;
    List *readers = NIL;

    alone.value_class.mixed = false;
    for (unsigned subset = narrow; subset != 0; subset = (subset - 1) & narrow) {
        pds_source *reader =
            pds_source_new(source->kind, source->type, source->collation, source->context);

        alone.value_class.narrow = subset;
        if (pds_class_is(&alone.value_class, PDS_CLASS_TEXT))
            alone.value_class = pds_class_named(PDS_CLASS_CHAR);
        pds_source_aim(reader, &alone);
        readers = lappend(readers, reader);
    }
    source->readers = readers;
    MemoryContextSwitchTo(caller);
}

/* A bit for each field with a number that reading it as real would refuse. */
static unsigned beyond_real(const pds_encoder *encoder, Datum value)
{
    unsigned fields = 0;
    bool is_null = false;

    if (encoder->type == FLOAT8OID) {
        double wide = DatumGetFloat8(value);
        float narrow = (float)wide;

        return (isinf(narrow) && !isinf(wide)) || (narrow == 0 && wide != 0);
    }
    if (encoder->type == FLOAT8ARRAYOID) {
        ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(value), 0, NULL);

        while (array_iterate(elements, &value, &is_null))
            fields |= !is_null && beyond_real(encoder->inner, value);
    }
    for (int i = 0; encoder->type == RECORDOID && i < encoder->row->natts; i++) {
        Datum field = GetAttributeByNum(DatumGetHeapTupleHeader(value), i + 1, &is_null);

        fields |= is_null ? 0 : beyond_real(encoder->fields[i], field) << i;
    }
    return fields;
}

size_t pds_source_readings(pds_source *source, Datum value, pds_word **keys)
{
    size_t count = 1;
    ListCell *each;

    if (source->readers == NIL && (source->literal || source->type == VARCHAROID))
        prepare(source);
    *keys = palloc((1 + list_length(source->readers)) * sizeof(pds_word));
    (*keys)[0] = pds_source_key(source, value);

    unsigned wide =
        source->literal ? beyond_real(source->encoder, pds_source_parse(source, value)) : 0;

    foreach (each, source->readers) {
        pds_source *reader = lfirst(each);
        size_t same = 0;

        if (reader->target.narrow & wide)
            continue;
        (*keys)[count] = pds_source_key(reader, value);
        while ((*keys)[same].hash != (*keys)[count].hash)
            same++;
        count += same == count;
    }
    return count;
}
