/*
 * postgresql-hll hashes the bytes of a datum, so to its family 42 is another value as integer than
 * as bigint. T_typed records which was meant, as the width of the class.
 */
#ifndef PDS_PG_VALUE_WIDTH_H
#define PDS_PG_VALUE_WIDTH_H

#include "pg/host.h"

/* 0 for all but integers and floats. */
unsigned pds_width_of(Oid type);
/* The type whose bytes are those of the values in such a sketch, or InvalidOid if it is unsure. */
Oid pds_exact_type(const pds_class *target);
/* The cast that a column of the declared type would apply to such numbers, or NULL. */
PGFunction pds_cast_to_width(Oid type, const pds_class *target);

#endif
