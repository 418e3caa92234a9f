#include "core/membership/bloom/layers.h"

#include <math.h>

#include "core/base/sort.h"
#include "core/base/stats.h"

/* A new filter spends this share of its rate, so that a union of as many keeps the whole rate. */
#define SHARES 1024
/* Small filters are sealed as if they held this many, so that any number of them can be united. */
#define LEAST_COUNT 32768
/* With these, each doubling of a stored filter spends a sixteenth to an eighth of a share. */
#define GROWTH_BITS 3
/* Past a table of 32 kB, sorting new keys is cheaper than growing a set of them. */
#define SMALL_SET ((size_t)3 << 10)
/* Up to this many keys, sorting them again is cheaper than uniting runs of them. */
#define FEW_KEYS ((size_t)1 << 16)
/* With its scratch space, a queue of this many keys takes 32 MB. */
#define MAX_QUEUE ((size_t)1 << 21)

static unsigned width_for(uint64_t count, double fpp, unsigned extra_bits)
{
    int exponent;
    double fraction = frexp((double)PDS_MAX(count, LEAST_COUNT) * SHARES / fpp, &exponent);

    return PDS_MIN((unsigned)exponent - (fraction == 0.5) + extra_bits, 64);
}

static void free_runs(pds_env *env, pds_run *runs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pds_free(env, runs[i].data);
}

static void free_loose_keys(pds_env *env, pds_bloom *filter)
{
    pds_set_clear(env, &filter->keys);
    pds_free(env, filter->queue);
    filter->queue = NULL;
    filter->queue_count = filter->queue_capacity = 0;
}

void pds_bloom_layers_release(pds_env *env, pds_bloom *filter)
{
    free_loose_keys(env, filter);
    free_runs(env, filter->runs, filter->run_count);
    pds_free(env, filter->runs);
    filter->runs = NULL;
    filter->run_count = 0;
}

/* Lets the list take `more` runs, which are zeroed, until the next call. */
static pds_status extend(pds_env *env, pds_bloom *filter, size_t more)
{
    pds_run *runs =
        pds_alloc_zero(env, filter->base.arena, (filter->run_count + more) * sizeof(pds_run));

    if (runs == NULL)
        return PDS_ERR_MEMORY;
    if (filter->run_count > 0)
        memcpy(runs, filter->runs, filter->run_count * sizeof(pds_run));
    pds_free(env, filter->runs);
    filter->runs = runs;
    return PDS_OK;
}

/* Puts `run` in the place of the i-th, or just drops that if `run` is empty. */
static void replace(pds_env *env, pds_bloom *filter, size_t i, pds_run run)
{
    pds_free(env, filter->runs[i].data);
    filter->runs[i] = run;
    if (run.count == 0) {
        filter->run_count--;
        memmove(&filter->runs[i], &filter->runs[i + 1], (filter->run_count - i) * sizeof(pds_run));
    }
}

/* Runs of equal rank can be united. */
static unsigned rank_of(const pds_run *run)
{
    return run->open ? PDS_BLOOM_MAX_RUNS : run->width;
}

/* Orders the runs by rank, and the largest first within a rank. */
static void sort_runs(pds_bloom *filter)
{
    for (size_t i = 1; i < filter->run_count; i++) {
        for (pds_run *run = &filter->runs[i]; run > filter->runs; run--) {
            pds_run before = run[-1];

            if (rank_of(&before) < rank_of(run) ||
                (rank_of(&before) == rank_of(run) && before.count >= run->count))
                break;
            run[-1] = *run;
            *run = before;
        }
    }
}

/*
 * Unites the runs of each rank: all of them, or only those within a factor of two in size, so that
 * a long series of merges rewrites each key a logarithmic number of times.
 */
static pds_status compact(pds_env *env, pds_bloom *filter, bool all)
{
    sort_runs(filter);
    for (size_t i = filter->run_count; i-- > 1;) {
        const pds_run *a = &filter->runs[i - 1];
        const pds_run *b = &filter->runs[i];
        pds_run both = {.width = PDS_MIN(a->width, b->width), .open = a->open};

        if (rank_of(a) != rank_of(b) || (!all && a->count / 2 > b->count))
            continue;
        PDS_TRY(pds_run_union(env, filter->base.arena, a, b, &both));
        replace(env, filter, i - 1, both);
        replace(env, filter, i, (pds_run){0});
    }
    return PDS_OK;
}

/* Refuses to go on with a filter that can no longer be stored, before it takes all memory. */
static pds_status check_size(pds_env *env, const pds_bloom *filter)
{
    for (size_t i = 0; i < filter->run_count; i++) {
        if (pds_run_bytes(&filter->runs[i]) > PDS_MAX_BYTES) {
            pds_message(env, "self-sizing bloom of %u values exceeds the limit of %zu bytes",
                        filter->runs[i].count, PDS_MAX_BYTES);
            pds_hint(env, "Give a capacity, which halves the size, or split the values over "
                          "several filters.");
            return PDS_ERR_LIMIT;
        }
    }
    return PDS_OK;
}

static uint64_t key_count(const pds_bloom *filter)
{
    uint64_t count = 0;

    for (size_t i = 0; i < filter->run_count; i++)
        count += filter->runs[i].count;
    return count;
}

/* Sorts the queue, and drops its repeats. */
static pds_status sort_queue(pds_env *env, pds_bloom *filter)
{
    if (filter->queue_count == 0)
        return PDS_OK;

    uint64_t *keys = filter->queue;
    uint64_t *scratch = pds_alloc(env, env->arena, filter->queue_count * sizeof(scratch[0]));
    uint32_t kept = 1;

    if (scratch == NULL)
        return PDS_ERR_MEMORY;
    pds_sort(env, keys, scratch, filter->queue_count);
    pds_free(env, scratch);
    for (uint64_t i = 1, count = filter->queue_count, last = keys[0]; i < count; i++) {
        uint64_t key = keys[i];

        keys[kept] = key;
        kept += key != last;
        last = key;
    }
    filter->queue_count = kept;
    return PDS_OK;
}

/* The loose keys, cut to the width of `made`. The queue is sorted. */
static pds_status loose_run(pds_env *env, void *arena, const pds_bloom *filter, pds_run *made)
{
    return filter->queue != NULL
               ? pds_run_from_sorted(env, arena, filter->queue, filter->queue_count, made)
               : pds_run_from_set(env, arena, &filter->keys, made);
}

/* Moves the loose keys into an open run. */
static pds_status gather(pds_env *env, pds_bloom *filter)
{
    pds_run run = {.width = filter->key_width, .open = true};

    if (filter->keys.count == 0 && filter->queue_count == 0)
        return PDS_OK;
    PDS_TRY(extend(env, filter, 1));
    PDS_TRY(sort_queue(env, filter));
    PDS_TRY(loose_run(env, filter->base.arena, filter, &run));
    filter->runs[filter->run_count++] = run;
    filter->queue_count = 0;
    pds_set_clear(env, &filter->keys);
    return PDS_OK;
}

/* Moves the loose keys into a queue of four times their number. */
static pds_status enlarge_queue(pds_env *env, pds_bloom *filter)
{
    uint32_t count = filter->keys.count + filter->queue_count;
    uint64_t *queue = pds_alloc(env, filter->base.arena, (size_t)count * 4 * sizeof(queue[0]));

    if (queue == NULL)
        return PDS_ERR_MEMORY;
    if (filter->queue != NULL) {
        memcpy(queue, filter->queue, count * sizeof(queue[0]));
    } else {
        for (size_t at = 0, i = 0; i < count; i++)
            pds_set_next(&filter->keys, &at, &queue[i]);
    }
    free_loose_keys(env, filter);
    filter->queue = queue;
    filter->queue_count = count;
    filter->queue_capacity = count * 4;
    return PDS_OK;
}

/*
 * Empties the set or the queue, and leaves a queue of four times the largest run, within bounds.
 * But if the queue had mostly repeats, and a set can hold them all, a set is quicker.
 */
static pds_status spill(pds_env *env, pds_bloom *filter)
{
    uint64_t if_half_new = filter->queue != NULL ? key_count(filter) + filter->queue_count / 2 : 0;

    PDS_TRY(gather(env, filter));
    PDS_TRY(compact(env, filter, false));
    PDS_TRY(check_size(env, filter));

    size_t capacity = 0;

    for (size_t i = 0; i < filter->run_count; i++)
        capacity = PDS_MAX(capacity, PDS_MIN((size_t)filter->runs[i].count * 4, MAX_QUEUE));
    filter->repeats = key_count(filter) < PDS_MIN(if_half_new, PDS_BLOOM_MAX_SET);
    if (!filter->repeats && capacity <= filter->queue_capacity)
        return PDS_OK;
    free_loose_keys(env, filter);
    if (filter->repeats)
        return PDS_OK;
    filter->queue = pds_alloc(env, filter->base.arena, capacity * sizeof(filter->queue[0]));
    if (filter->queue == NULL)
        return PDS_ERR_MEMORY;
    filter->queue_capacity = (uint32_t)capacity;
    return PDS_OK;
}

/* The first keys stay loose for as long as most of them are new. */
static pds_status make_room(pds_env *env, pds_bloom *filter)
{
    if (filter->run_count > 0 || filter->queue_count > FEW_KEYS)
        return spill(env, filter);
    PDS_TRY(sort_queue(env, filter));
    if (filter->queue_count >= filter->queue_capacity / 2)
        return enlarge_queue(env, filter);
    filter->repeats = true;
    PDS_TRY(gather(env, filter));
    free_loose_keys(env, filter);
    return PDS_OK;
}

/* These two take as many of the keys as they have room for, and add that number to *done. */

static void add_to_queue(pds_bloom *filter, const pds_batch *batch, size_t *done)
{
    size_t count = PDS_MIN(batch->count - *done, filter->queue_capacity - filter->queue_count);
    uint64_t *end = filter->queue + filter->queue_count;
    const pds_word *keys = batch->keys + *done;
    const uint64_t mask = pds_run_key(UINT64_MAX, filter->key_width);

    for (size_t i = 0; i < count; i++)
        end[i] = keys[i].hash & mask;
    filter->queue_count += (uint32_t)count;
    *done += count;
}

static pds_status add_to_set(pds_env *env, pds_bloom *filter, const pds_batch *batch, size_t *done)
{
    const size_t limit = filter->repeats ? PDS_BLOOM_MAX_SET : SMALL_SET;
    size_t i = *done;

    for (; i < batch->count && filter->keys.count < limit; i++) {
        PDS_TRY(pds_set_expect(env, filter->base.arena, &filter->keys, batch->count - i));
        pds_set_insert(&filter->keys, pds_run_key(batch->keys[i].hash, filter->key_width));
    }
    *done = i;
    return PDS_OK;
}

pds_status pds_bloom_layers_add(pds_env *env, pds_bloom *filter, const pds_batch *batch)
{
    if (filter->keys.count == 0 && filter->queue_count == 0)
        filter->key_width = (uint8_t)width_for(PDS_RUN_MAX_COUNT, filter->params.fpp, 0);
    for (size_t done = 0; done < batch->count;) {
        if (filter->queue != NULL)
            add_to_queue(filter, batch, &done);
        else
            PDS_TRY(add_to_set(env, filter, batch, &done));
        if (done < batch->count)
            PDS_TRY(make_room(env, filter));
    }
    return PDS_OK;
}

static bool is_loose(const pds_bloom *filter, uint64_t hash)
{
    for (size_t i = 0; i < filter->queue_count; i++) {
        if (filter->queue[i] == pds_run_key(hash, filter->key_width))
            return true;
    }
    return filter->keys.count > 0 &&
           pds_set_contains(&filter->keys, pds_run_key(hash, filter->key_width));
}

bool pds_bloom_layers_have(const pds_bloom *filter, uint64_t hash)
{
    for (size_t i = 0; i < filter->run_count; i++) {
        if (pds_run_contains(&filter->runs[i], hash))
            return true;
    }
    return is_loose(filter, hash);
}

void pds_bloom_layers_have_all(const pds_bloom *filter, const pds_word *keys, size_t count,
                               bool *found)
{
    memset(found, 0, count * sizeof(found[0]));
    for (size_t i = 0; i < count && filter->keys.count + filter->queue_count > 0; i++)
        found[i] = is_loose(filter, keys[i].hash);
    for (size_t i = 0; i < filter->run_count; i++)
        pds_run_mark(&filter->runs[i], keys, count, found);
}

/* How many of the first `most` runs, which are in order, are sealed and no wider than `width`. */
static size_t sealed_up_to(const pds_bloom *filter, size_t most, unsigned width)
{
    size_t count = 0;

    while (count < most && rank_of(&filter->runs[count]) <= width)
        count++;
    return count;
}

pds_status pds_bloom_layers_tidy(pds_env *env, pds_bloom *filter)
{
    PDS_TRY(gather(env, filter));
    free_loose_keys(env, filter);
    PDS_TRY(compact(env, filter, true));
    for (size_t i = filter->run_count; i-- > 1;) {
        const pds_run *run = &filter->runs[i];
        pds_run kept = *run;

        if (rank_of(run) <= filter->clean_up_to)
            break;
        PDS_TRY(pds_run_select(env, filter->base.arena, run, filter->runs,
                               sealed_up_to(filter, i, run->width), false, &kept));
        replace(env, filter, i, kept);
    }
    filter->clean_up_to = 64;
    return PDS_OK;
}

/* Appends copies of runs, all of them or none. */
static pds_status append_copies(pds_env *env, pds_bloom *filter, const pds_run *runs, size_t count)
{
    PDS_TRY(extend(env, filter, count));

    pds_run *copies = filter->runs + filter->run_count;

    for (size_t i = 0; i < count; i++) {
        copies[i] = runs[i];
        if (pds_run_load(env, filter->base.arena, &copies[i], runs[i].data) != PDS_OK) {
            free_runs(env, copies, i);
            return PDS_ERR_MEMORY;
        }
    }
    filter->run_count += count;
    return PDS_OK;
}

unsigned pds_bloom_layers_sealed_width(const pds_bloom *filter)
{
    size_t older = filter->run_count - 1;
    unsigned width = width_for(key_count(filter), filter->params.fpp, older > 0 ? GROWTH_BITS : 0);

    return PDS_MIN(width, filter->runs[older].width);
}

pds_status pds_bloom_layers_seal_loose(pds_env *env, pds_bloom *filter, pds_run *sealed)
{
    PDS_TRY(sort_queue(env, filter));

    unsigned width = width_for(filter->keys.count + filter->queue_count, filter->params.fpp, 0);

    *sealed = (pds_run){.width = (uint8_t)PDS_MIN(width, filter->key_width)};
    return loose_run(env, env->arena, filter, sealed);
}

/* Makes a tidy, sealed copy of a tidy filter that has an open run. */
static pds_status seal(pds_env *env, const pds_bloom *filter, pds_bloom *sealed)
{
    size_t older = filter->run_count - 1;
    const pds_run *open = &filter->runs[older];
    const pds_run none = {.width = 64};
    pds_run cut = {.width = (uint8_t)pds_bloom_layers_sealed_width(filter)};

    *sealed = (pds_bloom){.base.arena = env->arena, .params = filter->params};
    PDS_TRY(append_copies(env, sealed, filter->runs, older));
    PDS_TRY(extend(env, sealed, 1));
    PDS_TRY(pds_run_union(env, env->arena, open, &none, &cut));
    sealed->runs[sealed->run_count++] = cut;
    sealed->clean_up_to = cut.width;
    return pds_bloom_layers_tidy(env, sealed);
}

pds_status pds_bloom_layers_merge(pds_env *env, pds_bloom *into, pds_bloom *from)
{
    PDS_TRY(gather(env, from));
    PDS_TRY(compact(env, into, false));
    PDS_TRY(check_size(env, into));
    PDS_TRY(append_copies(env, into, from->runs, from->run_count));
    into->clean_up_to = 0;
    into->params.fpp = PDS_MAX(into->params.fpp, from->params.fpp);
    return PDS_OK;
}

/* Appends the keys of `a` that a run of `b` covers. Both are tidy and sealed. */
static pds_status append_covered(pds_env *env, const pds_bloom *a, const pds_bloom *b,
                                 pds_bloom *both)
{
    PDS_TRY(extend(env, both, a->run_count));
    for (size_t i = 0; i < a->run_count; i++) {
        pds_run kept = a->runs[i];

        PDS_TRY(pds_run_select(env, both->base.arena, &a->runs[i], b->runs,
                               sealed_up_to(b, b->run_count, kept.width), true, &kept));
        if (kept.count > 0)
            both->runs[both->run_count++] = kept;
    }
    return PDS_OK;
}

pds_status pds_bloom_layers_settle(pds_env *env, pds_bloom *filter, pds_bloom *scratch,
                                   const pds_bloom **settled)
{
    *settled = filter;
    PDS_TRY(pds_bloom_layers_tidy(env, filter));
    if (filter->run_count == 0 || !filter->runs[filter->run_count - 1].open)
        return PDS_OK;
    *settled = scratch;
    return seal(env, filter, scratch);
}

pds_status pds_bloom_layers_intersect(pds_env *env, pds_bloom *a, pds_bloom *b, pds_bloom *both)
{
    pds_bloom scratch[2] = {0};
    const pds_bloom *settled[2];
    pds_status status = pds_bloom_layers_settle(env, a, &scratch[0], &settled[0]);

    if (status == PDS_OK)
        status = pds_bloom_layers_settle(env, b, &scratch[1], &settled[1]);
    for (int i = 0; i < 2 && status == PDS_OK; i++)
        status = append_covered(env, settled[i], settled[1 - i], both);
    pds_bloom_layers_release(env, &scratch[0]);
    pds_bloom_layers_release(env, &scratch[1]);
    return status;
}

pds_status pds_bloom_layers_measure(pds_env *env, pds_bloom *filter, pds_bloom_load *load)
{
    PDS_TRY(pds_bloom_layers_tidy(env, filter));

    double rate = pds_run_rate(filter->runs, filter->run_count);
    /* Values that share a prefix were kept once. Linear counting puts them back. */
    double share = PDS_MIN(rate, 1 - 0x1p-53);
    double values_per_key = share > 0 ? -log1p(-share) / share : 1;

    *load = (pds_bloom_load){pds_round_count((double)key_count(filter) * values_per_key), rate};
    return PDS_OK;
}
