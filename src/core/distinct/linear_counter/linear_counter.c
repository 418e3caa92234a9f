#include "core/distinct/linear_counter/linear_counter.h"

#include <inttypes.h>
#include <math.h>

#include "core/base/kernels.h"
#include "core/base/list.h"

#define MIN_BITS 8
/* 256 MB, the last power of two that can be stored. */
#define MAX_BITS ((uint32_t)1 << 31)
/* Up to one set bit in this many are stored as a list, whose keys are no larger than the map. */
#define LIST_RATIO 64
/* A bitmap above 128 kB outgrows the nearer caches. */
#define PREFETCH_BITS ((uint32_t)1 << 20)
/* With the expected zeros sqrt(5) deviations above none, a map fills with probability e^-5. */
#define FILL_MARGIN 5

typedef struct counter {
    pds_sketch base;
    pds_set positions;
    uint64_t *words; /* if set, there are no positions, and some bit is set */
    uint32_t bits;
} counter;

static const pds_param bits_param = {
    .name = "bits",
    .min = MIN_BITS,
    .max = MAX_BITS,
    .fallback = 1 << 20,
    .whole = true,
    .hint = "This is the size of the bitmap; linear_counter_bits(max_count, std_error) gives it.",
};

/*
 * The most positions to keep in a set. Up to one bit in 256 it is smaller than the bitmap, but a
 * large set is slow to fill, so it gives way sooner.
 */
static size_t set_limit(uint32_t bits)
{
    return PDS_MIN(bits / 256, 64 + bits / 1024);
}

static size_t word_count(uint32_t bits)
{
    return ((size_t)bits + 63) / 64;
}

static size_t byte_count(uint32_t bits)
{
    return ((size_t)bits + 7) / 8;
}

/*
 * floor(hash * bits / 2^64). The top half of the hash alone would favour some bits of a large map,
 * which biases the count.
 */
PDS_INLINE uint64_t position_of(uint64_t hash, uint64_t bits)
{
    return ((hash >> 32) * bits + ((hash & UINT32_MAX) * bits >> 32)) >> 32;
}

PDS_INLINE void set_bit(uint64_t *words, uint64_t position)
{
    words[position / 64] |= (uint64_t)1 << position % 64;
}

static uint64_t set_bits(const counter *sketch)
{
    return sketch->words != NULL ? pds_popcount(sketch->words, word_count(sketch->bits))
                                 : sketch->positions.count;
}

typedef struct walk {
    size_t at;
    size_t steps;
    uint64_t word; /* what is left of words[at - 1] */
} walk;

/* Visits each set bit once; those of a bitmap in increasing order. */
PDS_INLINE bool next_position(pds_env *env, const counter *sketch, walk *state, uint64_t *position)
{
    pds_poll_at(env, state->steps++);
    if (sketch->words == NULL)
        return pds_set_next(&sketch->positions, &state->at, position);
    while (state->word == 0) {
        if (state->at == word_count(sketch->bits))
            return false;
        state->word = sketch->words[state->at++];
    }
    *position = (state->at - 1) * 64 + (unsigned)__builtin_ctzll(state->word);
    state->word &= state->word - 1;
    return true;
}

/* Adds all of a sketch to a bitmap whose size divides its own. */
static void pour(pds_env *env, uint64_t *words, uint32_t bits, const counter *from)
{
    uint32_t factor = from->bits / bits;
    uint64_t position;

    if (from->words != NULL && factor == 1) {
        pds_or_words(words, from->words, word_count(bits));
        return;
    }
    for (walk state = {0}; next_position(env, from, &state, &position);)
        set_bit(words, (uint32_t)position / factor);
}

static void destroy(pds_env *env, pds_sketch *base)
{
    counter *sketch = (counter *)base;

    pds_set_clear(env, &sketch->positions);
    pds_free(env, sketch->words);
}

static pds_status make_bitmap(pds_env *env, counter *sketch, uint32_t bits)
{
    if (sketch->words != NULL && sketch->bits == bits)
        return PDS_OK;

    uint64_t *words = pds_alloc_zero(env, sketch->base.arena, word_count(bits) * sizeof(words[0]));

    if (words == NULL)
        return PDS_ERR_MEMORY;
    pour(env, words, bits, sketch);
    destroy(env, &sketch->base);
    sketch->words = words;
    sketch->bits = bits;
    return PDS_OK;
}

static pds_status create(pds_env *env, pds_sketch *base, const double *params)
{
    (void)env;
    ((counter *)base)->bits = (uint32_t)params[0];
    return PDS_OK;
}

static bool is_empty(const pds_sketch *base)
{
    const counter *sketch = (const counter *)base;

    return sketch->words == NULL && sketch->positions.count == 0;
}

static pds_status add(pds_env *env, pds_sketch *base, const pds_batch *batch)
{
    counter *sketch = (counter *)base;
    const pds_word *keys = batch->keys;
    size_t count = batch->count;
    uint32_t bits = sketch->bits;
    size_t i = 0;

    for (; i < count && sketch->words == NULL && sketch->positions.count < set_limit(bits); i++)
        PDS_TRY(pds_set_add(env, base->arena, &sketch->positions, position_of(keys[i].hash, bits)));
    if (i < count)
        PDS_TRY(make_bitmap(env, sketch, bits));

    uint64_t *words = sketch->words;

    for (size_t j = i; j < count && bits > PREFETCH_BITS; j++)
        __builtin_prefetch(&words[position_of(keys[j].hash, bits) / 64], 1);
    for (; i < count; i++)
        set_bit(words, position_of(keys[i].hash, bits));
    return PDS_OK;
}

/* Adds the positions of a sketch to a set that has room, at a size that divides the sketch's. */
static void pour_positions(pds_env *env, pds_set *set, uint32_t bits, const counter *from)
{
    uint64_t position;

    for (walk state = {0}; next_position(env, from, &state, &position);)
        pds_set_insert(set, position / (from->bits / bits));
}

static pds_status merge(pds_env *env, pds_sketch *into_base, pds_sketch *from_base)
{
    counter *into = (counter *)into_base;
    const counter *from = (const counter *)from_base;
    uint32_t bits = PDS_MIN(into->bits, from->bits);
    size_t most = (size_t)into->positions.count + from->positions.count;

    if (PDS_MAX(into->bits, from->bits) % bits != 0) {
        pds_message(env, "cannot merge linear_counter sketches of %" PRIu32 " and %" PRIu32 " bits",
                    into->bits, from->bits);
        pds_hint(env, "Build both with the same number of bits, or one with a multiple of the "
                      "other's.");
        return PDS_ERR_SHAPE;
    }
    if (into->words != NULL || from->words != NULL || most > set_limit(bits)) {
        PDS_TRY(make_bitmap(env, into, bits));
        pour(env, into->words, bits, from);
        return PDS_OK;
    }
    if (into->bits == bits) {
        PDS_TRY(pds_set_reserve(env, into_base->arena, &into->positions, most));
    } else {
        pds_set folded = {0};

        PDS_TRY(pds_set_reserve(env, into_base->arena, &folded, most));
        pour_positions(env, &folded, bits, into);
        pds_set_clear(env, &into->positions);
        into->positions = folded;
        into->bits = bits;
    }
    pour_positions(env, &into->positions, bits, from);
    return PDS_OK;
}

/*
 * The stored body:
 *
 *   varint m | varint n, the set bits | if n <= m / 64, a list of their positions; else the m bits
 */
static unsigned position_bits(uint32_t bits)
{
    return pds_log2(bits - 1) + 1;
}

static pds_status encode(pds_env *env, pds_sketch *base, pds_writer *out)
{
    const counter *sketch = (const counter *)base;
    uint64_t count = set_bits(sketch);

    pds_write_varint(out, sketch->bits);
    pds_write_varint(out, count);
    if (sketch->words == NULL) {
        pds_list_write_set(out, &sketch->positions, position_bits(sketch->bits));
    } else if (count > sketch->bits / LIST_RATIO) {
        pds_write_words(out, sketch->words, byte_count(sketch->bits));
    } else {
        uint64_t *positions = pds_alloc(env, env->arena, count * sizeof(positions[0]));
        walk state = {0};

        if (positions == NULL)
            return PDS_ERR_MEMORY;
        for (size_t i = 0; i < count; i++)
            (void)next_position(env, sketch, &state, &positions[i]);
        pds_list_write(out, positions, count, position_bits(sketch->bits));
        pds_free(env, positions);
    }
    return PDS_OK;
}

static pds_status read_list(pds_env *env, counter *sketch, pds_reader *in, uint64_t count)
{
    pds_list_cursor cursor = pds_list_start();
    pds_list list;

    if (!pds_list_open(in, count, position_bits(sketch->bits), &list))
        return pds_malformed(env, PDS_TAG_LINEAR_COUNTER);
    list.max_key = sketch->bits - 1;
    PDS_TRY(count > set_limit(sketch->bits)
                ? make_bitmap(env, sketch, sketch->bits)
                : pds_set_reserve(env, sketch->base.arena, &sketch->positions, count));
    while (pds_list_next(&list, &cursor)) {
        pds_poll_at(env, cursor.done);
        if (sketch->words != NULL)
            set_bit(sketch->words, cursor.key);
        else
            pds_set_insert(&sketch->positions, cursor.key);
    }
    return cursor.done == count ? PDS_OK : pds_malformed(env, PDS_TAG_LINEAR_COUNTER);
}

static pds_status read_bitmap(pds_env *env, counter *sketch, pds_reader *in, uint64_t count)
{
    size_t size = byte_count(sketch->bits);
    const uint8_t *bytes = pds_read_bytes(in, size);

    if (bytes == NULL || bytes[size - 1] >> ((sketch->bits - 1) % 8 + 1) != 0)
        return pds_malformed(env, PDS_TAG_LINEAR_COUNTER);
    sketch->words = pds_alloc(env, sketch->base.arena, word_count(sketch->bits) * sizeof(uint64_t));
    if (sketch->words == NULL)
        return PDS_ERR_MEMORY;
    pds_load_words(env, sketch->words, bytes, size);
    if (set_bits(sketch) != count)
        return pds_corrupt(env, PDS_TAG_LINEAR_COUNTER, "Its count of set bits is wrong.");
    return PDS_OK;
}

static pds_status decode(pds_env *env, pds_sketch *base, pds_reader *in)
{
    counter *sketch = (counter *)base;
    uint64_t bits = pds_read_varint(in);
    uint64_t count = pds_read_varint(in);

    if (bits < MIN_BITS || bits > MAX_BITS)
        return pds_corrupt(env, PDS_TAG_LINEAR_COUNTER,
                           "Its size, %" PRIu64 " bits, is out of range.", bits);
    sketch->bits = (uint32_t)bits;
    return count <= bits / LIST_RATIO ? read_list(env, sketch, in, count)
                                      : read_bitmap(env, sketch, in, count);
}

static pds_status add_stored(pds_env *env, pds_reader *in, const pds_batch *one, pds_writer *out,
                             bool *done)
{
    uint64_t bits = pds_read_varint(in);
    uint64_t count = pds_read_varint(in);
    uint64_t position = position_of(one->keys[0].hash, bits);
    uint64_t *positions = NULL;
    size_t listed = 0;
    pds_list list;

    if (in->failed || bits < MIN_BITS || bits > MAX_BITS || count > bits)
        return PDS_OK;
    pds_write_varint(out, bits);
    if (count > bits / LIST_RATIO) {
        size_t size = byte_count((uint32_t)bits);
        uint8_t bit = (uint8_t)(1U << position % 8);

        if (pds_read_left(in) != size)
            return PDS_OK;
        pds_write_varint(out, count + !(in->at[position / 8] & bit));
        pds_write_bytes(out, in->at, size);
        PDS_TRY(out->status);
        out->data[out->size - size + position / 8] |= bit;
        *done = true;
    } else if (pds_list_open(in, count, position_bits((uint32_t)bits), &list) &&
               pds_read_left(in) == 0) {
        list.max_key = bits - 1;
        PDS_TRY(pds_list_with(env, &list, position, &positions, &listed));
        *done = listed > 0 && listed <= bits / LIST_RATIO;
        pds_write_varint(out, listed);
        pds_list_write(out, positions, listed, position_bits((uint32_t)bits));
        pds_free(env, positions);
    }
    return PDS_OK;
}

static double estimate_from(double bits, double set)
{
    return -bits * log1p(-set / bits);
}

/* e^t - t - 1 at the load t: the variance of the estimate, divided by the bits. */
static double variance_per_bit(double load)
{
    /* The series, where the subtraction would cancel most digits. */
    return load < 1e-5 ? load * load / 2 * (1 + load / 3) : expm1(load) - load;
}

double pds_linear_counter_error(double bits, double count)
{
    return count > 0 ? sqrt(bits * variance_per_bit(count / bits)) / count : 0;
}

pds_status pds_linear_counter_estimate(pds_env *env, const pds_sketch *sketch, double *estimate)
{
    const counter *self = (const counter *)sketch;
    uint64_t set = set_bits(self);

    if (set == self->bits) {
        pds_message(env, "linear_counter of %" PRIu32 " bits is full", self->bits);
        pds_detail(env, "Every bit is set, so the count may be anything from about %.0f up.",
                   estimate_from(self->bits, self->bits - 1));
        pds_hint(env, "Build it with more bits: linear_counter_bits(max_count, std_error) gives "
                      "the size. A uniq sketch needs no sizing.");
        return PDS_ERR_RANGE;
    }
    *estimate = estimate_from(self->bits, (double)set);
    return PDS_OK;
}

static bool suffices(double bits, double max_count, double std_error)
{
    return bits > FILL_MARGIN * variance_per_bit(max_count / bits) &&
           pds_linear_counter_error(bits, max_count) < std_error;
}

pds_status pds_linear_counter_bits(pds_env *env, double max_count, double std_error, int64_t *bits)
{
    static const pds_param count_param = {
        .name = "max_count",
        .min = 1,
        .max = 1e18,
        .hint = "This is the most distinct values that the bitmap must count."};
    static const pds_param error_param = {.name = "std_error",
                                          .min = 1e-6,
                                          .max = 0.99,
                                          .fraction = true,
                                          .hint =
                                              "This is the relative standard error at max_count."};
    int64_t too_few = MIN_BITS - 1;

    PDS_TRY(pds_param_check(env, "linear_counter_bits", &count_param, max_count));
    PDS_TRY(pds_param_check(env, "linear_counter_bits", &error_param, std_error));
    if (!suffices(MAX_BITS, max_count, std_error)) {
        pds_message(env,
                    "counting %.15g values with a standard error of %.15g exceeds the limit of "
                    "%" PRIu32 " bits of a linear_counter",
                    max_count, std_error, MAX_BITS);
        pds_hint(env,
                 "Allow a larger error, or use uniq, whose size does not grow with the count.");
        return PDS_ERR_LIMIT;
    }
    for (*bits = MAX_BITS; *bits - too_few > 1;) {
        int64_t middle = (too_few + *bits) / 2;

        if (suffices((double)middle, max_count, std_error))
            *bits = middle;
        else
            too_few = middle;
    }
    return PDS_OK;
}

static pds_status describe(pds_env *env, pds_sketch *base, pds_info *info)
{
    const counter *sketch = (const counter *)base;
    double bits = sketch->bits;
    double set = (double)set_bits(sketch);

    (void)env;
    pds_info_integer(info, "bits", sketch->bits);
    pds_info_integer(info, "bits_set", (int64_t)set);
    pds_info_flag(info, "full", set == bits);
    pds_info_real(info, "std_error",
                  set < bits ? pds_linear_counter_error(bits, estimate_from(bits, set)) : NAN);
    return PDS_OK;
}

const pds_kind pds_linear_counter_kind = {
    .tag = PDS_TAG_LINEAR_COUNTER,
    .input = PDS_INPUT_HASH,
    .size = sizeof(counter),
    .param_count = 1,
    .params = &bits_param,
    .create = create,
    .destroy = destroy,
    .is_empty = is_empty,
    .add = add,
    .merge = merge,
    .add_stored = add_stored,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
