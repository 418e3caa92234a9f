#include "pg/types/type.h"

#include "core/exchange/datasketches.h"
#include "core/exchange/hll.h"

PDS_TYPE_WITH_PRECISION(hllpp, pds_hllpp_precision, pds_hllpp_fold);

static pds_sketch *arg_hllpp(FunctionCallInfo fcinfo)
{
    return pds_datum_sketch(PG_GETARG_DATUM(0), &pds_hllpp_kind);
}

static pds_hllpp_reading arg_reading(FunctionCallInfo fcinfo, pds_hllpp_estimator estimator)
{
    const pds_sketch *sketch = arg_hllpp(fcinfo);
    pds_hllpp_reading reading;

    pds_check(pds_hllpp_read(pds_host(), sketch, estimator, &reading));
    return reading;
}

PDS_FUNCTION(hllpp_count)
{
    double estimator = pds_arg_param(fcinfo, 1, "hllpp_count", &pds_hllpp_estimator_param);
    pds_hllpp_reading reading = arg_reading(fcinfo, (pds_hllpp_estimator)estimator);

    if (reading.saturated)
        ereport(
            WARNING, errmsg("hllpp sketch is saturated, so the true count may be far higher"),
            errdetail("Every register is at the highest value that its width allows."),
            errhint("A sketch from postgresql-hll needs a larger regwidth for so many values."));
    PG_RETURN_INT64(pds_round_count(reading.estimate));
}

PDS_FUNCTION(hllpp_bounds)
{
    double confidence = pds_arg_param(fcinfo, 1, "hllpp_bounds", &pds_confidence_param);
    pds_hllpp_reading reading = arg_reading(fcinfo, PDS_HLLPP_ERTL);

    return pds_bounds_datum(fcinfo, pds_hllpp_bounds(&reading, confidence));
}

typedef pds_status (*importer)(pds_env *env, const uint8_t *data, size_t size, pds_sketch **sketch);
typedef pds_status (*exporter)(pds_env *env, const pds_sketch *sketch, pds_writer *out);

static Datum import_with(FunctionCallInfo fcinfo, importer read)
{
    pds_bytes bytes = pds_datum_bytes(PG_GETARG_DATUM(0));
    pds_sketch *sketch = NULL;

    pds_check(read(pds_host(), bytes.data, bytes.size, &sketch));
    if (sketch == NULL)
        PG_RETURN_NULL();
    return pds_sketch_datum(sketch);
}

static Datum export_with(FunctionCallInfo fcinfo, exporter write)
{
    const pds_sketch *sketch = arg_hllpp(fcinfo);
    pds_writer out = pds_bytea_begin();

    pds_check(write(out.env, sketch, &out));
    return pds_bytea_end(&out);
}

PDS_FORWARD(hllpp_from_postgresql_hll, import_with, pds_hllpp_from_postgresql_hll)
PDS_FORWARD(hllpp_to_postgresql_hll, export_with, pds_hllpp_to_postgresql_hll)
PDS_FORWARD(hllpp_from_redis, import_with, pds_hllpp_from_redis)
PDS_FORWARD(hllpp_to_redis, export_with, pds_hllpp_to_redis)
PDS_FORWARD(hllpp_from_datasketches, import_with, pds_hllpp_from_datasketches)
PDS_FORWARD(hllpp_to_datasketches, export_with, pds_hllpp_to_datasketches)
PDS_FORWARD(hllpp_from_bigquery, import_with, pds_hllpp_from_bigquery)
