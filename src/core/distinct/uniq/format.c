/*
 * The stored body of a uniq.
 *
 *   u8 precision | u8 0 | varint n | list of n tokens
 *   u8 precision | u8 1 | u8 full | u8 n | n varints: set bits | n levels
 *
 * The first `full` levels have every bit set, and those after the next n have none. Each of the n
 * is nothing if it is full or empty, its bitmap if it is a quarter to three quarters full, and else
 * a list of the buckets that have the rarer bit. With the counts first, an estimate needs no level.
 */
#include "core/base/kernels.h"
#include "core/base/scatter.h"
#include "core/distinct/uniq/state.h"

/* Near half full a list saves next to nothing, and takes longest to read. */
static bool is_raw(uint32_t ones, uint32_t buckets)
{
    return 4 * ones >= buckets && 4 * ones <= 3 * buckets;
}

static void write_level(pds_writer *out, const pds_matrix *matrix, unsigned level, uint32_t ones)
{
    const uint64_t *words = pds_level(matrix, level);
    uint32_t buckets = (uint32_t)1 << matrix->precision;
    uint64_t flip = ones > buckets / 2 ? pds_full_word(matrix) : 0;
    size_t count = PDS_MIN(ones, buckets - ones);

    if (count == 0 || out->status != PDS_OK)
        return;
    if (is_raw(ones, buckets)) {
        pds_write_words(out, words, buckets / 8);
        return;
    }

    uint64_t *keys = pds_alloc(out->env, out->env->arena, count * sizeof(keys[0]));

    if (keys == NULL) {
        out->status = PDS_ERR_MEMORY;
        return;
    }
    for (size_t i = 0, found = 0; i < pds_level_words(matrix); i++) {
        for (uint64_t rare = words[i] ^ flip; rare != 0; rare &= rare - 1)
            keys[found++] = i * 64 + (unsigned)__builtin_ctzll(rare);
    }
    pds_list_write(out, keys, count, matrix->precision);
    pds_free(out->env, keys);
}

/* Writes the body up to its lists. */
static void write_census(pds_writer *out, const pds_uniq_census *census)
{
    uint32_t buckets = (uint32_t)1 << census->precision;
    unsigned full = 0;
    unsigned end = PDS_UNIQ_LEVELS;

    pds_write_u8(out, census->precision);
    pds_write_u8(out, !census->exact);
    if (census->exact) {
        pds_write_varint(out, census->tokens);
        return;
    }
    while (full < end && census->ones[full] == buckets)
        full++;
    while (end > full && census->ones[end - 1] == 0)
        end--;
    /* A matrix never takes much more than 5 bits a bucket. */
    pds_write_reserve(out, buckets / 8 * 5 + 128);
    pds_write_u8(out, full);
    pds_write_u8(out, end - full);
    for (unsigned level = full; level < end; level++)
        pds_write_varint(out, census->ones[level]);
}

pds_status pds_uniq_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    pds_uniq *uniq = (pds_uniq *)sketch;
    pds_matrix *matrix = &uniq->matrix;
    pds_uniq_census census;

    PDS_TRY(pds_matrix_reserve(env, sketch->arena, matrix, pds_matrix_end(matrix)));
    pds_uniq_take_census(sketch, &census);
    write_census(out, &census);
    if (census.exact)
        pds_list_write_set(out, &uniq->tokens, PDS_TOKEN_BITS);
    for (unsigned level = 0; level < matrix->levels; level++)
        write_level(out, matrix, level, census.ones[level]);
    return out->status;
}

/* Consumes the body up to its lists. *end is the level after the last one in use. */
static pds_status read_census(pds_env *env, pds_reader *in, pds_uniq_census *census, unsigned *end)
{
    *census = (pds_uniq_census){.precision = pds_read_u8(in)};
    *end = 0;

    unsigned form = pds_read_u8(in);

    if (in->failed || form > 1)
        return pds_malformed(env, PDS_TAG_UNIQ);
    if (census->precision < PDS_UNIQ_MIN_PRECISION || census->precision > PDS_UNIQ_MAX_PRECISION)
        return pds_corrupt(env, PDS_TAG_UNIQ, "Its precision, %u, is not between %d and %d.",
                           census->precision, PDS_UNIQ_MIN_PRECISION, PDS_UNIQ_MAX_PRECISION);
    if (form == 0) {
        uint64_t tokens = pds_read_varint(in);

        if (in->failed || tokens > pds_uniq_exact_limit(census->precision))
            return pds_malformed(env, PDS_TAG_UNIQ);
        census->exact = true;
        census->tokens = (uint32_t)tokens;
        return PDS_OK;
    }

    uint32_t buckets = (uint32_t)1 << census->precision;
    unsigned full = pds_read_u8(in);

    *end = full + pds_read_u8(in);
    if (*end == 0 || *end > PDS_UNIQ_LEVELS)
        return pds_malformed(env, PDS_TAG_UNIQ);
    for (unsigned level = 0; level < *end; level++) {
        uint64_t ones = level < full ? buckets : pds_read_varint(in);

        if (in->failed || ones > buckets || (level == full && ones == buckets) ||
            (level == *end - 1 && ones == 0))
            return pds_malformed(env, PDS_TAG_UNIQ);
        census->ones[level] = (uint32_t)ones;
    }
    return PDS_OK;
}

pds_status pds_uniq_read_census(pds_env *env, const uint8_t *data, size_t size,
                                pds_uniq_census *census)
{
    pds_reader in = {data, data + size, false};
    pds_class value_class;
    unsigned end = 0;

    PDS_TRY(pds_envelope_header(env, PDS_TAG_UNIQ, &in, &value_class));
    return read_census(env, &in, census, &end);
}

static void or_bitmap(uint64_t *words, const uint8_t *bytes, size_t size)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    if (size >= 8) {
        pds_or_words(words, bytes, size / 8);
        return;
    }
#endif
    for (size_t i = 0; i < size; i++)
        words[i / 8] |= (uint64_t)bytes[i] << i % 8 * 8;
}

/* Sets every bucket but those of the list. Returns false if that is damaged. */
static bool or_all_but(uint64_t *words, const pds_matrix *matrix, const pds_list *list,
                       uint64_t *scratch)
{
    size_t count = pds_level_words(matrix);
    uint64_t full = pds_full_word(matrix);
    bool sound = pds_list_scatter(list, memset(scratch, 0, count * sizeof(scratch[0])));

    for (size_t i = 0; i < count; i++)
        words[i] |= scratch[i] ^ full;
    return sound;
}

typedef struct stored_level {
    const uint8_t *bitmap; /* or else */
    pds_list list;
    bool inverted; /* the list has the buckets that are clear */
} stored_level;

/* Consumes a level, or fails the reader. */
PDS_INLINE void open_level(pds_reader *in, const pds_uniq_census *census, unsigned level,
                           stored_level *opened)
{
    uint32_t buckets = (uint32_t)1 << census->precision;
    uint32_t ones = census->ones[level];

    opened->bitmap = NULL;
    opened->inverted = ones > buckets / 2;
    if (is_raw(ones, buckets))
        opened->bitmap = pds_read_bytes(in, buckets / 8);
    else
        pds_list_open(in, PDS_MIN(ones, buckets - ones), census->precision, &opened->list);
}

/* `scratch` has room for a level. Returns false if the stored one is damaged. */
static bool or_level(const pds_matrix *matrix, unsigned level, const stored_level *from,
                     uint64_t *scratch)
{
    uint64_t *words = pds_level(matrix, level);

    if (from->bitmap == NULL)
        return from->inverted ? or_all_but(words, matrix, &from->list, scratch)
                              : pds_list_scatter(&from->list, words);
    or_bitmap(words, from->bitmap, ((size_t)1 << matrix->precision) / 8);
    return true;
}

/* ORs the stored levels into a matrix of their precision, skipping those that it has filled. */
static pds_status or_levels(pds_env *env, void *arena, pds_reader *in,
                            const pds_uniq_census *census, unsigned end, pds_matrix *matrix)
{
    stored_level levels[PDS_UNIQ_LEVELS];
    bool sound = true;

    for (unsigned level = 0; level < end; level++)
        open_level(in, census, level, &levels[level]);
    if (in->failed)
        return pds_malformed(env, PDS_TAG_UNIQ);

    uint64_t *scratch = pds_alloc(env, env->arena, pds_level_words(matrix) * sizeof(scratch[0]));
    pds_status status =
        scratch != NULL ? pds_matrix_reserve(env, arena, matrix, end) : PDS_ERR_MEMORY;

    for (unsigned level = matrix->floor; level < end && sound && status == PDS_OK; level++)
        sound = or_level(matrix, level, &levels[level], scratch);
    pds_free(env, scratch);
    return sound ? status : pds_malformed(env, PDS_TAG_UNIQ);
}

pds_status pds_uniq_decode(pds_env *env, pds_sketch *sketch, pds_reader *in)
{
    pds_uniq *uniq = (pds_uniq *)sketch;
    pds_uniq_census census;
    unsigned end = 0;
    uint64_t token;

    PDS_TRY(read_census(env, in, &census, &end));
    uniq->matrix.precision = (uint8_t)census.precision;
    if (census.exact) {
        PDS_TRY(pds_list_read_set(env, in, census.tokens, PDS_TOKEN_BITS, &uniq->tokens));
        for (size_t at = 0; pds_set_next(&uniq->tokens, &at, &token);) {
            if (pds_token_level(token) >= PDS_UNIQ_LEVELS)
                return pds_corrupt(env, PDS_TAG_UNIQ, "One of its tokens has no valid level.");
        }
        return PDS_OK;
    }
    PDS_TRY(or_levels(env, sketch->arena, in, &census, end, &uniq->matrix));

    uint32_t ones[PDS_UNIQ_LEVELS];

    pds_matrix_count(&uniq->matrix, ones);
    for (unsigned level = 0; level < end; level++) {
        if (ones[level] != census.ones[level])
            return pds_corrupt(env, PDS_TAG_UNIQ, "Level %u does not match its count.", level);
    }
    return PDS_OK;
}

pds_status pds_uniq_merge_stored(pds_env *env, pds_sketch *into, pds_reader *in, bool *done)
{
    pds_uniq *uniq = (pds_uniq *)into;
    pds_uniq_census census;
    unsigned end = 0;

    PDS_TRY(read_census(env, in, &census, &end));
    if (census.exact || pds_uniq_is_exact(uniq) || census.precision != uniq->matrix.precision)
        return PDS_OK;
    *done = true;
    pds_matrix_raise_floor(&uniq->matrix);
    return or_levels(env, into->arena, in, &census, end, &uniq->matrix);
}

static pds_status add_stored_token(pds_env *env, pds_reader *in, pds_uniq_census *census,
                                   uint64_t hash, pds_writer *out, bool *done)
{
    uint64_t *tokens = NULL;
    size_t count = 0;
    pds_list list;

    if (!pds_list_open(in, census->tokens, PDS_TOKEN_BITS, &list) || pds_read_left(in) > 0)
        return PDS_OK;
    PDS_TRY(pds_list_with(env, &list, pds_token_of(hash), &tokens, &count));
    *done = count > 0 && count <= pds_uniq_exact_limit(census->precision) &&
            pds_token_level(tokens[count - 1]) < PDS_UNIQ_LEVELS;
    if (*done) {
        census->tokens = (uint32_t)count;
        write_census(out, census);
        pds_list_write(out, tokens, count, PDS_TOKEN_BITS);
    }
    pds_free(env, tokens);
    return PDS_OK;
}

/* Decodes the one level that the hash falls in, and copies the others. */
static pds_status add_stored_bit(pds_env *env, pds_reader *in, pds_uniq_census *census,
                                 uint64_t hash, pds_writer *out, bool *done)
{
    unsigned wanted = pds_level_of(hash);
    const uint8_t *starts[PDS_UNIQ_LEVELS + 1] = {in->at};
    stored_level levels[PDS_UNIQ_LEVELS];

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
        open_level(in, census, level, &levels[level]);
        starts[level + 1] = in->at;
    }
    if (in->failed || pds_read_left(in) > 0)
        return PDS_OK;

    /* Its second level is scratch. */
    pds_matrix one = {.precision = (uint8_t)census->precision};
    size_t words = pds_level_words(&one);

    PDS_TRY(pds_matrix_reserve(env, env->arena, &one, 2));
    *done = or_level(&one, 0, &levels[wanted], pds_level(&one, 1)) &&
            pds_popcount(one.words, words) == census->ones[wanted];
    if (*done) {
        pds_matrix_set(&one, 0, hash);

        bool changed = pds_popcount(one.words, words) > census->ones[wanted];
        const uint8_t *rest = starts[wanted + changed];

        census->ones[wanted] += changed;
        write_census(out, census);
        pds_write_bytes(out, starts[0], (size_t)(starts[wanted] - starts[0]));
        if (changed)
            write_level(out, &one, 0, census->ones[wanted]);
        pds_write_bytes(out, rest, (size_t)(in->end - rest));
    }
    pds_free(env, one.words);
    return PDS_OK;
}

pds_status pds_uniq_add_stored(pds_env *env, pds_reader *in, const pds_batch *one, pds_writer *out,
                               bool *done)
{
    pds_uniq_census census;
    unsigned end = 0;

    PDS_TRY(read_census(env, in, &census, &end));
    return census.exact ? add_stored_token(env, in, &census, one->keys[0].hash, out, done)
                        : add_stored_bit(env, in, &census, one->keys[0].hash, out, done);
}
