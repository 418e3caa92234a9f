#include "pg/value/stamps.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_database.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"
#include "utils/pg_locale.h"
#include "utils/syscache.h"

#include "core/base/hash.h"
#include "pg/value/catalog.h"
#include "pg/value/encoder.h"
#include "pg/value/text.h"

static uint16 stamp_of(const void *bytes, size_t size)
{
    return 1 + pds_hash_bytes(bytes, size) % PG_UINT16_MAX;
}

uint16 pds_stamp_both(uint16 first, uint16 second)
{
    if (first == 0 || second == 0 || first == second)
        return first | second;

    uint8_t word[8];

    pds_store64(word, (uint64)first << 16 | second);
    return stamp_of(word, sizeof(word));
}

uint16 pds_collation_stamp(Oid collation)
{
    /* PostgreSQL 15 has no such column. */
    AttrNumber rules_column = get_attnum(CollationRelationId, "collicurules");
    char *rules =
        rules_column == InvalidAttrNumber ? "" : pds_catalog_text(COLLOID, collation, rules_column);
    /* Not pg_collation.collversion, which is that of the library when the collation was made. */
    char *version = get_collation_actual_version(
        COLLPROVIDER_ICU, pds_catalog_text(COLLOID, collation, PDS_COLLATION_LOCALE));
    /* The server's own part in the hash differs with the byte order of the machine. */
    Datum sample = DirectFunctionCall2Coll(hashtextextended, collation, CStringGetTextDatum("pds"),
                                           Int64GetDatum(0));
    StringInfoData facts;

    initStringInfo(&facts);
    pds_append_word(&facts, DatumGetUInt64(sample));
    appendStringInfo(&facts, "%s;", version);
    pds_append_utf8(&facts, rules, strlen(rules));
    return stamp_of(facts.data, facts.len);
}

#define BLOCK 128

/* Appends the character of that number, unless it is in a large script that has no cases. */
static void append_character(StringInfo out, pg_wchar code)
{
    unsigned char bytes[4];

    if (GetDatabaseEncoding() != PG_UTF8)
        appendStringInfoChar(out, (char)code);
    else if (code < 0x3000 || (code >= 0xA000 && code < 0xAC00) || code >= 0xFB00)
        appendBinaryStringInfo(out, (char *)bytes, pg_utf_mblen(unicode_to_utf8(code, bytes)));
}

/*
 * By what it does, not by its name: locales that agree on every letter, as most do, have one stamp,
 * and a library that learns new letters gets another.
 */
static uint16 measure_case(void)
{
    bool utf8 = GetDatabaseEncoding() == PG_UTF8;
    /* The C library refuses the unassigned characters of the EUC encodings. */
    bool untried = !utf8 && pg_database_encoding_max_length() > 1;
    pg_wchar end = utf8 ? 0x1F000 : untried ? 0x80 : 0x100;
    StringInfoData block;
    StringInfoData changed;

    initStringInfo(&block);
    initStringInfo(&changed);
    for (pg_wchar first = 0; first < end; first += BLOCK) {
        resetStringInfo(&block);
        for (pg_wchar code = Max(first, 1); code < first + BLOCK; code++)
            append_character(&block, code);

        char *lower = str_tolower(block.data, block.len, DEFAULT_COLLATION_OID);

        if (strcmp(lower, block.data) != 0)
            appendStringInfo(&changed, "%s%s", first > 0 ? GetDatabaseEncodingName() : "", lower);
        pfree(lower);
    }
    if (untried)
        appendStringInfo(&changed, "%s%s", GetDatabaseEncodingName(),
                         pds_catalog_text(DATABASEOID, MyDatabaseId, Anum_pg_database_datctype));
    return stamp_of(changed.data, changed.len);
}

uint16 pds_case_stamp(void)
{
    static uint16 known = 0; /* a process stays in one database, with one locale */

    if (known == 0)
        known = measure_case();
    return known;
}

uint16 pds_encoding_stamp(void)
{
    const char *name = pds_server_is_utf8() ? "UTF8" : GetDatabaseEncodingName();

    return stamp_of(name, strlen(name));
}
