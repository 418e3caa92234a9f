/* Adds one value to a stored table, by rewriting only the codes of the counters that it touches. */
#ifndef PDS_CORE_CMS_SPLICE_H
#define PDS_CORE_CMS_SPLICE_H

#include "core/sketch/sketch.h"

/* As a descriptor's add_stored. `bits` is that of a cms_range, or 0 for a cms. */
pds_status pds_cms_splice(pds_env *env, pds_reader *in, unsigned bits, const pds_batch *one,
                          pds_writer *out, bool *done);

#endif
