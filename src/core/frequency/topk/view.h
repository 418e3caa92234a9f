/*
 * The best records of a topk, chosen without changing what it holds.
 *
 * A window function reads its state after every row. Counts only rise between purges, so a choice
 * is remembered, and the next looks only at those records and at the ones touched since.
 */
#ifndef PDS_CORE_TOPK_VIEW_H
#define PDS_CORE_TOPK_VIEW_H

#include "core/frequency/topk/table.h"

typedef struct pds_topk_view {
    pds_topk_record **records; /* in env->arena; the caller frees it, also after a failure */
    size_t count;
    uint64_t rest; /* no record outside the view has more excess */
} pds_topk_view;

/* The most that a value outside the view can have occurred. */
PDS_INLINE uint64_t pds_topk_view_floor(const pds_topk *topk, const pds_topk_view *view)
{
    return topk->floor + view->rest;
}

/* What is stored: the greatest upper bounds, then the greatest lower ones, then the least hashes.
 */
pds_status pds_topk_look(pds_env *env, pds_topk *topk, pds_topk_view *view);

/* The k greatest lower bounds, and all that tie with the last. */
pds_status pds_topk_contenders(pds_env *env, pds_topk *topk, size_t k, pds_topk_view *view);
/* Narrows those to the winners, which are k of them or all, in the same order. */
pds_status pds_topk_settle(pds_env *env, pds_topk *topk, size_t k, pds_topk_view *view,
                           pds_topk_record *const *winners);

/* Fills a zeroed struct with a sketch of the view's records, each as text. */
pds_status pds_topk_copy_view(pds_env *env, const pds_topk *topk, const pds_topk_view *view,
                              pds_renderer renderer, void *context, pds_topk *copy);

#endif
