#include "pg/types/type.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/frequency/scale.h"
#include "pg/types/topk.h"

PDS_TYPE(topk);
PDS_WEIGHTED(topk);

/* Unlike the k of approx_top_k it sizes nothing, so it can be anything that LIMIT can. */
static const pds_param limit_param = {
    .name = "k",
    .min = 0,
    .max = 1e19,
    .whole = true,
    .hint = "It is the number of items to return.",
};

PDS_FUNCTION(topk_total)
{
    PG_RETURN_INT64(pds_topk_total(pds_arg_sketch(fcinfo, 0, &pds_topk_kind)));
}

PDS_FUNCTION(topk_scale)
{
    pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), &pds_topk_kind);
    double factor = pds_arg_param(fcinfo, 1, "topk_scale", &pds_factor_param);

    pds_check(pds_topk_scale(pds_host(), sketch, factor));
    return pds_sketch_datum(sketch);
}

/* The text of the real 0.1 is that of another float8 too. The hash tells which was counted. */
static void restore_reals(pds_topk_rows rows, Datum *values)
{
    pds_encoder *encoder = pds_encoder_new(FLOAT8OID, InvalidOid, 0);

    for (size_t i = 0; i < rows.count; i++) {
        if (pds_encoder_hash(encoder, values[i]) == rows.at[i].hash)
            continue;

        Datum real = Float8GetDatum(strtof(pnstrdup(rows.at[i].text, rows.at[i].size), NULL));

        if (pds_encoder_hash(encoder, real) == rows.at[i].hash)
            values[i] = real;
    }
}

Datum *pds_topk_values(const pds_sketch *sketch, pds_topk_rows rows, Oid type)
{
    pds_item *items = palloc(rows.count * sizeof(pds_item));

    for (size_t i = 0; i < rows.count; i++)
        items[i] = (pds_item){rows.at[i].text, rows.at[i].size, rows.at[i].raw};

    Datum *values = pds_item_datums(sketch, items, rows.count, type);

    if (getBaseType(type) == FLOAT8OID)
        restore_reals(rows, values);
    return values;
}

/* Starts a result of rows (item, count, lower, upper). Gives NULL if it is to stay empty. */
static pds_sketch *begin_rows(FunctionCallInfo fcinfo)
{
    InitMaterializedSRF(fcinfo, 0);
    if (PG_ARGISNULL(0) || (PG_NARGS() > 1 && PG_ARGISNULL(1)))
        return NULL;
    return pds_arg_sketch(fcinfo, 0, &pds_topk_kind);
}

static Datum return_rows(FunctionCallInfo fcinfo, const pds_sketch *sketch, pds_topk_rows rows)
{
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    Oid type = TupleDescAttr(result->setDesc, 0)->atttypid;
    Datum *items = pds_topk_values(sketch, rows, type);
    bool is_domain = getBaseType(type) != type;
    void *domain_cache = NULL;

    for (size_t i = 0; i < rows.count; i++) {
        Datum values[] = {items[i], Int64GetDatum(rows.at[i].lower),
                          Int64GetDatum(rows.at[i].lower), Int64GetDatum(rows.at[i].upper)};
        bool nulls[lengthof(values)] = {false};

        CHECK_FOR_INTERRUPTS();
        if (is_domain)
            domain_check(items[i], false, type, &domain_cache, CurrentMemoryContext);
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }
    PG_RETURN_VOID();
}

PDS_FUNCTION(topk_items)
{
    pds_sketch *sketch = begin_rows(fcinfo);
    size_t k = SIZE_MAX;
    pds_topk_rows rows;

    if (sketch == NULL)
        PG_RETURN_VOID();
    if (PG_NARGS() > 1)
        k = (size_t)pds_arg_param(fcinfo, 1, "topk_items", &limit_param);
    pds_check(pds_topk_items(pds_host(), sketch, k, &rows));
    return return_rows(fcinfo, sketch, rows);
}

PDS_FUNCTION(topk_heavy_hitters)
{
    pds_sketch *sketch = begin_rows(fcinfo);
    pds_topk_rows rows;

    if (sketch == NULL)
        PG_RETURN_VOID();

    double share = pds_arg_param(fcinfo, 1, "topk_heavy_hitters", &pds_topk_share_param);

    pds_check(pds_topk_heavy_hitters(pds_host(), sketch, share, &rows));
    return return_rows(fcinfo, sketch, rows);
}
