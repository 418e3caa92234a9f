/*
 * The class of a sketch's values: a short name such as "number", "text" or "uuid[]". Hashes of
 * different classes cannot be compared. The host chooses the names; "" is no class yet.
 */
#ifndef PDS_CORE_CLASS_H
#define PDS_CORE_CLASS_H

#include "core/base/env.h"

#define PDS_CLASS_MAX 63

#define PDS_CLASS_NUMBER "number"
/* Blank-padded strings hash as text without the padding, so the two mix, and then are text. */
#define PDS_CLASS_TEXT "text"
#define PDS_CLASS_CHAR "char"

typedef struct pds_class {
    char name[PDS_CLASS_MAX + 1]; /* printable ASCII */
} pds_class;

/* A longer name keeps its start, then '~' and the hash of the whole in hex. */
pds_class pds_class_named(const char *name);

/* The class of values from both a and b. False if they do not mix. */
bool pds_class_join(const pds_class *a, const pds_class *b, pds_class *joined);

#endif
