/* The values that a sketch keeps, as opposed to their hashes. */
#ifndef PDS_PG_VALUE_ITEMS_H
#define PDS_PG_VALUE_ITEMS_H

#include "pg/value/encoder.h"

/* A string's UTF-8, or else the datum's own bytes, marked as raw. */
pds_item pds_item_of(const pds_encoder *encoder, Datum value);

#endif
