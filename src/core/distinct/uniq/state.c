/* What is read from a sketch in either form. */
#include "core/distinct/uniq/state.h"

pds_status pds_uniq_spread(pds_env *env, void *arena, const pds_uniq *uniq, pds_matrix *matrix)
{
    unsigned levels = pds_matrix_end(&uniq->matrix);
    uint64_t token;

    for (size_t at = 0; pds_set_next(&uniq->tokens, &at, &token);)
        levels = PDS_MAX(levels, pds_token_level(token) + 1);
    PDS_TRY(pds_matrix_reserve(env, arena, matrix, levels));
    for (size_t at = 0; pds_set_next(&uniq->tokens, &at, &token);)
        pds_matrix_set(matrix, pds_token_level(token), token);
    pds_matrix_or(matrix, &uniq->matrix);
    return PDS_OK;
}

void pds_uniq_take_census(const pds_sketch *sketch, pds_uniq_census *census)
{
    const pds_uniq *uniq = (const pds_uniq *)sketch;

    census->precision = uniq->matrix.precision;
    census->exact = pds_uniq_is_exact(uniq);
    census->tokens = uniq->tokens.count;
    if (!census->exact)
        pds_matrix_count(&uniq->matrix, census->ones);
}
