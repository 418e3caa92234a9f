/*
 * Where the rows that pass go: one aggregate, fed a page at a time. What it is and what it has
 * gathered are kept apart, so that a scan with groups could hold many of the latter.
 */
#ifndef PDS_SCAN_SINK_H
#define PDS_SCAN_SINK_H

#include "pg/aggregate/aggregate.h"
#include "scan/rows.h"

typedef struct pds_sink pds_sink;

/* All zeros is what no rows give. */
typedef struct pds_gathered {
    pds_state *state;
    int64 count;
} pds_gathered;

/* Whether a sink can compute this call: one that builds a sketch, or a count. */
bool pds_sink_supports(Aggref *call);

/* `arguments` are the call's, as they refer to the scan tuple. */
pds_sink *pds_sink_new(Aggref *call, List *arguments, PlanState *parent);
/* Call it in the context's per-tuple memory. What is gathered lives in `memory`. */
void pds_sink_feed(pds_sink *sink, pds_gathered *gathered, pds_rows *rows, ExprContext *context,
                   MemoryContext memory);
/* What a Partial Aggregate would give. */
NullableDatum pds_sink_result(const pds_sink *sink, const pds_gathered *gathered);

#endif
