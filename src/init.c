/* What happens when a backend loads the library. */
#include "pg/compat/server.h"

#include "utils/guc.h"

#include "core/base/kernels.h"
#include "plan/planner.h"

PGDLLEXPORT void _PG_init(void);

void _PG_init(void)
{
    pds_vector_enable(true);
    pds_planner_init();
    MarkGUCPrefixReserved("pds");
}
