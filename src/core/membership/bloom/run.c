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

/* Keys that are decoded at a time. */
#define BLOCK 256

typedef struct cursor {
    const pds_run *run;
    layout parts;
    uint64_t index;   /* of the next key to decode */
    uint64_t word_at; /* the next bit of the unary part to read */
    const uint64_t *next;
    const uint64_t *end;
    uint64_t keys[BLOCK + WINDOW];
} cursor;

static void start(cursor *at, const pds_run *run)
{
    at->run = run;
    at->parts = layout_of(run->count, run->width);
    at->index = at->word_at = 0;
    at->next = at->end = at->keys;
}

static void decode_block(pds_env *env, cursor *at)
{
    const pds_run run = *at->run;
    const layout parts = at->parts;
    const uint64_t first = at->index;
    uint64_t index = first;
    uint64_t word_at = at->word_at;

    for (; index - first < BLOCK && index < run.count; word_at += WINDOW) {
        uint64_t word = pds_load_bits(run.data, parts.low_at, parts.unary_at * 8 + word_at, WINDOW);

        for (; word != 0; word &= word - 1, index++) {
            uint64_t bucket = word_at + (unsigned)__builtin_ctzll(word) - index;
            uint64_t low = pds_load_bits(run.data, parts.size,
                                         parts.low_at * 8 + index * parts.low_bits, parts.low_bits);

            at->keys[index - first] = (bucket << parts.low_bits | low) << (64 - run.width);
        }
    }
    if (first >> 16 != index >> 16)
        pds_poll(env);
    at->index = index;
    at->word_at = word_at;
    at->next = at->keys;
    at->end = at->keys + (index - first);
}

/* Whether there is a key at *at->next. */
PDS_INLINE bool has_key(pds_env *env, cursor *at)
{
    if (at->next == at->end)
        decode_block(env, at);
    return at->next < at->end;
}

pds_status pds_run_load(pds_env *env, void *arena, pds_run *run, const uint8_t *bytes)
{
    run->data = pds_alloc(env, arena, pds_run_bytes(run));
    if (run->data == NULL)
        return PDS_ERR_MEMORY;
    pds_expect_random_reads(run->data, pds_run_bytes(run));
    pds_copy_large(env, run->data, bytes, pds_run_bytes(run));
    return PDS_OK;
}

pds_status pds_run_to_set(pds_env *env, void *arena, const pds_run *run, pds_set *set)
{
    cursor at;

    PDS_TRY(pds_set_reserve(env, arena, set, (size_t)set->count + run->count));
    for (start(&at, run); has_key(env, &at); at.next++)
        pds_set_insert(set, *at.next);
    return PDS_OK;
}

/* Writing in order */

/* 16 MB between polls. */
#define ZEROS_AT_ONCE ((size_t)1 << 24)

/*
 * A run's layout depends on its count. So the keys are gone through twice, first only to count
 * them, and no memory is needed beyond the run's own.
 */
typedef struct builder {
    uint8_t *data; /* NULL while counting */
    layout parts;
    unsigned width;
    uint64_t count;
    uint64_t last_prefix;
    uint64_t entry;
    pds_bit_writer unary;
    pds_bit_writer low;
} builder;

/* Gives keys to `append` in order. */
typedef void producer(pds_env *env, const void *from, builder *out);

PDS_INLINE void write_entries(builder *out, uint64_t bucket)
{
    for (; out->entry < bucket / GROUP_BUCKETS; out->entry++) {
        for (size_t i = 0; i < ENTRY_BYTES; i++)
            out->data[out->entry * ENTRY_BYTES + i] = (uint8_t)(out->count >> 8 * i);
    }
}

static void write_prefixes(builder *to, const uint64_t *prefixes, size_t count)
{
    builder out = *to; /* which the stores below cannot alias */
    const unsigned low_bits = out.parts.low_bits;

    for (size_t i = 0; i < count; i++, out.count++) {
        uint64_t bucket = prefixes[i] >> low_bits;

        write_entries(&out, bucket);
        pds_put_bits(&out.unary, bucket + out.count - out.unary.at, 1, 1);
        pds_put_bits(&out.low, 0, low_bits, prefixes[i]);
    }
    *to = out;
}

/* Takes up to BLOCK keys. One whose prefix repeats the last is dropped. */
static void append(builder *out, const uint64_t *keys, size_t count)
{
    const unsigned shift = 64 - out->width;
    uint64_t prefixes[BLOCK];
    uint64_t last = out->count == 0 && count > 0 ? ~(keys[0] >> shift) : out->last_prefix;
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        uint64_t prefix = keys[i] >> shift;

        prefixes[kept] = prefix;
        kept += prefix != last;
        last = prefix;
    }
    out->last_prefix = last;
    if (out->data != NULL)
        write_prefixes(out, prefixes, kept);
    else
        out->count += kept;
}

static pds_status count_keys(pds_env *env, producer *produce, const void *from, pds_run *run)
{
    builder out = {.width = run->width};

    produce(env, from, &out);
    if (out.count > PDS_RUN_MAX_COUNT)
        return pds_fail(env, PDS_ERR_LIMIT, "bloom cannot hold more than %u values",
                        PDS_RUN_MAX_COUNT);
    *run = (pds_run){NULL, (uint32_t)out.count, run->width, run->open};
    return PDS_OK;
}

/* The run has its count, and zeros for its bytes. */
static void write_keys(pds_env *env, producer *produce, const void *from, const pds_run *run)
{
    const layout parts = layout_of(run->count, run->width);
    builder out = {run->data, parts, run->width,
                   .unary = {run->data + parts.unary_at, parts.low_at - parts.unary_at},
                   .low = {run->data + parts.low_at, parts.size - parts.low_at}};

    produce(env, from, &out);
    write_entries(&out, parts.buckets - 1);
}

static pds_status make(pds_env *env, void *arena, producer *produce, const void *from,
                       pds_run *made)
{
    PDS_TRY(count_keys(env, produce, from, made));
    if (made->count == 0)
        return PDS_OK;
    made->data = pds_alloc_zero(env, arena, pds_run_bytes(made));
    if (made->data == NULL)
        return PDS_ERR_MEMORY;
    write_keys(env, produce, from, made);
    return PDS_OK;
}

typedef struct sorted_keys {
    const uint64_t *keys;
    size_t count;
} sorted_keys;

static void produce_sorted(pds_env *env, const void *from, builder *out)
{
    const sorted_keys *all = from;

    for (size_t done = 0; done < all->count; done += BLOCK) {
        pds_poll_at(env, done + BLOCK - 1);
        append(out, all->keys + done, PDS_MIN(BLOCK, all->count - done));
    }
}

pds_status pds_run_from_sorted(pds_env *env, void *arena, const uint64_t *keys, size_t count,
                               pds_run *made)
{
    return make(env, arena, produce_sorted, &(sorted_keys){keys, count}, made);
}

pds_status pds_run_from_set(pds_env *env, void *arena, const pds_set *keys, pds_run *made)
{
    uint64_t *sorted = NULL;

    PDS_TRY(pds_set_sorted(env, keys, &sorted));

    pds_status status = pds_run_from_sorted(env, arena, sorted, keys->count, made);

    pds_free(env, sorted);
    return status;
}

static void append_rest(pds_env *env, cursor *at, builder *out)
{
    while (has_key(env, at)) {
        size_t count = PDS_MIN((size_t)(at->end - at->next), BLOCK);

        append(out, at->next, count);
        at->next += count;
    }
}

/* No branch chooses between the two: it could not be predicted. */
static void produce_union(pds_env *env, const void *from, builder *out)
{
    const pds_run *both = from;
    uint64_t keys[BLOCK];
    cursor left;
    cursor right;

    start(&left, &both[0]);
    start(&right, &both[1]);
    while (has_key(env, &left) && has_key(env, &right)) {
        const uint64_t *a = left.next;
        const uint64_t *b = right.next;
        size_t count = 0;

        while (count < BLOCK && a < left.end && b < right.end) {
            bool first = *a <= *b;

            keys[count++] = PDS_MIN(*a, *b);
            a += first;
            b += !first;
        }
        left.next = a;
        right.next = b;
        append(out, keys, count);
    }
    append_rest(env, &left, out);
    append_rest(env, &right, out);
}

pds_status pds_run_union(pds_env *env, void *arena, const pds_run *a, const pds_run *b,
                         pds_run *made)
{
    return make(env, arena, produce_union, (const pds_run[]){*a, *b}, made);
}

static void produce_run(pds_env *env, const void *from, builder *out)
{
    cursor at;

    start(&at, from);
    append_rest(env, &at, out);
}

pds_status pds_run_count_cut(pds_env *env, const pds_run *run, pds_run *cut)
{
    return count_keys(env, produce_run, run, cut);
}

void pds_run_write_cut(pds_writer *out, const pds_run *run, pds_run cut)
{
    size_t size = pds_run_bytes(&cut);

    if (!pds_write_reserve(out, size))
        return;
    cut.data = out->data + out->size;
    for (size_t done = 0; done < size; done += ZEROS_AT_ONCE) {
        pds_poll(out->env);
        pds_write_zeros(out, PDS_MIN(size - done, ZEROS_AT_ONCE));
    }
    write_keys(out->env, produce_run, run, &cut);
}

/* A probe costs as much as passing this many keys, so a few new keys do not walk a large run. */
#define KEYS_A_PROBE 32

typedef struct selection {
    const pds_run *run;
    const pds_run *others;
    size_t other_count;
    bool covered;
    cursor *in_other;
} selection;

/* Moves on to the prefix of a key that is no smaller than the last, and says if it is there. */
PDS_INLINE bool seek(pds_env *env, cursor *at, uint64_t key)
{
    uint64_t wanted = pds_run_key(key, at->run->width);

    while (has_key(env, at) && *at->next < wanted)
        at->next++;
    return at->next < at->end && *at->next == wanted;
}

static void produce_selection(pds_env *env, const void *from, builder *out)
{
    const selection *of = from;
    uint64_t kept[BLOCK];
    cursor at;

    for (size_t i = 0; i < of->other_count; i++)
        start(&of->in_other[i], &of->others[i]);
    for (start(&at, of->run); has_key(env, &at);) {
        size_t count = 0;

        for (; count < BLOCK && at.next < at.end; at.next++) {
            bool found = false;

            for (size_t i = 0; i < of->other_count && !found; i++)
                found = of->run->count < of->others[i].count / KEYS_A_PROBE
                            ? pds_run_contains(&of->others[i], *at.next)
                            : seek(env, &of->in_other[i], *at.next);
            kept[count] = *at.next;
            count += found == of->covered;
        }
        append(out, kept, count);
    }
}

pds_status pds_run_select(pds_env *env, void *arena, const pds_run *run, const pds_run *others,
                          size_t other_count, bool covered, pds_run *made)
{
    selection of = {run, others, other_count, covered,
                    pds_alloc(env, env->arena, other_count * sizeof(cursor))};

    if (of.in_other == NULL)
        return PDS_ERR_MEMORY;

    pds_status status = make(env, arena, produce_selection, &of, made);

    pds_free(env, of.in_other);
    return status;
}
