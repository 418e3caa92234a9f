/* The memory that the states of a query's groups share, for what they could do without. */
#ifndef PDS_PG_BUDGET_H
#define PDS_PG_BUDGET_H

#include "pg/compat/server.h"

/* Puts an arena under a limit, until it is reset. An arena that has a limit already keeps it. */
void pds_budget_share(MemoryContext arena, size_t limit);

/* The `afford` of the core's environment. An arena with no limit affords anything. */
bool pds_budget_afford(void *arena, size_t held, size_t more, bool first);

#endif
