#include "pg/type.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"

#include "core/cms/cms_range.h"

PDS_TYPE(cms_range);
PDS_WEIGHTED(cms_range);

PDS_FUNCTION(cms_range_count)
{
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, &pds_cms_range_kind);
    /* Both ends have one type, so they can share the source. */
    int64 low = pds_arg_key(fcinfo, 1, sketch).integer;
    int64 high = pds_arg_key(fcinfo, 2, sketch).integer;
    int64_t count = 0;

    pds_check(pds_cms_range_count(pds_host(), sketch, low, high, &count));
    PG_RETURN_INT64(count);
}

static const pds_param q_param = {.name = "q", .min = 0, .max = 1, .fraction = true};

static Datum quantile(pds_sketch *sketch, Datum q)
{
    int64_t value = 0;

    pds_check(pds_param_check(pds_host(), "cms_range_quantile", &q_param, DatumGetFloat8(q)));
    if (!pds_is_empty(sketch))
        pds_check(pds_cms_range_quantile(pds_host(), sketch, DatumGetFloat8(q), &value));
    return Int64GetDatum(value);
}

PDS_FUNCTION(cms_range_quantile)
{
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, &pds_cms_range_kind);

    fcinfo->isnull = pds_is_empty(sketch);
    return quantile(sketch, PG_GETARG_DATUM(1));
}

PDS_FUNCTION(cms_range_quantiles)
{
    pds_sketch *sketch = pds_arg_sketch(fcinfo, 0, &pds_cms_range_kind);
    ArrayType *shares = PG_GETARG_ARRAYTYPE_P(1);
    Datum *values = NULL;
    bool *nulls = NULL;
    int count = 0;

    deconstruct_array(shares, FLOAT8OID, 8, true, TYPALIGN_DOUBLE, &values, &nulls, &count);
    for (int i = 0; i < count; i++) {
        CHECK_FOR_INTERRUPTS();
        if (!nulls[i])
            values[i] = quantile(sketch, values[i]);
    }
    fcinfo->isnull = pds_is_empty(sketch);
    PG_RETURN_ARRAYTYPE_P(construct_md_array(values, nulls, ARR_NDIM(shares), ARR_DIMS(shares),
                                             ARR_LBOUND(shares), INT8OID, 8, true,
                                             TYPALIGN_DOUBLE));
}
