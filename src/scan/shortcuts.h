/* The server's commonest transition functions, for many values at a time. */
#ifndef PDS_SCAN_SHORTCUTS_H
#define PDS_SCAN_SHORTCUTS_H

#include "scan/vector.h"

/*
 * Does to a state that is not NULL what the function would do with each value, none of which is
 * NULL. Or changes nothing and returns false: the function then decides what an overflow means.
 */
typedef bool (*pds_shortcut)(Datum *state, const Datum *values, int count);

/* By the aggregate. NULL if it has none. */
pds_shortcut pds_shortcut_of(Oid aggregate);

/* Whether the shortcut never looks at its values. It refuses none, and its state is never NULL. */
bool pds_shortcut_only_counts(pds_shortcut shortcut);

#endif
