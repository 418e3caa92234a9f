#include "pg/types/bloom.h"

#include "access/detoast.h"
#include "access/transam.h"
#include "utils/lsyscache.h"

#include "core/membership/bloom/bloom.h"
#include "pg/types/type.h"

PDS_TYPE(bloom);

/* Fetching slices for one probe costs about as much as decoding this many bytes. */
#define BYTES_PER_SLICED_PROBE 16384
/* A filter that one query probes this often is likely to be probed on every row. */
#define MAX_SLICED_PROBES 16
/* More than the rows of a page. */
#define KEYS_AT_ONCE 512

static uint32 patience_with(Datum filter)
{
    if (!VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(filter)))
        return 0;
    return Min(toast_raw_datum_size(filter) / BYTES_PER_SLICED_PROBE, MAX_SLICED_PROBES);
}

static void read_slice(void *stored, size_t offset, size_t size, uint8_t *to)
{
    struct varlena *slice = detoast_attr_slice(stored, (int32)offset, (int32)size);

    if (VARSIZE_ANY_EXHDR(slice) != size)
        ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED), errmsg("invalid bloom sketch"),
                errdetail("It is shorter than its toast pointer says."));
    memcpy(to, VARDATA_ANY(slice), size);
    pfree(slice);
}

static pg_noinline pds_bloom_answer probe_slices(FunctionCallInfo fcinfo)
{
    Datum filter = PG_GETARG_DATUM(0);
    pds_bloom_source source = {read_slice, DatumGetPointer(filter),
                               toast_raw_datum_size(filter) - VARHDRSZ};
    pds_bloom_stored stored;
    pds_bloom_answer answer = PDS_BLOOM_UNDECIDED;

    pds_check(pds_bloom_open(pds_host(), source, &stored));
    if (stored.value_class.mixed)
        return PDS_BLOOM_UNDECIDED;

    pds_sketch head = {.kind = &pds_bloom_kind, .value_class = stored.value_class};
    uint64 hash = pds_arg_key(fcinfo, 1, &head).hash;

    pds_check(pds_bloom_probe(pds_host(), &stored, hash, &answer));
    return answer;
}

static pds_bloom *arg_filter(FunctionCallInfo fcinfo, int n)
{
    return (pds_bloom *)pds_arg_sketch(fcinfo, n, &pds_bloom_kind);
}

/* Where values of two types are mixed, a literal may have been added as either. */
static pg_noinline bool contains_any_reading(FunctionCallInfo fcinfo, const pds_sketch *filter)
{
    pds_source *source = pds_arg_source(fcinfo, 1, &pds_bloom_kind);
    pds_word *keys = NULL;
    bool found = false;

    pds_source_aim(source, filter);
    for (size_t i = pds_source_readings(source, PG_GETARG_DATUM(1), &keys); i > 0 && !found; i--)
        found = pds_bloom_contains((const pds_bloom *)filter, keys[i - 1].hash);
    return found;
}

PDS_FUNCTION(bloom_contains)
{
    const pds_sketch *filter =
        pds_arg_sketch_if_hot(fcinfo, 0, &pds_bloom_kind, patience_with(PG_GETARG_DATUM(0)));

    if (PDS_UNLIKELY(filter == NULL)) {
        pds_bloom_answer answer = probe_slices(fcinfo);

        if (answer != PDS_BLOOM_UNDECIDED)
            PG_RETURN_BOOL(answer == PDS_BLOOM_PRESENT);
        filter = (const pds_sketch *)arg_filter(fcinfo, 0);
    }
    PG_RETURN_BOOL(
        pds_bloom_contains((const pds_bloom *)filter, pds_arg_key(fcinfo, 1, filter).hash) ||
        (PDS_UNLIKELY(filter->value_class.mixed) && contains_any_reading(fcinfo, filter)));
}

bool pds_is_bloom_probe(Oid function)
{
    FmgrInfo found;

    /* Looking up another extension's function would load its library. */
    if (function < FirstUnpinnedObjectId || !OidIsValid(get_func_support(function)) ||
        strcmp(get_func_name(function), "bloom_contains") != 0)
        return false;
    fmgr_info(function, &found);
    return found.fn_addr == pds_sql_bloom_contains;
}

void pds_bloom_probe_all(FunctionCallInfo fcinfo, const Datum *values, size_t count, bool *found)
{
    /* So few may be answered from slices; and in a mixed filter a value may have several keys. */
    if (count <= patience_with(PG_GETARG_DATUM(0)) ||
        ((pds_sketch *)arg_filter(fcinfo, 0))->value_class.mixed) {
        for (size_t i = 0; i < count; i++) {
            fcinfo->args[1] = (NullableDatum){values[i], false};
            found[i] = DatumGetBool(pds_sql_bloom_contains(fcinfo));
        }
        return;
    }

    const pds_bloom *filter = arg_filter(fcinfo, 0);
    pds_source *source = pds_arg_source(fcinfo, 1, &pds_bloom_kind);
    pds_word keys[KEYS_AT_ONCE];

    pds_source_aim(source, (const pds_sketch *)filter);
    for (size_t done = 0; done < count; done += KEYS_AT_ONCE) {
        size_t size = Min(count - done, KEYS_AT_ONCE);

        pds_source_read_all(source, values + done, size, keys, NULL);
        pds_bloom_contains_all(filter, keys, size, found + done);
    }
}

static pds_bloom_load load_of(pds_bloom *filter)
{
    pds_bloom_load load;

    pds_check(pds_bloom_measure(pds_host(), filter, &load));
    return load;
}

PDS_FUNCTION(bloom_count)
{
    pds_bloom *filter = arg_filter(fcinfo, 0);
    pds_bloom_load load = load_of(filter);

    if (pds_bloom_doubt(pds_host(), filter, load))
        pds_warn(fcinfo, &pds_bloom_kind);
    PG_RETURN_INT64(load.count);
}

PDS_FUNCTION(bloom_fpp)
{
    PG_RETURN_FLOAT8(load_of(arg_filter(fcinfo, 0)).fpp);
}

PDS_FUNCTION(bloom_intersection)
{
    pds_bloom *a = arg_filter(fcinfo, 0);
    pds_bloom *b = arg_filter(fcinfo, 1);
    pds_sketch *both = NULL;

    pds_check(pds_bloom_intersect(pds_host(), a, b, &both));
    return pds_cautioned(fcinfo, &pds_bloom_kind, pds_sketch_datum(both));
}
