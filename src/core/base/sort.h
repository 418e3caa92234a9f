/* Sorting of 64-bit keys in linear time. */
#ifndef PDS_CORE_SORT_H
#define PDS_CORE_SORT_H

#include "core/base/env.h"

/* Sorts `keys` as unsigned numbers. `scratch` has room for as many. */
void pds_sort(pds_env *env, uint64_t *keys, uint64_t *scratch, size_t count);

#endif
