#include "pg/value/text.h"

#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/guc.h"
#include "utils/memutils.h"

bool pds_server_is_utf8(void)
{
    return GetDatabaseEncoding() == PG_UTF8 || GetDatabaseEncoding() == PG_SQL_ASCII;
}

static bool is_ascii(const char *string, size_t size)
{
    char seen = 0;

    for (size_t i = 0; i < size; i++)
        seen |= string[i];
    return !IS_HIGHBIT_SET(seen);
}

/* Uses the built-in conversion: the usual functions would look for one on the search path. */
static char *convert(const char *string, size_t size, int from, int to)
{
    Oid conversion = FindDefaultConversion(PG_CATALOG_NAMESPACE, from, to);

    if (!OidIsValid(conversion))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot convert text from %s to %s", pg_encoding_to_char(from),
                       pg_encoding_to_char(to)));
    if (size >= MaxAllocSize / MAX_CONVERSION_GROWTH)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("text of %zu bytes is too long to convert to another encoding", size));

    int room = (int)size * MAX_CONVERSION_GROWTH + 1;
    char *result = palloc(room);

    pg_do_encoding_conversion_buf(conversion, from, to, (unsigned char *)string, (int)size,
                                  (unsigned char *)result, room, false);
    return result;
}

pds_bytes pds_to_utf8(const char *string, size_t size)
{
    if (!pds_server_is_utf8() && !is_ascii(string, size)) {
        string = convert(string, size, GetDatabaseEncoding(), PG_UTF8);
        size = strlen(string);
    }
    return (pds_bytes){(const uint8_t *)string, size};
}

char *pds_from_utf8(const void *bytes, size_t size)
{
    pg_verify_mbstr(GetDatabaseEncoding() == PG_SQL_ASCII ? PG_SQL_ASCII : PG_UTF8, bytes,
                    (int)size, false);
    if (pds_server_is_utf8() || is_ascii(bytes, size))
        return pnstrdup(bytes, size);
    return convert(bytes, size, PG_UTF8, GetDatabaseEncoding());
}

int pds_fix_settings(Oid type)
{
    static const char *const settings[][2] = {
        {"DateStyle", "ISO, YMD"},
        {"IntervalStyle", "postgres"},
        {"TimeZone", "UTC"},
        {"extra_float_digits", "1"},
        {"bytea_output", "hex"},
        {"lc_monetary", "C"},
        {"array_nulls", "on"},
        {"quote_all_identifiers", "off"},
        {"search_path", "pg_catalog, pg_temp"},
    };

    if (type == INT2OID || type == INT4OID || type == INT8OID || type == NUMERICOID ||
        type == TEXTOID || type == VARCHAROID || type == UUIDOID)
        return 0;

    int level = NewGUCNestLevel();

    for (size_t i = 0; i < lengthof(settings); i++)
        (void)set_config_option(settings[i][0], settings[i][1], PGC_USERSET, PGC_S_SESSION,
                                GUC_ACTION_SAVE, true, 0, false);
    return level;
}

void pds_restore_settings(int level)
{
    if (level > 0)
        AtEOXact_GUC(true, level);
}
