/* The values that a sketch keeps, as opposed to their hashes. */
#ifndef PDS_PG_VALUE_ITEMS_H
#define PDS_PG_VALUE_ITEMS_H

#include "pg/value/encoder.h"
#include "pg/value/value.h"

/* A string's UTF-8, or else the datum's own bytes, marked as raw. */
pds_item pds_item_of(const pds_encoder *encoder, Datum value);

/* The key and the item, if that takes no call and no memory. The item may point at *value. */
PDS_INLINE bool pds_quick_item(pds_shape shape, const Datum *value, pds_word *key, pds_item *item)
{
    const char *at = DatumGetPointer(*value);

    if (!pds_quick_key(shape, *value, key))
        return false;
    if (shape == PDS_SHAPE_HASH_TEXT) {
        *item = (pds_item){VARDATA_1B(at), VARSIZE_1B(at) - VARHDRSZ_SHORT, false};
    } else if (shape == PDS_SHAPE_HASH_UUID) {
        *item = (pds_item){at, 16, true};
    } else {
        size_t size = shape == PDS_SHAPE_HASH_INT4 ? sizeof(int32) : sizeof(int64);
        size_t skipped = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof(Datum) - size : 0;

        *item = (pds_item){(const char *)value + skipped, size, true};
    }
    return true;
}

/* The type of the raw items that a source gives, or InvalidOid if it gives none. */
Oid pds_item_type(const pds_source *source);

/* What turns raw items into text. Settings are fixed from its beginning to its end. */
typedef struct pds_rendering {
    Oid type;
    int16 length;
    bool by_value;
    FmgrInfo output;
    MemoryContext scratch;
    int settings;
} pds_rendering;

/* Accepts InvalidOid. */
void pds_rendering_begin(pds_rendering *with, Oid item_type);
/* A pds_renderer. */
pds_status pds_render(void *context, const pds_item *raw, pds_item *text);
void pds_rendering_end(pds_rendering *with);

/* The sketch, fit to be stored: itself, or a copy in the current memory context. */
pds_sketch *pds_rendered(pds_sketch *sketch, Oid item_type);

/* The text of one item, in the current memory context. */
pds_item pds_item_rendered(const pds_source *source, pds_item item);

/*
 * A sketch's items as values of `type`, which must be text or of the sketch's class, and the type
 * of any that are raw. The constraints of a domain are the caller's to check.
 */
Datum *pds_item_datums(const pds_sketch *sketch, const pds_item *items, size_t count, Oid type);

#endif
