/*
 * The stored form of a dd_sketch.
 *
 *   u8 scale + 10 | u8 flags | varint for each of flags 0 to 2 | f64 if flag 3 | varint n |
 *   if n > 0: f64 min | f64 max | varint zigzag(first key) | the bits of n buckets
 *
 *   flags   bits 0-2: the counts of -Infinity, Infinity and NaN follow; bit 3: the zero threshold
 *           follows; bits 4, 5: min, max is only a bound
 *   bucket  gamma(key - previous key) | gamma((d >> k) + 1) | the low k bits of d
 *
 * d is the zigzag of the count less the previous one. Neighbours differ by about the square root of
 * their counts, so k is half the bits of the previous count. Before the first bucket stands one
 * with the key below it and a count of 1. gamma(x), for x of b + 1 bits, is b zeros, a one, and the
 * low b bits of x.
 */
#include "core/quantile/dd_sketch/state.h"

#define HAS_THRESHOLD (1U << PDS_SPECIAL_VALUES)
#define MIN_IS_BOUND (HAS_THRESHOLD << 1)
#define MAX_IS_BOUND (HAS_THRESHOLD << 2)

#define MIN_BUCKET_BITS 2
/* A gap has at most 34 bits, and d has 64. */
#define MAX_BUCKET_BYTES 25
/* What one load or store of a word can hold at any bit of a byte. */
#define WORD_BITS 56

static unsigned low_bits_after(uint64_t previous)
{
    return (pds_log2(previous) + 1) / 2;
}

/* Writes whole words, so it needs eight bytes to spare. */
typedef struct bit_writer {
    uint8_t *at;
    uint64_t bits;
    unsigned filled;
} bit_writer;

PDS_INLINE void put_few(bit_writer *out, uint64_t value, unsigned width)
{
    out->bits |= value << out->filled;
    out->filled += width;
    pds_store64(out->at, out->bits);
    out->at += out->filled / 8;
    out->bits >>= out->filled & ~7U;
    out->filled %= 8;
}

/* In four parts, each of which fits a word. */
PDS_INLINE void put_gamma(bit_writer *out, uint64_t value)
{
    unsigned width = pds_log2(value);
    uint64_t low = value ^ (uint64_t)1 << width;

    put_few(out, 0, width / 2);
    put_few(out, (uint64_t)1 << (width - width / 2), width - width / 2 + 1);
    put_few(out, low & pds_mask(width / 2), width / 2);
    put_few(out, low >> width / 2, width - width / 2);
}

static void write_buckets(pds_writer *out, const pds_dd_list *list)
{
    pds_dd_bucket previous = {list->at[0].key - 1, 1};

    pds_write_varint(out, pds_zigzag(list->at[0].key));
    if (!pds_write_reserve(out, list->count * MAX_BUCKET_BYTES + sizeof(uint64_t)))
        return;

    bit_writer bits = {out->data + out->size};

    for (size_t i = 0; i < list->count; previous = list->at[i++]) {
        uint64_t change = pds_zigzag((int64_t)(list->at[i].count - previous.count));
        unsigned low = low_bits_after(previous.count);
        uint64_t gap = (uint64_t)(list->at[i].key - previous.key);
        uint64_t high = (change >> low) + 1;
        unsigned width = pds_log2(high);

        if (PDS_LIKELY(gap == 1 && 2 + 2 * width + low <= WORD_BITS)) {
            uint64_t tail = (high ^ (uint64_t)1 << width) | (change & pds_mask(low)) << width;

            put_few(&bits, 1 | (2 * tail + 1) << (1 + width), 2 + 2 * width + low);
        } else {
            put_gamma(&bits, gap);
            put_gamma(&bits, high);
            put_few(&bits, change & pds_mask(low), low);
        }
    }
    out->size = (size_t)(bits.at - out->data) + (bits.filled > 0);
}

pds_status pds_dd_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    const pds_dd_sketch *dd = (const pds_dd_sketch *)sketch;
    unsigned flags = (dd->zero_threshold > 0 ? HAS_THRESHOLD : 0) |
                     (dd->min.exact ? 0 : MIN_IS_BOUND) | (dd->max.exact ? 0 : MAX_IS_BOUND);
    pds_dd_list list = dd->list;

    if (dd->runs[0].counts != NULL || list.count > PDS_DD_MAX_BUCKETS)
        PDS_TRY(pds_dd_settled(env, dd, env->arena, &list));
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        flags |= dd->special[i] > 0 ? 1U << i : 0;
    pds_write_u8(out, (unsigned)(list.scale - PDS_DD_MIN_SCALE));
    pds_write_u8(out, flags);
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++) {
        if (dd->special[i] > 0)
            pds_write_varint(out, dd->special[i]);
    }
    if (flags & HAS_THRESHOLD)
        pds_write_f64(out, dd->zero_threshold);
    pds_write_varint(out, list.count);
    if (list.count > 0) {
        pds_write_f64(out, dd->min.value);
        pds_write_f64(out, dd->max.value);
        write_buckets(out, &list);
    }
    if (list.at != dd->list.at)
        pds_free(env, list.at);
    return out->status;
}

/* Gives zeros past the end. */
typedef struct bit_reader {
    const uint8_t *data;
    size_t size;
    uint64_t at;
} bit_reader;

PDS_INLINE uint64_t get_bits(bit_reader *in, unsigned width)
{
    in->at += width;
    return pds_load_bits(in->data, in->size, in->at - width, width);
}

/* 0 if there is no code here. */
PDS_INLINE uint64_t get_gamma(bit_reader *in)
{
    uint64_t ahead = pds_load_bits(in->data, in->size, in->at, WORD_BITS);

    if (ahead == 0)
        ahead = pds_load_bits(in->data, in->size, in->at, 64);
    if (ahead == 0)
        return 0;

    unsigned width = (unsigned)__builtin_ctzll(ahead);

    in->at += width + 1;
    return (uint64_t)1 << width | get_bits(in, width);
}

static pds_status count_in(pds_env *env, pds_dd_sketch *dd, uint64_t count)
{
    if (count == 0 || count > INT64_MAX - dd->total)
        return pds_corrupt(env, PDS_TAG_DD_SKETCH, "A count is out of range.");
    dd->total += count;
    return PDS_OK;
}

/* Takes the bucket before, and makes it the next. False if the bits are no code. */
PDS_INLINE bool read_bucket(bit_reader *in, uint64_t *key, uint64_t *count)
{
    unsigned low = low_bits_after(*count);
    uint64_t ahead = pds_load_bits(in->data, in->size, in->at, WORD_BITS);
    unsigned width = (unsigned)__builtin_ctzll(ahead >> 1 | (uint64_t)1 << WORD_BITS);
    uint64_t change = 0;

    /* Most buckets follow the last directly, and are all in one word. */
    if (PDS_LIKELY(ahead % 2 == 1 && 2 + 2 * width + low <= WORD_BITS)) {
        uint64_t top = (uint64_t)1 << width;

        ahead >>= 2 + width;
        change = (top - 1 + (ahead & (top - 1))) << low | (ahead >> width & pds_mask(low));
        in->at += 2 + 2 * width + low;
        *key += 1;
    } else {
        uint64_t gap = get_gamma(in);
        uint64_t high = get_gamma(in);

        if (gap == 0 || gap > INT64_MAX || high == 0 || high - 1 > UINT64_MAX >> low)
            return false;
        change = (high - 1) << low | get_bits(in, low);
        *key += gap;
    }
    *count += (uint64_t)pds_unzigzag(change);
    return true;
}

static pds_status read_buckets(pds_env *env, pds_reader *body, size_t count, pds_dd_sketch *dd)
{
    int64_t first = pds_unzigzag(pds_read_varint(body));
    uint64_t key = (uint64_t)first - 1;
    uint64_t weight = 1;
    bit_reader in = {body->at, pds_read_left(body), 0};
    pds_dd_list list = dd->list;

    for (size_t i = 0; i < count; i++) {
        if (!read_bucket(&in, &key, &weight) || (i == 0 && (int64_t)key != first))
            return pds_malformed(env, PDS_TAG_DD_SKETCH);
        if (!pds_dd_is_key((int64_t)key, list.scale))
            return pds_corrupt(env, PDS_TAG_DD_SKETCH, "No float falls in one of its buckets.");
        PDS_TRY(count_in(env, dd, weight));
        list.at[i] = (pds_dd_bucket){(int64_t)key, weight};
    }
    dd->list.count = count;
    if (get_bits(&in, -in.at % 8) != 0 || pds_read_bytes(body, in.at / 8) == NULL)
        return pds_malformed(env, PDS_TAG_DD_SKETCH);
    return PDS_OK;
}

/* An exact end is in the outermost bucket, and a bound may lie beyond it. */
static bool ends_fit(const pds_dd_sketch *dd)
{
    const pds_dd_list *list = &dd->list;

    if (!isfinite(dd->min.value) || !isfinite(dd->max.value) || dd->min.value > dd->max.value)
        return false;

    int64_t below = list->at[0].key - pds_dd_key(dd->min.value, list->scale);
    int64_t above = pds_dd_key(dd->max.value, list->scale) - list->at[list->count - 1].key;

    return dd->zero_threshold > 0 ||
           ((dd->min.exact ? below == 0 : below >= 0) && (dd->max.exact ? above == 0 : above >= 0));
}

pds_status pds_dd_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    pds_dd_sketch *dd = (pds_dd_sketch *)sketch;
    int scale = (int)pds_read_u8(body) + PDS_DD_MIN_SCALE;
    unsigned flags = pds_read_u8(body);

    if (scale > PDS_DD_MAX_SCALE)
        return pds_corrupt(env, PDS_TAG_DD_SKETCH, "Its scale is out of range.");
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++) {
        if (flags & 1U << i) {
            dd->special[i] = pds_read_varint(body);
            PDS_TRY(count_in(env, dd, dd->special[i]));
        }
    }
    if (flags & HAS_THRESHOLD) {
        dd->zero_threshold = pds_read_f64(body);
        if (!(dd->zero_threshold > 0 && isfinite(dd->zero_threshold)))
            return pds_corrupt(env, PDS_TAG_DD_SKETCH, "Its zero threshold is out of range.");
    }

    uint64_t count = pds_read_varint(body);

    if (flags >= (count > 0 ? 2 * MAX_IS_BOUND : MIN_IS_BOUND))
        return pds_corrupt(env, PDS_TAG_DD_SKETCH, "It has unknown flags.");
    if (count > PDS_DD_MAX_BUCKETS || count > pds_read_left(body) * 8 / MIN_BUCKET_BITS)
        return pds_corrupt(env, PDS_TAG_DD_SKETCH, "It claims too many buckets.");
    dd->list.scale = scale;
    dd->min = PDS_DD_NO_MIN;
    dd->max = PDS_DD_NO_MAX;
    if (count == 0)
        return PDS_OK;

    dd->min = (pds_dd_end){pds_read_f64(body) + 0.0, !(flags & MIN_IS_BOUND)};
    dd->max = (pds_dd_end){pds_read_f64(body) + 0.0, !(flags & MAX_IS_BOUND)};
    /* With room for one more, as many are decoded to take a value. */
    PDS_TRY(pds_dd_list_new(env, sketch->arena, count + 1, scale, &dd->list));
    PDS_TRY(read_buckets(env, body, count, dd));
    if (!ends_fit(dd))
        return pds_corrupt(env, PDS_TAG_DD_SKETCH,
                           "Its minimum or its maximum does not go with its buckets.");
    return PDS_OK;
}
