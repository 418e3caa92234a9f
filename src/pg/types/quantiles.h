/*
 * Readers that take one number, an array of them, or an untyped literal, which the server could
 * otherwise take for either. An array gives an array of the same shape, with NULL for NULL.
 */
#ifndef PDS_PG_TYPES_QUANTILES_H
#define PDS_PG_TYPES_QUANTILES_H

#include "pg/types/type.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "core/quantile/histogram.h"

typedef struct pds_reading {
    const char *name;
    const pds_kind *kind;
    /* The argument and the result are each a float8 or a bigint. */
    Oid argument;
    Oid result;
    bool takes_q;
    /* It is not asked about an empty sketch, which gives NULL. */
    Datum (*read)(pds_sketch *sketch, Datum argument);
    /* For the cdf of a sketch of reals: whether this very value is known to have occurred. */
    bool (*holds)(pds_sketch *sketch, double value);
} pds_reading;

/* An error unless the reading can take the argument. */
void pds_reading_check(const pds_reading *reading, Datum argument);
/* A pds_literal as an argument. */
Datum pds_reading_parse(const pds_reading *reading, Datum literal);

/* The elements of an array, with its shape. */
typedef struct pds_numbers {
    int count;
    Datum *values;
    bool *nulls;
    int ndim;
    int dims[MAXDIM];
    int lower_bounds[MAXDIM];
} pds_numbers;

/* An array of arguments, each checked. */
pds_numbers pds_reading_unpack(const pds_reading *reading, Datum array);

/* An error unless the sketch's values can be read as this type, which may be a domain. */
void pds_reading_check_type(const pds_sketch *sketch, Oid type);
/* The answer as `type`: the reading's own result, or for a float8 any that has passed that check.
 */
Datum pds_reading_answer(const pds_reading *reading, pds_sketch *sketch, Datum argument, Oid type);
/* The array of such answers, which also take the place of the arguments. */
Datum pds_reading_map(const pds_reading *reading, pds_sketch *sketch, pds_numbers *numbers,
                      Oid type);

/* With a third argument, these give the answer in its type, and are not strict. */
Datum pds_read_one(FunctionCallInfo fcinfo, const pds_reading *reading);
Datum pds_read_array(FunctionCallInfo fcinfo, const pds_reading *reading);
Datum pds_read_literal(FunctionCallInfo fcinfo, const pds_reading *reading);
/* The argument is a time or money. */
Datum pds_read_quantity(FunctionCallInfo fcinfo, const pds_reading *reading);

/* Gives the buckets of a sketch that is not empty. */
typedef size_t (*pds_bucketer)(pds_sketch *sketch, size_t parts, pds_bucket *buckets);
/* Rows (lower, upper, count), or with the weight if the last column is a float8. */
Datum pds_read_histogram(FunctionCallInfo fcinfo, const pds_kind *kind, pds_bucketer bucketer);

/* The answer at a fixed argument, such as the quantile 0. */
Datum pds_read_fixed(FunctionCallInfo fcinfo, const pds_reading *reading, double argument);

/* Defines a reader and its two twins from the later fields of a pds_reading. */
#define PDS_READING(name, ...)                                                                     \
    static const pds_reading name##_reading = {#name, __VA_ARGS__};                                \
    PDS_FORWARD(name, pds_read_one, &name##_reading)                                               \
    PDS_FORWARD(name##_array, pds_read_array, &name##_reading)                                     \
    PDS_FORWARD(name##_literal, pds_read_literal, &name##_reading)                                 \
    extern int no_such_variable

#endif
