/* What happens when a backend loads the library. */
#include "pg/compat.h"

#include "utils/guc.h"

#include "core/kernels.h"
#include "scan/scan.h"

PGDLLEXPORT void _PG_init(void);

void _PG_init(void)
{
    pds_vector_enable(true);
    pds_scan_init();
    MarkGUCPrefixReserved("pds");
}
