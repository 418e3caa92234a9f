#include "pg/types/type.h"

#include <math.h>

#include "core/distinct/uniq/uniq.h"

PDS_TYPE_WITH_PRECISION(uniq, pds_uniq_precision, pds_uniq_fold);

/* Fetches only the head of a toasted sketch. */
static void arg_census(FunctionCallInfo fcinfo, pds_uniq_census *census)
{
    pds_bytes head =
        pds_datum_bytes(PointerGetDatum(PG_GETARG_BYTEA_P_SLICE(0, 0, PDS_UNIQ_HEAD_BYTES)));

    pds_check(pds_uniq_read_census(pds_host(), head.data, head.size, census));
}

PDS_FUNCTION(uniq_count)
{
    pds_uniq_census census;

    arg_census(fcinfo, &census);
    PG_RETURN_INT64(pds_uniq_count(&census));
}

PDS_FUNCTION(uniq_bounds)
{
    double confidence = pds_arg_param(fcinfo, 1, "uniq_bounds", &pds_confidence_param);
    pds_uniq_census census;

    arg_census(fcinfo, &census);
    return pds_bounds_datum(fcinfo, pds_uniq_bounds(&census, confidence));
}

static pds_overlap arg_overlap(FunctionCallInfo fcinfo)
{
    const pds_sketch *a = pds_arg_sketch(fcinfo, 0, &pds_uniq_kind);
    const pds_sketch *b = pds_arg_sketch(fcinfo, 1, &pds_uniq_kind);
    pds_overlap overlap;

    pds_check(pds_uniq_overlap(pds_host(), a, b, &overlap));
    return overlap;
}

PDS_FUNCTION(uniq_intersection_count)
{
    PG_RETURN_INT64(arg_overlap(fcinfo).both);
}

PDS_FUNCTION(uniq_difference_count)
{
    PG_RETURN_INT64(arg_overlap(fcinfo).only_a);
}

static Datum overlap_bounds(FunctionCallInfo fcinfo, const char *name, pds_overlap_part part)
{
    double confidence = pds_arg_param(fcinfo, 2, name, &pds_confidence_param);
    const pds_sketch *a = pds_arg_sketch(fcinfo, 0, &pds_uniq_kind);
    const pds_sketch *b = pds_arg_sketch(fcinfo, 1, &pds_uniq_kind);
    pds_bounds bounds;

    pds_check(pds_uniq_overlap_bounds(pds_host(), a, b, part, confidence, &bounds));
    return pds_bounds_datum(fcinfo, bounds);
}

PDS_FUNCTION(uniq_intersection_bounds)
{
    return overlap_bounds(fcinfo, "uniq_intersection_bounds", PDS_INTERSECTION);
}

PDS_FUNCTION(uniq_difference_bounds)
{
    return overlap_bounds(fcinfo, "uniq_difference_bounds", PDS_DIFFERENCE);
}

PDS_FUNCTION(uniq_jaccard)
{
    double jaccard = arg_overlap(fcinfo).jaccard;

    fcinfo->isnull = isnan(jaccard);
    PG_RETURN_FLOAT8(jaccard);
}

PDS_FUNCTION(uniq_overlap)
{
    pds_overlap overlap = arg_overlap(fcinfo);
    Datum values[] = {Int64GetDatum(overlap.both), Int64GetDatum(overlap.only_a),
                      Int64GetDatum(overlap.only_b), Int64GetDatum(overlap.either),
                      Float8GetDatum(overlap.jaccard)};
    bool nulls[lengthof(values)] = {[4] = isnan(overlap.jaccard)};

    return pds_row_datum(fcinfo, values, nulls);
}

static size_t read_std_error(FunctionCallInfo fcinfo, int first, pds_arguments *arguments,
                             double *params)
{
    arguments->count = 1;
    arguments->values[0] = pds_arg_param(fcinfo, first, "approx_distinct", &pds_uniq_error_param);
    params[0] = pds_uniq_precision_for(arguments->values[0]);
    return 1;
}

PDS_AGGREGATE(approx_distinct, &pds_uniq_kind, .read = read_std_error);

PDS_FUNCTION(approx_distinct_final)
{
    pds_state *state = pds_final_state(fcinfo);
    pds_uniq_census census;

    if (state == NULL)
        PG_RETURN_INT64(0);
    pds_uniq_take_census(pds_state_sketch(state), &census);
    PG_RETURN_INT64(Min(pds_uniq_count(&census), (int64)state->given));
}
