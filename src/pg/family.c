#include "pg/value.h"

pds_foreign_hasher *pds_family_hasher(pds_family family, Oid type, bool literal,
                                      const pds_class *target)
{
    elog(ERROR, "unknown hash family %d", family);
}
