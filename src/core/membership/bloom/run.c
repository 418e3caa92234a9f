/* Elias (1974) and Fano (1971); the directory is the skip table of Vigna (2013). */
#include "core/membership/bloom/run.h"

/* A probe then scans two or three words, and the directory costs about a quarter bit a key. */
#define GROUP_BUCKETS 128
#define ENTRY_BYTES ((size_t)4)
/* A group has under 171 prefixes on average; by chance, never this many. */
#define CROWDED_GROUP 512
/* The most bits that one unaligned load is sure to hold. */
#define WINDOW 56

typedef struct layout {
    unsigned low_bits;
    uint64_t buckets;
    size_t unary_at; /* in bytes, as are the next two */
    size_t low_at;
    size_t size;
} layout;

PDS_INLINE layout layout_of(uint64_t count, unsigned width)
{
    unsigned high_bits = PDS_MIN(width, pds_log2((count + count / 2) | 2));
    layout parts = {.low_bits = width - high_bits, .buckets = (uint64_t)1 << high_bits};

    parts.unary_at = (parts.buckets - 1) / GROUP_BUCKETS * ENTRY_BYTES;
    parts.low_at = parts.unary_at + (count + parts.buckets + 7) / 8;
    parts.size = parts.low_at + (count * parts.low_bits + 7) / 8;
    return parts;
}

size_t pds_run_bytes(const pds_run *run)
{
    return run->count > 0 ? layout_of(run->count, run->width).size : 0;
}

PDS_INLINE uint32_t load_entry(const uint8_t *at)
{
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

/* Probing */

/* Some bytes, and a bit position in them. Past their end they read as zeros. */
typedef struct bit_string {
    const uint8_t *data;
    size_t size;
    uint64_t at;
} bit_string;

PDS_INLINE uint64_t peek(bit_string bits, uint64_t ahead, unsigned width)
{
    return pds_load_bits(bits.data, bits.size, bits.at + ahead, width);
}

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* In byte i, the number of ones in bytes 0 to i. */
PDS_INLINE uint64_t running_ones(uint64_t word)
{
    word -= word >> 1 & 0x55 * EACH_BYTE;
    word = (word & 0x33 * EACH_BYTE) + (word >> 2 & 0x33 * EACH_BYTE);
    return ((word + (word >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE;
}

/* How many bytes of `sums`, each below 128, are less than n. */
PDS_INLINE unsigned bytes_below(uint64_t sums, unsigned n)
{
    return 8 -
           (unsigned)((((sums | 0x80 * EACH_BYTE) - n * EACH_BYTE) >> 7 & EACH_BYTE) * EACH_BYTE >>
                      56);
}

/* The number of bits up to and including the n-th zero. */
PDS_INLINE uint64_t skip_zeros(bit_string unary, unsigned n)
{
    for (uint64_t passed = 0; n > 0; passed += WINDOW) {
        uint64_t zeros = peek(unary, passed, WINDOW) ^ pds_mask(WINDOW);
        uint64_t sums = running_ones(zeros);

        if (n <= sums >> 56) {
            unsigned shift = 8 * bytes_below(sums, n);
            /* The bits of that byte, one to a byte. */
            uint64_t spread = (zeros >> shift & 0xFF) * EACH_BYTE & UINT64_C(0x8040201008040201);
            uint64_t flags = (spread + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE;

            n -= (sums << 8) >> shift & 0xFF;
            return passed + shift + bytes_below(flags * EACH_BYTE, n) + 1;
        }
        n -= sums >> 56;
    }
    return 0;
}

/* Looks for a prefix, given where its group starts in the unary and in the low part. */
PDS_INLINE bool group_has(bit_string unary, bit_string low, unsigned low_bits, uint64_t prefix)
{
    unsigned buckets_before = (prefix >> low_bits) % GROUP_BUCKETS;
    uint64_t wanted = prefix & pds_mask(low_bits);

    for (uint64_t at = skip_zeros(unary, buckets_before); peek(unary, at, 1) != 0; at++) {
        if (peek(low, (at - buckets_before) * low_bits, low_bits) == wanted)
            return true;
    }
    return false;
}

bool pds_run_contains(const pds_run *run, uint64_t hash)
{
    layout parts = layout_of(run->count, run->width);
    uint64_t prefix = hash >> (64 - run->width);
    uint64_t group = (prefix >> parts.low_bits) / GROUP_BUCKETS;
    uint64_t before = group > 0 ? load_entry(run->data + (group - 1) * ENTRY_BYTES) : 0;
    bit_string unary = {run->data, parts.size, parts.unary_at * 8 + group * GROUP_BUCKETS + before};
    bit_string low = {run->data, parts.size, parts.low_at * 8 + before * parts.low_bits};

    /* Where the low part would lie if the buckets were even, so that the two misses overlap. */
    uint64_t guess = (prefix >> parts.low_bits) % GROUP_BUCKETS * run->count / parts.buckets;

    __builtin_prefetch(run->data + PDS_MIN((low.at + guess * parts.low_bits) / 8, parts.size));
    return group_has(unary, low, parts.low_bits, prefix);
}

static bit_string fetch_bits(const pds_bloom_source *source, size_t offset, uint64_t from,
                             uint64_t to, uint8_t *buffer)
{
    bit_string bits = {buffer, (to + 7) / 8 - from / 8, from % 8};

    if (bits.size > 0)
        source->read(source->context, offset + from / 8, bits.size, buffer);
    return bits;
}

static pds_status damaged(pds_env *env)
{
    return pds_corrupt(env, PDS_TAG_BLOOM, "A list of its hashes is out of order or malformed.");
}

pds_status pds_run_probe(pds_env *env, const pds_run *run, const pds_bloom_source *source,
                         size_t offset, uint64_t hash, pds_bloom_answer *answer)
{
    layout parts = layout_of(run->count, run->width);
    uint64_t prefix = hash >> (64 - run->width);
    uint64_t group = (prefix >> parts.low_bits) / GROUP_BUCKETS;
    bool last = group * ENTRY_BYTES == parts.unary_at;
    uint8_t entries[2 * ENTRY_BYTES] = {0};
    bit_string directory =
        fetch_bits(source, offset, (group - (group > 0)) * 32, (group + !last) * 32, entries);
    uint64_t before = group > 0 ? peek(directory, 0, 32) : 0;
    uint64_t after = last ? run->count : peek(directory, group > 0 ? 32 : 0, 32);

    if (before > after || after > run->count)
        return damaged(env);
    *answer = PDS_BLOOM_UNDECIDED;
    if (after - before > CROWDED_GROUP)
        return PDS_OK;

    uint8_t unary_bytes[(CROWDED_GROUP + GROUP_BUCKETS) / 8 + 2];
    uint8_t low_bytes[CROWDED_GROUP * 8 + 2];
    uint64_t end_bucket = PDS_MIN((group + 1) * GROUP_BUCKETS, parts.buckets);
    bit_string unary = fetch_bits(source, offset + parts.unary_at, group * GROUP_BUCKETS + before,
                                  end_bucket + after, unary_bytes);
    bit_string low = fetch_bits(source, offset + parts.low_at, before * parts.low_bits,
                                after * parts.low_bits, low_bytes);

    *answer = group_has(unary, low, parts.low_bits, prefix) ? PDS_BLOOM_PRESENT : PDS_BLOOM_ABSENT;
    return PDS_OK;
}

/* Reading in order */

typedef struct cursor {
    const pds_run *run;
    layout parts;
    uint64_t index;   /* of the next key */
    uint64_t word;    /* the unary bits from word_at on that are still unread */
    uint64_t word_at; /* within the unary part */
    uint64_t bucket;  /* of the key */
    uint64_t key;
    bool valid; /* false after the last key */
} cursor;

PDS_INLINE void advance(cursor *at)
{
    const pds_run *run = at->run;
    const layout *parts = &at->parts;

    at->valid = at->index < run->count;
    while (at->valid && at->word == 0) {
        at->word_at += WINDOW;
        at->word =
            pds_load_bits(run->data, parts->low_at, parts->unary_at * 8 + at->word_at, WINDOW);
        at->valid = at->word_at < run->count + parts->buckets;
    }
    if (!at->valid)
        return;

    uint64_t low = pds_load_bits(run->data, parts->size,
                                 parts->low_at * 8 + at->index * parts->low_bits, parts->low_bits);

    at->bucket = at->word_at + (unsigned)__builtin_ctzll(at->word) - at->index++;
    at->key = (at->bucket << parts->low_bits | low) << (64 - run->width);
    at->word &= at->word - 1;
}

PDS_INLINE cursor first_key(const pds_run *run)
{
    cursor at = {run, layout_of(run->count, run->width), .word_at = (uint64_t)-WINDOW};

    advance(&at);
    return at;
}

pds_status pds_run_load(pds_env *env, void *arena, pds_run *run, const uint8_t *bytes)
{
    run->data = pds_alloc(env, arena, pds_run_bytes(run));
    if (run->data == NULL)
        return PDS_ERR_MEMORY;
    pds_copy_large(env, run->data, bytes, pds_run_bytes(run));
    return PDS_OK;
}

/* Whether the entries from *entry on, of the groups that start by `bucket`, all say `count`. */
PDS_INLINE bool entries_are(const uint8_t *directory, uint64_t *entry, uint64_t bucket,
                            uint64_t count)
{
    for (; *entry < bucket / GROUP_BUCKETS; ++*entry) {
        if (load_entry(directory + *entry * ENTRY_BYTES) != count)
            return false;
    }
    return true;
}

pds_status pds_run_check(pds_env *env, const pds_run *run)
{
    cursor at = first_key(run);
    const layout parts = at.parts;
    uint64_t entry = 0;
    uint64_t previous = 0;

    for (; at.valid; previous = at.key, advance(&at)) {
        pds_poll_at(env, at.index);
        if (at.bucket >= parts.buckets || (at.key <= previous && at.index > 1) ||
            !entries_are(run->data, &entry, at.bucket, at.index - 1))
            return damaged(env);
    }
    if (at.index < run->count || !entries_are(run->data, &entry, parts.buckets - 1, run->count))
        return damaged(env);

    /* Whatever follows the last prefix, in either bit string, is zero. */
    uint64_t rest =
        pds_load_bits(run->data, parts.size, parts.low_at * 8 + at.index * parts.low_bits, 8);

    for (uint64_t bit = parts.unary_at * 8 + at.bucket + at.index; bit < parts.low_at * 8;
         bit += WINDOW)
        rest |= pds_load_bits(run->data, parts.low_at, bit, WINDOW);
    return rest == 0 ? PDS_OK : damaged(env);
}

pds_status pds_run_to_set(pds_env *env, void *arena, const pds_run *run, pds_set *set)
{
    PDS_TRY(pds_set_reserve(env, arena, set, (size_t)set->count + run->count));
    for (cursor at = first_key(run); at.valid; advance(&at)) {
        pds_poll_at(env, at.index);
        pds_set_insert(set, at.key);
    }
    return PDS_OK;
}

/* Writing in order */

/* Lays a run out for the most keys that it may get; `finish` corrects that. */
typedef struct builder {
    pds_run run;
    layout parts;
    uint64_t entry;
    uint64_t last_prefix;
    uint8_t *low_end;
    uint64_t low_word; /* the low_used bits that follow low_end */
    unsigned low_used;
} builder;

PDS_INLINE pds_status begin(pds_env *env, void *arena, const pds_run *like, uint64_t most,
                            builder *out)
{
    if (most > PDS_RUN_MAX_COUNT)
        return pds_fail(env, PDS_ERR_LIMIT, "bloom cannot hold more than %u values",
                        PDS_RUN_MAX_COUNT);
    *out = (builder){.run = {NULL, 0, like->width, like->open}, layout_of(most, like->width)};
    /* The low part is written in whole words. */
    out->run.data = pds_alloc_zero(env, arena, out->parts.size + 8);
    if (out->run.data == NULL)
        return PDS_ERR_MEMORY;
    out->low_end = out->run.data + out->parts.low_at;
    return PDS_OK;
}

PDS_INLINE void write_entries(builder *out, uint64_t bucket)
{
    for (; out->entry < bucket / GROUP_BUCKETS; out->entry++) {
        for (size_t i = 0; i < ENTRY_BYTES; i++)
            out->run.data[out->entry * ENTRY_BYTES + i] = (uint8_t)(out->run.count >> 8 * i);
    }
}

/* Keys come in order. One whose prefix repeats the last is dropped. */
PDS_INLINE void append(builder *out, uint64_t key)
{
    unsigned low_bits = out->parts.low_bits;
    uint64_t prefix = key >> (64 - out->run.width);
    uint64_t low = prefix & pds_mask(low_bits);
    uint64_t one_at = (prefix >> low_bits) + out->run.count;

    if (prefix == out->last_prefix && out->run.count > 0)
        return;
    write_entries(out, prefix >> low_bits);
    out->run.data[out->parts.unary_at + one_at / 8] |= (uint8_t)(1U << one_at % 8);
    out->low_word |= low << out->low_used;
    out->low_used += low_bits;
    if (out->low_used >= 64) {
        pds_store64(out->low_end, out->low_word);
        out->low_end += 8;
        out->low_used -= 64;
        out->low_word = low >> (low_bits - out->low_used);
    }
    out->last_prefix = prefix;
    out->run.count++;
}

PDS_INLINE void flush(builder *out)
{
    write_entries(out, out->parts.buckets - 1);
    pds_store64(out->low_end, out->low_word);
}

/* Writes the keys again, in the layout that their true count has. */
static pds_status rebuild(pds_env *env, void *arena, builder draft, pds_run *made)
{
    cursor at = {&draft.run, draft.parts, .word_at = (uint64_t)-WINDOW};
    builder out;

    PDS_TRY(begin(env, arena, &draft.run, draft.run.count, &out));
    for (advance(&at); at.valid; advance(&at)) {
        pds_poll_at(env, at.index);
        append(&out, at.key);
    }
    flush(&out);
    *made = out.run;
    return PDS_OK;
}

static pds_status finish(pds_env *env, void *arena, builder out, pds_run *made)
{
    layout exact = layout_of(out.run.count, out.run.width);
    pds_status status = PDS_OK;

    flush(&out);
    if (out.run.count > 0 && exact.buckets == out.parts.buckets) {
        memmove(out.run.data + exact.low_at, out.run.data + out.parts.low_at,
                exact.size - exact.low_at);
        *made = out.run;
        return PDS_OK;
    }
    *made = (pds_run){NULL, 0, out.run.width, out.run.open};
    if (out.run.count > 0)
        status = rebuild(env, arena, out, made);
    pds_free(env, out.run.data);
    return status;
}

pds_status pds_run_from_sorted(pds_env *env, void *arena, const uint64_t *keys, size_t count,
                               pds_run *made)
{
    builder out;

    PDS_TRY(begin(env, arena, made, count, &out));
    for (size_t i = 0; i < count; i++) {
        pds_poll_at(env, i);
        append(&out, keys[i]);
    }
    return finish(env, arena, out, made);
}

pds_status pds_run_from_set(pds_env *env, void *arena, const pds_set *keys, pds_run *made)
{
    uint64_t *sorted = NULL;

    PDS_TRY(pds_set_sorted(env, keys, &sorted));

    pds_status status = pds_run_from_sorted(env, arena, sorted, keys->count, made);

    pds_free(env, sorted);
    return status;
}

pds_status pds_run_union(pds_env *env, void *arena, const pds_run *a, const pds_run *b,
                         pds_run *made)
{
    cursor left = first_key(a);
    cursor right = first_key(b);
    builder out;

    PDS_TRY(begin(env, arena, made, (uint64_t)a->count + b->count, &out));
    while (left.valid || right.valid) {
        pds_poll_at(env, left.index + right.index);
        if (!right.valid || (left.valid && left.key <= right.key)) {
            append(&out, left.key);
            advance(&left);
        } else {
            append(&out, right.key);
            advance(&right);
        }
    }
    return finish(env, arena, out, made);
}

/* Moves on to the prefix of a key that is no smaller than the last, and says if it is there. */
PDS_INLINE bool seek(pds_env *env, cursor *at, uint64_t key)
{
    uint64_t wanted = pds_run_key(key, at->run->width);

    for (; at->valid && at->key < wanted; advance(at))
        pds_poll_at(env, at->index);
    return at->valid && at->key == wanted;
}

pds_status pds_run_select(pds_env *env, void *arena, const pds_run *run, const pds_run *others,
                          size_t other_count, bool covered, pds_run *made)
{
    cursor in_other[64];
    builder out;

    for (size_t i = 0; i < other_count; i++)
        in_other[i] = first_key(&others[i]);
    PDS_TRY(begin(env, arena, made, run->count, &out));
    for (cursor at = first_key(run); at.valid; advance(&at)) {
        bool found = false;

        pds_poll_at(env, at.index);
        for (size_t i = 0; i < other_count && !found; i++)
            found = seek(env, &in_other[i], at.key);
        if (found == covered)
            append(&out, at.key);
    }
    return finish(env, arena, out, made);
}
