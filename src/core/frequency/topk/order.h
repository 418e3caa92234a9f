/* The orders in which the items of a topk are stored and shown. */
#ifndef PDS_CORE_TOPK_ORDER_H
#define PDS_CORE_TOPK_ORDER_H

#include "core/frequency/topk/view.h"

/* How records with equal lower bounds are ordered. The hash settles whatever remains. */
typedef enum pds_topk_ties {
    PDS_TOPK_BY_HASH,
    PDS_TOPK_BY_BYTES,
    PDS_TOPK_BY_NUMBER
} pds_topk_ties;

/* Cuts a view down to its first k records by falling lower bound, in that order. */
pds_status pds_topk_sort(pds_env *env, pds_topk_view *view, pds_topk_ties ties, size_t k);

#endif
