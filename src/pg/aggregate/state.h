/* The state of an aggregate: a sketch, the arguments that it was made with, and pending keys. */
#ifndef PDS_PG_AGGREGATE_STATE_H
#define PDS_PG_AGGREGATE_STATE_H

#include "pg/value/update.h"

/* What follows the value and the weight in a call of an aggregate. */
typedef struct pds_arguments {
    size_t count;
    double *values; /* has room for PDS_MAX_PARAMS; a longer list replaces it by a palloc'd one */
} pds_arguments;

/* An aggregate that builds a sketch: agg(value [, weight] [, arguments]). */
typedef struct pds_aggregate {
    const pds_kind *kind;
    bool weighted;
    /*
     * Only where the arguments are not the kind's parameters. Checks those from `first` on, and
     * turns them into numbers for the final function. Fills `params`, and returns how many.
     */
    size_t (*read)(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params);

    /* Set by PDS_AGGREGATE. */
    PGFunction step;
    const struct pds_aggregate *next;
} pds_aggregate;

typedef struct pds_state {
    pds_sketch *sketch;
    pds_source *source; /* NULL unless it is built from values */
    pds_word *pending;  /* a group collects its keys here, and adds them together */
    uint16 filled;
    uint16 capacity; /* 0 while keys are added one by one */
    uint16 rows;     /* counted up to PDS_BATCH, to size `pending` */
    bool settled;    /* later rows can bring neither other arguments nor another class */
    uint32 argument_count;
    double arguments[FLEXIBLE_ARRAY_MEMBER];
} pds_state;

/* A state with no sketch yet. */
pds_state *pds_state_new(const pds_arguments *arguments, MemoryContext context);
/* A state with an empty sketch, from the arguments of a call of the transition function. */
pds_state *pds_state_start(const pds_aggregate *aggregate, FunctionCallInfo fcinfo,
                           pds_source *source, MemoryContext context);
/* An error unless they are the same as before. */
void pds_state_check_arguments(const pds_state *state, const pds_arguments *arguments);
void pds_state_check_call(const pds_state *state, const pds_aggregate *aggregate,
                          FunctionCallInfo fcinfo);

/* Adds the pending keys. */
void pds_state_flush(pds_state *state);
/* The sketch with everything in it, ready to be read or encoded. */
pds_sketch *pds_state_sketch(pds_state *state);
/* A bytea that carries the state to another process: the arguments, then the sketch. */
Datum pds_state_serialize(pds_state *state);

#endif
