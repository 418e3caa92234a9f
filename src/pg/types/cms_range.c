#include "pg/types/quantiles.h"

#include "core/frequency/cms_range/cms_range.h"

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

static Datum quantile(pds_sketch *sketch, Datum q)
{
    int64_t value = 0;

    pds_check(pds_cms_range_quantile(pds_host(), sketch, DatumGetFloat8(q), &value));
    PG_RETURN_INT64(value);
}

PDS_READING(cms_range_quantile, &pds_cms_range_kind, FLOAT8OID, INT8OID, true, quantile);
