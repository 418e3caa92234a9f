/* A hash table that numbers the distinct keys of rows, from 0, as they first come. */
#ifndef PDS_SCAN_GROUPS_H
#define PDS_SCAN_GROUPS_H

#include "scan/keys.h"

typedef struct pds_groups {
    pds_keys *keys;
    MemoryContext memory;
    uint32 count;
    uint32 capacity;
    bool hashes_differ;    /* not all of the groups have the same */
    uint64 *images;        /* group by group */
    NullableDatum *values; /* the same: the keys as the first row had them */

    uint32 *slots; /* linear probing: 0 if free, else the group's number plus 1, and a flag */
    int shift;     /* from a hash to a slot */
    size_t spare_bytes;
} pds_groups;

/* An empty table in `memory`. It spends up to `spare_bytes` on free slots, which make it faster. */
pds_groups *pds_groups_new(pds_keys *keys, MemoryContext memory, size_t spare_bytes);

/* The bytes that the table would allocate before it took `count` more rows. */
size_t pds_groups_growth(const pds_groups *groups, int count);

/* These take the rows that the keys have read last, and leave garbage in the current context. */
void pds_groups_add(pds_groups *groups, int count, uint32 *numbers);
void pds_groups_contain(pds_groups *groups, int count, bool *found);

static inline const NullableDatum *pds_group_keys(const pds_groups *groups, uint32 number)
{
    return groups->values + (size_t)number * groups->keys->count;
}

#endif
