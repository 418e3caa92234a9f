/*
 * Times and money as the reals that quantile sketches hold, and back. A time is what
 * extract(epoch ...) gives, in seconds. Money is a hundredth of the integer that it is stored as.
 * No setting has a part in either.
 */
#ifndef PDS_PG_VALUE_QUANTITY_H
#define PDS_PG_VALUE_QUANTITY_H

#include "pg/host.h"

#include "datatype/timestamp.h"

/* The class of a base type: its own name for a quantity, "number" for a number, otherwise NULL. */
const char *pds_quantity_class(Oid type);
/* The type of a class of quantities, otherwise InvalidOid. */
Oid pds_quantity_type(const char *class_name);
/* Whether values of one class are also values of another, as SQL's = has it in any time zone. */
bool pds_quantity_converts(const char *from, const char *to);

double pds_quantity_real(Oid type, Datum value);
/* The nearest value of a quantity's or a number's type. */
Datum pds_quantity_datum(Oid type, double real);

/* Reads text as the type does. */
double pds_quantity_parse(Oid type, char *string);
/* The same for an immutable function: text whose meaning depends on a setting is an error. */
double pds_quantity_parse_plain(Oid type, char *string);

double pds_long_interval_seconds(const Interval *span);

/* pds_quantity_real of an interval, most of which are less than a day. */
PDS_INLINE double pds_interval_seconds(const Interval *span)
{
    return PDS_LIKELY((span->month | span->day) == 0) ? (double)span->time / USECS_PER_SEC
                                                      : pds_long_interval_seconds(span);
}

#endif
