/*
 * The theta sketch of DataSketches. Numbers are little-endian, and a hash has 63 bits.
 *
 *   u8 words of header | u8 version | u8 family | u8 lg_k | u8 lg_slots | u8 flags | u16 seed hash
 *   u32 n | 4 unused bytes     if the header has 2 words or more
 *   u64 theta                  if it has 3 or more
 *   u64 theta of a union       if it has 4
 *   u64 hashes
 *
 * A compact sketch has n hashes in any order, and neither lg_k nor lg_slots; with a header of one
 * word, n is 0 or 1. The families that Java can go on updating have a table of 2^lg_slots, with 0
 * in a free slot. Versions 1 and 2 have no flags to rely on, and version 1 no seed hash.
 *
 * Version 4 is compact, ordered and compressed:
 *
 *   u8 words of header | 4 | 3 | u8 b | u8 c | u8 flags | u16 seed hash
 *   u64 theta, if the header has 2 words | n in c bytes | n gaps of b bits, big-endian
 */
#include "core/exchange/datasketches.h"

#include "core/base/sort.h"
#include "core/distinct/theta/state.h"
#include "core/exchange/foreign.h"

enum {
    ALPHA = 1,
    QUICK_SELECT,
    COMPACT,
    UNION
};

enum {
    IS_BIG_ENDIAN = 1,
    IS_READ_ONLY = 2,
    IS_EMPTY = 4,
    IS_COMPACT = 8,
    IS_ORDERED = 16,
    IS_SINGLE = 32
};

#define FAMILY PDS_HASHED_BY_DATASKETCHES_THETA
#define PLAIN_VERSION 3
#define COMPRESSED_VERSION 4
#define WORD ((size_t)8)

#define refuse(env, ...) pds_bad_import(env, FAMILY, __VA_ARGS__)

typedef struct header {
    unsigned family;
    unsigned flags;
    uint64_t theta;
    uint64_t entries;
    uint64_t slots;    /* fields of hashes or gaps */
    unsigned gap_bits; /* 0 unless it is compressed */
    size_t size;
} header;

static pds_status cut_short(pds_env *env, size_t wanted, size_t size)
{
    return pds_check_import_size(env, FAMILY, "header", wanted, size);
}

static pds_status read_compressed_header(pds_env *env, const uint8_t *data, size_t size,
                                         header *head)
{
    size_t words = head->size / WORD;
    size_t count_bytes = data[4];

    head->gap_bits = data[3];
    if (head->family != COMPACT || words > 2 || head->gap_bits < 1 || head->gap_bits > 63 ||
        count_bytes < 1 || count_bytes > 4)
        return refuse(env, "Version 4 must be compact, with a header of 1 or 2 words, gaps of 1 "
                           "to 63 bits and a count of 1 to 4 bytes.");
    head->size += count_bytes;
    if (size < head->size)
        return cut_short(env, head->size, size);
    if (words == 2)
        head->theta = pds_load64(data + WORD);
    head->slots = head->entries = pds_get_number(data + words * WORD, count_bytes);
    return PDS_OK;
}

static pds_status read_plain_header(pds_env *env, const uint8_t *data, size_t size, header *head)
{
    size_t words = head->size / WORD;
    size_t most = head->family == UNION ? 4 : 3;

    if (words > most || (head->family != COMPACT && words < most))
        return refuse(env, "Its header of %zu words does not go with its family, %u.", words,
                      head->family);
    if (size < head->size)
        return cut_short(env, head->size, size);
    head->entries = words > 1 ? pds_get_number(data + WORD, 4)
                              : data[1] == PLAIN_VERSION && !(head->flags & IS_EMPTY);
    head->slots = head->entries;
    for (size_t i = 2; i < words; i++) {
        uint64_t theta = pds_load64(data + i * WORD);

        head->theta = i == 2 ? theta : PDS_MIN(theta, head->theta);
    }
    if (head->family == COMPACT)
        return PDS_OK;
    if (data[3] < THETA_MIN_PRECISION || data[3] > THETA_MAX_PRECISION || data[4] > data[3] + 1)
        return refuse(env, "Its lg_k, %u, or its table of 2^%u slots is out of range.", data[3],
                      data[4]);
    head->slots = (uint64_t)1 << data[4];
    return PDS_OK;
}

static pds_status read_header(pds_env *env, const uint8_t *data, size_t size, header *head)
{
    if (size < 3 || data[2] < ALPHA || data[2] > UNION)
        return pds_not_foreign(env, FAMILY, "a theta sketch, whose third byte is 1 to 4", data,
                               size);
    if (size < WORD)
        return cut_short(env, WORD, size);

    unsigned version = data[1];

    /* The top bits of the first byte say how fast a table grows. */
    *head = (header){data[2], version >= PLAIN_VERSION ? data[5] : 0, THETA_ALL,
                     .size = (data[0] & 63) * WORD};
    if (version < 1 || version > COMPRESSED_VERSION)
        return refuse(env, "Its serial version must be 1 to 4, but is %u.", version);
    if (head->size == 0)
        return refuse(env, "It claims a header of 0 words.");
    if (head->flags & IS_BIG_ENDIAN)
        return refuse(env, "It is marked as big-endian, which DataSketches does not read either.");
    PDS_TRY(version == COMPRESSED_VERSION ? read_compressed_header(env, data, size, head)
                                          : read_plain_header(env, data, size, head));
    if (head->theta == 0 || head->theta > THETA_ALL)
        return refuse(env, "Its theta must be above 0 and at most 1.");
    if (head->flags & IS_EMPTY && head->entries > 0)
        return refuse(env, "It is marked as empty, but has entries.");
    if (head->entries > THETA_MAX_ENTRIES)
        return refuse(env, "It claims more entries than any lg_k allows.");

    uint64_t bits = head->slots * (head->gap_bits > 0 ? head->gap_bits : 64);

    return pds_check_import_size(env, FAMILY, "form", head->size + (bits + 7) / 8, size);
}

static pds_status read_entries(pds_env *env, theta_sketch *sketch, const header *head,
                               const uint8_t *fields)
{
    uint64_t found = 0;
    uint64_t key = 0;
    bool rising = true;

    PDS_TRY(theta_reserve(env, sketch, head->slots));
    for (uint64_t i = 0; i < head->slots; i++) {
        uint64_t last = key;

        pds_poll_at(env, i);
        key = head->gap_bits > 0 ? last + pds_get_field(fields, i * head->gap_bits, head->gap_bits)
                                 : pds_load64(fields + i * WORD);
        rising &= key > last;
        found += key != 0;
        /* A table may still hold hashes that theta has sunk below. */
        if (key != 0 && key < head->theta)
            sketch->keys[sketch->count++] = key;
        else if (head->family == COMPACT || key > THETA_ALL)
            return refuse(env, "Each of its hashes must be above 0 and below its theta.");
    }
    if (found != head->entries)
        return refuse(env, "Its table does not hold as many hashes as its header says.");
    if (!rising && head->family == COMPACT && (head->gap_bits > 0 || head->flags & IS_ORDERED))
        return refuse(env, "It is marked as ordered, but its hashes do not rise.");
    if (!rising) {
        uint64_t *scratch = pds_alloc(env, env->arena, head->slots * sizeof(scratch[0]));

        if (scratch == NULL)
            return PDS_ERR_MEMORY;
        pds_sort(env, sketch->keys, scratch, sketch->count);
        pds_free(env, scratch);
    }
    for (size_t i = 1; i < sketch->count; i++) {
        if (sketch->keys[i - 1] == sketch->keys[i])
            return refuse(env, "It holds a hash twice.");
    }
    sketch->settled = sketch->count;
    return PDS_OK;
}

/* A sample has from k up to 2k entries as it is built. An exact count should stay so. */
static unsigned likely_precision(const header *head)
{
    unsigned precision = head->theta < THETA_ALL || head->entries == 0
                             ? pds_log2(head->entries)
                             : pds_log2(head->entries - 1) + 1;

    return PDS_MIN(PDS_MAX(precision, THETA_DEFAULT_PRECISION), THETA_MAX_PRECISION);
}

pds_status pds_theta_from_datasketches(pds_env *env, const uint8_t *data, size_t size,
                                       unsigned precision, pds_sketch **sketch)
{
    header head = {0};
    pds_sketch *made;

    PDS_TRY(read_header(env, data, size, &head));
    if (precision == 0)
        precision = head.family == COMPACT ? likely_precision(&head) : data[3];
    PDS_TRY(pds_create(env, &pds_theta_kind, (double[]){precision, 1}, 2, &made));

    theta_sketch *self = (theta_sketch *)made;
    unsigned seed_hash = (unsigned)pds_get_number(data + 6, 2);

    self->used = head.entries > 0 || (head.theta < THETA_ALL && !(head.flags & IS_EMPTY));
    self->theta = self->used ? head.theta : THETA_ALL;
    /* Java leaves it out of an empty sketch. */
    if (data[1] > 1 && (self->used || seed_hash != 0))
        self->shape.seed_hash = (uint16_t)seed_hash;

    pds_status status = read_entries(env, self, &head, data + head.size);

    /* Java, too, trims a union only when it is asked for the result. */
    self->trim_due = head.family == UNION && self->used;
    if (status == PDS_OK)
        *sketch = made;
    else
        pds_destroy(env, made);
    return status;
}

static void write_first_word(pds_writer *out, const uint8_t start[5], unsigned flags,
                             unsigned seed_hash)
{
    pds_write_bytes(out, start, 5);
    pds_write_u8(out, IS_READ_ONLY | IS_COMPACT | IS_ORDERED | flags);
    pds_write_number(out, seed_hash, 2);
}

static void write_compressed(pds_env *env, const theta_sketch *sketch, pds_writer *out)
{
    bool sampled = sketch->theta < THETA_ALL;
    uint64_t all_gaps = sketch->keys[0];

    for (size_t i = 1; i < sketch->count; i++)
        all_gaps |= sketch->keys[i] - sketch->keys[i - 1];

    unsigned bits = pds_log2(all_gaps) + 1;
    unsigned count_bytes = pds_log2(sketch->count) / 8 + 1;

    write_first_word(out, (uint8_t[]){1 + sampled, COMPRESSED_VERSION, COMPACT, bits, count_bytes},
                     0, sketch->shape.seed_hash);
    if (sampled)
        pds_write_u64(out, sketch->theta);
    pds_write_number(out, sketch->count, count_bytes);

    uint8_t *data = pds_write_zeros(out, ((size_t)sketch->count * bits + 7) / 8);

    for (uint64_t i = 0, last = 0; i < sketch->count && data != NULL; last = sketch->keys[i++]) {
        pds_poll_at(env, i);
        pds_put_field(data, i * bits, bits, sketch->keys[i] - last);
    }
}

pds_status pds_theta_to_datasketches(pds_env *env, pds_sketch *sketch, bool compressed,
                                     pds_writer *out)
{
    theta_sketch *self = (theta_sketch *)sketch;

    PDS_TRY(pds_check_export(env, sketch, FAMILY, THETA_DEFAULT_PRECISION));
    PDS_TRY(theta_settle(env, self));

    unsigned words = self->theta < THETA_ALL ? 3 : self->count > 1 ? 2 : 1;

    if (compressed && words > 1 && self->count > 0) {
        write_compressed(env, self, out);
        return out->status;
    }

    /* Every library reads both ways to mark a single item. These are Spark's, and those of C++. */
    unsigned flags = words > 1 ? 0 : self->count == 0 ? IS_EMPTY : compressed ? IS_SINGLE : 0;

    write_first_word(out, (uint8_t[]){words, PLAIN_VERSION, COMPACT, 0, 0}, flags,
                     self->shape.seed_hash);
    if (words > 1)
        pds_write_u64(out, self->count);
    if (words > 2)
        pds_write_u64(out, self->theta);
    if (self->count > 0)
        pds_write_words(out, self->keys, self->count * WORD);
    return out->status;
}
