/*
 * The HLL sketch of DataSketches, serial version 1. Numbers are little-endian.
 *
 *   u8 header bytes / 4 | u8 1 | u8 7 | u8 lg_k | u8 lg_slots | u8 flags | u8 x | u8 mode + 4 *
 * type
 *
 *   mode 0, list:   x coupons
 *   mode 1, set:    u32 n | n coupons
 *   mode 2, dense:  f64 running estimate | f64 and f64 sums of 2^-rank, below and from rank 32 |
 *                   u32 registers that hold x | u32 exceptions | registers | exceptions
 *
 * A coupon is a u32: rank * 2^26 + the low 26 bits of the hash. Registers have 4, 6 or 8 bits, by
 * the type. Four bits hold rank - x, or 15 for an exception, which is a coupon. Unless the sketch
 * is compact, coupons lie in a table of 2^lg_slots, with 0 in a free slot.
 */
#include "core/exchange/datasketches.h"

#include <math.h>

#include "core/exchange/registers.h"

enum {
    LIST,
    SET,
    DENSE
};

enum {
    HLL_4,
    HLL_6,
    HLL_8
};

enum {
    IS_BIG_ENDIAN = 1,
    IS_EMPTY = 4,
    IS_COMPACT = 8,
    IS_MERGED = 16 /* the running estimate is void */
};

#define FAMILY PDS_HASHED_BY_DATASKETCHES_HLL
#define SERIAL_VERSION 1
#define FAMILY_ID 7
#define DEFAULT_LG_K 12
#define COUPON ((size_t)4)
#define INDEX_BITS HLLPP_SPARSE_PRECISION
#define LG_LIST_SLOTS 3
#define LG_FEWEST_SET_SLOTS 5
#define EXCEPTION 15

#define refuse(env, ...) pds_bad_import(env, FAMILY, __VA_ARGS__)

static const size_t header_bytes[] = {[LIST] = 8, [SET] = 12, [DENSE] = 40};
static const char *const form_names[] = {"list form", "set form", "dense form"};

typedef struct header {
    uint8_t quarter_size;
    uint8_t version;
    uint8_t family;
    uint8_t lg_k;
    uint8_t lg_slots;
    uint8_t flags;
    uint8_t x;
    uint8_t mode_and_type;
} header;

static header header_of(const uint8_t *data)
{
    header head;

    memcpy(&head, data, sizeof(head));
    return head;
}

/* A set is at most three quarters full. */
static unsigned lg_slots_for(unsigned mode, uint64_t count)
{
    return mode == LIST ? LG_LIST_SLOTS
                        : PDS_MAX(pds_log2((count * 4 + 2) / 3 - 1) + 1, LG_FEWEST_SET_SLOTS);
}

/* Checks that the bytes end with `count` coupons, from `start` on, in a table if not compact. */
static pds_status check_coupons(pds_env *env, const uint8_t *data, size_t size, size_t start,
                                uint64_t count, unsigned lg_slots)
{
    header head = header_of(data);
    uint64_t slots = head.flags & IS_COMPACT ? count : (uint64_t)1 << PDS_MIN(lg_slots, 32);
    uint64_t found = 0;

    PDS_TRY(pds_check_import_size(env, FAMILY, form_names[head.mode_and_type % 4],
                                  start + slots * COUPON, size));
    for (size_t at = start; at < size; at += COUPON) {
        uint64_t coupon = pds_get_number(data + at, COUPON);

        pds_poll_at(env, at / COUPON);
        if (coupon != 0 && coupon >> INDEX_BITS == 0)
            return refuse(env, "One of its coupons has the rank 0.");
        found += coupon != 0;
    }
    if (found != count)
        return refuse(env, "It does not hold as many coupons as its header says.");
    return PDS_OK;
}

static pds_status read_coupons(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    header head = header_of(data);
    unsigned mode = head.mode_and_type % 4;
    uint64_t count = mode == LIST ? head.x : pds_get_number(data + sizeof(head), 4);

    if (head.flags & IS_EMPTY && count > 0)
        return refuse(env, "It is marked as empty, but has coupons.");
    /* Early releases wrote no lg_slots. */
    PDS_TRY(check_coupons(env, data, size, header_bytes[mode], count,
                          head.lg_slots > 0 ? head.lg_slots : lg_slots_for(mode, count)));
    for (size_t at = header_bytes[mode]; at < size; at += COUPON) {
        uint64_t coupon = pds_get_number(data + at, COUPON);

        pds_poll_at(env, at / COUPON);
        if (coupon != 0)
            PDS_TRY(hllpp_add_key(
                env, sketch, hllpp_coupon(coupon & pds_mask(INDEX_BITS), coupon >> INDEX_BITS)));
    }
    if (sketch->registers == NULL && sketch->keys.count != count)
        return refuse(env, "It holds a coupon twice.");
    return PDS_OK;
}

static pds_status unpack_nibbles(pds_env *env, const uint8_t *data, size_t size, uint8_t *ranks)
{
    /* The table that waits for the first exception, by lg_k. */
    static const uint8_t lg_first_slots[] = {[4] = 2, 2, 2, 3, 3, 3,  4,  4,  5,
                                             5,       6, 7, 8, 9, 10, 11, 12, 13};
    header head = header_of(data);
    const uint8_t *nibbles = data + header_bytes[DENSE];
    size_t m = (size_t)1 << head.lg_k;
    size_t table = header_bytes[DENSE] + m / 2;
    uint64_t count = pds_get_number(nibbles - 4, 4);
    bool first = count == 0 &&
                 (head.lg_slots == 0 || size != table + (COUPON << PDS_MIN(head.lg_slots, 32)));
    uint64_t marked = 0;

    PDS_TRY(check_coupons(env, data, size, table, count,
                          first ? lg_first_slots[head.lg_k] : head.lg_slots));
    if (head.x > HLLPP_TOP_COUPON_RANK)
        return refuse(env, "Its lowest rank is %u, which no hash gives.", head.x);
    for (size_t i = 0; i < m; i++) {
        unsigned nibble = nibbles[i / 2] >> i % 2 * 4 & 15;

        marked += nibble == EXCEPTION;
        ranks[i] = nibble == EXCEPTION ? UINT8_MAX : head.x + nibble;
    }
    for (size_t at = table; at < size; at += COUPON) {
        uint64_t coupon = pds_get_number(data + at, COUPON);
        uint64_t index = coupon & pds_mask(INDEX_BITS);

        if (coupon == 0)
            continue;
        if (index >= m || ranks[index] != UINT8_MAX)
            return refuse(env, "It has an exception for a register that needs none.");
        ranks[index] = (uint8_t)(coupon >> INDEX_BITS);
    }
    return marked == count ? PDS_OK : refuse(env, "A register lacks its exception.");
}

/* The header's sums, counts and empty flag may be stale after a union, so none is used. */
static pds_status read_dense(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    unsigned type = header_of(data).mode_and_type / 4;
    size_t start = header_bytes[DENSE];
    size_t m = hllpp_size(sketch->shape);
    size_t needed = start + (type == HLL_4 ? m / 2 : type == HLL_6 ? m * 3 / 4 + 1 : m);

    if (type != HLL_4 || size < needed)
        PDS_TRY(pds_check_import_size(env, FAMILY, form_names[DENSE], needed, size));
    if (type == HLL_8)
        return hllpp_import_ranks(env, sketch, data + start);

    uint8_t *ranks = pds_alloc(env, env->arena, m);

    if (ranks == NULL)
        return PDS_ERR_MEMORY;
    for (size_t i = 0; i < m && type == HLL_6; i++)
        ranks[i] = (uint8_t)pds_load_bits(data + start, size - start, i * 6, 6);

    pds_status status = type == HLL_4 ? unpack_nibbles(env, data, size, ranks) : PDS_OK;

    if (status == PDS_OK)
        status = hllpp_import_ranks(env, sketch, ranks);
    pds_free(env, ranks);
    return status;
}

pds_status pds_hllpp_from_datasketches(pds_env *env, const uint8_t *data, size_t size,
                                       pds_sketch **sketch)
{
    if (size < 3 || data[2] != FAMILY_ID)
        return pds_not_foreign(env, FAMILY, "an HLL sketch, whose third byte is 7", data, size);
    if (size < sizeof(header))
        return pds_check_import_size(env, FAMILY, "header", sizeof(header), size);

    header head = header_of(data);
    unsigned mode = head.mode_and_type % 4;

    if (head.version != SERIAL_VERSION)
        return refuse(env, "Its serial version must be 1, but is %u.", head.version);
    if (head.lg_k < HLLPP_MIN_PRECISION || head.lg_k > hllpp_max_precision(FAMILY))
        return refuse(env, "Its lg_k must be %d to %u, but is %u.", HLLPP_MIN_PRECISION,
                      hllpp_max_precision(FAMILY), head.lg_k);
    if (mode > DENSE || head.mode_and_type / 4 > HLL_8)
        return refuse(env, "Its mode and type, 0x%02x, are unknown.", head.mode_and_type);
    if (head.quarter_size != header_bytes[mode] / 4)
        return refuse(env, "Its %s must start with the byte %zu, but has %u.", form_names[mode],
                      header_bytes[mode] / 4, head.quarter_size);
    if (head.flags & IS_BIG_ENDIAN)
        return refuse(env, "It is marked as big-endian, which DataSketches does not read either.");
    if (size < header_bytes[mode])
        return pds_check_import_size(env, FAMILY, "header", header_bytes[mode], size);
    return hllpp_import(env, hllpp_plain_shape(FAMILY, head.lg_k),
                        mode == DENSE ? read_dense : read_coupons, data, size, sketch);
}

/* Exports are compact, and of the type HLL_8, as Spark's are. */
static void write_header(pds_writer *out, unsigned mode, unsigned lg_k, size_t coupons)
{
    header head = {
        header_bytes[mode] / 4,           SERIAL_VERSION, FAMILY_ID, lg_k, .flags = IS_COMPACT,
        .mode_and_type = mode + 4 * HLL_8};

    if (mode == DENSE)
        head.flags |= IS_MERGED;
    else
        head.lg_slots = lg_slots_for(mode, coupons);
    if (mode == LIST) {
        head.x = (uint8_t)coupons;
        head.flags |= coupons == 0 ? IS_EMPTY : 0;
    }
    pds_write_bytes(out, &head, sizeof(head));
    if (mode == SET)
        pds_write_number(out, coupons, 4);
}

static pds_status write_coupons(pds_env *env, const pds_set *keys, unsigned lg_k, pds_writer *out)
{
    uint64_t *sorted;

    PDS_TRY(pds_set_sorted(env, keys, &sorted));
    write_header(out, keys->count < 1 << LG_LIST_SLOTS ? LIST : SET, lg_k, keys->count);
    for (size_t i = 0; i < keys->count; i++)
        pds_write_number(out,
                         hllpp_coupon_rank(sorted[i]) << INDEX_BITS | hllpp_coupon_index(sorted[i]),
                         COUPON);
    pds_free(env, sorted);
    return out->status;
}

pds_status pds_hllpp_to_datasketches(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    const hllpp *self = (const hllpp *)sketch;
    unsigned lg_k = sketch->family == FAMILY ? self->shape.precision : DEFAULT_LG_K;
    double sums[2] = {0};
    hllpp_view view;

    PDS_TRY(pds_check_export(env, sketch, FAMILY, DEFAULT_LG_K));
    if (hllpp_is_sparse(self))
        return write_coupons(env, &self->keys, lg_k, out);

    PDS_TRY(hllpp_view_open(env, self, self->shape, &view));
    for (int rank = 0; rank <= HLLPP_TOP_COUPON_RANK; rank++)
        sums[rank / 32] += ldexp(view.counts[rank], -rank);
    write_header(out, DENSE, lg_k, 0);
    pds_write_f64(out, 0);
    pds_write_f64(out, sums[0]);
    pds_write_f64(out, sums[1]);
    pds_write_number(out, view.counts[0], 4);
    pds_write_number(out, 0, 4);
    pds_write_bytes(out, view.registers, view.size);
    pds_free(env, view.scratch);
    return out->status;
}
