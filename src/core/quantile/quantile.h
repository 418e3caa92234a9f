/* What t_digest and q_digest share: the check of q, and a buffer of values that wait for a sort. */
#ifndef PDS_CORE_QUANTILE_H
#define PDS_CORE_QUANTILE_H

#include "core/sketch/sketch.h"

/* Checks a share of the rows, from 0 to 1. The message calls it `name` of the function `owner`. */
pds_status pds_check_share(pds_env *env, const char *owner, const char *name, double share);

/* The error for a total weight that a bigint cannot hold. */
pds_status pds_fail_total(pds_env *env, pds_tag tag);

/* Values as keys that sort as unsigned numbers. */
typedef struct pds_buffer {
    uint64_t *keys;
    pds_word *weights; /* NULL while all are 1; in the same block as the keys */
    uint32_t count;
    uint32_t capacity;
} pds_buffer;

/*
 * Makes room in a buffer of `owner` that has fewer than `limit` keys, and for weights if the batch
 * has any. *room is how many may be appended, at least 1.
 */
pds_status pds_buffer_reserve(pds_env *env, const pds_sketch *owner, pds_buffer *buffer,
                              size_t limit, const pds_batch *batch, size_t *room);

/*
 * A sorted copy of a buffer, in which each key stands once with its total weight. It lies in
 * `work`, which has two words for each key.
 */
pds_buffer pds_buffer_tally(pds_env *env, const pds_sketch *owner, const pds_buffer *buffer,
                            void *work);

/*
 * Allocates both or neither: the block for the result of a merge, in `arena`, and then one for all
 * its work. With several large blocks, or in the other order, malloc returns the memory to the
 * system after each round, and the page faults cost many times more than the merge.
 */
pds_status pds_alloc_merge(pds_env *env, void *arena, size_t result_size, size_t work_size,
                           void **result, void **work);

#endif
