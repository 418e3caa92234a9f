/* What the readers of a stored topk share with the one-call aggregates. */
#ifndef PDS_PG_TYPES_TOPK_H
#define PDS_PG_TYPES_TOPK_H

#include "core/frequency/topk/topk.h"
#include "pg/value/items.h"

/* The items of the rows, as pds_item_datums gives them. */
Datum *pds_topk_values(const pds_sketch *sketch, pds_topk_rows rows, Oid type);

#endif
