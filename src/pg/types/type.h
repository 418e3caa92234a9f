/* What every sketch type has in SQL. A file in types/ includes this, and adds its readers. */
#ifndef PDS_PG_TYPES_TYPE_H
#define PDS_PG_TYPES_TYPE_H

#include "pg/aggregate/aggregate.h"
#include "pg/stored/stored.h"

#define PDS_FORWARD(name, function, argument)                                                      \
    PDS_FUNCTION(name)                                                                             \
    {                                                                                              \
        return function(fcinfo, argument);                                                         \
    }

/* Defines all that common.sql declares, and T_agg and T_empty, for the sketch pds_<name>_kind. */
#define PDS_TYPE(name) PDS_TYPE_WITH(name, NULL, NULL)

#define PDS_TYPE_WITH(name, precision, fold)                                                       \
    static const pds_type name##_type = {&pds_##name##_kind, precision, fold};                     \
    PDS_FORWARD(name##_in, pds_type_in, &name##_type)                                              \
    PDS_FORWARD(name##_recv, pds_type_recv, &name##_type)                                          \
    PDS_FORWARD(name##_from_bytea, pds_type_from_bytea, &name##_type)                              \
    PDS_FORWARD(name##_empty, pds_type_empty, &pds_##name##_kind)                                  \
    PDS_FORWARD(name##_typed, pds_type_typed, &pds_##name##_kind)                                  \
    PDS_FORWARD(name##_add, pds_type_add, &pds_##name##_kind)                                      \
    PDS_FORWARD(name##_add_all, pds_type_add_all, &pds_##name##_kind)                              \
    PDS_FORWARD(name##_union, pds_type_union, &pds_##name##_kind)                                  \
    PDS_FORWARD(name##_info, pds_type_info, &pds_##name##_kind)                                    \
    PDS_AGGREGATE_BY(name##_union, pds_union_step, &pds_##name##_kind, .merges = true);            \
    PDS_FORWARD(name##_deserialize, pds_deserialize, &pds_##name##_kind)                           \
    PDS_FORWARD(name##_final, pds_final, &pds_##name##_kind)                                       \
    PDS_AGGREGATE(name##_agg, &pds_##name##_kind)

/* The same, and the functions behind a column type such as uniq(12). */
#define PDS_TYPE_WITH_PRECISION(name, precision, fold)                                             \
    PDS_TYPE_WITH(name, precision, fold);                                                          \
    PDS_FORWARD(name##_modifier_in, pds_type_modifier_in, &name##_type)                            \
    PDS_FORWARD(name##_fit, pds_type_fit, &name##_type)                                            \
    extern int no_such_variable

/* The transition function of T_weighted_agg. */
#define PDS_WEIGHTED(name) PDS_AGGREGATE(name##_weighted_agg, &pds_##name##_kind, true)

#endif
