/* What the files of the plan node share. */
#ifndef PDS_SCAN_NODE_H
#define PDS_SCAN_NODE_H

#include "scan/grouping.h"

#include "commands/explain.h"
#include "storage/spin.h"

/* What the processes of a parallel scan share. The table's own scan descriptor follows it. */
typedef struct pds_shared {
    slock_t lock;
    pds_usage usage; /* of those that are done */
} pds_shared;

typedef struct pds_node {
    CustomScanState base;
    pds_intake *intake;
    pds_sinks *sinks;
    int key_count; /* with the columns that are carried */
    ExprState *having;
    bool done;

    pds_grouping *grouping; /* NULL without GROUP BY; then there is the one group */
    pds_group only;

    pds_usage usage;
    pds_shared *shared;
} pds_node;

void pds_node_explain(CustomScanState *base, List *ancestors, ExplainState *es);

#endif
