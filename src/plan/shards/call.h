/*
 * A call of a pds aggregate, outside the executor's own aggregation. In SQL it is written as the
 * last arguments of a function: f(..., aggregate regprocedure, value [, weight] [, arguments]).
 */
#ifndef PDS_PLAN_SHARDS_CALL_H
#define PDS_PLAN_SHARDS_CALL_H

#include "pg/aggregate/registry.h"
#include "plan/shards/nodes.h"

typedef struct pds_call {
    Oid function;
    const pds_aggregate *aggregate;
    List *expressions;
    FmgrInfo step;
    FunctionCallInfo fcinfo; /* the arguments, where the transition function would find them */
    bool constant;           /* all rows have the same ones after the value and the weight */
    FmgrInfo final;          /* for the caller */
} pds_call;

/* What a shard needs to know of those arguments. */
typedef struct pds_setup {
    pds_arguments arguments;
    double room[PDS_MAX_PARAMS];
    size_t count;
    double params[PDS_MAX_PARAMS]; /* of a sketch that loses nothing needed by being stored */
} pds_setup;

/* How many arguments are the row's own: the value, and perhaps a weight. */
static inline int pds_row_arguments(const pds_aggregate *aggregate)
{
    return aggregate->weighted ? 2 : 1;
}

/* An error unless the aggregate takes such expressions. Constants get their values. */
pds_call *pds_call_new(Oid function, List *expressions, Oid collation);
/* The call that a function's arguments hold, from argument n on. It owns fn_extra. */
pds_call *pds_call_in(FunctionCallInfo fcinfo, int n);
/* The expressions for such arguments, with nulls for the row's own. */
List *pds_call_without_row(Oid function, List *expressions);

void pds_call_read(const pds_call *call, pds_setup *setup);
Oid pds_call_result_type(const pds_call *call);

/* For fcinfo->context, so that an aggregate's functions work in the current memory context. */
Node *pds_aggregate_context(void);

#endif
