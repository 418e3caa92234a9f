/*
 * Untyped literals and driver parameters. A function that takes anyelement has a twin that takes
 * pds_literal. That type is in the string category, so the parser picks the twin for a value of
 * unknown type; and it has no casts, so it picks it for nothing else.
 */
#ifndef PDS_PG_VALUE_LITERAL_H
#define PDS_PG_VALUE_LITERAL_H

#include "pg/host.h"

/* True for pds_literal, which is stored as text, and for unknown, which is a C string. */
bool pds_is_literal(Oid type);

typedef struct pds_class_type {
    Oid type; /* InvalidOid if there is none */
    int32 typmod;
    Oid collation;
} pds_class_type;

/*
 * A type that reads the text of values of a class, and whose values then hash as those did. Where
 * narrow and wide values are mixed, it is the wide one.
 */
pds_class_type pds_type_of_class(const pds_class *value_class);

#endif
