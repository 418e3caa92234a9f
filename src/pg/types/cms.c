#include "pg/types/type.h"

#include "core/frequency/cms_range/cms_range.h"
#include "core/frequency/scale.h"

PDS_TYPE(cms);
PDS_WEIGHTED(cms);

PDS_FUNCTION(cms_count)
{
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, &pds_cms_kind);
    pds_word key = pds_arg_key(fcinfo, 1, sketch);
    pds_word *keys = &key;
    size_t readings = 1;
    pds_cms_estimator estimator = PDS_CMS_MIN;
    uint64 sum = 0;

    if (PG_NARGS() > 2)
        estimator = (int)pds_arg_param(fcinfo, 2, "cms_count", &pds_cms_estimator_param);
    if (PDS_UNLIKELY(sketch->value_class.mixed))
        readings = pds_source_readings(pds_arg_source(fcinfo, 1, &pds_cms_kind), PG_GETARG_DATUM(1),
                                       &keys);
    for (size_t i = 0; i < readings; i++) {
        int64_t count = 0;

        pds_check(pds_cms_count(pds_host(), sketch, keys[i].hash, estimator, &count));
        sum = i == 0 ? count : Min(sum + count, (uint64)pds_cms_total_above(sketch));
    }
    PG_RETURN_INT64((int64)sum);
}

PDS_FUNCTION(cms_error)
{
    PG_RETURN_INT64(pds_cms_error(pds_arg_sketch(fcinfo, 0, &pds_cms_kind)));
}

PDS_FUNCTION(cms_inner_product)
{
    const pds_sketch *a = pds_arg_sketch(fcinfo, 0, &pds_cms_kind);
    const pds_sketch *b = pds_arg_sketch(fcinfo, 1, &pds_cms_kind);
    int64_t product = 0;

    pds_check(pds_cms_inner_product(pds_host(), a, b, &product));
    PG_RETURN_INT64(product);
}

PDS_FUNCTION(cms_scale)
{
    pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), &pds_cms_kind);
    double factor = pds_arg_param(fcinfo, 1, "cms_scale", &pds_factor_param);

    pds_check(pds_cms_scale(pds_host(), sketch, factor));
    return pds_sketch_datum(sketch);
}

/* The rest serves cms_range too. */

static Datum total(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    PG_RETURN_INT64(pds_cms_total(pds_arg_sketch(fcinfo, 0, kind)));
}

static Datum subtract(FunctionCallInfo fcinfo, const pds_kind *kind)
{
    pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), kind);
    const pds_sketch *other = pds_arg_sketch(fcinfo, 1, kind);

    pds_check(pds_cms_subtract(pds_host(), sketch, other));
    return pds_sketch_datum(sketch);
}

PDS_FORWARD(cms_total, total, &pds_cms_kind)
PDS_FORWARD(cms_subtract, subtract, &pds_cms_kind)
PDS_FORWARD(cms_range_total, total, &pds_cms_range_kind)
PDS_FORWARD(cms_range_subtract, subtract, &pds_cms_range_kind)
