/* What foreign_hash.c leaves to a file of its own. */
#ifndef PDS_PG_VALUE_FOREIGN_HASH_H
#define PDS_PG_VALUE_FOREIGN_HASH_H

#include "pg/value/value.h"

/* As pds_foreign_hasher_new, for the two families of DataSketches. */
pds_foreign_hasher *pds_datasketches_hasher_new(pds_hash_family family, Oid type, bool literal,
                                                const pds_class *target);

#endif
