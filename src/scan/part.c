#include "scan/part.h"

#include "commands/tablespace.h"
#include "executor/instrument.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"
#include "utils/wait_event.h"

#include "core/base/bytes.h"

#define HAS_NULLS 1
#define HAS_TOAST 2

/* It is long enough to pad the values that follow. */
typedef struct block_header {
    uint64 size;
    uint64 rows;
} block_header;

StaticAssertDecl(sizeof(block_header) >= PDS_PADDING, "the vectors of a block are padded");

void pds_part_open(pds_part *part, size_t buffer_size)
{
    part->buffer = palloc(buffer_size);
    part->buffer_size = buffer_size;
    part->filled = part->taken = 0;
    part->position = 0;
}

void pds_part_flush(pds_part *part)
{
    if (part->filled == 0)
        return;
    if (part->file == 0) {
        PrepareTempTablespaces();
        part->file = OpenTemporaryFile(false);
    }
    for (size_t done = 0; done < part->filled;) {
        ssize_t written = FileWrite(part->file, part->buffer + done, (int)(part->filled - done),
                                    part->size, WAIT_EVENT_BUFFILE_WRITE);

        if (written <= 0)
            ereport(ERROR, errcode_for_file_access(),
                    errmsg("could not write to file \"%s\": %m", FilePathName(part->file)));
        done += written;
        part->size += written;
    }
    pgBufferUsage.temp_blks_written += (int64)(part->filled + BLCKSZ / 2) / BLCKSZ;
    part->filled = 0;
}

static void write_bytes(pds_part *part, const char *bytes, size_t size)
{
    for (size_t piece = 0; size > 0; bytes += piece, size -= piece) {
        piece = Min(size, part->buffer_size - part->filled);
        memcpy(part->buffer + part->filled, bytes, piece);
        part->filled += piece;
        if (part->filled == part->buffer_size)
            pds_part_flush(part);
    }
}

/* As in a heap row, padding is zeros, and a short varlena needs none. */
PDS_INLINE bool is_aligned(pds_storage storage, const char *value)
{
    return storage.length != -1 || !VARATT_IS_1B(value);
}

static char *pack_words(char *to, const Datum *values, int count)
{
    int64 least = PG_INT64_MAX;
    int64 most = PG_INT64_MIN;

    for (int i = 0; i < count; i++) {
        least = Min(least, (int64)values[i]);
        most = Max(most, (int64)values[i]);
    }

    int width = pg_leftmost_one_pos64(((uint64)most - least) | 1) / 8 + 1;

    *to++ = (char)width;
    pds_store64((uint8_t *)to, least);
    to += sizeof(uint64);
    for (int i = 0; i < count; i++, to += width)
        pds_store64((uint8_t *)to, (uint64)values[i] - least);
    return to;
}

static const char *unpack_words(const char *from, int count, Datum *restrict values)
{
    int width = (uint8)*from++;
    uint64 mask = PG_UINT64_MAX >> (64 - 8 * width);
    uint64 least = pds_load64((const uint8_t *)from);

    from += sizeof(uint64);
    for (int i = 0; i < count; i++, from += width)
        values[i] = (Datum)(least + (pds_load64((const uint8_t *)from) & mask));
    return from;
}

static char *pack_pointers(char *to, pds_storage storage, const Datum *values, int count)
{
    for (int i = 0; i < count; i++) {
        const char *value = DatumGetPointer(values[i]);

        if (value == NULL)
            continue;
        while (is_aligned(storage, value) && to != (char *)MAXALIGN(to))
            *to++ = 0;

        size_t size = pds_value_size(storage, PointerGetDatum(value));

        to = (char *)memcpy(to, value, size) + size;
    }
    return to;
}

static const char *unpack_pointers(const char *from, pds_storage storage, int count, pds_vector *to)
{
    for (int i = 0; i < count; i++) {
        to->values[i] = 0;
        if (pds_is_null(to, i))
            continue;
        if (is_aligned(storage, from))
            from = (const char *)MAXALIGN(from);
        to->values[i] = PointerGetDatum(from);
        from += pds_value_size(storage, to->values[i]);
    }
    return from;
}

/* How many of the rows go into one block, and how many bytes their pointers point to. */
static int fit(const pds_chunk *chunk, uint32 first, int count, size_t room, size_t *bytes)
{
    pds_layout layout = chunk->layout;

    *bytes = 0;
    for (int row = 0; chunk->value_bytes > 0 && row < count; row++) {
        for (int i = 0; i < layout.count; i++) {
            Datum value = layout.storage[i].by_value ? 0 : chunk->fields[i].values[first + row];

            *bytes += value != 0 ? MAXALIGN(pds_value_size(layout.storage[i], value)) : 0;
        }
        if (*bytes >= room)
            return row + 1;
    }
    return count;
}

static void write_block(pds_part *part, const pds_chunk *chunk, uint32 first, int count,
                        size_t value_bytes, StringInfo scratch)
{
    /* A word or a value's padding and a null for each row, and a field's flags, width and least. */
    size_t bound = value_bytes + (chunk->layout.count + 1) * (count + 4) * (sizeof(uint64) + 1);

    enlargeStringInfo(scratch, (int)Min(bound, MaxAllocSize));

    char *to = scratch->data + sizeof(block_header);

    for (int i = 0; i < chunk->layout.count; i++) {
        pds_storage storage = chunk->layout.storage[i];
        const pds_vector *field = &chunk->fields[i];

        *to++ = (char)((field->has_nulls ? HAS_NULLS : 0) | (field->has_toast ? HAS_TOAST : 0));
        if (field->has_nulls)
            to = (char *)memcpy(to, field->nulls + first, count) + count;
        if (!storage.by_value)
            to = pack_pointers(to, storage, field->values + first, count);
        else if (storage.length != 0)
            to = pack_words(to, field->values + first, count);
    }

    /* A whole word can be read at the last of the packed ones. */
    block_header header = {MAXALIGN(to - scratch->data + sizeof(uint64)), count};

    memset(to, 0, scratch->data + header.size - to);
    memcpy(scratch->data, &header, sizeof(header));
    write_bytes(part, scratch->data, header.size);
}

void pds_part_write(pds_part *part, const pds_chunk *chunk, uint32 first, uint32 end,
                    StringInfo scratch)
{
    for (uint32 row = first; row < end;) {
        size_t bytes = 0;
        int taken = fit(chunk, row, (int)Min(end - row, PDS_ROWS), part->buffer_size / 2, &bytes);

        write_block(part, chunk, row, taken, bytes, scratch);
        part->value_bytes += bytes;
        row += taken;
    }
    part->rows += end - first;
}

/* The next `size` bytes of the file, in the buffer and aligned. */
static const char *peek(pds_part *part, size_t size)
{
    if (part->filled - part->taken >= size)
        return part->buffer + part->taken;
    part->filled -= part->taken;
    memmove(part->buffer, part->buffer + part->taken, part->filled);
    part->taken = 0;
    if (size > part->buffer_size)
        part->buffer = repalloc_huge(part->buffer, part->buffer_size = size);
    while (part->filled < size) {
        ssize_t got = FileRead(part->file, part->buffer + part->filled,
                               (int)(part->buffer_size - part->filled), part->position,
                               WAIT_EVENT_BUFFILE_READ);

        if (got < 0)
            ereport(ERROR, errcode_for_file_access(),
                    errmsg("could not read file \"%s\": %m", FilePathName(part->file)));
        if (got == 0)
            ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
                    errmsg("temporary file \"%s\" ends too soon", FilePathName(part->file)));
        pgBufferUsage.temp_blks_read += (got + BLCKSZ / 2) / BLCKSZ;
        part->filled += got;
        part->position += got;
    }
    return part->buffer;
}

int pds_part_read(pds_part *part, pds_layout layout, pds_vector *batch)
{
    if (part->position == part->size && part->taken == part->filled)
        return 0;
    CHECK_FOR_INTERRUPTS();

    block_header header = *(const block_header *)peek(part, sizeof(header));
    const char *from = peek(part, header.size) + sizeof(header);
    int count = (int)header.rows;

    for (int i = 0; i < layout.count; i++) {
        pds_vector *field = &batch[i];
        int flags = (unsigned char)*from++;

        field->has_nulls = (flags & HAS_NULLS) != 0;
        field->has_toast = (flags & HAS_TOAST) != 0;
        field->padded = true;
        if (field->has_nulls) {
            memcpy(field->nulls, from, count);
            from += count;
        }
        if (!layout.storage[i].by_value)
            from = unpack_pointers(from, layout.storage[i], count, field);
        else if (layout.storage[i].length != 0)
            from = unpack_words(from, count, field->values);
    }
    part->taken += header.size;
    return count;
}

void pds_part_drop(pds_part *part)
{
    if (part->file != 0)
        FileClose(part->file);
    part->file = 0;
}
