/* A filter's stored form: the parts of its descriptor that write and read it. */
#ifndef PDS_CORE_BLOOM_FORMAT_H
#define PDS_CORE_BLOOM_FORMAT_H

#include "core/membership/bloom/bloom.h"

pds_status pds_bloom_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_bloom_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);
pds_status pds_bloom_merge_stored(pds_env *env, pds_sketch *sketch, pds_reader *body, bool *done);
pds_status pds_bloom_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                                pds_writer *out, bool *done);
bool pds_bloom_caution(pds_env *env, pds_reader *body);

#endif
