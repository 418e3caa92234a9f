/* Transition and final functions, written once for every sketch. */
#ifndef PDS_PG_AGGREGATE_H
#define PDS_PG_AGGREGATE_H

#include "pg/aggregate/registry.h"

/*
 * Defines the transition function pds_sql_<name>_step from the fields of a pds_aggregate, which is
 * registered when the library loads.
 */
#define PDS_AGGREGATE(name, ...) PDS_AGGREGATE_BY(name, pds_step, __VA_ARGS__)

#define PDS_AGGREGATE_BY(name, function, ...)                                                      \
    static pds_aggregate name##_aggregate = {__VA_ARGS__};                                         \
    PDS_FUNCTION(name##_step)                                                                      \
    {                                                                                              \
        return function(fcinfo, &name##_aggregate);                                                \
    }                                                                                              \
    __attribute__((constructor)) static void name##_register(void)                                 \
    {                                                                                              \
        name##_aggregate.step = pds_sql_##name##_step;                                             \
        pds_aggregate_register(&name##_aggregate, #name);                                          \
    }                                                                                              \
    extern int no_such_variable

Datum pds_step(FunctionCallInfo fcinfo, const pds_aggregate *aggregate);
Datum pds_union_step(FunctionCallInfo fcinfo, const pds_aggregate *aggregate);
Datum pds_deserialize(FunctionCallInfo fcinfo, const pds_kind *kind);
Datum pds_final(FunctionCallInfo fcinfo, const pds_kind *kind);

/* For a final function: its state, or NULL if there were no rows. */
pds_state *pds_final_state(FunctionCallInfo fcinfo);

#endif
