/*
 * approx_percentile and its relatives: a t_digest that is read at once. They keep their arguments
 * in the state, as numbers:
 *
 *   the median  nothing
 *   one q       q [| compression]
 *   an array    each q [| compression] | dimensions | lower bounds | number of dimensions
 *
 * NaN stands for a NULL q, and -1 dimensions for a NULL array.
 */
#include "pg/types/quantiles.h"

#include "utils/lsyscache.h"

#include "core/quantile/t_digest/t_digest.h"

static Datum quantile(pds_sketch *sketch, Datum q)
{
    const pds_curve *curve = NULL;

    pds_check(pds_t_digest_curve(pds_host(), sketch, &curve));
    PG_RETURN_FLOAT8(pds_curve_quantile(curve, DatumGetFloat8(q)));
}

static const pds_reading percentiles[] = {
    {"approx_percentile", &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, true, quantile},
    {"approx_weighted_percentile", &pds_t_digest_kind, FLOAT8OID, FLOAT8OID, true, quantile},
};

/* q follows the state, the value, and the weight if there is one. */
static const pds_reading *reading_at(int first)
{
    return &percentiles[first > 2];
}

static void keep_q(pds_arguments *arguments, int first, Datum q, bool is_null)
{
    if (!is_null)
        pds_reading_check(reading_at(first), q);
    arguments->values[arguments->count++] = is_null ? NAN : DatumGetFloat8(q);
}

/* The state's own check would blame the parameters of a digest. */
static void check_same_q(FunctionCallInfo fcinfo, int first, const pds_arguments *arguments,
                         size_t compression_at)
{
    const pds_state *state = PG_ARGISNULL(0) ? NULL : (pds_state *)PG_GETARG_POINTER(0);
    bool same = state == NULL || state->argument_count == arguments->count;

    for (size_t i = 0; i < arguments->count && state != NULL && same; i++)
        same = i == compression_at ||
               Float8GetDatum(state->arguments[i]) == Float8GetDatum(arguments->values[i]);
    if (!same)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("q of %s must not vary within a group", reading_at(first)->name),
                errhint("Pass a constant, or group by it. For several percentiles, pass an array "
                        "such as ARRAY[0.5, 0.99]."));
}

/* Keeps what follows the qs. `shape` is NULL for a single one. */
static size_t keep_rest(FunctionCallInfo fcinfo, int first, const pds_numbers *shape,
                        pds_arguments *arguments, double *params)
{
    size_t count = pds_arg_params(fcinfo, first + 1, &pds_t_digest_kind, params);
    size_t compression_at = count > 0 ? arguments->count : SIZE_MAX;

    if (count > 0)
        arguments->values[arguments->count++] = params[0];
    for (int i = 0; shape != NULL && i < 2 * shape->ndim; i++)
        arguments->values[arguments->count++] =
            i < shape->ndim ? shape->dims[i] : shape->lower_bounds[i - shape->ndim];
    if (shape != NULL)
        arguments->values[arguments->count++] = shape->ndim;
    check_same_q(fcinfo, first, arguments, compression_at);
    return count;
}

/* Trino's third argument is q, after a weight. */
static void check_not_weighted(FunctionCallInfo fcinfo, int n)
{
    if (PG_NARGS() > n && !PG_ARGISNULL(n) && PG_GETARG_FLOAT8(n) >= 0 && PG_GETARG_FLOAT8(n) <= 1)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the third argument of approx_percentile is a compression, not a q of %.15g",
                       PG_GETARG_FLOAT8(n)),
                errhint("To weigh the values, use approx_weighted_percentile(value, weight, q)."));
}

static size_t read_q(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params)
{
    check_not_weighted(fcinfo, first + 1);
    keep_q(arguments, first, PG_GETARG_DATUM(first), PG_ARGISNULL(first));
    return keep_rest(fcinfo, first, NULL, arguments, params);
}

static size_t read_literal_q(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                             double *params)
{
    bool is_null = PG_ARGISNULL(first);

    check_not_weighted(fcinfo, first + 1);
    keep_q(arguments, first,
           is_null ? 0 : pds_reading_parse(reading_at(first), PG_GETARG_DATUM(first)), is_null);
    return keep_rest(fcinfo, first, NULL, arguments, params);
}

static size_t read_q_array(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                           double *params)
{
    pds_numbers qs = {.ndim = -1};

    if (!PG_ARGISNULL(first))
        qs = pds_reading_unpack(reading_at(first), PG_GETARG_DATUM(first));
    arguments->values = palloc((qs.count + 2 * MAXDIM + 2) * sizeof(double));
    for (int i = 0; i < qs.count; i++)
        keep_q(arguments, first, qs.values[i], qs.nulls[i]);
    return keep_rest(fcinfo, first, &qs, arguments, params);
}

/* BigQuery's APPROX_QUANTILES: the ends of so many equal parts. */
static size_t read_parts(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                         double *params)
{
    static const pds_param parts_param = {
        .name = "parts",
        .min = 1,
        .max = 10000,
        .whole = true,
        .hint = "4 gives both ends and the quartiles. For one q, use approx_quantile.",
    };
    int parts = (int)pds_arg_param(fcinfo, first, "approx_quantiles", &parts_param);
    pds_numbers shape = {.ndim = 1, .dims = {parts + 1}, .lower_bounds = {1}};

    arguments->values = palloc((parts + 4) * sizeof(double));
    for (int i = 0; i <= parts; i++)
        arguments->values[arguments->count++] = (double)i / parts;
    return keep_rest(fcinfo, first, &shape, arguments, params);
}

PDS_AGGREGATE(approx_quantiles, &pds_t_digest_kind, .read = read_parts);
PDS_AGGREGATE(approx_percentile, &pds_t_digest_kind, .read = read_q);
PDS_AGGREGATE(approx_percentile_literal, &pds_t_digest_kind, .read = read_literal_q);
PDS_AGGREGATE(approx_percentile_array, &pds_t_digest_kind, .read = read_q_array);
PDS_AGGREGATE(approx_weighted_percentile, &pds_t_digest_kind, true, .read = read_q);
PDS_AGGREGATE(approx_weighted_percentile_literal, &pds_t_digest_kind, true, .read = read_literal_q);
PDS_AGGREGATE(approx_weighted_percentile_array, &pds_t_digest_kind, true, .read = read_q_array);

/* The state, unless it has no values. *type is that of one answer. */
static pds_state *state_to_read(FunctionCallInfo fcinfo, bool array, Oid *type)
{
    pds_state *state = pds_final_state(fcinfo);

    if (state == NULL || pds_is_empty(pds_state_sketch(state)))
        return NULL;
    *type = get_fn_expr_rettype(fcinfo->flinfo);
    *type = array ? get_element_type(*type) : *type;
    if (*type != FLOAT8OID)
        pds_reading_check_type(state->sketch, *type);
    return state;
}

PDS_FUNCTION(approx_percentile_final)
{
    Oid type = InvalidOid;
    pds_state *state = state_to_read(fcinfo, false, &type);
    double q = state != NULL && state->argument_count > 0 ? state->arguments[0] : 0.5;

    if (state == NULL || isnan(q))
        PG_RETURN_NULL();
    return pds_reading_answer(percentiles, state->sketch, Float8GetDatum(q), type);
}

PDS_FUNCTION(approx_percentile_array_final)
{
    Oid type = InvalidOid;
    pds_state *state = state_to_read(fcinfo, true, &type);

    if (state == NULL)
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
    return pds_reading_map(percentiles, state->sketch, &qs, type);
}
