/* The stored form of a topk, for its descriptor. */
#ifndef PDS_CORE_TOPK_FORMAT_H
#define PDS_CORE_TOPK_FORMAT_H

#include "core/sketch/sketch.h"

unsigned pds_topk_version(const pds_sketch *sketch);
pds_status pds_topk_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_topk_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);
pds_status pds_topk_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                               pds_writer *out, bool *done);

#endif
