/* Keys for the sketches that take integers or reals, not hashes. */
#ifndef PDS_PG_VALUE_NUMBER_H
#define PDS_PG_VALUE_NUMBER_H

#include "pg/value/value.h"

/* Chooses the source's shape. A type that the kind cannot take is an error. */
void pds_number_prepare(pds_source *source);
pds_word pds_number_read(const pds_source *source, Datum value);

#endif
