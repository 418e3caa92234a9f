/*
 * The count and its bounds. Each of N values is an entry with a chance of theta, whatever set
 * expression the sketch came from, so the bounds are those of the N of a binomial law.
 *
 * Zubkov and Serov, "A complete proof of universal inequalities for the distribution function of
 * the binomial law", 2013: P(X <= n) lies between the normal law at the signed root of the
 * deviance of n, and at that of n + 1. This needs no large n, and errs on the safe side.
 */
#include <math.h>

#include "core/distinct/theta/state.h"

static pds_theta_census census_of(theta_shape shape, uint64_t theta, uint64_t entries)
{
    /* The last double below 1 keeps a sample from passing for the whole. */
    double share = theta == THETA_ALL ? 1 : fmin(ldexp((double)theta, -63), 1 - 0x1p-53);

    /* A difference keeps more than k entries of a finer sketch, but cuts them as short. */
    double rivals = fmax(ldexp(1, shape.precision), (double)entries);

    return (pds_theta_census){entries, share, ldexp(rivals, -(int)theta_key_bits(shape))};
}

pds_status pds_theta_take_census(pds_env *env, pds_sketch *sketch, pds_theta_census *census)
{
    theta_sketch *self = (theta_sketch *)sketch;

    PDS_TRY(theta_settle(env, self));
    *census = census_of(self->shape, self->theta, self->count);
    return PDS_OK;
}

pds_status pds_theta_read_census(pds_env *env, const uint8_t *data, size_t size,
                                 pds_theta_census *census)
{
    pds_reader in = {data, data + size, false};
    pds_class value_class;
    theta_head head;

    PDS_TRY(pds_envelope_header(env, PDS_TAG_THETA, &in, &value_class));
    PDS_TRY(theta_read_head(env, &in, &head));
    *census = census_of(head.shape, head.theta, head.entries);
    return PDS_OK;
}

int64_t pds_theta_count(const pds_theta_census *census)
{
    return pds_round_count((double)census->entries / census->share);
}

/* Of n successes in `trials`, which are no fewer. */
static double deviance(double n, double trials, double chance)
{
    double failures = trials > n ? (trials - n) * (log1p(-n / trials) - log1p(-chance)) : 0;

    return 2 * (n * log(n / (trials * chance)) + failures);
}

/* The trials at which the deviance of n reaches z^2, between its minimum and `far`. */
static double trials_at(double n, double chance, double z, double far)
{
    double near = n / chance;

    for (int i = 0; i < 52 && fabs(far - near) > 0.01; i++) {
        double middle = sqrt(near * far);

        *(deviance(n, middle, chance) < z * z ? &near : &far) = middle;
    }
    return far;
}

/* The most collisions that a Poisson law with this mean gives, but for a chance of `tail`. */
static int64_t most_collisions(double mean, double tail)
{
    int64_t most = 0;
    double beyond = mean;

    /* Bernstein's inequality. */
    if (mean > 1)
        return (int64_t)ceil(mean + sqrt(-2 * mean * log(tail)) - log(tail));
    /* P(X > j) is at most mean^(j + 1) / (j + 1)!. */
    while (beyond > tail)
        beyond *= mean / (double)(++most + 1);
    return most;
}

pds_bounds pds_theta_bounds(const pds_theta_census *census, double confidence)
{
    int64_t count = pds_theta_count(census);
    double n = (double)census->entries;
    double share = census->share;

    if (share == 1) {
        int64_t slack = most_collisions(n * census->collision, (1 - confidence) / 2);

        return (pds_bounds){count, PDS_MAX(count - slack, 0), count + slack};
    }

    double z = pds_normal_score(confidence);
    double lower = n > 1 ? fmax(ceil(trials_at(n - 1, share, z, n - 1)), n) : n;
    /* Even for one success, the deviance there is above the square of any z. */
    double upper =
        floor(trials_at(n + 1, share, z, 64 * (n + 1) / share) * (1 + census->collision));

    return (pds_bounds){count, PDS_MIN(pds_round_count(lower), count),
                        PDS_MAX(pds_round_count(upper), count)};
}

pds_status theta_describe(pds_env *env, pds_sketch *base, pds_info *info)
{
    const theta_sketch *sketch = (const theta_sketch *)base;
    pds_theta_census census;

    PDS_TRY(pds_theta_take_census(env, base, &census));

    bool exact = census.share == 1;

    pds_info_integer(info, "precision", sketch->shape.precision);
    pds_info_text(info, "family", pds_hash_family_name(base->family));
    pds_info_text(info, "form", !sketch->used ? "empty" : exact ? "exact" : "sampled");
    pds_info_integer(info, "entries", (int64_t)census.entries);
    pds_info_real(info, "theta", census.share);
    pds_info_real(info, "std_error",
                  exact                ? 0
                  : census.entries > 0 ? sqrt((1 - census.share) / (double)census.entries)
                                       : NAN);
    if (sketch->shape.seed_hash != THETA_DEFAULT_SEED_HASH)
        pds_info_integer(info, "seed_hash", sketch->shape.seed_hash);
    return PDS_OK;
}
