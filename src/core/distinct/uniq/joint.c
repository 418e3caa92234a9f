/*
 * What two sketches share, by joint maximum likelihood (after Ertl, 2017, who did it for
 * HyperLogLog). The values only in a, only in b and in both are three independent streams, and each
 * position of the two matrices shows one of four pairs of bits.
 */
#include "core/distinct/uniq/joint.h"

#include <math.h>

#include "core/base/kernels.h"
#include "core/distinct/uniq/state.h"

/* How often each level shows each pair. */
typedef struct pairs {
    double buckets;
    double seen[PDS_UNIQ_LEVELS][4];
    double total[4];
} pairs;

/* The log-likelihood at some loads, its gradient, and Fisher's information. */
typedef struct fit {
    double likelihood;
    double score[3];
    double information[3][3];
} fit;

static fit evaluate(const pairs *data, const double load[3])
{
    fit at = {0};

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
        const double *seen = data->seen[level];
        double r = pds_level_rate(level);
        /* The chance that a stream sets a bit, and that it misses it. */
        double hit[3];
        double miss[3];

        for (int i = 0; i < 3; i++) {
            double t = load[i] * r;

            miss[i] = t < 1e-8 ? 1 - t : exp(-t);
            hit[i] = t < 1e-8 ? t : 1 - miss[i];
        }

        double clear = miss[BOTH] * miss[ONLY_A] * miss[ONLY_B];
        double just_a = miss[BOTH] * hit[ONLY_A] * miss[ONLY_B];
        double just_b = miss[BOTH] * miss[ONLY_A] * hit[ONLY_B];
        double chance[4] = {just_a, just_b, hit[BOTH] + miss[BOTH] * hit[ONLY_A] * hit[ONLY_B],
                            clear};
        /* The derivatives of each chance by the three loads, over r. */
        double slopes[4][3] = {{clear, -just_a, -just_a},
                               {-just_b, clear, -just_b},
                               {just_b, just_a, clear + just_a + just_b},
                               {-clear, -clear, -clear}};

        for (int pair = 0; pair < 4; pair++) {
            double p = fmax(chance[pair], 1e-200);

            if (seen[pair] > 0)
                at.likelihood += seen[pair] * log(p);
            for (int i = 0; i < 3; i++) {
                double slope = r * slopes[pair][i] / p;

                at.score[i] += seen[pair] * slope;
                for (int j = 0; j < 3; j++)
                    at.information[i][j] += data->buckets * slope * r * slopes[pair][j];
            }
        }
    }
    return at;
}

/* Solves information * step = score in the first `size` loads. False if it is singular. */
static bool scoring_step(fit at, int size, double step[3])
{
    step[BOTH] = 0;
    for (int i = 0; i < size; i++) {
        if (!(at.information[i][i] > 0))
            return false;
        for (int below = i + 1; below < size; below++) {
            double factor = at.information[below][i] / at.information[i][i];

            for (int j = i; j < size; j++)
                at.information[below][j] -= factor * at.information[i][j];
            at.score[below] -= factor * at.score[i];
        }
    }
    for (int i = size - 1; i >= 0; i--) {
        step[i] = at.score[i];
        for (int j = i + 1; j < size; j++)
            step[i] -= at.information[i][j] * step[j];
        step[i] /= at.information[i][i];
    }
    return isfinite(step[0] + step[1] + step[2]);
}

/* Fisher's scoring. The first two loads stay positive; the shared one may reach zero. */
static void climb(const pairs *data, double load[3])
{
    fit at = evaluate(data, load);
    double step[3];

    for (int budget = 100; budget > 0 && scoring_step(at, 3, step);) {
        if (load[BOTH] == 0 && step[BOTH] <= 0 && !scoring_step(at, 2, step))
            return;

        /* Twice the gain to expect, in squared standard errors. */
        double gain = step[0] * at.score[0] + step[1] * at.score[1] + step[2] * at.score[2];
        double to_zero = step[BOTH] < 0 ? load[BOTH] / -step[BOTH] : INFINITY;
        double length = fmin(1, to_zero);
        double next[3];
        fit there;

        if (!(gain > 1e-6))
            return;
        for (int i = 0; i < 2; i++)
            length = step[i] < 0 ? fmin(length, 0.9 * load[i] / -step[i]) : length;
        do {
            for (int i = 0; i < 3; i++)
                next[i] = i == BOTH && length == to_zero ? 0 : fmax(load[i] + length * step[i], 0);
            there = evaluate(data, next);
            length /= 2;
        } while (--budget > 0 && !(there.likelihood >= at.likelihood));
        if (there.likelihood >= at.likelihood) {
            memcpy(load, next, sizeof(next));
            at = there;
        }
    }
}

/* The estimate for the bits that show any of the pairs in `mask`. */
static double load_of(const pairs *data, unsigned precision, unsigned mask)
{
    pds_uniq_census census = {.precision = precision};

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
        for (int pair = 0; pair < 3; pair++)
            census.ones[level] += mask >> pair & 1 ? (uint32_t)data->seen[level][pair] : 0;
    }
    return fmin(pds_uniq_estimate(&census), 0x1p63) / data->buckets;
}

void pds_joint_loads(const pds_matrix *a, const pds_matrix *b, double load[3])
{
    pairs data = {.buckets = 1 << a->precision};
    uint32_t ones[2][PDS_UNIQ_LEVELS];

    pds_matrix_count(a, ones[0]);
    pds_matrix_count(b, ones[1]);
    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
        double *seen = data.seen[level];

        if (level < a->levels && level < b->levels)
            seen[BOTH] = (double)pds_popcount_and(pds_level(a, level), pds_level(b, level),
                                                  pds_level_words(a));
        seen[ONLY_A] = ones[0][level] - seen[BOTH];
        seen[ONLY_B] = ones[1][level] - seen[BOTH];
        seen[NEITHER] = data.buckets - seen[ONLY_A] - seen[ONLY_B] - seen[BOTH];
        for (int pair = 0; pair < 4; pair++)
            data.total[pair] += seen[pair];
    }

    /* Inclusion and exclusion is the start, and the answer if one matrix covers the other. */
    double in_a = load_of(&data, a->precision, 1 << ONLY_A | 1 << BOTH);
    double in_b = load_of(&data, a->precision, 1 << ONLY_B | 1 << BOTH);
    double either = load_of(&data, a->precision, 1 << ONLY_A | 1 << ONLY_B | 1 << BOTH);

    load[BOTH] = fmax(in_a + in_b - either, 0);
    load[ONLY_A] = fmax(fmin(either - in_b, in_a), data.total[ONLY_A] / data.buckets);
    load[ONLY_B] = fmax(fmin(either - in_a, in_b), data.total[ONLY_B] / data.buckets);
    if (data.total[ONLY_A] > 0 && data.total[ONLY_B] > 0)
        climb(&data, load);
}

double pds_joint_variance(unsigned precision, const double counts[3], int part)
{
    const pairs none = {.buckets = 1 << precision};
    double load[3];
    double column[3];

    /* With no value at all, a stream's information would be infinite. */
    for (int i = 0; i < 3; i++)
        load[i] = fmax(counts[i], 0.01) / none.buckets;

    fit at = evaluate(&none, load);

    at.score[part] = 1;
    if (!scoring_step(at, 3, column))
        return INFINITY;
    /* The counts are fixed, not Poisson, so their own variance comes off. */
    return fmax((column[part] * none.buckets - load[part]) * none.buckets, 0);
}
