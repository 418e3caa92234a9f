/* Quick conversions of numeric values. */
#ifndef PDS_PG_VALUE_NUMERIC_H
#define PDS_PG_VALUE_NUMERIC_H

#include "pg/compat/server.h"

/* False unless the value is a whole number that fits. */
bool pds_numeric_integer(Datum numeric, int64 *result);
/* The same result as the cast to float8. */
double pds_numeric_real(Datum numeric);

#endif
