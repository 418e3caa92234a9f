#include "scan/chunk.h"

#include "miscadmin.h"
#include "utils/memutils.h"

/* Values are copied into blocks of this size, unless they are larger. */
#define BLOCK_BYTES 4096

size_t pds_chunk_row_size(pds_layout layout)
{
    size_t size = sizeof(uint32) + sizeof(bool) + sizeof(Datum); /* its number, and the spare */

    for (int i = layout.first; i < layout.count; i++)
        size += sizeof(bool) + (layout.storage[i].length != 0 ? sizeof(Datum) : 0);
    return size;
}

static void *resized(const pds_chunk *chunk, void *array, size_t each)
{
    size_t size = chunk->capacity * each;

    return array != NULL ? repalloc(array, size) : MemoryContextAlloc(chunk->memory, size);
}

static void resize_vector(const pds_chunk *chunk, pds_vector *vector, bool has_values)
{
    vector->nulls = resized(chunk, vector->nulls, sizeof(bool));
    if (has_values)
        vector->values = resized(chunk, vector->values, sizeof(Datum));
}

void pds_chunk_enlarge(pds_chunk *chunk, size_t rows)
{
    chunk->capacity = (uint32)Min(rows, PDS_CHUNK_MOST_ROWS) + PDS_ROWS;
    chunk->numbers = resized(chunk, chunk->numbers, sizeof(uint32));
    resize_vector(chunk, &chunk->spare, true);
    for (int i = chunk->layout.first; i < chunk->layout.count; i++)
        resize_vector(chunk, &chunk->fields[i], chunk->layout.storage[i].length != 0);
}

pds_chunk *pds_chunk_new(pds_layout layout, size_t rows, size_t value_bytes, MemoryContext parent)
{
    MemoryContext memory = AllocSetContextCreate(parent, "pds chunk", ALLOCSET_SMALL_SIZES);
    pds_chunk *chunk = MemoryContextAlloc(memory, sizeof(*chunk));

    *chunk = (pds_chunk){layout, MemoryContextAllocZero(memory, layout.count * sizeof(pds_vector)),
                         .memory = memory, .most_value_bytes = value_bytes};
    chunk->values = AllocSetContextCreate(memory, "pds chunk values", ALLOCSET_SMALL_SIZES);
    pds_chunk_enlarge(chunk, rows);
    return chunk;
}

static void copy_values(pds_chunk *chunk, pds_storage storage, const Datum *from, int count,
                        Datum *to)
{
    char *at = chunk->free;
    size_t left = chunk->free_size;

    for (int row = 0; row < count; row++) {
        if ((to[row] = from[row]) == 0)
            continue;

        size_t size = pds_value_size(storage, from[row]);

        if (PDS_UNLIKELY(MAXALIGN(size) > left)) {
            left = Max(BLOCK_BYTES, MAXALIGN(size));
            at = MemoryContextAllocHuge(chunk->values, left);
            chunk->value_bytes += left;
        }
        to[row] = PointerGetDatum(memcpy(at, DatumGetPointer(from[row]), size));
        at += MAXALIGN(size);
        left -= MAXALIGN(size);
    }
    chunk->free = at;
    chunk->free_size = left;
}

bool pds_chunk_append(pds_chunk *chunk, const pds_vector *batch, int count)
{
    uint32 end = chunk->count;

    for (int i = chunk->layout.first; i < chunk->layout.count; i++) {
        pds_storage storage = chunk->layout.storage[i];
        pds_vector *field = &chunk->fields[i];

        if (batch[i].has_nulls && !field->has_nulls)
            memset(field->nulls, false, end);
        if (batch[i].has_nulls)
            memcpy(field->nulls + end, batch[i].nulls, count);
        else if (field->has_nulls)
            memset(field->nulls + end, false, count);
        field->has_nulls |= batch[i].has_nulls;
        field->has_toast |= batch[i].has_toast;

        if (!storage.by_value)
            copy_values(chunk, storage, batch[i].values, count, field->values + end);
        else if (storage.length != 0)
            memcpy(field->values + end, batch[i].values, count * sizeof(Datum));
    }
    chunk->count += count;
    return chunk->count + PDS_ROWS > chunk->capacity ||
           chunk->value_bytes > chunk->most_value_bytes;
}

/*
 * Moving a field at a time keeps its rows in cache. To pick them out group by group would not, as
 * the states pass through the cache in between.
 */
static void move_rows(pds_chunk *chunk, pds_vector *field, const uint32 *places)
{
    pds_vector old = *field;
    uint32 count = chunk->count;

    CHECK_FOR_INTERRUPTS();
    if (old.values != NULL) {
        Datum *restrict values = field->values = chunk->spare.values;

        for (uint32 row = 0; row < count; row++)
            values[places[row]] = old.values[row];
        chunk->spare.values = old.values;
    }
    if (old.has_nulls) {
        bool *restrict nulls = field->nulls = chunk->spare.nulls;

        for (uint32 row = 0; row < count; row++)
            nulls[places[row]] = old.nulls[row];
        chunk->spare.nulls = old.nulls;
    }
}

void pds_chunk_sort(pds_chunk *chunk, uint32 limit)
{
    size_t room = (size_t)limit + 2;

    if (room > chunk->room_for_starts) {
        if (chunk->starts != NULL)
            pfree(chunk->starts);
        chunk->starts = MemoryContextAllocHuge(chunk->memory, room * sizeof(uint32));
        chunk->room_for_starts = (uint32)room;
    }

    /* Counts are kept two places on, and starts one: placing the rows turns those into ends. */
    uint32 *restrict starts = memset(chunk->starts, 0, room * sizeof(uint32));
    uint32 *restrict numbers = chunk->numbers;
    uint32 count = chunk->count;

    for (uint32 row = 0; row < count; row++)
        starts[numbers[row] + 2]++;
    for (size_t n = 2; n < room; n++)
        starts[n] += starts[n - 1];
    for (uint32 row = 0; row < count; row++)
        numbers[row] = starts[numbers[row] + 1]++;
    for (int i = chunk->layout.first; i < chunk->layout.count; i++)
        move_rows(chunk, &chunk->fields[i], numbers);
}

void pds_chunk_clear(pds_chunk *chunk)
{
    for (int i = chunk->layout.first; i < chunk->layout.count; i++)
        chunk->fields[i].has_nulls = chunk->fields[i].has_toast = false;
    MemoryContextReset(chunk->values);
    chunk->count = 0;
    chunk->free_size = chunk->value_bytes = 0;
}
