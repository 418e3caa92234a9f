/* Keys for the sketches that take integers or reals, not hashes. */
#ifndef PDS_PG_VALUE_NUMBER_H
#define PDS_PG_VALUE_NUMBER_H

#include "pg/value/value.h"

/* Chooses the source's shape. A type that the kind cannot take is an error. */
void pds_number_prepare(pds_source *source);
/* Gives the source the class of its values, which must go with that of its target. */
void pds_number_aim(pds_source *source);
/* An error unless a number or a quantity of this base type goes with a sketch of class `held`. */
void pds_number_check_class(const pds_kind *kind, const char *held, Oid type);
pds_word pds_number_read(const pds_source *source, Datum value);
void pds_number_read_all(const pds_source *source, const Datum *values, size_t count,
                         pds_word *keys);

#endif
