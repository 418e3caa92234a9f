#include "pg/types/quantiles.h"

#include "utils/jsonb.h"

#include "core/exchange/quantiles.h"
#include "core/quantile/dd_sketch/dd_sketch.h"
#include "pg/aggregate/no_rows.h"

PDS_TYPE(dd_sketch);
PDS_WEIGHTED(dd_sketch);
PDS_AGGREGATE(dd_sketch_sliding, &pds_dd_sketch_sliding_kind);
PDS_AGGREGATE(dd_sketch_weighted_sliding, &pds_dd_sketch_sliding_kind, true);

/* NULL if the sketch is empty. */
static const pds_dd_ranks *ranks_of(pds_sketch *sketch)
{
    const pds_dd_ranks *ranks = NULL;

    pds_check(pds_dd_sketch_ranks(pds_host(), sketch, &ranks));
    return ranks;
}

static pds_sketch *arg_sketch(FunctionCallInfo fcinfo, int n)
{
    return pds_arg_sketch(fcinfo, n, &pds_dd_sketch_kind);
}

static Datum quantile(pds_sketch *sketch, Datum q)
{
    PG_RETURN_FLOAT8(pds_dd_quantile(ranks_of(sketch), DatumGetFloat8(q)));
}

static Datum cdf(pds_sketch *sketch, Datum value)
{
    PG_RETURN_FLOAT8(pds_dd_cdf(ranks_of(sketch), DatumGetFloat8(value)));
}

static bool holds(pds_sketch *sketch, double value)
{
    return pds_dd_holds(ranks_of(sketch), value);
}

PDS_READING(dd_sketch_quantile, &pds_dd_sketch_kind, FLOAT8OID, FLOAT8OID, true, quantile);
PDS_READING(dd_sketch_cdf, &pds_dd_sketch_kind, FLOAT8OID, FLOAT8OID, false, cdf, holds);
PDS_FORWARD(dd_sketch_cdf_quantity, pds_read_quantity, &dd_sketch_cdf_reading)

PDS_FUNCTION(dd_sketch_count)
{
    PG_RETURN_INT64(pds_dd_sketch_count(arg_sketch(fcinfo, 0)));
}

PDS_FUNCTION(dd_sketch_min)
{
    return pds_read_fixed(fcinfo, &dd_sketch_quantile_reading, 0);
}

PDS_FUNCTION(dd_sketch_max)
{
    return pds_read_fixed(fcinfo, &dd_sketch_quantile_reading, 1);
}

PDS_FUNCTION(dd_sketch_mean)
{
    const pds_dd_ranks *ranks = ranks_of(arg_sketch(fcinfo, 0));

    if (ranks == NULL)
        PG_RETURN_NULL();
    PG_RETURN_FLOAT8(pds_dd_mean(ranks));
}

static size_t histogram(pds_sketch *sketch, size_t parts, pds_bucket *buckets)
{
    return pds_dd_histogram(ranks_of(sketch), parts, buckets);
}

PDS_FUNCTION(dd_sketch_histogram)
{
    return pds_read_histogram(fcinfo, &pds_dd_sketch_kind, histogram);
}

PDS_FUNCTION(dd_sketch_subtract)
{
    pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), &pds_dd_sketch_kind);
    const pds_sketch *other = arg_sketch(fcinfo, 1);

    pds_check(pds_dd_sketch_subtract(pds_host(), sketch, other));
    return pds_sketch_datum(sketch);
}

static MemoryContext frame_context(FunctionCallInfo fcinfo)
{
    MemoryContext context = NULL;

    (void)pds_final_state(fcinfo); /* refuses a call from outside an aggregate */
    (void)AggCheckCallContext(fcinfo, &context);
    return context;
}

PDS_FUNCTION(dd_sketch_union_enter)
{
    MemoryContext context = frame_context(fcinfo);
    pds_dd_frame *frame = PG_ARGISNULL(0) ? pds_dd_frame_new(pds_host(), context)
                                          : (pds_dd_frame *)PG_GETARG_POINTER(0);

    if (frame == NULL)
        pds_raise(PDS_ERR_MEMORY);
    if (!PG_ARGISNULL(1)) {
        const pds_sketch *part = arg_sketch(fcinfo, 1);
        pds_bytes bytes = pds_datum_bytes(PG_GETARG_DATUM(1));

        pds_check(pds_dd_frame_enter(pds_host(), context, frame, part, bytes.data, bytes.size));
    }
    PG_RETURN_POINTER(frame);
}

/* NULL makes the window start again. */
PDS_FUNCTION(dd_sketch_union_leave)
{
    pds_dd_frame *frame = (pds_dd_frame *)pds_final_state(fcinfo);
    bool done = frame != NULL;

    if (done && !PG_ARGISNULL(1)) {
        const pds_sketch *part = arg_sketch(fcinfo, 1);

        pds_check(pds_dd_frame_leave(pds_host(), frame, part, &done));
    }
    fcinfo->isnull = !done;
    PG_RETURN_POINTER(frame);
}

PDS_FUNCTION(dd_sketch_frame_final)
{
    const pds_dd_frame *frame = (pds_dd_frame *)pds_final_state(fcinfo);
    pds_sketch *sum = frame != NULL ? pds_dd_frame_union(frame) : NULL;

    return pds_sketch_datum(sum != NULL ? sum : pds_sketch_of_no_rows(fcinfo, &pds_dd_sketch_kind));
}

/* The core reads the text, so that the fuzzer reaches all of the reader. */
PDS_FUNCTION(dd_sketch_from_otel)
{
    char *json = DatumGetCString(DirectFunctionCall1(jsonb_out, PG_GETARG_DATUM(0)));
    pds_sketch *sketch = NULL;

    pds_check(pds_dd_sketch_from_otel(pds_host(), (const uint8_t *)json, strlen(json), &sketch));
    return pds_sketch_datum(sketch);
}

PDS_FUNCTION(dd_sketch_to_otel)
{
    const pds_sketch *sketch = arg_sketch(fcinfo, 0);
    pds_writer out = {.env = pds_host()};

    pds_check(pds_dd_sketch_to_otel(out.env, sketch, &out));
    pds_write_u8(&out, '\0');
    pds_check(out.status);
    return DirectFunctionCall1(jsonb_in, CStringGetDatum((const char *)out.data));
}
