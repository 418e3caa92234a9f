/*
 * One call of any aggregate, run through its own functions by the rules of the server's Aggregate
 * node. Those functions look for that node in their context, and find a stand-in.
 */
#ifndef PDS_SCAN_ROUTINE_H
#define PDS_SCAN_ROUTINE_H

#include "scan/vector.h"

#include "executor/nodeAgg.h"

/* The state of one aggregate in one group. It starts as zeros. */
typedef struct pds_gathered {
    Datum value;
    bool is_null;
    bool started;
    bool awaits_first; /* a strict transition function takes the first input as its state */
} pds_gathered;

typedef struct pds_routine {
    Aggref *aggref;
    AggState *node; /* states live in its curaggcontext */
    AggStatePerTransData identity;

    FunctionCallInfo step;
    FunctionCallInfo last; /* of the final or the serial function, or NULL */
    pds_storage storage;   /* of the state */
    NullableDatum initial;
    int16 result_length;
} pds_routine;

AggState *pds_stand_in_new(PlanState *parent);

/* Checks the rights to call it. */
pds_routine *pds_routine_new(Aggref *aggref, AggState *node);

void pds_routine_start(const pds_routine *call, pds_gathered *gathered);
/* Takes a row from call->step->args, from 1 on. Leaves garbage in the current memory context. */
void pds_routine_step(pds_routine *call, pds_gathered *gathered);
/* The result, or the partial one, in the current memory context or in the state's. */
NullableDatum pds_routine_finish(pds_routine *call, pds_gathered *gathered);

#endif
