/*
 * Readers that take one number, an array of them, or an untyped literal, which the server could
 * otherwise take for either. An array gives an array of the same shape, with NULL for NULL.
 */
#ifndef PDS_PG_TYPES_QUANTILES_H
#define PDS_PG_TYPES_QUANTILES_H

#include "pg/types/type.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

typedef struct pds_reading {
    const char *name;
    const pds_kind *kind;
    /* The argument and the result are each a float8 or a bigint. */
    Oid argument;
    Oid result;
    bool takes_q;
    /* It is not asked about an empty sketch, which gives NULL. */
    Datum (*read)(pds_sketch *sketch, Datum argument);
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
/* The array of the answers, which also take the place of the arguments. */
Datum pds_reading_map(const pds_reading *reading, pds_sketch *sketch, pds_numbers *numbers);

Datum pds_read_one(FunctionCallInfo fcinfo, const pds_reading *reading);
Datum pds_read_array(FunctionCallInfo fcinfo, const pds_reading *reading);
Datum pds_read_literal(FunctionCallInfo fcinfo, const pds_reading *reading);

/* Defines a reader and its two twins from the later fields of a pds_reading. */
#define PDS_READING(name, ...)                                                                     \
    static const pds_reading name##_reading = {#name, __VA_ARGS__};                                \
    PDS_FORWARD(name, pds_read_one, &name##_reading)                                               \
    PDS_FORWARD(name##_array, pds_read_array, &name##_reading)                                     \
    PDS_FORWARD(name##_literal, pds_read_literal, &name##_reading)                                 \
    extern int no_such_variable

#endif
