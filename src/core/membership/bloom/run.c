/* Elias (1974) and Fano (1971); the directory is the skip table of Vigna (2013). */
#include <math.h>

#include "core/membership/bloom/layout.h"

size_t pds_run_bytes(const pds_run *run)
{
    return run->count > 0 ? layout_of(run->count, run->width).size : 0;
}

double pds_run_rate(const pds_run *runs, size_t count)
{
    double rate = 0;

    for (size_t i = 0; i < count; i++)
        rate += ldexp(runs[i].count, -runs[i].width);
    return PDS_MIN(rate, 1);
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
