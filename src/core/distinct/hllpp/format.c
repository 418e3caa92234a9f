/*
 * The stored body.
 *
 *   u8 family | u8 precision | settings | u8 form | contents
 *
 *   settings of postgresql-hll:  u8 width | u8 cutoff + 64 * sparse_on + 128 * auto_cutoff
 *   settings of BigQuery:        u8 sparse precision
 *   form 0, keys:    varint n | list of n tokens, hashes or coupons
 *   form 1, listed:  varint n | list of n times index * 64 + rank - 1
 *   form 2, packed:  u8 base | u8 b | m fields of b bits | outliers of 6 bits, padded to a byte
 *
 * A field is rank - base, or all ones for the next outlier. Nearly all ranks lie within seven
 * neighbouring values, so a register takes little more than three bits.
 */
#include "core/distinct/hllpp/state.h"
#include "core/base/list.h"

enum {
    FORM_KEYS,
    FORM_LISTED,
    FORM_PACKED
};

#define RANK_BITS 6
#define MAX_FIELD_BITS 6
/* Fields are handled eight at a time, one in each byte of a word. */
#define GROUP 8
#define ONES UINT64_C(0x0101010101010101)

#define malformed(env) pds_malformed(env, PDS_TAG_HLLPP)

/* The most registers that are listed. Beyond one in eight, fields are about as small. */
static size_t list_limit(hllpp_shape shape)
{
    return hllpp_size(shape) < GROUP ? hllpp_size(shape) : hllpp_size(shape) / 8;
}

/*
 * A key of pds or BigQuery has a bit above its low h + 6 only if it has none but that above its low
 * h, the family's highest precision. Its token is then 2^(h + 6) + (that bit's place - h - 6) * 2^h
 * + low. The other families store their keys.
 */
static unsigned key_bits(hllpp_shape shape)
{
    if (hllpp_has_tokens(shape))
        return hllpp_max_precision(shape.family) + RANK_BITS + 1;
    return shape.family == PDS_HASHED_BY_DATASKETCHES_HLL ? HLLPP_SPARSE_PRECISION + RANK_BITS : 64;
}

static uint64_t token_of(uint64_t key, unsigned h)
{
    unsigned plain = h + RANK_BITS;

    if (key >> plain == 0)
        return key;
    return (uint64_t)1 << plain | (uint64_t)(pds_log2(key) - plain) << h | (key & pds_mask(h));
}

static bool key_of(uint64_t token, unsigned h, uint64_t *key)
{
    unsigned plain = h + RANK_BITS;
    uint64_t place = (token >> h & pds_mask(RANK_BITS)) + plain;

    *key = token;
    if (token >> plain == 0)
        return true;
    if (place >= 64)
        return false;
    *key = (uint64_t)1 << place | (token & pds_mask(h));
    return true;
}

static pds_status write_keys(pds_env *env, const hllpp *sketch, pds_writer *out)
{
    size_t count = sketch->keys.count;
    uint64_t *keys;

    PDS_TRY(pds_set_sorted(env, &sketch->keys, &keys));
    /* Tokens are in the order of their keys. */
    for (size_t i = 0; i < count && hllpp_has_tokens(sketch->shape); i++)
        keys[i] = token_of(keys[i], hllpp_max_precision(sketch->shape.family));
    pds_write_u8(out, FORM_KEYS);
    pds_write_varint(out, count);
    pds_list_write(out, keys, count, key_bits(sketch->shape));
    pds_free(env, keys);
    return PDS_OK;
}

static pds_status write_listed(pds_env *env, hllpp_shape shape, const hllpp_view *view,
                               pds_writer *out)
{
    uint64_t *entries = pds_alloc(env, env->arena, view->filled * sizeof(entries[0]));
    size_t count = 0;

    if (entries == NULL)
        return PDS_ERR_MEMORY;
    for (uint64_t i = 0; count < view->filled; i++) {
        if (view->registers[i] != 0)
            entries[count++] = i << RANK_BITS | (view->registers[i] - 1U);
    }
    pds_write_u8(out, FORM_LISTED);
    pds_write_varint(out, count);
    pds_list_write(out, entries, count, shape.precision + RANK_BITS);
    pds_free(env, entries);
    return PDS_OK;
}

typedef struct packing {
    unsigned base;
    unsigned bits;
    size_t total_bits;
} packing;

/* The smallest; among equals, that with the fewest bits and then the lowest base. */
static packing best_packing(const hllpp_view *view)
{
    size_t below[HLLPP_RANKS + 1] = {0};
    packing best = {.total_bits = SIZE_MAX};

    for (size_t rank = 0; rank < HLLPP_RANKS; rank++)
        below[rank + 1] = below[rank] + view->counts[rank];
    for (unsigned bits = 1; bits <= MAX_FIELD_BITS; bits++) {
        for (unsigned base = 0; base + pds_mask(bits) < HLLPP_RANKS; base++) {
            size_t outliers = view->size - (below[base + pds_mask(bits)] - below[base]);
            size_t total_bits = view->size * bits + outliers * RANK_BITS;

            if (total_bits < best.total_bits)
                best = (packing){base, bits, total_bits};
        }
    }
    return best;
}

static void write_packed(const hllpp_view *view, pds_writer *out)
{
    packing plan = best_packing(view);
    size_t size = (plan.total_bits + 7) / 8;
    unsigned escape = (unsigned)pds_mask(plan.bits);
    uint64_t outlier_at = view->size * plan.bits;

    pds_write_u8(out, FORM_PACKED);
    pds_write_u8(out, plan.base);
    pds_write_u8(out, plan.bits);

    uint8_t *data = pds_write_zeros(out, size);

    for (size_t i = 0; i < view->size && data != NULL; i += GROUP) {
        uint64_t fields = 0;

        for (unsigned j = 0; j < GROUP; j++) {
            unsigned rank = view->registers[i + j];
            unsigned field = PDS_MIN(rank - plan.base, escape);

            fields |= (uint64_t)field << j * plan.bits;
            if (PDS_UNLIKELY(field == escape)) {
                pds_or_bits(data, size, outlier_at, RANK_BITS, rank);
                outlier_at += RANK_BITS;
            }
        }
        pds_or_bits(data, size, i * plan.bits, GROUP * plan.bits, fields);
    }
}

pds_status hllpp_encode(pds_env *env, pds_sketch *base, pds_writer *out)
{
    const hllpp *sketch = (const hllpp *)base;
    hllpp_shape shape = sketch->shape;
    pds_status status = PDS_OK;
    hllpp_view view;

    pds_write_u8(out, shape.family);
    pds_write_u8(out, shape.precision);
    if (shape.family == PDS_HASHED_BY_POSTGRESQL_HLL) {
        pds_write_u8(out, shape.width);
        pds_write_u8(out, shape.cutoff | shape.sparse_on << 6 | shape.auto_cutoff << 7);
    }
    if (shape.family == PDS_HASHED_BY_BIGQUERY)
        pds_write_u8(out, shape.sparse_precision);
    if (hllpp_is_sparse(sketch))
        return write_keys(env, sketch, out);

    PDS_TRY(hllpp_view_open(env, sketch, shape, &view));
    if (view.filled <= list_limit(shape))
        status = write_listed(env, shape, &view, out);
    else
        write_packed(&view, out);
    pds_free(env, view.scratch);
    return status;
}

/* Opens a counted list, with room for its entries among the keys. */
static pds_status open_list(pds_env *env, hllpp *sketch, pds_reader *in, size_t limit,
                            unsigned bits, pds_list *list)
{
    uint64_t count = pds_read_varint(in);

    if (count > limit || !pds_list_open(in, count, bits, list))
        return malformed(env);
    return pds_set_reserve(env, sketch->base.arena, &sketch->keys, count);
}

static pds_status read_keys(pds_env *env, hllpp *sketch, pds_reader *in)
{
    hllpp_shape shape = sketch->shape;
    pds_list_cursor cursor = pds_list_start();
    pds_list list;

    PDS_TRY(open_list(env, sketch, in, hllpp_sparse_limit(shape), key_bits(shape), &list));
    while (pds_list_next(&list, &cursor)) {
        uint64_t key = cursor.key;

        if (hllpp_has_tokens(shape) && !key_of(cursor.key, hllpp_max_precision(shape.family), &key))
            return malformed(env);
        if (shape.family == PDS_HASHED_BY_DATASKETCHES_HLL && hllpp_coupon_rank(key) == 0)
            return malformed(env);
        pds_set_insert(&sketch->keys, key);
    }
    return cursor.done == list.count ? PDS_OK : malformed(env);
}

static pds_status rank_too_high(pds_env *env, hllpp_shape shape)
{
    return pds_corrupt(env, PDS_TAG_HLLPP, "A register exceeds its highest value, %u.",
                       hllpp_cap(shape));
}

static pds_status read_listed(pds_env *env, hllpp *sketch, pds_reader *in)
{
    hllpp_shape shape = sketch->shape;
    pds_list_cursor cursor = pds_list_start();
    pds_list list;

    sketch->lossy = true;
    PDS_TRY(open_list(env, sketch, in, list_limit(shape), shape.precision + RANK_BITS, &list));
    for (uint64_t last = UINT64_MAX; pds_list_next(&list, &cursor);) {
        uint64_t index = cursor.key >> RANK_BITS;
        unsigned rank = (unsigned)(cursor.key & pds_mask(RANK_BITS)) + 1;

        if (rank > hllpp_cap(shape))
            return rank_too_high(env, shape);
        if (index == last)
            return malformed(env);
        last = index;
        pds_set_insert(&sketch->keys,
                       hllpp_register_key(shape.family, shape.precision, index, rank));
    }
    return cursor.done == list.count ? PDS_OK : malformed(env);
}

/* Moves eight neighbouring fields into a byte each, by halving three times. */
PDS_INLINE uint64_t spread(uint64_t fields, unsigned bits)
{
    uint64_t fours = pds_mask(4 * bits);
    uint64_t twos = pds_mask(2 * bits) * UINT64_C(0x0000000100000001);
    uint64_t ones = pds_mask(bits) * UINT64_C(0x0001000100010001);

    fields = (fields & fours) | (fields >> 4 * bits) << 32;
    fields = (fields & twos) | (fields >> 2 * bits & twos) << 16;
    return (fields & ones) | (fields >> bits & ones) << 8;
}

static pds_status read_packed(pds_env *env, hllpp *sketch, pds_reader *in)
{
    unsigned base = pds_read_u8(in);
    unsigned bits = pds_read_u8(in);
    const uint8_t *data = in->at;
    size_t size = pds_read_left(in);
    size_t m = hllpp_size(sketch->shape);
    uint64_t outlier_at = m * bits;

    if (m < GROUP || bits < 1 || bits > MAX_FIELD_BITS || base + pds_mask(bits) >= HLLPP_RANKS ||
        outlier_at / 8 > size)
        return malformed(env);
    PDS_TRY(hllpp_make_dense(env, sketch, sketch->shape));

    uint8_t *registers = sketch->registers;
    /* Added to a rank, this sets the byte's top bit if the rank is above the cap. */
    uint64_t headroom = (127 - hllpp_cap(sketch->shape)) * ONES;
    uint64_t overflow = 0;

    for (size_t i = 0; i < m; i += GROUP) {
        uint64_t fields = spread(pds_load_bits(data, size, i * bits, GROUP * bits), bits);
        uint64_t ranks = fields + base * ONES;

        for (uint64_t escapes = (fields + ONES) >> bits & ONES; escapes != 0;
             escapes &= escapes - 1) {
            unsigned shift = (unsigned)__builtin_ctzll(escapes);

            ranks &= ~((uint64_t)0xFF << shift);
            ranks |= pds_load_bits(data, size, outlier_at, RANK_BITS) << shift;
            outlier_at += RANK_BITS;
        }
        overflow |= ranks + headroom;
        pds_store64(registers + i, ranks);
    }
    (void)pds_read_bytes(in, (outlier_at + 7) / 8);
    return (overflow & ONES << 7) == 0 ? PDS_OK : rank_too_high(env, sketch->shape);
}

static pds_status read_shape(pds_env *env, pds_reader *in, hllpp_shape *shape)
{
    unsigned family = pds_read_u8(in);
    unsigned precision = pds_read_u8(in);
    unsigned lowest = HLLPP_MIN_PRECISION;

    if (family > PDS_HASHED_BY_BIGQUERY)
        return pds_corrupt(env, PDS_TAG_HLLPP, "Its hash family, %u, is unknown.", family);
    *shape = hllpp_plain_shape(family, precision);
    if (family == PDS_HASHED_BY_POSTGRESQL_HLL) {
        shape->width = (uint8_t)pds_read_u8(in);

        unsigned flags = pds_read_u8(in);

        shape->cutoff = flags & HLLPP_NO_CUTOFF;
        shape->sparse_on = flags >> 6 & 1;
        shape->auto_cutoff = flags >> 7;
        lowest = 0;
        if (shape->width < 1 || shape->width > HLLPP_NO_WIDTH ||
            (shape->cutoff == HLLPP_NO_CUTOFF && !shape->auto_cutoff))
            return malformed(env);
    }
    if (family == PDS_HASHED_BY_BIGQUERY) {
        shape->sparse_precision = (uint8_t)pds_read_u8(in);
        if (shape->sparse_precision < precision || shape->sparse_precision > HLLPP_SPARSE_PRECISION)
            return malformed(env);
    }
    if (precision < lowest || precision > hllpp_max_precision(family))
        return pds_corrupt(env, PDS_TAG_HLLPP, "Its precision, %u, is out of range.", precision);
    return PDS_OK;
}

pds_status hllpp_decode(pds_env *env, pds_sketch *base, pds_reader *in)
{
    hllpp *sketch = (hllpp *)base;

    PDS_TRY(read_shape(env, in, &sketch->shape));
    base->family = sketch->shape.family;

    unsigned form = pds_read_u8(in);

    switch (form) {
    case FORM_KEYS:
        return read_keys(env, sketch, in);
    case FORM_LISTED:
        return read_listed(env, sketch, in);
    case FORM_PACKED:
        return read_packed(env, sketch, in);
    default:
        return pds_corrupt(env, PDS_TAG_HLLPP, "Its form, %u, is unknown.", form);
    }
}
