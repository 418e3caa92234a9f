#include "pg/types/quantiles.h"

#include "core/exchange/quantiles.h"
#include "core/quantile/t_digest/t_digest.h"

PDS_TYPE(t_digest);
PDS_WEIGHTED(t_digest);

static const pds_curve *curve_of(pds_sketch *sketch)
{
    const pds_curve *curve = NULL;

    pds_check(pds_t_digest_curve(pds_host(), sketch, &curve));
    return curve;
}

/* NULL if the digest is empty. */
static const pds_curve *arg_curve(FunctionCallInfo fcinfo)
{
    return curve_of(pds_arg_sketch(fcinfo, 0, &pds_t_digest_kind));
}

static Datum quantile(pds_sketch *sketch, Datum q)
{
    PG_RETURN_FLOAT8(pds_curve_quantile(curve_of(sketch), DatumGetFloat8(q)));
}

static Datum cdf(pds_sketch *sketch, Datum value)
{
    PG_RETURN_FLOAT8(pds_curve_cdf(curve_of(sketch), DatumGetFloat8(value)));
}

static bool holds(pds_sketch *sketch, double value)
{
    return pds_curve_holds(curve_of(sketch), value);
}

PDS_READING(t_digest_quantile, &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, true, quantile);
PDS_READING(t_digest_cdf, &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, false, cdf, holds);
PDS_FORWARD(t_digest_cdf_quantity, pds_read_quantity, &t_digest_cdf_reading)

PDS_FUNCTION(t_digest_count)
{
    const pds_curve *curve = arg_curve(fcinfo);

    PG_RETURN_INT64(curve != NULL ? pds_round_count(pds_curve_weight(curve)) : 0);
}

PDS_FUNCTION(t_digest_weight)
{
    const pds_curve *curve = arg_curve(fcinfo);

    PG_RETURN_FLOAT8(curve != NULL ? pds_curve_weight(curve) : 0);
}

static Datum extreme(FunctionCallInfo fcinfo, double q)
{
    return pds_read_fixed(fcinfo, &t_digest_quantile_reading, q);
}

PDS_FORWARD(t_digest_min, extreme, 0)
PDS_FORWARD(t_digest_max, extreme, 1)

static Datum mean_between(FunctionCallInfo fcinfo, double low, double high)
{
    const pds_curve *curve = arg_curve(fcinfo);

    if (curve == NULL)
        PG_RETURN_NULL();
    PG_RETURN_FLOAT8(pds_curve_mean(curve, low, high));
}

PDS_FUNCTION(t_digest_mean)
{
    return mean_between(fcinfo, 0, 1);
}

PDS_FUNCTION(t_digest_trimmed_mean)
{
    double low = PG_GETARG_FLOAT8(1);
    double high = PG_GETARG_FLOAT8(2);

    pds_check(pds_check_share(pds_host(), "t_digest_trimmed_mean", "low", low));
    pds_check(pds_check_share(pds_host(), "t_digest_trimmed_mean", "high", high));
    if (low >= high)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("low of t_digest_trimmed_mean must be less than high, but they are %.15g "
                       "and %.15g",
                       low, high),
                errhint("To leave out a tenth of the values at each end, pass 0.1 and 0.9."));
    return mean_between(fcinfo, low, high);
}

static size_t histogram(pds_sketch *sketch, size_t parts, pds_bucket *buckets)
{
    return pds_curve_histogram(curve_of(sketch), parts, buckets);
}

PDS_FUNCTION(t_digest_histogram)
{
    return pds_read_histogram(fcinfo, &pds_t_digest_kind, histogram);
}

static Datum import_with(FunctionCallInfo fcinfo,
                         pds_status (*read)(pds_env *, const uint8_t *, size_t, pds_sketch **))
{
    pds_bytes bytes = pds_datum_bytes(PG_GETARG_DATUM(0));
    pds_sketch *sketch = NULL;

    pds_check(read(pds_host(), bytes.data, bytes.size, &sketch));
    return pds_sketch_datum(sketch);
}

PDS_FORWARD(t_digest_from_tdigest, import_with, pds_t_digest_from_tdigest)
PDS_FORWARD(t_digest_from_java, import_with, pds_t_digest_from_java)

static const double *arg_reals(FunctionCallInfo fcinfo, int n, const char *name, size_t *count)
{
    ArrayType *array = PG_GETARG_ARRAYTYPE_P(n);

    if (ARR_NDIM(array) > 1 || array_contains_nulls(array))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s of t_digest_from_histogram must %s", name,
                       ARR_NDIM(array) > 1 ? "have one dimension" : "not contain nulls"));
    *count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    return (const double *)ARR_DATA_PTR(array);
}

PDS_FUNCTION(t_digest_from_histogram)
{
    pds_fixed_buckets given = {.cumulative = PG_GETARG_BOOL(2)};
    pds_sketch *sketch = NULL;

    given.upper_edges = arg_reals(fcinfo, 0, "upper_edges", &given.edge_count);
    given.counts = arg_reals(fcinfo, 1, "counts", &given.count);
    pds_check(pds_t_digest_from_histogram(pds_host(), &given, &sketch));
    return pds_sketch_datum(sketch);
}
