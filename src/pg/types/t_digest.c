#include "pg/types/quantiles.h"

#include <math.h>

#include "funcapi.h"
#include "miscadmin.h"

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

PDS_READING(t_digest_quantile, &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, true, quantile);
PDS_READING(t_digest_cdf, &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, false, cdf);

PDS_FUNCTION(t_digest_count)
{
    const pds_curve *curve = arg_curve(fcinfo);

    PG_RETURN_INT64(curve != NULL ? pds_round_count(pds_curve_weight(curve)) : 0);
}

static Datum extreme(FunctionCallInfo fcinfo, double q)
{
    const pds_curve *curve = arg_curve(fcinfo);

    if (curve == NULL)
        PG_RETURN_NULL();
    PG_RETURN_FLOAT8(pds_curve_quantile(curve, q));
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

PDS_FUNCTION(t_digest_histogram)
{
    static const pds_param parts_param = {.name = "buckets", .min = 1, .max = 1e6, .whole = true};
    size_t parts = (size_t)pds_arg_param(fcinfo, 1, "t_digest_histogram", &parts_param);
    const pds_curve *curve = arg_curve(fcinfo);
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    pds_bucket *buckets = palloc((parts + PDS_EXTRA_BUCKETS) * sizeof(pds_bucket));
    size_t count = curve != NULL ? pds_curve_histogram(curve, parts, buckets) : 0;

    InitMaterializedSRF(fcinfo, 0);
    for (size_t i = 0; i < count; i++) {
        Datum values[] = {Float8GetDatum(buckets[i].lower), Float8GetDatum(buckets[i].upper),
                          Int64GetDatum(buckets[i].count)};
        bool nulls[lengthof(values)] = {false};

        CHECK_FOR_INTERRUPTS();
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }
    PG_RETURN_VOID();
}

/*
 * approx_percentile keeps its arguments in the state, as numbers:
 *
 *   one q     q [| compression]
 *   an array  each q [| compression] | dimensions | lower bounds | number of dimensions
 *
 * NaN stands for a NULL q, and -1 dimensions for a NULL array.
 */
static const pds_reading percentile = {
    "approx_percentile", &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, true, quantile};

static size_t keep_compression(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                               double *params)
{
    size_t count = pds_arg_params(fcinfo, first + 1, &pds_t_digest_kind, params);

    if (count > 0)
        arguments->values[arguments->count++] = params[0];
    return count;
}

static void keep_q(pds_arguments *arguments, Datum q, bool is_null)
{
    if (!is_null)
        pds_reading_check(&percentile, q);
    arguments->values[arguments->count++] = is_null ? NAN : DatumGetFloat8(q);
}

static size_t read_q(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params)
{
    keep_q(arguments, PG_GETARG_DATUM(first), PG_ARGISNULL(first));
    return keep_compression(fcinfo, first, arguments, params);
}

static size_t read_literal_q(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                             double *params)
{
    bool is_null = PG_ARGISNULL(first);

    keep_q(arguments, is_null ? 0 : pds_reading_parse(&percentile, PG_GETARG_DATUM(first)),
           is_null);
    return keep_compression(fcinfo, first, arguments, params);
}

static size_t read_q_array(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                           double *params)
{
    pds_numbers qs = {.ndim = -1};

    if (!PG_ARGISNULL(first))
        qs = pds_reading_unpack(&percentile, PG_GETARG_DATUM(first));
    arguments->values = palloc((qs.count + 2 * MAXDIM + 2) * sizeof(double));
    for (int i = 0; i < qs.count; i++)
        keep_q(arguments, qs.values[i], qs.nulls[i]);

    size_t count = keep_compression(fcinfo, first, arguments, params);

    for (int i = 0; i < 2 * qs.ndim; i++)
        arguments->values[arguments->count++] =
            i < qs.ndim ? qs.dims[i] : qs.lower_bounds[i - qs.ndim];
    arguments->values[arguments->count++] = qs.ndim;
    return count;
}

PDS_AGGREGATE(approx_percentile, &pds_t_digest_kind, .read = read_q);
PDS_AGGREGATE(approx_percentile_literal, &pds_t_digest_kind, .read = read_literal_q);
PDS_AGGREGATE(approx_percentile_array, &pds_t_digest_kind, .read = read_q_array);

PDS_FUNCTION(approx_percentile_final)
{
    pds_state *state = pds_final_state(fcinfo);

    if (state == NULL || isnan(state->arguments[0]) || pds_is_empty(pds_state_sketch(state)))
        PG_RETURN_NULL();
    return quantile(state->sketch, Float8GetDatum(state->arguments[0]));
}

PDS_FUNCTION(approx_percentile_array_final)
{
    pds_state *state = pds_final_state(fcinfo);

    if (state == NULL || pds_is_empty(pds_state_sketch(state)))
        PG_RETURN_NULL();

    const double *last = &state->arguments[state->argument_count - 1];
    pds_numbers qs = {.ndim = (int)*last};

    if (qs.ndim < 0)
        PG_RETURN_NULL();
    for (int i = 0; i < qs.ndim; i++) {
        qs.dims[i] = (int)last[i - 2 * qs.ndim];
        qs.lower_bounds[i] = (int)last[i - qs.ndim];
    }
    qs.count = ArrayGetNItems(qs.ndim, qs.dims);
    qs.values = palloc(qs.count * sizeof(Datum));
    qs.nulls = palloc(qs.count * sizeof(bool));
    for (int i = 0; i < qs.count; i++) {
        qs.values[i] = Float8GetDatum(state->arguments[i]);
        qs.nulls[i] = isnan(state->arguments[i]);
    }
    return pds_reading_map(&percentile, state->sketch, &qs);
}
