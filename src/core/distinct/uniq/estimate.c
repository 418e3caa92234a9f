/*
 * The count by maximum likelihood. With x values a bucket, a bit of a level of rate r is set with
 * probability 1 - exp(-x r), independently of all others if the count is taken as Poisson.
 */
#include <math.h>

#include "core/base/hash.h"
#include "core/distinct/uniq/state.h"

/* The standard error times sqrt(m) at large counts: sqrt(6 ln 2) / pi. */
#define ERROR_CONSTANT 0.6491

const pds_param pds_uniq_error_param = {
    .name = "std_error",
    .min = 0.000634, /* that of the highest precision */
    .max = 0.5,
    .fraction = true,
    .hint = "The second argument is a standard error, such as 0.01 for 1%. To choose a precision, "
            "use uniq_count(uniq_agg(value, precision)).",
};

unsigned pds_uniq_precision_for(double std_error)
{
    unsigned precision = PDS_UNIQ_MIN_PRECISION;

    while (precision < PDS_UNIQ_MAX_PRECISION && ERROR_CONSTANT / sqrt(1 << precision) > std_error)
        precision++;
    return precision;
}

/*
 * Solves x * empty = sum of ones * h(x r), where h(t) = t / (e^t - 1) and `empty` is the summed
 * rate of the clear bits. The difference is concave in x, so Newton's method cannot go astray.
 */
static double most_likely_load(const pds_uniq_census *census)
{
    double buckets = 1 << census->precision;
    double empty = 0;
    double ones = 0;

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
        empty += (buckets - census->ones[level]) * pds_level_rate(level);
        ones += census->ones[level];
    }
    if (empty == 0)
        return INFINITY;

    /* A bucket has about log2(x) + 1/3 bits set. */
    double x = 0.8 * expm1(ones / buckets * M_LN2);

    for (int i = 0; i < 100; i++) {
        double excess = x * empty;
        double slope = empty;

        for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
            double t = x * pds_level_rate(level);

            if (census->ones[level] > 0 && t < 50) {
                double h = t / expm1(t);

                excess -= census->ones[level] * h;
                slope += census->ones[level] * h * (h + t - 1) / x;
            }
        }

        double step = excess / slope;

        x = fmax(x - step, x / 64);
        if (fabs(step) <= 1e-7 * x)
            break;
    }
    return x;
}

typedef struct estimate {
    double count;
    double relative_error;
} estimate;

/* Takes off the first-order bias (Cox and Snell, 1968), which is 0.3 / m at large counts. */
static estimate estimate_matrix(const pds_uniq_census *census)
{
    double buckets = 1 << census->precision;
    double x = most_likely_load(census);
    double information = 0;
    double skew = 0;

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++) {
        double rate = pds_level_rate(level);
        double term = x * rate < 50 ? buckets * rate * rate / expm1(x * rate) : 0;

        information += term;
        skew += term * rate;
    }
    if (information == 0)
        return (estimate){x * buckets, 1};

    double count = buckets * fmax(x - skew / (2 * information * information), x / 2);
    /* The count is fixed, not Poisson, so its own variance comes off. */
    double variance = buckets * buckets / information - buckets * x;

    return (estimate){count, fmin(sqrt(fmax(variance, 0)) / (buckets * x), 1)};
}

double pds_uniq_estimate(const pds_uniq_census *census)
{
    return census->exact ? census->tokens : estimate_matrix(census).count;
}

/*
 * Just past the exact range an estimate is a whole number plus a near-constant fraction. Rounding
 * would turn that into a bias, and whole-numbered bounds would hold far too often. So a shift of up
 * to a half, drawn from the census, comes first.
 */
static double dithered(const pds_uniq_census *census, double count)
{
    uint64_t draw = 0;

    for (unsigned level = 0; level < PDS_UNIQ_LEVELS; level++)
        draw = pds_remix(draw, census->ones[level]);
    return count + (double)(draw >> 11) * 0x1p-53 - 0.5;
}

int64_t pds_uniq_count(const pds_uniq_census *census)
{
    if (census->exact)
        return census->tokens;
    /* Never below what the tokens had already counted. */
    return pds_round_count(
        fmax(dithered(census, pds_uniq_estimate(census)), pds_uniq_exact_limit(census->precision)));
}

double pds_uniq_error(const pds_uniq_census *census)
{
    return census->exact ? 0 : estimate_matrix(census).relative_error;
}

pds_bounds pds_uniq_bounds(const pds_uniq_census *census, double confidence)
{
    int64_t count = pds_uniq_count(census);

    if (census->exact)
        return (pds_bounds){count, count, count};

    estimate found = estimate_matrix(census);
    double centre = dithered(census, found.count);
    double spread = hypot(found.relative_error, 1 / (sqrt(12) * found.count));
    double factor = exp(pds_normal_score(confidence) * spread);
    int64_t lower = pds_round_count(ceil(centre / factor));
    int64_t upper = pds_round_count(floor(centre * factor));

    return (pds_bounds){count, PDS_MIN(lower, count), PDS_MAX(upper, count)};
}
