/* Text that depends on neither the server's encoding nor any setting. */
#ifndef PDS_PG_VALUE_TEXT_H
#define PDS_PG_VALUE_TEXT_H

#include "pg/host.h"

/* Whether text is stored as it is hashed. SQL_ASCII has no known encoding to convert from. */
bool pds_server_is_utf8(void);

/* From the server's encoding to UTF-8. The result may be the input itself. */
pds_bytes pds_to_utf8(const char *string, size_t size);
/* The reverse, for bytes that may not be valid UTF-8. Gives a new C string. */
char *pds_from_utf8(const void *bytes, size_t size);

/*
 * Between these calls, the settings that change how values of `type` are written and read have
 * fixed values. An error restores them too.
 */
int pds_fix_settings(Oid type);
void pds_restore_settings(int level);

#endif
