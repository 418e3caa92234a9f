#include "pg/value/update.h"

#include <math.h>

#include "pg/value/numeric.h"

/* Unlike the casts to bigint, those to pds_weight do not round. */
static void refuse_weight(PGFunction output, Datum weight)
{
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("weight must be a whole number in the range of bigint, but is %.40s",
                   DatumGetCString(DirectFunctionCall1(output, weight))),
            errhint("This sketch counts in whole numbers. Round the weights, or scale them "
                    "up, as from dollars to cents."));
}

PDS_FUNCTION(weight)
{
    int64 whole = 0;

    if (!pds_numeric_integer(PG_GETARG_DATUM(0), &whole))
        refuse_weight(numeric_out, PG_GETARG_DATUM(0));
    PG_RETURN_INT64(whole);
}

static Datum float_weight(FunctionCallInfo fcinfo, double weight, PGFunction output)
{
    if (weight != rint(weight) || !FLOAT8_FITS_IN_INT64(weight))
        refuse_weight(output, PG_GETARG_DATUM(0));
    PG_RETURN_INT64((int64)weight);
}

PDS_FUNCTION(weight_float8)
{
    return float_weight(fcinfo, PG_GETARG_FLOAT8(0), float8out);
}

PDS_FUNCTION(weight_real)
{
    return float_weight(fcinfo, PG_GETARG_FLOAT4(0), float4out);
}

void pds_update(pds_updater apply, pds_sketch *sketch, pds_source *source, const Datum *values,
                const Datum *weights, size_t count)
{
    Datum weighted_values[PDS_BATCH];
    pds_word positive_weights[PDS_BATCH];
    pds_word keys[PDS_BATCH];
    pds_item room[PDS_BATCH];
    pds_item *items = sketch->kind->input == PDS_INPUT_ITEM ? room : NULL;
    pds_batch batch = {.count = count, .keys = keys, .items = items};

    if (weights != NULL) {
        batch.count = 0;
        batch.weights = positive_weights;
        for (size_t i = 0; i < count; i++) {
            pds_word weight = {.integer = DatumGetInt64(weights[i])};
            bool positive = false;

            pds_check(pds_check_weight(pds_host(), sketch->kind, weight, &positive));
            weighted_values[batch.count] = values[i];
            positive_weights[batch.count] = weight;
            batch.count += positive;
        }
        values = weighted_values;
    }

    /* Each anonymous row has a class of its own, which is checked against those before it. */
    pds_source_aim(source, sketch);
    for (size_t done = 0, step = 0; done < batch.count; done += step) {
        step = source->class_varies ? 1 : batch.count;
        pds_source_aim(source, sketch);
        pds_source_read_all(source, values + done, step, keys + done,
                            items != NULL ? items + done : NULL);
        sketch->value_class = source->value_class;
    }
    if (batch.count > 0)
        pds_check(apply(pds_host(), sketch, &batch));
}

void pds_add_values(pds_sketch *sketch, pds_source *source, const Datum *values,
                    const Datum *weights, size_t count)
{
    pds_update(sketch->kind->add, sketch, source, values, weights, count);
}

void pds_remove_value(pds_sketch *sketch, pds_source *source, Datum value, const Datum *weight)
{
    pds_update(sketch->kind->remove, sketch, source, &value, weight, 1);
}
