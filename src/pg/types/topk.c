#include "pg/types/type.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "core/frequency/topk/topk.h"
#include "pg/value/items.h"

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

static Datum *item_values(const pds_sketch *sketch, pds_topk_rows rows, Oid type)
{
    pds_item *items = palloc(rows.count * sizeof(pds_item));

    for (size_t i = 0; i < rows.count; i++)
        items[i] = (pds_item){rows.at[i].text, rows.at[i].size, false};
    return pds_item_datums(sketch, items, rows.count, type);
}

/* Starts a result of rows (item, count, lower, upper). The sketch is NULL if it is to stay empty.
 */
static const pds_sketch *begin_rows(FunctionCallInfo fcinfo)
{
    InitMaterializedSRF(fcinfo, 0);
    if (PG_ARGISNULL(0) || (PG_NARGS() > 1 && PG_ARGISNULL(1)))
        return NULL;
    return pds_arg_sketch(fcinfo, 0, &pds_topk_kind);
}

static Datum return_rows(FunctionCallInfo fcinfo, const pds_sketch *sketch, pds_topk_rows rows)
{
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    Datum *items = item_values(sketch, rows, TupleDescAttr(result->setDesc, 0)->atttypid);

    for (size_t i = 0; i < rows.count; i++) {
        Datum values[] = {items[i], Int64GetDatum(rows.at[i].lower),
                          Int64GetDatum(rows.at[i].lower), Int64GetDatum(rows.at[i].upper)};
        bool nulls[lengthof(values)] = {false};

        CHECK_FOR_INTERRUPTS();
        tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
    }
    PG_RETURN_VOID();
}

PDS_FUNCTION(topk_items)
{
    const pds_sketch *sketch = begin_rows(fcinfo);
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
    const pds_sketch *sketch = begin_rows(fcinfo);
    pds_topk_rows rows;

    if (sketch == NULL)
        PG_RETURN_VOID();

    double share = pds_arg_param(fcinfo, 1, "topk_heavy_hitters", &pds_topk_share_param);

    pds_check(pds_topk_heavy_hitters(pds_host(), sketch, share, &rows));
    return return_rows(fcinfo, sketch, rows);
}

static size_t read_k(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params)
{
    arguments->count = 1;
    arguments->values[0] = pds_arg_param(fcinfo, first, "approx_top_k", &pds_topk_k_param);
    params[0] = pds_topk_capacity_for(arguments->values[0]);
    return 1;
}

PDS_AGGREGATE(approx_top_k, &pds_topk_kind, .read = read_k);

PDS_FUNCTION(approx_top_k_final)
{
    pds_state *state = pds_final_state(fcinfo);
    Oid type = pds_arg_type(fcinfo, 1);
    pds_topk_rows rows;
    int16 length = 0;
    bool by_value = false;
    char align = 0;

    if (state == NULL)
        PG_RETURN_ARRAYTYPE_P(construct_empty_array(type));

    const pds_sketch *sketch = pds_state_sketch(state);

    pds_check(pds_topk_items(pds_host(), sketch, (size_t)state->arguments[0], &rows));
    get_typlenbyvalalign(type, &length, &by_value, &align);
    PG_RETURN_ARRAYTYPE_P(construct_array(item_values(sketch, rows, type), (int)rows.count, type,
                                          length, by_value, align));
}
