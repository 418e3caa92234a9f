/* The stored form of a table of counters. It depends on the counters alone, not on their form. */
#ifndef PDS_CORE_CMS_FORMAT_H
#define PDS_CORE_CMS_FORMAT_H

#include "core/frequency/cms/table.h"

pds_status pds_cms_table_encode(pds_env *env, const pds_cms_table *table, pds_writer *out);
/* Fills an empty table. `bits` is that of a cms_range, from 1 to 64, or 0 for a cms. */
pds_status pds_cms_table_decode(pds_env *env, void *arena, pds_cms_table *table, unsigned bits,
                                pds_reader *in);

#endif
