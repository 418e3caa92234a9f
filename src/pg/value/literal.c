#include "pg/value/literal.h"

#include "access/transam.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/value/catalog.h"
#include "pg/value/collation.h"
#include "pg/value/encoder.h"

/* A symbol of its own, by which pds_literal and pds_option are recognised in any schema. */
PDS_FUNCTION(literal_out)
{
    return textout(fcinfo);
}

bool pds_is_literal(Oid type)
{
    return type == UNKNOWNOID || (type >= FirstUnpinnedObjectId &&
                                  strcmp(pds_type_output_symbol(type), "pds_sql_literal_out") == 0);
}

static const char *after_prefix(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

static Oid simple_type(const char *name)
{
    static const struct {
        const char *name;
        Oid type;
    } types[] = {
        {"", TEXTOID},
        {PDS_CLASS_TEXT, TEXTOID},
        {PDS_CLASS_ENUM, TEXTOID},
        {PDS_CLASS_CHAR, BPCHAROID},
        {"jsonb", JSONBOID},
        {"tsvector", TSVECTOROID},
        {"tsquery", TSQUERYOID},
        {"discrete range(number)", INT8RANGEOID},
        {"discrete range(date)", DATERANGEOID},
        {"range(number)", NUMRANGEOID},
        {"range(timestamp)", TSRANGEOID},
        {"range(timestamptz)", TSTZRANGEOID},
    };
    const char *other = after_prefix(name, PDS_CLASS_OTHER);

    for (size_t i = 0; i < lengthof(types); i++) {
        if (strcmp(name, types[i].name) == 0)
            return types[i].type;
        if (type_is_range(types[i].type) && strcmp(name, psprintf("multi(%s)", types[i].name)) == 0)
            return get_range_multirange(types[i].type);
    }
    if (strcmp(name, PDS_CLASS_CITEXT) == 0)
        return pds_find_type(name);
    return other != NULL ? pds_find_type(other) : pds_scalar_type(name);
}

/* The whole of any class but a row's, or the field of a row at `position`. */
static pds_class_type member_type(const pds_class *whole, const char *name, int position)
{
    pds_class element = pds_class_named(name);
    size_t length = strlen(element.name);
    bool is_array = length > 2 && strcmp(element.name + length - 2, "[]") == 0;
    bool narrow = !whole->mixed && position < PDS_NARROW_FIELDS && (whole->narrow >> position & 1);
    pds_class_type found = {.typmod = -1, .collation = DEFAULT_COLLATION_OID};

    if (is_array)
        element.name[length - 2] = '\0';
    if (after_prefix(element.name, PDS_CLASS_COLLATED) != NULL) {
        element.stamps[PDS_STAMP_COLLATION] = whole->stamps[PDS_STAMP_COLLATION];
        found.collation = pds_find_collation(&element);
        found.type = OidIsValid(found.collation) ? TEXTOID : InvalidOid;
    } else {
        found.type = simple_type(element.name);
    }
    if (narrow && (found.type == FLOAT8OID || found.type == TEXTOID))
        found.type = found.type == FLOAT8OID ? FLOAT4OID : BPCHAROID;
    if (is_array && OidIsValid(found.type))
        found.type = get_array_type(found.type);
    return found;
}

/* `fields` is "number,text)". */
static pds_class_type row_type(const pds_class *whole, const char *fields)
{
    char *names = pstrdup(fields);
    char *end = names + strlen(names);
    pds_class_type none = {InvalidOid};
    int count = 1;

    if (end == names || *--end != ')')
        return none;
    *end = '\0';
    for (char *c = names; c < end; c++) {
        if (*c == ',') {
            *c = '\0';
            count++;
        }
    }

    TupleDesc row = CreateTemplateTupleDesc(count);

    for (int i = 1; i <= count; i++, names += strlen(names) + 1) {
        pds_class_type field = member_type(whole, names, i - 1);

        if (!OidIsValid(field.type))
            return none;
        TupleDescInitEntry(row, i, psprintf("f%d", i), field.type, -1, 0);
        if (type_is_collatable(field.type))
            TupleDescInitEntryCollation(row, i, field.collation);
    }
    return (pds_class_type){RECORDOID, BlessTupleDesc(row)->tdtypmod, InvalidOid};
}

pds_class_type pds_type_of_class(const pds_class *value_class)
{
    const char *fields = after_prefix(value_class->name, PDS_CLASS_ROW "(");

    return fields != NULL ? row_type(value_class, fields)
                          : member_type(value_class, value_class->name, 0);
}
