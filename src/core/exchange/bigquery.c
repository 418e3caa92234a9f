/*
 * What BigQuery's HLL_COUNT.INIT returns, as ZetaSketch defines it: a protocol buffer.
 *
 *   1 aggregator, 112 | 2 values seen | 3 encoding version, 2 | 4 type of the values | 112 state
 *
 *   state:  2 n | 3 precision p | 4 sparse precision s | 5 a byte for each register |
 *           6 n rising sparse entries, each as a varint of its distance from the one before
 *
 * There the top p bits of a hash are the index, and the rank counts the leading zeros of the rest.
 * That is our way with the bits in reverse order, so an import reverses each index.
 *
 * A sparse entry is the top s bits of a hash. If those after the first p are zero, it is instead
 * 2^max(s, p + 6) + index * 64 + the rank of the bits after the first s.
 */
#include <inttypes.h>
#include <stdio.h>

#include "core/exchange/registers.h"

#define FAMILY PDS_HASHED_BY_BIGQUERY
#define HYPERLOGLOG_PLUS_UNIQUE 112
#define ENCODING_VERSION 2
#define MAX_SPARSE_PRECISION 25
#define RANK_BITS 6

#define refuse(env, ...) pds_bad_import(env, FAMILY, __VA_ARGS__)

/* The fields of the message and of its state. Here the state's own number is 0. */
enum {
    STATE,
    AGGREGATOR = 1,
    VERSION = 3,
    VALUE_TYPE,
    SPARSE_COUNT = 2,
    PRECISION,
    SPARSE_PRECISION,
    REGISTERS,
    SPARSE_ENTRIES,
    FIELDS
};

enum {
    WIRE_VARINT,
    WIRE_8_BYTES,
    WIRE_BYTES,
    WIRE_4_BYTES = 5
};

enum {
    TYPE_UNKNOWN,
    TYPE_INT64 = 4,
    TYPE_UINT64 = 8,
    TYPE_STRING = 11
};

typedef struct message {
    uint64_t numbers[FIELDS];
    pds_reader strings[FIELDS];
} message;

/* Unlike ours, these varints need not be in their shortest form. */
static uint64_t read_varint(pds_reader *in)
{
    uint64_t number = 0;

    for (unsigned shift = 0; shift < 64; shift += 7) {
        unsigned byte = pds_read_u8(in);

        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
    in->failed = true;
    return 0;
}

/* Skips the fields that it does not know, as any reader of protocol buffers does. */
static pds_status read_message(pds_env *env, pds_reader in, message *fields)
{
    *fields = (message){0};
    for (size_t i = 0; in.at != in.end && !in.failed; i++) {
        uint64_t tag = read_varint(&in);
        uint64_t field = tag / 8 == HYPERLOGLOG_PLUS_UNIQUE ? STATE : PDS_MIN(tag / 8, FIELDS);
        unsigned wire = tag % 8;
        uint64_t number = wire == WIRE_VARINT || wire == WIRE_BYTES ? read_varint(&in) : 0;
        const uint8_t *start = in.at;

        pds_poll_at(env, i);
        if (wire == WIRE_BYTES || wire == WIRE_8_BYTES || wire == WIRE_4_BYTES)
            (void)pds_read_bytes(&in, wire == WIRE_BYTES ? number : wire == WIRE_8_BYTES ? 8 : 4);
        else if (wire != WIRE_VARINT)
            in.failed = true;
        in.failed |= tag / 8 == 0;
        if (field < FIELDS && wire == WIRE_VARINT)
            fields->numbers[field] = number;
        else if (field < FIELDS && wire == WIRE_BYTES)
            fields->strings[field] = (pds_reader){start, in.at, false};
    }
    return in.failed ? refuse(env, "Its protocol buffer is cut short or malformed.") : PDS_OK;
}

/* The low `bits` bits, of which there are 1 to 32. */
static uint64_t reversed(uint64_t number, unsigned bits)
{
    uint32_t word = __builtin_bswap32((uint32_t)number);

    word = (word & 0x0F0F0F0F) << 4 | (word >> 4 & 0x0F0F0F0F);
    word = (word & 0x33333333) << 2 | (word >> 2 & 0x33333333);
    word = (word & 0x55555555) << 1 | (word >> 1 & 0x55555555);
    return word >> (32 - bits);
}

static pds_status read_dense(pds_env *env, hllpp *sketch, pds_reader in)
{
    size_t m = hllpp_size(sketch->shape);

    PDS_TRY(pds_check_import_size(env, FAMILY, "array of registers", m, pds_read_left(&in)));

    uint8_t *ranks = pds_alloc(env, env->arena, m);

    if (ranks == NULL)
        return PDS_ERR_MEMORY;
    for (size_t i = 0; i < m; i++) {
        pds_poll_at(env, i);
        ranks[reversed(i, sketch->shape.precision)] = in.at[i];
    }

    pds_status status = hllpp_import_ranks(env, sketch, ranks);

    pds_free(env, ranks);
    return status;
}

static bool key_of(uint64_t entry, unsigned p, unsigned s, uint64_t *key)
{
    uint64_t flag = (uint64_t)1 << PDS_MAX(s, p + RANK_BITS);
    uint64_t index = (entry - flag) >> RANK_BITS;
    unsigned rank = (unsigned)(entry & pds_mask(RANK_BITS));

    if (entry < flag) {
        *key = reversed(entry, s);
        return entry >> s == 0 && *key >> p != 0;
    }
    if (index >> p != 0 || rank < 1 || rank > hllpp_top_rank(FAMILY, s))
        return false;
    *key = hllpp_register_key(FAMILY, s, reversed(index, p), rank);
    return true;
}

static pds_status read_sparse(pds_env *env, hllpp *sketch, pds_reader in, uint64_t count)
{
    hllpp_shape shape = sketch->shape;
    uint64_t found = 0;

    for (uint64_t entry = 0, key; in.at != in.end; found++) {
        uint64_t gap = read_varint(&in);

        pds_poll_at(env, found);
        entry += gap;
        if (in.failed || gap == 0 || gap > UINT32_MAX)
            return refuse(env, "Its sparse entries are cut short, or do not rise.");
        if (!key_of(entry, shape.precision, shape.sparse_precision, &key))
            return refuse(env, "No hash gives its sparse entry %" PRIu64 ".", entry);
        PDS_TRY(hllpp_add_key(env, sketch, key));
    }
    if (found != count)
        return refuse(env, "It claims %" PRIu64 " sparse entries, but has %" PRIu64 ".", count,
                      found);
    return PDS_OK;
}

static pds_status fill(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    message state;

    PDS_TRY(read_message(env, (pds_reader){data, data + size, false}, &state));

    pds_reader registers = state.strings[REGISTERS];

    if (registers.at != registers.end)
        return read_dense(env, sketch, registers);
    return read_sparse(env, sketch, state.strings[SPARSE_ENTRIES], state.numbers[SPARSE_COUNT]);
}

/* Sketches of two types do not merge there either. Java calls its longs unsigned. */
static pds_class class_of(uint64_t type)
{
    char name[PDS_CLASS_MAX + 1];

    (void)snprintf(name, sizeof(name), "bigquery type %" PRIu64, type);
    return pds_class_named(type == TYPE_UNKNOWN                        ? ""
                           : type == TYPE_INT64 || type == TYPE_UINT64 ? PDS_CLASS_NUMBER
                           : type == TYPE_STRING                       ? PDS_CLASS_TEXT
                                                                       : name);
}

pds_status pds_hllpp_from_bigquery(pds_env *env, const uint8_t *data, size_t size,
                                   pds_sketch **sketch)
{
    message whole;
    message state;
    pds_status status = read_message(env, (pds_reader){data, data + size, false}, &whole);

    if (whole.numbers[AGGREGATOR] != HYPERLOGLOG_PLUS_UNIQUE)
        return pds_not_foreign(env, FAMILY, "a protocol buffer that starts with 0x08 0x70", data,
                               size);
    PDS_TRY(status);
    if (whole.strings[STATE].at == NULL)
        return refuse(env, "It ends before its HyperLogLog++ state.");
    if (whole.numbers[VERSION] != ENCODING_VERSION)
        return refuse(env, "Its encoding version must be %d, but is %" PRIu64 ".", ENCODING_VERSION,
                      PDS_MAX(whole.numbers[VERSION], 1));
    PDS_TRY(read_message(env, whole.strings[STATE], &state));

    uint64_t p = state.numbers[PRECISION];
    /* It is 0 if the sketch may not be sparse. */
    uint64_t s = state.numbers[SPARSE_PRECISION] > 0 ? state.numbers[SPARSE_PRECISION] : p;

    if (p < HLLPP_MIN_PRECISION || p > hllpp_max_precision(FAMILY))
        return refuse(env, "Its precision must be %d to %u, but is %" PRIu64 ".",
                      HLLPP_MIN_PRECISION, hllpp_max_precision(FAMILY), p);
    if (s < p || s > MAX_SPARSE_PRECISION)
        return refuse(env, "Its sparse precision must be %" PRIu64 " to %d, but is %" PRIu64 ".", p,
                      MAX_SPARSE_PRECISION, s);

    hllpp_shape shape = hllpp_plain_shape(FAMILY, (unsigned)p);

    shape.sparse_precision = (uint8_t)s;
    PDS_TRY(hllpp_import(env, shape, fill, whole.strings[STATE].at,
                         pds_read_left(&whole.strings[STATE]), sketch));
    (*sketch)->value_class = class_of(whole.numbers[VALUE_TYPE]);
    return PDS_OK;
}
