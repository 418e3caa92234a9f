#include "pg/value/catalog.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/syscache.h"

#include "pg/value/text.h"

char *pds_printable(const char *name)
{
    pds_bytes utf8 = pds_to_utf8(name, strlen(name));
    char *result = pnstrdup((const char *)utf8.data, utf8.size);

    for (char *c = result; *c != '\0'; c++) {
        if (*c < ' ' || *c > '~')
            *c = '?';
    }
    return result;
}

static HeapTuple catalog_row(int cache, Oid oid)
{
    HeapTuple row = SearchSysCacheCopy1(cache, ObjectIdGetDatum(oid));

    if (!HeapTupleIsValid(row))
        elog(ERROR, "cache lookup failed for object %u", oid);
    return row;
}

char *pds_catalog_text(int cache, Oid oid, AttrNumber column)
{
    bool is_null = false;
    Datum value = SysCacheGetAttr(cache, catalog_row(cache, oid), column, &is_null);

    return is_null ? "" : TextDatumGetCString(value);
}

char *pds_type_ascii_name(Oid type)
{
    return pds_printable(NameStr(((Form_pg_type)GETSTRUCT(catalog_row(TYPEOID, type)))->typname));
}

char *pds_type_output_symbol(Oid type)
{
    Form_pg_type row = (Form_pg_type)GETSTRUCT(catalog_row(TYPEOID, type));

    if (row->typtype != TYPTYPE_BASE || row->typlen != -1)
        return "";
    return pds_catalog_text(PROCOID, row->typoutput, Anum_pg_proc_prosrc);
}

Oid pds_find_type(const char *name)
{
    NameData wanted;
    ScanKeyData key;
    HeapTuple row;
    Oid found = InvalidOid;
    int count = 0;

    namestrcpy(&wanted, name);
    ScanKeyInit(&key, Anum_pg_type_typname, BTEqualStrategyNumber, F_NAMEEQ, NameGetDatum(&wanted));

    Relation types = table_open(TypeRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(types, TypeNameNspIndexId, true, NULL, 1, &key);

    while (HeapTupleIsValid(row = systable_getnext(scan))) {
        Form_pg_type type = (Form_pg_type)GETSTRUCT(row);

        /* Only a superuser defines base types, so stored bytes cannot lead to a user's code. */
        if (type->typtype == TYPTYPE_BASE && !OidIsValid(type->typelem)) {
            found = type->oid;
            count++;
        }
    }
    systable_endscan(scan);
    table_close(types, AccessShareLock);
    return count == 1 ? found : InvalidOid;
}
