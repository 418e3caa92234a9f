/* The inside of a dd_sketch, for the files of this folder and for imports. */
#ifndef PDS_CORE_DD_SKETCH_STATE_H
#define PDS_CORE_DD_SKETCH_STATE_H

#include "core/quantile/dd_sketch/dd_sketch.h"
#include "core/quantile/dd_sketch/index.h"

typedef struct pds_dd_bucket {
    int64_t key;
    uint64_t count;
} pds_dd_bucket;

/* The buckets that count anything, by rising key. */
typedef struct pds_dd_list {
    pds_dd_bucket *at;
    size_t count;
    size_t capacity;
    int scale;
} pds_dd_list;

/* Counts that are yet to be added to the list, for a run of magnitudes of one sign. */
typedef struct pds_dd_run {
    uint64_t *counts;
    uint64_t first;
    uint64_t size;
} pds_dd_run;

/* The least or the greatest finite value. Where that was lost, it is a bound on them. */
typedef struct pds_dd_end {
    double value;
    bool exact;
} pds_dd_end;

typedef struct pds_dd_sketch {
    pds_sketch base;
    uint64_t total;
    uint64_t special[PDS_SPECIAL_VALUES];
    pds_dd_end min; /* Infinity while there is no finite value */
    pds_dd_end max;
    double zero_threshold; /* an import may have counted magnitudes up to this as zero */
    pds_dd_list list;
    pds_dd_run runs[2];  /* positive, negative; both in the block of the first */
    uint64_t misses;     /* the values that have gone to the list one by one */
    uint64_t settled_at; /* their number when the runs were last laid out */
    pds_dd_ranks *ranks; /* NULL until a reader asks for it */
} pds_dd_sketch;

#define PDS_DD_NO_MIN ((pds_dd_end){INFINITY, true})
#define PDS_DD_NO_MAX ((pds_dd_end){-INFINITY, true})

/* An empty list in `arena`. The caller frees list->at. */
pds_status pds_dd_list_new(pds_env *env, void *arena, size_t capacity, int scale,
                           pds_dd_list *list);
/* Appends to a list that has room, or adds to the last bucket if that has the key. */
PDS_INLINE void pds_dd_list_append(pds_dd_list *list, int64_t key, uint64_t count)
{
    if (list->count > 0 && list->at[list->count - 1].key == key)
        list->at[list->count - 1].count += count;
    else if (count > 0)
        list->at[list->count++] = (pds_dd_bucket){key, count};
}
/* The position of the first bucket whose key is at least this one. */
size_t pds_dd_list_find(const pds_dd_list *list, int64_t key);
/* To a scale that is no higher. */
void pds_dd_list_coarsen(pds_dd_list *list, int scale);
/* Coarsens it until it has at most PDS_DD_MAX_BUCKETS. */
void pds_dd_list_fit(pds_dd_list *list);
/* The sum of two lists, at the lower scale and fitted, in `arena`. */
pds_status pds_dd_list_sum(pds_env *env, void *arena, const pds_dd_list *a, const pds_dd_list *b,
                           pds_dd_list *sum);

/* A fitted copy in `arena` of the list as it would be with the runs emptied into it. */
pds_status pds_dd_settled(pds_env *env, const pds_dd_sketch *sketch, void *arena,
                          pds_dd_list *settled);
/* Gives the sketch a list in place of its own and its runs. */
void pds_dd_replace(pds_env *env, pds_dd_sketch *sketch, pds_dd_list list);
/* For a sketch without runs. An end outside its outermost bucket becomes that bucket's edge. */
void pds_dd_set_ends(pds_dd_sketch *sketch, pds_dd_end min, pds_dd_end max);
/* Widens the ends to take in those of other values. */
void pds_dd_widen(pds_dd_sketch *sketch, pds_dd_end min, pds_dd_end max);

/* Checks the i-th weight of a batch, and that `total` can take it. */
pds_status pds_dd_weight(pds_env *env, const pds_batch *batch, size_t i, uint64_t total,
                         uint64_t *weight);
/* Adds one value to the list, however long that gets. */
pds_status pds_dd_insert(pds_env *env, pds_dd_sketch *sketch, double value, uint64_t weight);
void pds_dd_forget_ranks(pds_env *env, pds_dd_sketch *sketch);

/* What both kinds have. */
extern const pds_param pds_dd_error_param;
pds_status pds_dd_create(pds_env *env, pds_sketch *sketch, const double *params);
void pds_dd_destroy(pds_env *env, pds_sketch *sketch);
bool pds_dd_is_empty(const pds_sketch *sketch);
pds_status pds_dd_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);

pds_status pds_dd_decode(pds_env *env, pds_sketch *sketch, pds_reader *body);

#endif
