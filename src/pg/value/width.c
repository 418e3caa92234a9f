#include "pg/value/width.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"

#include "pg/value/encoder.h"
#include "pg/value/literal.h"

static const Oid integers[] = {InvalidOid, INT2OID, INT4OID, INT8OID};
static const Oid floats[] = {InvalidOid, InvalidOid, FLOAT4OID, FLOAT8OID};

unsigned pds_width_of(Oid type)
{
    for (unsigned width = 1; width < lengthof(integers); width++) {
        if (type == integers[width] || type == floats[width])
            return width;
    }
    return 0;
}

Oid pds_exact_type(const pds_class *target)
{
    if (pds_class_is(target, PDS_CLASS_NUMBER))
        return integers[target->width];
    if (pds_class_is(target, PDS_CLASS_FLOAT))
        return floats[target->width];
    /* Text tells neither the OID of a label nor the padding of a string. */
    if (pds_class_is(target, "") || pds_class_is(target, PDS_CLASS_ENUM) ||
        pds_class_is(target, PDS_CLASS_CHAR))
        return InvalidOid;
    return pds_type_of_class(target).type;
}

PGFunction pds_cast_to_width(Oid type, const pds_class *target)
{
    pds_encoder own = {.type = type};
    Oid cast = InvalidOid;
    FmgrInfo function;

    if (target->width == 0 || !pds_choose_scalar(&own) ||
        !(pds_class_is(&own.value_class, PDS_CLASS_NUMBER) ||
          pds_class_is(&own.value_class, target->name)) ||
        find_coercion_pathway(pds_exact_type(target), type, COERCION_ASSIGNMENT, &cast) !=
            COERCION_PATH_FUNC)
        return NULL;
    fmgr_info(cast, &function);
    return function.fn_addr;
}
