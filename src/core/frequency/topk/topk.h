/*
 * The most frequent values: Space-Saving (Metwally, Agrawal and El Abbadi, 2005), merged as in
 * Agarwal and others (2012), with the batched purges of Anderson and others (2017).
 *
 * An item's true count lies between its bounds, and no value that is missing occurred more often
 * than the floor, which is at most total / (capacity + 1). Items are told apart by their hash. The
 * capacity is what is stored, and the least that is counted with: see room.h for the rest.
 */
#ifndef PDS_CORE_TOPK_H
#define PDS_CORE_TOPK_H

#include "core/sketch/sketch.h"

#define PDS_TOPK_MAX_CAPACITY 1000000
#define PDS_TOPK_MAX_ITEM_BYTES 1000000

/* Parameter: capacity. */
extern const pds_kind pds_topk_kind;

/* Arguments: the k of a one-call aggregate, and the share of a heavy hitter. */
extern const pds_param pds_topk_k_param;
extern const pds_param pds_topk_share_param;

typedef struct pds_topk_row {
    const char *text; /* UTF-8 unless raw, not terminated; valid until the sketch changes */
    size_t size;
    int64_t lower; /* also the estimate */
    int64_t upper;
    uint64_t hash;
    bool raw;
} pds_topk_row;

typedef struct pds_topk_rows {
    pds_topk_row *at; /* in env->arena; the caller frees it */
    size_t count;
} pds_topk_rows;

/* The capacity of stored sketches whose union is to give the top k of a natural, skewed stream. */
double pds_topk_capacity_for(double k);

/*
 * The readers order rows by falling estimate, and equal ones by rising item: as numbers in the
 * classes "number" and "float", and otherwise by the bytes of their text.
 */

/* The first k of the items that would be stored. None may be raw. */
pds_status pds_topk_items(pds_env *env, pds_sketch *sketch, size_t k, pds_topk_rows *rows);
/* Those of them that may exceed a share of the total. Fails if a missing value could. */
pds_status pds_topk_heavy_hitters(pds_env *env, pds_sketch *sketch, double share,
                                  pds_topk_rows *rows);
/*
 * The first k of all that it counts, with their items as they came: the renderer only orders ties.
 * No value outside the list occurred more than *rival times.
 */
pds_status pds_topk_leaders(pds_env *env, pds_sketch *sketch, size_t k, pds_renderer renderer,
                            void *context, pds_topk_rows *rows, int64_t *rival);

int64_t pds_topk_total(const pds_sketch *sketch);

/* Multiplies every count by a factor. The bounds then hold for the scaled counts. */
pds_status pds_topk_scale(pds_env *env, pds_sketch *sketch, double factor);

#endif
