/* The functions that make a stored sketch from another: typed, add, add_all and union. */
#include "pg/stored/stored.h"

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"

#include "pg/value/items.h"
#include "pg/value/literal.h"
#include "pg/value/update.h"

static pds_sketch *create(const pds_kind *kind, const double *params, size_t count)
{
    pds_sketch *sketch = NULL;

    pds_check(pds_create(pds_host(), kind, params, count, &sketch));
    return sketch;
}

Datum pds_type_empty(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    double params[PDS_MAX_PARAMS];

    return pds_sketch_datum(create(kind, params, pds_arg_params(fcinfo, 0, kind, params)));
}

/* Argument n, which may be NULL. */
static Datum unchanged(FunctionCallInfo fcinfo, int n)
{
    fcinfo->isnull = PG_ARGISNULL(n);
    return PG_GETARG_DATUM(n);
}

/* The bytes of argument n. There are none if it is NULL. */
static pds_bytes arg_bytes(FunctionCallInfo fcinfo, int n)
{
    return PG_ARGISNULL(n) ? (pds_bytes){NULL} : pds_datum_bytes(PG_GETARG_DATUM(n));
}

/* The sketch to change: a default one stands in for NULL. */
static pds_sketch *decoded_or_default(const pds_kind *kind, pds_bytes bytes)
{
    pds_sketch *sketch = NULL;

    if (bytes.data == NULL)
        return create(kind, NULL, 0);
    pds_check(pds_decode(pds_host(), kind, bytes.data, bytes.size, &sketch));
    return sketch;
}

/*
 * The result, or argument n as it came if it has the same bytes, `before`. An UPDATE that gets its
 * toast pointer back writes no new copy.
 */
static Datum unless_same(FunctionCallInfo fcinfo, int n, pds_bytes before, Datum result)
{
    bool same = before.data != NULL && VARSIZE_ANY_EXHDR(result) == before.size &&
                memcmp(VARDATA_ANY(result), before.data, before.size) == 0;

    return same ? PG_GETARG_DATUM(n) : result;
}

Datum pds_type_typed(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_source *source = pds_arg_source(fcinfo, 1, kind);
    pds_bytes before = arg_bytes(fcinfo, 0);
    pds_sketch *sketch = decoded_or_default(kind, before);

    sketch->value_class =
        pds_source_declare(source, sketch, PG_ARGISNULL(1) ? NULL : &PG_GETARG_DATUM(1));
    sketch->typed = pds_is_empty(sketch) && sketch->value_class.name[0] != '\0';
    return unless_same(fcinfo, 0, before, pds_sketch_datum(sketch));
}

/* A stored sketch that takes one value without being decoded. */
typedef struct undecoded {
    pds_sketch head; /* its kind and class */
    pds_envelope opened;
    pds_source *source;
    pds_writer out;
    bool done;
} undecoded;

static pds_status add_undecoded(pds_env *env, pds_sketch *head, const pds_batch *batch)
{
    undecoded *to = (undecoded *)head;
    pds_batch one = *batch;
    pds_item text;

    if (!pds_class_equal(&head->value_class, &to->opened.value_class) &&
        (pds_takes_hashes(head->kind) || strcmp(head->value_class.name, PDS_CLASS_NUMBER) != 0))
        return PDS_OK;
    if (batch->items != NULL) {
        text = pds_item_rendered(to->source, batch->items[0]);
        one.items = &text;
    }
    to->out = pds_bytea_begin();
    return pds_add_stored(env, head->kind, &to->opened, &one, &to->out, &to->done);
}

Datum pds_type_add(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    const Datum *weight = PG_NARGS() > 2 ? &PG_GETARG_DATUM(2) : NULL;

    if (PG_ARGISNULL(1) || (weight != NULL && PG_ARGISNULL(2)))
        return unchanged(fcinfo, 0);

    pds_source *source = pds_arg_source(fcinfo, 1, kind);
    pds_bytes before = arg_bytes(fcinfo, 0);

    if (kind->add_stored != NULL && before.data != NULL) {
        undecoded to = {.head.kind = kind, .source = source};

        pds_check(pds_envelope_open(pds_host(), kind->tag, before.data, before.size, &to.opened));
        to.head.value_class = to.opened.value_class;
        pds_update(add_undecoded, &to.head, source, &PG_GETARG_DATUM(1), weight, 1);
        if (to.done)
            return unless_same(fcinfo, 0, before,
                               pds_cautioned(fcinfo, kind, pds_bytea_end(&to.out)));
    }

    pds_sketch *sketch = decoded_or_default(kind, before);

    pds_add_values(sketch, source, &PG_GETARG_DATUM(1), weight, 1);
    sketch = pds_rendered(sketch, pds_item_type(source));
    return unless_same(fcinfo, 0, before, pds_cautioned(fcinfo, kind, pds_sketch_datum(sketch)));
}

static void add_elements(pds_sketch *sketch, pds_source *source, ArrayType *array)
{
    ArrayIterator iterator = array_create_iterator(array, 0, NULL);
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "pds batch", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(scratch);
    Datum values[PDS_BATCH];

    for (bool more = true; more;) {
        size_t count = 0;
        bool is_null = false;

        CHECK_FOR_INTERRUPTS();
        for (int i = 0; i < PDS_BATCH && more; i++) {
            more = array_iterate(iterator, &values[count], &is_null);
            count += more && !is_null;
        }
        pds_add_values(sketch, source, values, NULL, count);
        MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(caller);
    MemoryContextDelete(scratch);
}

Datum pds_type_add_all(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    if (PG_ARGISNULL(1))
        return unchanged(fcinfo, 0);

    /* An untyped array is read as text[], and then each element as an untyped literal. */
    Oid type = pds_arg_type(fcinfo, 1);
    bool literal = pds_is_literal(type);
    Datum list = PG_GETARG_DATUM(1);

    if (literal)
        list = OidInputFunctionCall(F_ARRAY_IN, TextDatumGetCString(list), TEXTOID, -1);

    ArrayType *array = DatumGetArrayTypeP(list);
    pds_source *source = pds_source_new(kind, literal ? type : ARR_ELEMTYPE(array),
                                        PG_GET_COLLATION(), CurrentMemoryContext);
    pds_bytes before = arg_bytes(fcinfo, 0);
    pds_sketch *sketch = decoded_or_default(kind, before);

    add_elements(sketch, source, array);
    sketch = pds_rendered(sketch, pds_item_type(source));
    return unless_same(fcinfo, 0, before, pds_cautioned(fcinfo, kind, pds_sketch_datum(sketch)));
}

Datum pds_type_union(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_sketch *sketch = NULL;

    if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
        return unchanged(fcinfo, PG_ARGISNULL(0) ? 1 : 0);

    pds_bytes both[] = {arg_bytes(fcinfo, 0), arg_bytes(fcinfo, 1)};

    for (int i = 0; i < 2; i++)
        pds_check(
            pds_merge(pds_host(), kind, CurrentMemoryContext, &sketch, both[i].data, both[i].size));

    Datum merged = pds_cautioned(fcinfo, kind, pds_sketch_datum(sketch));
    Datum result = unless_same(fcinfo, 0, both[0], merged);

    return result != merged ? result : unless_same(fcinfo, 1, both[1], merged);
}
