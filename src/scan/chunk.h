/* Many batches, copied out of their pages, so that they can be sorted by a number of each row. */
#ifndef PDS_SCAN_CHUNK_H
#define PDS_SCAN_CHUNK_H

#include "scan/vector.h"

/* An array of so many datums can be allocated. */
#define PDS_CHUNK_MOST_ROWS ((size_t)1 << 26)

/* The fields of a row. A chunk keeps those from `first` on. */
typedef struct pds_layout {
    const pds_storage *storage;
    int first;
    int count;
} pds_layout;

typedef struct pds_chunk {
    pds_layout layout;
    pds_vector *fields;
    uint32 count;
    uint32 capacity;
    uint32 *numbers; /* the caller writes those of a batch before it appends it */

    /* Once sorted: the rows of number n are those from starts[n] to before starts[n + 1]. */
    uint32 *starts;
    uint32 room_for_starts;
    pds_vector spare; /* each field is sorted into this, and changes places with it */

    MemoryContext memory;
    MemoryContext values; /* of what pointers point to */
    char *free;
    size_t free_size;
    size_t value_bytes;
    size_t most_value_bytes;
} pds_chunk;

/* The bytes that a row takes, apart from what its pointers point to. */
size_t pds_chunk_row_size(pds_layout layout);

/* It is full at about `rows` rows, or when its pointers point to `value_bytes`. */
pds_chunk *pds_chunk_new(pds_layout layout, size_t rows, size_t value_bytes, MemoryContext parent);
/* Makes it full only at about `rows` rows, which is more than before. */
void pds_chunk_enlarge(pds_chunk *chunk, size_t rows);

/* True if it is now full. */
bool pds_chunk_append(pds_chunk *chunk, const pds_vector *batch, int count);
/* The numbers are below `limit`, and are used up. Rows of one number keep their order. */
void pds_chunk_sort(pds_chunk *chunk, uint32 limit);
void pds_chunk_clear(pds_chunk *chunk);

#endif
