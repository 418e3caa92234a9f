/*
 * The stored body.
 *
 *   u8 family | u8 precision | u16 seed hash, for DataSketches only | u8 form | contents
 *
 *   form 0, empty:    nothing
 *   form 1, exact:    varint n | gaps
 *   form 2, sampled:  u64 theta | varint n | gaps
 *
 * A gap is a key less the one before it, or less 0. It is Rice-coded around theta / (n + 1): its
 * high part q as q zero bits and a one, then its low bits, but for those that the cut has cleared
 * in the key before, and so in this one.
 */
#include "core/distinct/theta/state.h"

enum {
    FORM_EMPTY,
    FORM_EXACT,
    FORM_SAMPLED
};

#define malformed(env) pds_malformed(env, PDS_TAG_THETA)

typedef struct coder {
    unsigned key_bits;
    unsigned split; /* between a gap's low bits and its high part */
    uint64_t key;   /* the last one */
} coder;

static coder start(theta_shape shape, uint64_t theta, uint64_t entries)
{
    return (coder){theta_key_bits(shape), pds_log2(theta / (entries + 1))};
}

/* With at most THETA_MAX_ENTRIES, this is never more than the split. */
PDS_INLINE unsigned cleared(const coder *gaps)
{
    return theta_dropped(gaps->key, gaps->key_bits);
}

static void write_gaps(pds_env *env, const theta_sketch *sketch, pds_writer *out)
{
    coder gaps = start(sketch->shape, sketch->theta, sketch->count);
    const uint64_t *keys = sketch->keys;
    size_t count = sketch->count;
    /* Enough if nothing were cleared, and a word to spare. */
    size_t room = ((uint64_t)count * (gaps.split + 1) + (sketch->theta >> gaps.split)) / 8 + 9;
    pds_bit_writer to = {pds_write_zeros(out, room), room};

    if (to.data == NULL)
        return;
    for (size_t i = 0; i < count; gaps.key = keys[i++]) {
        uint64_t gap = keys[i] - gaps.key;

        pds_poll_at(env, i);
        pds_put_bits(&to, gap >> gaps.split, 1 + gaps.split - cleared(&gaps),
                     gap >> cleared(&gaps) << 1 | 1);
    }
    out->size -= room - (to.at + 7) / 8;
}

pds_status theta_encode(pds_env *env, pds_sketch *base, pds_writer *out)
{
    theta_sketch *sketch = (theta_sketch *)base;

    PDS_TRY(theta_settle(env, sketch));
    pds_write_u8(out, sketch->shape.family);
    pds_write_u8(out, sketch->shape.precision);
    if (base->family != PDS_HASHED_BY_PDS) {
        pds_write_u8(out, sketch->shape.seed_hash & 0xFF);
        pds_write_u8(out, sketch->shape.seed_hash >> 8);
    }
    if (!sketch->used) {
        pds_write_u8(out, FORM_EMPTY);
        return PDS_OK;
    }
    pds_write_u8(out, sketch->theta == THETA_ALL ? FORM_EXACT : FORM_SAMPLED);
    if (sketch->theta != THETA_ALL)
        pds_write_u64(out, sketch->theta);
    pds_write_varint(out, sketch->count);
    write_gaps(env, sketch, out);
    return PDS_OK;
}

pds_status theta_read_head(pds_env *env, pds_reader *in, theta_head *head)
{
    unsigned family = pds_read_u8(in);
    unsigned precision = pds_read_u8(in);
    theta_shape shape = {family, precision, THETA_DEFAULT_SEED_HASH};

    if (family != PDS_HASHED_BY_PDS && family != PDS_HASHED_BY_DATASKETCHES_THETA)
        return pds_corrupt(env, PDS_TAG_THETA, "Its hash family, %u, is unknown.", family);
    if (precision < THETA_MIN_PRECISION || precision > THETA_MAX_PRECISION)
        return pds_corrupt(env, PDS_TAG_THETA, "Its precision, %u, is out of range.", precision);
    if (family != PDS_HASHED_BY_PDS) {
        shape.seed_hash = pds_read_u8(in);
        shape.seed_hash |= pds_read_u8(in) << 8;
    }

    unsigned form = pds_read_u8(in);

    if (form > FORM_SAMPLED)
        return pds_corrupt(env, PDS_TAG_THETA, "Its form, %u, is unknown.", form);

    uint64_t theta = form == FORM_SAMPLED ? pds_read_u64(in) : THETA_ALL;
    uint64_t entries = form == FORM_EMPTY ? 0 : pds_read_varint(in);

    if (in->failed || entries > THETA_MAX_ENTRIES || entries >= theta ||
        (form == FORM_SAMPLED &&
         (theta >= THETA_ALL || theta != theta_cut(theta, theta_key_bits(shape)))))
        return malformed(env);
    *head = (theta_head){shape, form != FORM_EMPTY, theta, (uint32_t)entries};
    return PDS_OK;
}

/* Appends the keys below `limit`. If that is all of them, it consumes the gaps. */
static pds_status read_gaps(pds_env *env, theta_sketch *sketch, const theta_head *head,
                            uint64_t limit, pds_reader *in)
{
    coder gaps = start(head->shape, head->theta, head->entries);
    const uint8_t *data = in->at;
    size_t size = pds_read_left(in);
    uint64_t at = 0; /* the next bit */

    if (head->entries > (uint64_t)size * 8)
        return malformed(env);
    PDS_TRY(theta_reserve(env, sketch, head->entries));
    for (size_t i = 0; i < head->entries; i++) {
        uint64_t from = at;
        uint64_t word;

        pds_poll_at(env, i);
        for (; (word = pds_load_bits(data, size, at, 56)) == 0; at += 56) {
            if (at / 8 >= size)
                return malformed(env);
        }
        at += (unsigned)__builtin_ctzll(word);

        uint64_t high = at++ - from;
        unsigned width = gaps.split - cleared(&gaps);
        uint64_t gap = high << gaps.split | pds_load_bits(data, size, at, width) << cleared(&gaps);

        if (high > head->theta >> gaps.split || gap == 0 || gap >= head->theta - gaps.key)
            return malformed(env);
        at += width;
        gaps.key += gap;
        if (gaps.key != theta_cut(gaps.key, gaps.key_bits))
            return malformed(env);
        if (gaps.key >= limit)
            return PDS_OK;
        sketch->keys[sketch->count++] = gaps.key;
    }
    (void)pds_read_bytes(in, (at + 7) / 8);
    return !in->failed && pds_load_bits(data, size, at, -at % 8) == 0 ? PDS_OK : malformed(env);
}

pds_status theta_decode(pds_env *env, pds_sketch *base, pds_reader *in)
{
    theta_sketch *sketch = (theta_sketch *)base;
    theta_head head;

    PDS_TRY(theta_read_head(env, in, &head));
    base->family = head.shape.family;
    sketch->shape = head.shape;
    sketch->used = head.used;
    sketch->theta = head.theta;
    PDS_TRY(read_gaps(env, sketch, &head, head.theta, in));
    sketch->settled = sketch->count;
    return PDS_OK;
}

/* A union's theta is soon the lower one, and only the first keys of each sketch are below it. */
pds_status theta_merge_stored(pds_env *env, pds_sketch *base, pds_reader *in, bool *done)
{
    theta_sketch *into = (theta_sketch *)base;
    theta_head head;

    PDS_TRY(theta_read_head(env, in, &head));
    if (!head.used || memcmp(&head.shape, &into->shape, sizeof(theta_shape)) != 0)
        return PDS_OK;
    PDS_TRY(read_gaps(env, into, &head, into->theta, in));
    into->theta = PDS_MIN(into->theta, head.theta);
    into->trim_due = *done = true;
    return PDS_OK;
}
