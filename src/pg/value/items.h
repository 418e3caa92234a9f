/* The values that a sketch keeps, as opposed to their hashes. */
#ifndef PDS_PG_VALUE_ITEMS_H
#define PDS_PG_VALUE_ITEMS_H

#include "pg/value/encoder.h"
#include "pg/value/value.h"

/* A string's UTF-8, or else the datum's own bytes, marked as raw. */
pds_item pds_item_of(const pds_encoder *encoder, Datum value);

/* Turns the raw items that this source gave to a sketch into text. Does nothing for most kinds. */
void pds_source_render(pds_source *source, pds_sketch *sketch);

/* The text of one item, in the current memory context. */
pds_item pds_item_rendered(const pds_source *source, pds_item item);

/* A sketch's items as values of `type`, which must be text or of the sketch's class. */
Datum *pds_item_datums(const pds_sketch *sketch, const pds_item *items, size_t count, Oid type);

#endif
