/* The values that one column or expression has in many rows. */
#ifndef PDS_SCAN_VECTOR_H
#define PDS_SCAN_VECTOR_H

#include "pg/compat/server.h"

#include "access/htup_details.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "core/base/env.h"

/* The most rows of a batch. */
#define PDS_ROWS MaxHeapTuplesPerPage
#define PDS_PADDING 16

typedef struct pds_vector {
    Datum *values; /* 0 where NULL */
    bool *nulls;   /* set only if has_nulls */
    bool has_nulls;
    bool has_toast; /* compressed or out of line */
    bool padded;    /* PDS_PADDING bytes may be read before each value that is a pointer */
} pds_vector;

typedef struct pds_storage {
    int16 length;
    bool by_value;
} pds_storage;

static inline pds_vector pds_vector_new(size_t capacity)
{
    return (pds_vector){palloc(capacity * sizeof(Datum)), palloc(capacity)};
}

PDS_INLINE bool pds_is_null(const pds_vector *vector, size_t row)
{
    return vector->has_nulls && vector->nulls[row];
}

static inline pds_storage pds_storage_of(Oid type)
{
    pds_storage storage;

    get_typlenbyval(type, &storage.length, &storage.by_value);
    return storage;
}

/* The bytes of a value that is a pointer, as it lies. */
PDS_INLINE size_t pds_value_size(pds_storage storage, Datum value)
{
    return storage.length == -1 ? VARSIZE_ANY(DatumGetPointer(value))
                                : datumGetSize(value, false, storage.length);
}

PDS_INLINE bool pds_is_toasted(const void *varlena)
{
    return VARATT_IS_EXTERNAL(varlena) | VARATT_IS_COMPRESSED(varlena);
}

#endif
