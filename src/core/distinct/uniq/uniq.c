/* Adding, merging and folding, and the step from tokens to the matrix. */
#include "core/distinct/uniq/state.h"

static const pds_param params[] = {{
    .name = "precision",
    .min = PDS_UNIQ_MIN_PRECISION,
    .max = PDS_UNIQ_MAX_PRECISION,
    .fallback = 13,
    .whole = true,
    .hint = "The sketch has 2^precision buckets. The default, 13, gives a standard error of 0.72%.",
}};

static pds_status create(pds_env *env, pds_sketch *sketch, const double *values)
{
    ((pds_uniq *)sketch)->matrix.precision = (uint8_t)values[0];
    return PDS_OK;
}

static void destroy(pds_env *env, pds_sketch *sketch)
{
    pds_uniq *uniq = (pds_uniq *)sketch;

    pds_free(env, uniq->matrix.words);
    pds_set_clear(env, &uniq->tokens);
}

static bool is_empty(const pds_sketch *sketch)
{
    const pds_uniq *uniq = (const pds_uniq *)sketch;

    return pds_uniq_is_exact(uniq) && uniq->tokens.count == 0;
}

unsigned pds_uniq_precision(const pds_sketch *sketch)
{
    return ((const pds_uniq *)sketch)->matrix.precision;
}

/* Puts a matrix in the place of the contents, or frees it if making it failed. */
static pds_status replace(pds_env *env, pds_uniq *uniq, pds_status status, pds_matrix matrix)
{
    if (status != PDS_OK) {
        pds_free(env, matrix.words);
        return status;
    }
    destroy(env, &uniq->base);
    uniq->matrix = matrix;
    return PDS_OK;
}

/* Replaces the contents by a matrix that holds them and `other`, which may be NULL. */
static pds_status rebuild(pds_env *env, pds_uniq *uniq, unsigned precision, const pds_uniq *other)
{
    pds_matrix matrix = {.precision = (uint8_t)precision};
    pds_status status = pds_uniq_spread(env, uniq->base.arena, uniq, &matrix);

    if (status == PDS_OK && other != NULL)
        status = pds_uniq_spread(env, uniq->base.arena, other, &matrix);
    return replace(env, uniq, status, matrix);
}

/* Adds the key that is one too many for the tokens. */
static pds_status outgrow(pds_env *env, pds_uniq *uniq, const pds_word *key)
{
    void *arena = uniq->base.arena;
    pds_matrix matrix = {.precision = uniq->matrix.precision};
    pds_status status = pds_matrix_add(env, arena, &matrix, key, 1);
    uint64_t token;

    for (size_t at = 0; status == PDS_OK && pds_set_next(&uniq->tokens, &at, &token);)
        status = pds_matrix_set_high(env, arena, &matrix, pds_token_level(token), token);
    return replace(env, uniq, status, matrix);
}

/* Inserts keys until the set has `most`, for which it has room. Returns how many it took. */
static size_t insert_tokens(pds_set *tokens, size_t most, const pds_word *keys, size_t count)
{
    pds_set local = *tokens; /* which the stores below cannot alias */
    size_t i = 0;

    for (; i < count && local.count < most; i++)
        pds_set_insert(&local, pds_token_of(keys[i].hash));
    *tokens = local;
    return i;
}

static pds_status add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_uniq *uniq = (pds_uniq *)sketch;
    pds_set *tokens = &uniq->tokens;
    size_t limit = pds_uniq_exact_limit(uniq->matrix.precision);
    size_t i = 0;

    while (i < batch->count && pds_uniq_is_exact(uniq)) {
        if (tokens->count < limit) {
            PDS_TRY(pds_set_expect(env, sketch->arena, tokens, PDS_MIN(batch->count - i, limit)));
            i += insert_tokens(tokens, PDS_MIN(pds_set_room(tokens), limit), batch->keys + i,
                               batch->count - i);
            continue;
        }
        if (!pds_set_contains(tokens, pds_token_of(batch->keys[i].hash)))
            PDS_TRY(outgrow(env, uniq, &batch->keys[i]));
        i++;
    }
    if (i == batch->count)
        return PDS_OK;
    return pds_matrix_add(env, sketch->arena, &uniq->matrix, batch->keys + i, batch->count - i);
}

pds_status pds_uniq_fold(pds_env *env, pds_sketch *sketch, unsigned precision)
{
    pds_uniq *uniq = (pds_uniq *)sketch;

    if (precision >= uniq->matrix.precision && !is_empty(sketch))
        return PDS_OK;
    if (!pds_uniq_is_exact(uniq) || uniq->tokens.count > pds_uniq_exact_limit(precision))
        return rebuild(env, uniq, precision, NULL);
    uniq->matrix.precision = (uint8_t)precision;
    return PDS_OK;
}

static pds_status merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    pds_uniq *a = (pds_uniq *)into;
    const pds_uniq *b = (const pds_uniq *)from;
    unsigned precision = PDS_MIN(a->matrix.precision, b->matrix.precision);
    size_t count = a->tokens.count;
    uint64_t token;

    if (!pds_uniq_is_exact(a) && a->matrix.precision == precision)
        return pds_uniq_spread(env, into->arena, b, &a->matrix);
    for (size_t at = 0; pds_set_next(&b->tokens, &at, &token);)
        count += !pds_set_contains(&a->tokens, token);
    if (!pds_uniq_is_exact(a) || !pds_uniq_is_exact(b) || count > pds_uniq_exact_limit(precision))
        return rebuild(env, a, precision, b);

    PDS_TRY(pds_set_reserve(env, into->arena, &a->tokens, count));
    for (size_t at = 0; pds_set_next(&b->tokens, &at, &token);)
        pds_set_insert(&a->tokens, token);
    a->matrix.precision = (uint8_t)precision;
    return PDS_OK;
}

static pds_status describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    pds_uniq_census census;

    pds_uniq_take_census(sketch, &census);
    pds_info_integer(info, "precision", census.precision);
    pds_info_flag(info, "exact", census.exact);
    pds_info_integer(info, "count", pds_uniq_count(&census));
    pds_info_real(info, "std_error", pds_uniq_error(&census));
    return PDS_OK;
}

const pds_kind pds_uniq_kind = {
    .tag = PDS_TAG_UNIQ,
    .input = PDS_INPUT_HASH,
    .size = sizeof(pds_uniq),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = create,
    .destroy = destroy,
    .is_empty = is_empty,
    .add = add,
    .merge = merge,
    .merge_stored = pds_uniq_merge_stored,
    .add_stored = pds_uniq_add_stored,
    .encode = pds_uniq_encode,
    .decode = pds_uniq_decode,
    .describe = describe,
};
