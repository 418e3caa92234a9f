/*
 * Rows in a temporary file, which is written once and may then be read many times.
 *
 * The file is a row of blocks, each a batch: its size and its count of rows, then field by field
 * the flags of the vector, its nulls if it has any, and its values. Words are stored as their
 * distances from the least, in as few bytes as the greatest needs.
 */
#ifndef PDS_SCAN_PART_H
#define PDS_SCAN_PART_H

#include "scan/chunk.h"

#include "lib/stringinfo.h"
#include "storage/fd.h"

typedef struct pds_part {
    File file; /* 0 until something is written */
    off_t size;
    uint64 rows;
    uint64 value_bytes; /* about what its pointers would point to in a chunk */

    /* While it is written or read. */
    char *buffer;
    size_t buffer_size;
    size_t filled;
    size_t taken;
    off_t position; /* in the file, of what follows the buffer */
} pds_part;

/* Gives it a buffer in the current memory context: to write if it is new, or to read from the
 * start. */
void pds_part_open(pds_part *part, size_t buffer_size);

/* Appends a chunk's rows from `first` to before `end`. `scratch` is any initialized buffer. */
void pds_part_write(pds_part *part, const pds_chunk *chunk, uint32 first, uint32 end,
                    StringInfo scratch);
void pds_part_flush(pds_part *part);

/* Fills vectors with room for PDS_ROWS, until the next call. Returns the rows: 0 at the end. */
int pds_part_read(pds_part *part, pds_layout layout, pds_vector *batch);

/* Deletes the file. */
void pds_part_drop(pds_part *part);

#endif
