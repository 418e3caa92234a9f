/*
 * Fingerprints of what some hashes depend on, so that a sketch can tell when that has changed.
 * docs/formats/values.md specifies them, and none may ever change. None is 0.
 */
#ifndef PDS_PG_VALUE_STAMPS_H
#define PDS_PG_VALUE_STAMPS_H

#include "pg/host.h"

/* Of the sort keys of a nondeterministic collation. */
uint16 pds_collation_stamp(Oid collation);
/* Of what this database's lower() does. */
uint16 pds_case_stamp(void);
/* Of the bytes in which this database stores text. */
uint16 pds_encoding_stamp(void);

/* One stamp for two, either of which may be 0. */
uint16 pds_stamp_both(uint16 first, uint16 second);

#endif
