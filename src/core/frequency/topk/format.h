/* The stored form of a topk, as its descriptor's encode and decode. */
#ifndef PDS_CORE_TOPK_FORMAT_H
#define PDS_CORE_TOPK_FORMAT_H

#include "core/sketch/sketch.h"

pds_status pds_topk_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
pds_status pds_topk_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);

#endif
