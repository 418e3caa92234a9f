#include "pg/value/collation.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_collation.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/value/catalog.h"
#include "pg/value/encoder.h"
#include "pg/value/stamps.h"

bool pds_is_nondeterministic(Oid collation)
{
    return OidIsValid(collation) && !get_collation_isdeterministic(collation);
}

static pds_class unstamped_class(Oid collation)
{
    char *locale = pds_catalog_text(COLLOID, collation, PDS_COLLATION_LOCALE);

    return pds_class_named(psprintf(PDS_CLASS_COLLATED "%s", pds_printable(locale)));
}

pds_class pds_collated_class(Oid collation)
{
    pds_class result = unstamped_class(collation);

    result.stamps[PDS_STAMP_COLLATION] = pds_collation_stamp(collation);
    return result;
}

Oid pds_find_collation(const pds_class *value_class)
{
    Relation collations = table_open(CollationRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(collations, CollationOidIndexId, true, NULL, 0, NULL);
    uint16 stamp = value_class->stamps[PDS_STAMP_COLLATION];
    HeapTuple row;
    Oid found = InvalidOid;
    bool exact = false;

    while (!exact && HeapTupleIsValid(row = systable_getnext(scan))) {
        Form_pg_collation collation = (Form_pg_collation)GETSTRUCT(row);

        if (collation->collisdeterministic ||
            strcmp(unstamped_class(collation->oid).name, value_class->name) != 0)
            continue;
        exact = stamp == 0 || stamp == pds_collation_stamp(collation->oid);
        if (exact || !OidIsValid(found))
            found = collation->oid;
    }
    systable_endscan(scan);
    table_close(collations, AccessShareLock);
    return found;
}
