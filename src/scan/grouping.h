/*
 * GROUP BY within a limit on memory.
 *
 * A pass reads rows, from the table at first, looks up their groups and collects them in a chunk.
 * A full chunk is sorted by group, so that each aggregate gets runs of rows, and visits a state
 * once for many. The last chunk is fed only as the groups are handed out: if it is the only one, no
 * more than one group has states at a time.
 *
 * States grow after they are made, and those of other aggregates cannot be written out. So a pass
 * that outgrows the limit is thrown away. Its rows are read again and divided among temporary files
 * by the hash of their keys, and each file has a pass of its own. Every aggregate thus sees a
 * group's rows once and in their order. Partial aggregates need not, and a parallel scan cannot be
 * read again: there the groups are handed out as they are, and only the remaining rows are divided.
 */
#ifndef PDS_SCAN_GROUPING_H
#define PDS_SCAN_GROUPING_H

#include "scan/keys.h"
#include "scan/sink.h"

typedef struct pds_grouping pds_grouping;

/* For EXPLAIN. */
typedef struct pds_usage {
    uint64 groups;
    uint64 peak_bytes;
    uint64 spilled_bytes;
} pds_usage;

/* The keys are the intake's first fields. `rows` is an estimate. */
pds_grouping *pds_grouping_new(pds_intake *intake, pds_keys *keys, pds_sinks *sinks, bool partial,
                               double rows, pds_usage *usage);

/* The next group, with all its rows fed, and its keys; or NULL. They last until the next call. */
const NullableDatum *pds_grouping_next(pds_grouping *grouping, pds_group *group);

/* Frees all memory and files. The next group is then the first of the intake's rows. */
void pds_grouping_reset(pds_grouping *grouping);

#endif
