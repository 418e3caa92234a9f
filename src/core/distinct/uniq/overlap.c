/* What two sketches share: whole numbers from the joint estimate, and bounds around them. */
#include <math.h>

#include "core/distinct/uniq/joint.h"
#include "core/distinct/uniq/state.h"

/* Tokens serve at any precision. */
static unsigned common_precision(const pds_uniq *const uniq[2])
{
    unsigned precision = PDS_UNIQ_MAX_PRECISION;

    for (int i = 0; i < 2; i++) {
        if (!pds_uniq_is_exact(uniq[i]))
            precision = PDS_MIN(precision, uniq[i]->matrix.precision);
    }
    return precision;
}

/* The matrix of a sketch at a precision: its own, or one made in `scratch`. */
static pds_status matrix_at(pds_env *env, const pds_uniq *uniq, pds_matrix *scratch,
                            const pds_matrix **matrix)
{
    bool ready = !pds_uniq_is_exact(uniq) && uniq->matrix.precision == scratch->precision &&
                 uniq->matrix.waiting == 0;

    *matrix = ready ? &uniq->matrix : scratch;
    return ready ? PDS_OK : pds_uniq_spread(env, env->arena, uniq, scratch);
}

/* The three counts, for sketches that are not empty and not both exact. */
static pds_status estimate_parts(pds_env *env, const pds_uniq *const uniq[2], double parts[3])
{
    uint8_t precision = (uint8_t)common_precision(uniq);
    pds_matrix scratch[2] = {{.precision = precision}, {.precision = precision}};
    const pds_matrix *matrix[2] = {NULL, NULL};
    pds_status status = matrix_at(env, uniq[0], &scratch[0], &matrix[0]);

    if (status == PDS_OK)
        status = matrix_at(env, uniq[1], &scratch[1], &matrix[1]);
    if (status == PDS_OK) {
        pds_joint_loads(matrix[0], matrix[1], parts);
        for (int i = 0; i < 3; i++)
            parts[i] *= 1 << precision;
    }
    pds_free(env, scratch[0].words);
    pds_free(env, scratch[1].words);
    return status;
}

/* Whole numbers that agree with what each sketch says of itself. */
static void reconcile(const pds_uniq *const uniq[2], const int64_t count[2], const double parts[3],
                      int64_t whole[3])
{
    int64_t most = PDS_MIN(count[0], count[1]);

    for (int i = 0; i < 3; i++)
        whole[i] = pds_round_count(parts[i]);
    /* A side that is exact, or that lies within the other, only has its count shared out. */
    for (int i = 0; i < 2; i++) {
        if (pds_uniq_is_exact(uniq[i]) || parts[i] == 0)
            whole[BOTH] =
                pds_round_count((double)count[i] * parts[BOTH] / (parts[i] + parts[BOTH]));
    }
    whole[BOTH] = PDS_MIN(whole[BOTH], most);
    for (int i = 0; i < 2; i++) {
        bool rest = pds_uniq_is_exact(uniq[i]) || whole[BOTH] == 0;

        whole[i] = rest ? count[i] - whole[BOTH] : PDS_MIN(whole[i], count[i]);
    }
}

/* `parts` gets the three counts as the bits alone tell them, unless the answer is plain. */
static pds_status find_overlap(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                               pds_overlap *overlap, double parts[3])
{
    const pds_uniq *const uniq[2] = {(const pds_uniq *)a, (const pds_uniq *)b};
    int64_t count[2];
    int64_t whole[3] = {0};
    pds_class joined;
    uint64_t token;

    PDS_TRY(pds_common_class(env, "compare", a, b, &joined));
    for (int i = 0; i < 2; i++) {
        pds_uniq_census census;

        pds_uniq_take_census(&uniq[i]->base, &census);
        count[i] = pds_uniq_count(&census);
    }
    if (count[0] == 0 || count[1] == 0 ||
        (pds_uniq_is_exact(uniq[0]) && pds_uniq_is_exact(uniq[1]))) {
        for (size_t at = 0; pds_set_next(&uniq[0]->tokens, &at, &token);)
            whole[BOTH] += pds_set_contains(&uniq[1]->tokens, token);
        whole[ONLY_A] = count[0] - whole[BOTH];
        whole[ONLY_B] = count[1] - whole[BOTH];
    } else {
        PDS_TRY(estimate_parts(env, uniq, parts));
        reconcile(uniq, count, parts, whole);
    }

    double either = (double)whole[ONLY_A] + (double)whole[ONLY_B] + (double)whole[BOTH];

    *overlap = (pds_overlap){whole[BOTH], whole[ONLY_A], whole[ONLY_B], pds_round_count(either),
                             either > 0 ? (double)whole[BOTH] / either : NAN};
    return PDS_OK;
}

pds_status pds_uniq_overlap(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                            pds_overlap *overlap)
{
    double parts[3];

    return find_overlap(env, a, b, overlap, parts);
}

/* The error of one part as its true count varies, while both sets keep their sizes. */
typedef struct error_model {
    unsigned precision;
    double sizes[2];
    double grain; /* how many values it takes to set one more bit of the union */
    int part;     /* BOTH or ONLY_A */
} error_model;

static double variance_at(const error_model *model, double count)
{
    double both = model->part == BOTH ? count : fmax(model->sizes[0] - count, 0);
    double counts[3] = {model->part == BOTH ? model->sizes[0] - both : count,
                        model->sizes[1] - both, both};

    /* With little shared, the model would count on evidence too rare to turn up in one sketch. */
    counts[BOTH] = fmax(both, 16 * model->grain);
    /* Rounding to a whole number adds its share. */
    return pds_joint_variance(model->precision, counts, model->part) + 1.0 / 12;
}

/*
 * Where a walk from `start` towards `end` has gathered the deviance z^2: the integral of
 * 2 |t - start| / variance(t), as in Wedderburn's quasi-likelihood (1974). A small set beside a
 * large one is judged by a handful of bits, and for such counts this is the likelihood ratio.
 */
static double walk(const error_model *model, double start, double end, double z)
{
    double sign = end > start ? 1 : -1;
    double way = fabs(end - start);
    double here = variance_at(model, start);
    double step = sqrt(here) / 2;
    double left = z * z;
    double gone = 0;

    for (int budget = 300; budget > 0 && gone < way && isfinite(here); budget--) {
        step = fmin(step, way - gone);

        double there = variance_at(model, start + sign * (gone + step));

        if (fmax(here, there) > 1.3 * fmin(here, there) && step > 0.25) {
            step /= 2;
            continue;
        }

        double variance = (here + there) / 2;
        double gathered = (2 * gone + step) * step / variance;

        if (gathered >= left)
            return start + sign * sqrt(gone * gone + left * variance);
        left -= gathered;
        gone += step;
        here = there;
        step = fmin(2 * step, sqrt(here));
    }
    return end;
}

static double values_per_bit(unsigned precision, double count)
{
    double chance = 0;

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++)
        chance += pds_level_rate(level) * exp(-count / (1 << precision) * pds_level_rate(level));
    return 1 / chance;
}

pds_status pds_uniq_overlap_bounds(pds_env *env, const pds_sketch *a, const pds_sketch *b,
                                   pds_overlap_part part, double confidence, pds_bounds *bounds)
{
    const pds_uniq *const uniq[2] = {(const pds_uniq *)a, (const pds_uniq *)b};
    const bool shared = part == PDS_INTERSECTION;
    pds_overlap overlap;
    pds_uniq_census census[2];
    pds_bounds own[2];
    double parts[3] = {0};

    PDS_TRY(find_overlap(env, a, b, &overlap, parts));
    for (int i = 0; i < 2; i++) {
        pds_uniq_take_census(&uniq[i]->base, &census[i]);
        /* These cap the interval, and must add little to its chance of missing. */
        own[i] = pds_uniq_bounds(&census[i], fmin(1 - (1 - confidence) / 8, 1 - 0x1p-53));
    }

    int64_t count = shared ? overlap.both : overlap.only_a;

    *bounds = (pds_bounds){count, count, count};
    if (pds_is_empty(b) && !shared)
        *bounds = pds_uniq_bounds(&census[0], confidence);
    if (pds_is_empty(a) || pds_is_empty(b) || (census[0].exact && census[1].exact))
        return PDS_OK;

    unsigned precision = common_precision(uniq);
    const error_model model = {precision,
                               {(double)own[0].estimate, (double)own[1].estimate},
                               values_per_bit(precision, (double)overlap.either),
                               shared ? BOTH : ONLY_A};
    double most = (double)(shared ? PDS_MIN(own[0].upper, own[1].upper) : own[0].upper);
    double z = pds_normal_score(confidence);
    /* The correction for continuity: the estimate moves by whole bits. */
    double half = model.grain / 2;
    /* An exact a gives its difference all that a coarse b counts short, though no bit shows it. */
    double shown = shared ? (double)count : parts[ONLY_A];
    double low = fmax(fmin((double)count, shown) - half, 0);
    double high = fmin(fmax((double)count, shown) + half, most);
    int64_t lower = pds_round_count(ceil(walk(&model, low, 0, z)));
    int64_t upper = pds_round_count(floor(walk(&model, high, most, z)));

    *bounds = (pds_bounds){count, PDS_MIN(lower, count), PDS_MAX(upper, count)};
    return PDS_OK;
}
