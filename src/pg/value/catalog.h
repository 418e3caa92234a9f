/* Types by what they are, as neither an OID nor a schema lasts through a dump. */
#ifndef PDS_PG_VALUE_CATALOG_H
#define PDS_PG_VALUE_CATALOG_H

#include "pg/host.h"

#include "access/attnum.h"

/* A copy with '?' for each byte of its UTF-8 that is not printable ASCII. */
char *pds_printable(const char *name);
/* A text column of the row that a system cache has for this OID. NULL gives "". */
char *pds_catalog_text(int cache, Oid oid, AttrNumber column);

/* The unqualified name, made printable. */
char *pds_type_ascii_name(Oid type);
/* The name of the C function that writes a base type, or "". */
char *pds_type_output_symbol(Oid type);
/* The one base type with this name, in any schema; InvalidOid if there are none or several. */
Oid pds_find_type(const char *name);

#endif
