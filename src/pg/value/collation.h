/* Text under a nondeterministic collation, whose class names the locale and stamps the rest. */
#ifndef PDS_PG_VALUE_COLLATION_H
#define PDS_PG_VALUE_COLLATION_H

#include "pg/host.h"

bool pds_is_nondeterministic(Oid collation);
pds_class pds_collated_class(Oid collation);
/* The collation of such a class; failing that, another of its locale; or else InvalidOid. */
Oid pds_find_collation(const pds_class *value_class);

#endif
