/* The array of keys: appending, settling and growing. */
#include "core/distinct/theta/state.h"

#include "core/base/sort.h"

/* One cache line of keys. */
#define FIRST_CAPACITY 8
/* With fewer keys, a table of recent ones would be most of a state. */
#define FEWEST_FOR_RECENT 64
/* Four slots a key leave a fifth of the repeats to the sort. The most take 2 MB. */
#define RECENT_PER_KEY 4
#define MOST_RECENT ((size_t)1 << 18)

static size_t power_of_two_from(size_t least)
{
    return (size_t)2 << pds_log2(least - 1);
}

void theta_destroy(pds_env *env, pds_sketch *base)
{
    pds_free(env, ((theta_sketch *)base)->keys);
    pds_free(env, ((theta_sketch *)base)->recent);
}

/* The distinct keys of two sorted runs, up to `most` of them. No branch depends on their order. */
static size_t merge_runs(const uint64_t *a, const uint64_t *a_end, const uint64_t *b,
                         const uint64_t *b_end, size_t most, uint64_t *out)
{
    size_t count = 0;
    uint64_t last = 0;

    while (a < a_end && b < b_end && count < most) {
        /* Keys have 63 bits, so this is the sign of their difference. */
        uint64_t from_b = (*b - *a) >> 63;
        uint64_t key = *a + ((*b - *a) & -from_b);

        a += 1 - from_b;
        b += from_b;
        out[count] = key;
        count += key != last;
        last = key;
    }
    for (const uint64_t *rest = a < a_end ? a : b, *end = a < a_end ? a_end : b_end;
         rest < end && count < most; last = *rest++) {
        out[count] = *rest;
        count += *rest != last;
    }
    return count;
}

pds_status theta_settle(pds_env *env, theta_sketch *sketch)
{
    if (sketch->count == 0 || (sketch->settled == sketch->count && !sketch->trim_due))
        return PDS_OK;

    uint64_t *merged = pds_alloc(env, env->arena, ((size_t)sketch->count + 1) * sizeof(merged[0]));

    if (merged == NULL)
        return PDS_ERR_MEMORY;

    size_t k = (size_t)1 << sketch->shape.precision;
    size_t allowed = sketch->trim_due ? k : PDS_MAX(k, sketch->settled);
    unsigned bits = theta_key_bits(sketch->shape);
    uint64_t *fresh = sketch->keys + sketch->settled;
    uint64_t *end = sketch->keys + sketch->count;

    for (uint64_t *at = fresh; at < end; at++)
        *at = theta_cut(*at, bits);
    pds_sort(env, fresh, merged, (size_t)(end - fresh));

    size_t count = merge_runs(sketch->keys, fresh, fresh, end, allowed + 1, merged);

    while (count > 0 && merged[count - 1] >= sketch->theta)
        count--;
    if (count > allowed) {
        sketch->theta = merged[k];
        count = k;
    }
    if (count > 0)
        pds_copy_large(env, sketch->keys, merged, count * sizeof(merged[0]));
    pds_free(env, merged);
    sketch->settled = sketch->count = (uint32_t)count;
    sketch->trim_due = false;
    return PDS_OK;
}

pds_status theta_reserve(pds_env *env, theta_sketch *sketch, size_t more)
{
    if (sketch->capacity - sketch->count >= more)
        return PDS_OK;
    PDS_TRY(theta_settle(env, sketch));

    /* Room for half as many again pays for the next settling. */
    size_t wanted = (size_t)sketch->count + sketch->count / 2 + more;

    if (wanted <= sketch->capacity)
        return PDS_OK;

    size_t capacity = power_of_two_from(PDS_MAX(wanted, FIRST_CAPACITY));
    uint64_t *keys = pds_alloc(env, sketch->base.arena, capacity * sizeof(keys[0]));

    if (keys == NULL)
        return PDS_ERR_MEMORY;
    if (sketch->count > 0)
        pds_copy_large(env, keys, sketch->keys, sketch->count * sizeof(keys[0]));
    pds_free(env, sketch->keys);
    sketch->keys = keys;
    sketch->capacity = (uint32_t)capacity;
    return PDS_OK;
}

/* Makes room in a full array, and starts to screen out repeats if they are what filled it. */
static pds_status make_room(pds_env *env, theta_sketch *sketch)
{
    size_t before = sketch->settled;
    size_t appended = sketch->count - before;
    uint64_t theta = sketch->theta;

    PDS_TRY(theta_reserve(env, sketch, 1));

    size_t slots = PDS_MIN(power_of_two_from((size_t)sketch->count * RECENT_PER_KEY), MOST_RECENT);
    /* New keys raise the count or, once it is k, lower theta in proportion. */
    double gained = sketch->count * ((double)theta / (double)sketch->theta) - (double)before;

    if (sketch->count < FEWEST_FOR_RECENT || gained > (double)appended / 4 ||
        slots <= (size_t)sketch->recent_mask + 1)
        return PDS_OK;

    uint64_t *recent = pds_alloc_zero(env, sketch->base.arena, slots * sizeof(recent[0]));

    if (recent == NULL)
        return PDS_ERR_MEMORY;
    pds_free(env, sketch->recent);
    sketch->recent = recent;
    sketch->recent_mask = (uint32_t)(slots - 1);
    return PDS_OK;
}

/*
 * Needs room for them all. It has no branch, as any share of the hashes may pass. `odd` is 1 to
 * keep a key from being 0; otherwise that key means no value, and is skipped.
 */
PDS_INLINE void append(theta_sketch *sketch, const pds_word *hashes, size_t count, uint64_t odd,
                       bool screened)
{
    uint64_t *to = sketch->keys + sketch->count;
    uint64_t *recent = sketch->recent;
    uint64_t mask = sketch->recent_mask;
    uint64_t highest = sketch->theta - 1;

    for (size_t i = 0; i < count; i++) {
        uint64_t key = hashes[i].hash >> 1 | odd;
        uint64_t passes = key - 1 < highest;

        if (screened) {
            /* The others share one slot, so as to drive out no key that matters. */
            uint64_t *slot = &recent[key >> 1 & mask & -passes];

            passes &= *slot != key;
            *slot = key;
        }
        *to = key;
        to += passes;
    }
    sketch->count = (uint32_t)(to - sketch->keys);
    sketch->used |= sketch->count > 0;
}

/* Once few hashes pass, this is all that most of them cost. */
PDS_INLINE const pds_word *skip_above(const pds_word *at, const pds_word *end, uint64_t theta)
{
    while (at < end && at->hash >= theta << 1)
        at++;
    return at;
}

pds_status theta_add(pds_env *env, pds_sketch *base, const pds_batch *batch)
{
    theta_sketch *sketch = (theta_sketch *)base;
    const pds_word *at = batch->keys;
    const pds_word *end = at + batch->count;
    uint64_t odd = base->family == PDS_HASHED_BY_PDS;

    if (sketch->shape.seed_hash != THETA_DEFAULT_SEED_HASH) {
        pds_message(env, "cannot add values to a theta sketch that was built with another seed");
        pds_detail(env, "Its seed hash is 0x%04x. Values are hashed here with the seed 9001.",
                   sketch->shape.seed_hash);
        pds_hint(env, "Build a sketch of the values with that seed, import it, and merge.");
        return PDS_ERR_SHAPE;
    }
    while (at < end) {
        bool rare = sketch->theta < THETA_ALL / 32;

        if (rare && (at = skip_above(at, end, sketch->theta)) == end)
            break;
        if (sketch->count == sketch->capacity)
            PDS_TRY(make_room(env, sketch));

        size_t step = rare ? 1 : PDS_MIN((size_t)(end - at), sketch->capacity - sketch->count);

        if (sketch->recent != NULL)
            append(sketch, at, step, odd, true);
        else
            append(sketch, at, step, odd, false);
        at += step;
    }
    return PDS_OK;
}

pds_status theta_common_shape(pds_env *env, const char *use, theta_shape a, theta_shape b,
                              theta_shape *common)
{
    if (a.family != b.family) {
        pds_message(env, "cannot %s theta sketches of hash families '%s' and '%s'", use,
                    pds_hash_family_name(a.family), pds_hash_family_name(b.family));
        pds_detail(env, "Each family hashes in its own way, so shared values would not match.");
        pds_hint(env,
                 "Build both in one family, with theta_agg(value, precision, 'datasketches').");
        return PDS_ERR_SHAPE;
    }
    if (a.seed_hash != b.seed_hash) {
        pds_message(env, "cannot %s theta sketches that were built with different seeds", use);
        pds_detail(env,
                   "Their seed hashes are 0x%04x and 0x%04x. That of the default seed, 9001, "
                   "is 0x%04x.",
                   a.seed_hash, b.seed_hash, THETA_DEFAULT_SEED_HASH);
        pds_hint(env, "Build both with one seed.");
        return PDS_ERR_SHAPE;
    }
    *common = a.precision < b.precision ? a : b;
    return PDS_OK;
}
