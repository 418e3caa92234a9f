/*
 * Writers of the forms that pds only reads, to seed the fuzzer. Where a format has several, the
 * contents of the sketch pick one.
 */
#ifndef PDS_TEST_WRITERS_H
#define PDS_TEST_WRITERS_H

#include "harness.h"

pds_status write_datasketches(pds_env *env, const pds_sketch *sketch, pds_writer *out);
pds_status write_datasketches_theta(pds_env *env, const pds_sketch *sketch, pds_writer *out);
pds_status write_bigquery(pds_env *env, const pds_sketch *sketch, pds_writer *out);

#endif
