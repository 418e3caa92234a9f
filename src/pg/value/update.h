/* SQL values go into a sketch, or out of it. */
#ifndef PDS_PG_VALUE_UPDATE_H
#define PDS_PG_VALUE_UPDATE_H

#include "pg/value/value.h"

/* The most values that go to a sketch in one call. */
#define PDS_BATCH 256

typedef pds_status (*pds_updater)(pds_env *env, pds_sketch *sketch, const pds_batch *batch);

/* Gives the sketch the values' class, and passes their keys to `apply`, unless no weight is
 * positive. */
void pds_update(pds_updater apply, pds_sketch *sketch, pds_source *source, const Datum *values,
                const Datum *weights, size_t count);
/* Adds up to PDS_BATCH values, none of them NULL. `weights` may be NULL. */
void pds_add_values(pds_sketch *sketch, pds_source *source, const Datum *values,
                    const Datum *weights, size_t count);
/* Takes out a value that was added before. */
void pds_remove_value(pds_sketch *sketch, pds_source *source, Datum value, const Datum *weight);

#endif
