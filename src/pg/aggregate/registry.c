#include "pg/aggregate/registry.h"

#include "access/transam.h"
#include "catalog/pg_aggregate.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static pds_aggregate *registered = NULL;

void pds_aggregate_register(pds_aggregate *aggregate, const char *name)
{
    aggregate->name = name;
    aggregate->next = registered;
    registered = aggregate;
}

const pds_aggregate *pds_aggregate_of(Oid transition)
{
    FmgrInfo function;

    /* Looking up another extension's function would load its library. */
    if (transition < FirstUnpinnedObjectId || !OidIsValid(get_func_support(transition)))
        return NULL;
    fmgr_info(transition, &function);
    for (const pds_aggregate *each = registered; each != NULL; each = each->next) {
        if (each->step == function.fn_addr)
            return each;
    }
    return NULL;
}

const pds_aggregate *pds_aggregate_called(Oid aggregate)
{
    return pds_aggregate_of(
        GetSysCacheOid1(AGGFNOID, Anum_pg_aggregate_aggtransfn, ObjectIdGetDatum(aggregate)));
}

const pds_aggregate *pds_aggregate_named(const char *name)
{
    const pds_aggregate *each = registered;

    while (each != NULL && strcmp(each->name, name) != 0)
        each = each->next;
    return each;
}
