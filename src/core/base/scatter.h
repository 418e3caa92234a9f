/* From a stored list to a bitmap. This is most of the time that a union of stored uniqs takes. */
#ifndef PDS_CORE_SCATTER_H
#define PDS_CORE_SCATTER_H

#include "core/base/list.h"

/*
 * Sets the bit of each key in a bitmap of list->max_key + 1 bits, or of one word if that is more.
 * Returns false if the list is damaged; some bits of the bitmap may then have been set.
 */
bool pds_list_scatter(const pds_list *list, uint64_t *words);

#endif
