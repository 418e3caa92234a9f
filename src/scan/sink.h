/*
 * Where rows end up: the query's aggregates, fed a run of one group's rows at a time. Calls that
 * share a state share a sink.
 */
#ifndef PDS_SCAN_SINK_H
#define PDS_SCAN_SINK_H

#include "scan/routine.h"
#include "scan/intake.h"

typedef struct pds_sinks {
    AggState *node;
    int count; /* a group has a pds_gathered for each */
    struct pds_sink *each;

    List *calls;
    List *sink_numbers; /* for each call */
} pds_sinks;

/* The states of one group, and the context in whose per-tuple memory they live. */
typedef struct pds_group {
    pds_gathered *gathered;
    ExprContext *home;
} pds_group;

/* Adds the fields that they need to the intake. `buffered` tells that its batches will be kept. */
pds_sinks *pds_sinks_new(List *aggregates, pds_intake *intake, bool buffered);
/* Forgets the values of parameters. */
void pds_sinks_reset(pds_sinks *sinks);

/* Tells that a group is about to be fed. */
void pds_sinks_expect(const pds_sinks *sinks, pds_group group);
/* Feeds the rows of the fields from `first` to before `end`. */
void pds_sinks_feed(pds_sinks *sinks, pds_group group, const pds_vector *fields, uint32 first,
                    uint32 end);
/* The result of each call, in the current memory context or in the group's. */
void pds_sinks_finish(pds_sinks *sinks, pds_group group, Datum *values, bool *nulls);
/* Frees the sketches of a group that is finished. */
void pds_sinks_release(pds_sinks *sinks, pds_group group);

#endif
