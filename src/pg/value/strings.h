/* The characters of string values. */
#ifndef PDS_PG_VALUE_STRINGS_H
#define PDS_PG_VALUE_STRINGS_H

#include "pg/value/encoder.h"

/* Whether the values are text of some kind: citext is, an enum is not. */
bool pds_is_string(const pds_encoder *encoder);
/* Such a value in the server's encoding, without the padding of char(n). */
pds_bytes pds_string_bytes(Oid type, Datum value);

#endif
