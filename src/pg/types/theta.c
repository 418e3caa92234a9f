#include "pg/types/type.h"

#include <math.h>

#include "core/exchange/datasketches.h"

PDS_TYPE_WITH_PRECISION(theta, pds_theta_precision, pds_theta_fold);

/* Fetches only the head of a toasted sketch. */
static pds_theta_census arg_census(FunctionCallInfo fcinfo)
{
    pds_bytes head =
        pds_datum_bytes(PointerGetDatum(PG_GETARG_BYTEA_P_SLICE(0, 0, PDS_THETA_HEAD_BYTES)));
    pds_theta_census census;

    pds_check(pds_theta_read_census(pds_host(), head.data, head.size, &census));
    return census;
}

PDS_FUNCTION(theta_count)
{
    pds_theta_census census = arg_census(fcinfo);

    PG_RETURN_INT64(pds_theta_count(&census));
}

PDS_FUNCTION(theta_bounds)
{
    double confidence = pds_arg_param(fcinfo, 1, "theta_bounds", &pds_confidence_param);
    pds_theta_census census = arg_census(fcinfo);

    return pds_bounds_datum(fcinfo, pds_theta_bounds(&census, confidence));
}

typedef pds_status (*operation)(pds_env *env, pds_sketch *a, pds_sketch *b, pds_sketch **result);

static Datum operate(FunctionCallInfo fcinfo, operation apply)
{
    pds_sketch *a = pds_arg_sketch(fcinfo, 0, &pds_theta_kind);
    pds_sketch *b = pds_arg_sketch(fcinfo, 1, &pds_theta_kind);
    pds_sketch *result = NULL;

    pds_check(apply(pds_host(), a, b, &result));
    return pds_sketch_datum(result);
}

PDS_FORWARD(theta_intersection, operate, pds_theta_intersection)
PDS_FORWARD(theta_difference, operate, pds_theta_difference)

PDS_FUNCTION(theta_jaccard)
{
    pds_sketch *a = pds_arg_sketch(fcinfo, 0, &pds_theta_kind);
    pds_sketch *b = pds_arg_sketch(fcinfo, 1, &pds_theta_kind);
    double jaccard = NAN;

    pds_check(pds_theta_jaccard(pds_host(), a, b, &jaccard));
    fcinfo->isnull = isnan(jaccard);
    PG_RETURN_FLOAT8(jaccard);
}

PDS_AGGREGATE_BY(theta_intersection, pds_union_step, &pds_theta_kind, .merges = true,
                 .merge = pds_theta_intersect_stored);

PDS_FUNCTION(theta_intersection_deserialize)
{
    pds_partial *partial = (pds_partial *)DatumGetPointer(pds_deserialize(fcinfo, &pds_theta_kind));

    partial->merge = theta_intersection_aggregate.merge;
    PG_RETURN_POINTER(partial);
}

PDS_FUNCTION(theta_intersection_final)
{
    if (pds_final_state(fcinfo) == NULL)
        PG_RETURN_NULL();
    return pds_final(fcinfo, &pds_theta_kind);
}

PDS_FUNCTION(theta_from_datasketches)
{
    pds_bytes bytes = pds_datum_bytes(PG_GETARG_DATUM(0));
    double precision =
        PG_NARGS() > 1 ? pds_arg_param(fcinfo, 1, "theta", &pds_theta_kind.params[0]) : 0;
    pds_sketch *sketch = NULL;

    pds_check(pds_theta_from_datasketches(pds_host(), bytes.data, bytes.size, (unsigned)precision,
                                          &sketch));
    return pds_sketch_datum(sketch);
}

PDS_FUNCTION(theta_to_datasketches)
{
    pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), &pds_theta_kind);
    pds_writer out = pds_bytea_begin();

    pds_check(pds_theta_to_datasketches(out.env, sketch, PG_GETARG_BOOL(1), &out));
    return pds_bytea_end(&out);
}
