/*
 * The estimators. Each needs only the number of registers that hold each rank.
 *
 * Ertl, "New cardinality estimation algorithms for HyperLogLog sketches", 2017.
 * Durand and Flajolet, "Loglog counting of large cardinalities", 2003.
 * Flajolet, Fusy, Gandouet and Meunier, "HyperLogLog", 2007.
 */
#include <math.h>

#include "core/distinct/hllpp/state.h"

#define LN2 0.6931471805599453
#define EULER_GAMMA 0.5772156649015329
/* The relative variance of a harmonic mean of registers, times m; also its relative bias. */
#define HARMONIC_VARIANCE (3 * LN2 - 1)
/* The share of the registers, the lowest, that SuperLogLog keeps. */
#define TRUNCATION 0.7

static const char *const estimator_names[] = {"ertl", "loglog", "superloglog", "hyperloglog", NULL};

const pds_param pds_hllpp_estimator_param = {.name = "estimator", .choices = estimator_names};

/* One register has no finite mean. Imports can be that small; they get the constants of two. */
static double size_for_constants(const hllpp_view *view)
{
    return (double)PDS_MAX(view->size, 2);
}

/* What a share x < 1 of empty registers would add to the harmonic sum if ranks went below 1. */
static double sigma(double x)
{
    double sum = x;
    double weight = 1;
    double before;

    do {
        before = sum;
        x *= x;
        sum += x * weight;
        weight *= 2;
    } while (sum != before);
    return sum;
}

/* The same for registers at the cap if ranks went on above it; x > 0 is the share of the rest. */
static double tau(double x)
{
    double sum = 1 - x;
    double weight = 1;
    double before;

    do {
        before = sum;
        x = sqrt(x);
        weight /= 2;
        sum -= (1 - x) * (1 - x) * weight;
    } while (sum != before);
    return sum / 3;
}

static double ertl(const hllpp_view *view, unsigned cap)
{
    double m = (double)view->size;
    double empty = view->counts[0] / m;
    /* With all at the cap the estimate is infinite; half a register less is the most to be said. */
    double sum = m * tau(fmax(m - view->counts[cap], 0.5) / m);

    for (unsigned rank = cap - 1; rank > 0; rank--)
        sum = (sum + view->counts[rank]) / 2;
    sum += m * sigma(empty);

    /*
     * The paper's estimator is for large m. It is too high by 1 / 2m while nearly all registers are
     * empty, as linear counting is, and by HARMONIC_VARIANCE / m once none is: 7% at precision 4.
     * In between, the power 0.4 follows the second-order term of its expansion to 0.04 / m.
     */
    double bias = HARMONIC_VARIANCE - (HARMONIC_VARIANCE - 0.5) * pow(empty, 0.4);

    return m * m / (2 * LN2 * sum) * (1 - bias / size_for_constants(view));
}

/*
 * The Cramer-Rao bound, which Ertl's estimator all but attains. Under a Poisson law with mean n, a
 * register is at most k with probability exp(-n / m / 2^k); that law's own variance is taken off.
 */
static double ertl_error(const hllpp_view *view, unsigned cap, double n)
{
    double m = (double)view->size;
    double information = 0;
    double share_below = 0;
    double slope_below = 0;

    for (unsigned rank = 0; rank <= cap; rank++) {
        double load = rank < cap ? ldexp(n / m, -(int)rank) : 0;
        double share = exp(-load);
        double slope = load * share;

        if (share > share_below)
            information += (slope - slope_below) * (slope - slope_below) / (share - share_below);
        share_below = share;
        slope_below = slope;
    }
    /* Few registers do worse than the bound: 1.106 / sqrt(m) at m = 16, and 1.070 at 32. */
    return sqrt(fmax(1 / (m * information) - 1 / n, 0)) * (1 + 1 / m);
}

static double mean_of_lowest(const hllpp_view *view, size_t kept)
{
    size_t sum = 0;

    for (size_t rank = 0, left = kept; left > 0; rank++) {
        size_t taken = PDS_MIN(left, view->counts[rank]);

        sum += taken * rank;
        left -= taken;
    }
    return (double)sum / (double)kept;
}

static double loglog(const hllpp_view *view)
{
    double m = size_for_constants(view);
    double alpha = pow(tgamma(-1 / m) * -expm1(LN2 / m) / LN2, -m);

    return alpha * (double)view->size * exp2(mean_of_lowest(view, view->size));
}

/* E1(x), by a series that has converged after 20 terms for x up to 1. */
static double exponential_integral(double x)
{
    double sum = -EULER_GAMMA - log(x);
    double term = -1;

    for (int k = 1; k <= 20; k++) {
        term *= -x / k;
        sum += term / k;
    }
    return sum;
}

/*
 * The paper gives no value for the constant. A register is log2(n / m / u) rounded up, for an
 * exponential u, and a share s of them have u above c = -ln s. Their mean ln u is ln c + E1(c) / s,
 * and rounding up adds 1/2 on average over n. With m registers the result is high by 1.2 / m: half
 * from the variance under the exponential, and half from the mean of a trimmed sample.
 */
static double superloglog(const hllpp_view *view)
{
    double m = size_for_constants(view);
    double kept = floor(TRUNCATION * m);
    double cut = -log(kept / m);
    double alpha = cut * exp(exponential_integral(cut) * m / kept - LN2 / 2) * (1 - 1.2 / m);

    return alpha * (double)view->size * exp2(mean_of_lowest(view, (size_t)kept));
}

/* The paper's correction near 2^32 is for a 32-bit hash, and so is left out. */
static double hyperloglog(const hllpp_view *view)
{
    double m = (double)view->size;
    double alpha = m <= 16 ? 0.673 : m == 32 ? 0.697 : m == 64 ? 0.709 : 0.7213 / (1 + 1.079 / m);
    double sum = 0;

    for (int rank = 0; rank < HLLPP_RANKS; rank++)
        sum += ldexp(view->counts[rank], -rank);

    double raw = alpha * m * m / sum;

    return raw <= 2.5 * m && view->counts[0] > 0 ? m * log(m / view->counts[0]) : raw;
}

/* Whole hashes are counted; shortened ones are linear counting at the sparse precision. */
static pds_status read_keys(pds_env *env, const hllpp *sketch, pds_hllpp_reading *reading)
{
    hllpp_shape shape = sketch->shape;
    size_t count = sketch->keys.count;
    /* Two coupons have the same rank once in three. */
    double slots =
        ldexp(shape.family == PDS_HASHED_BY_DATASKETCHES_HLL ? 3 : 1, shape.sparse_precision);

    /* One value has two keys if it was imported at two precisions. */
    if (shape.family == PDS_HASHED_BY_BIGQUERY) {
        pds_set distinct = {0};
        uint64_t key;

        PDS_TRY(pds_set_reserve(env, env->arena, &distinct, count));
        for (size_t at = 0; pds_set_next(&sketch->keys, &at, &key);)
            pds_set_insert(&distinct, key & pds_mask(shape.sparse_precision));
        count = distinct.count;
        pds_set_clear(env, &distinct);
    }
    *reading = (pds_hllpp_reading){.estimate = (double)count, .at_least = (int64_t)count};
    if (shape.family != PDS_HASHED_BY_POSTGRESQL_HLL && count > 0) {
        reading->estimate = -slots * log1p(-(double)count / slots);
        /* The load adds to this only if the sparse precision is hardly above the precision. */
        reading->std_error = sqrt(0.5 / slots);
        if (shape.family == PDS_HASHED_BY_BIGQUERY)
            reading->std_error *= exp(reading->estimate / slots / 5);
    }
    return PDS_OK;
}

static pds_hllpp_reading read_registers(const hllpp_view *view, unsigned cap,
                                        pds_hllpp_estimator estimator)
{
    static double (*const classic[])(const hllpp_view *) = {
        [PDS_HLLPP_LOGLOG] = loglog,
        [PDS_HLLPP_SUPERLOGLOG] = superloglog,
        [PDS_HLLPP_HYPERLOGLOG] = hyperloglog,
    };

    if (view->filled == 0)
        return (pds_hllpp_reading){0};

    double estimate = fmax(ertl(view, cap), (double)view->filled);

    return (pds_hllpp_reading){
        .estimate = estimator == PDS_HLLPP_ERTL ? estimate : classic[estimator](view),
        .std_error = ertl_error(view, cap, estimate),
        .at_least = (int64_t)view->filled,
        .saturated = view->counts[cap] == view->size,
    };
}

pds_status pds_hllpp_read(pds_env *env, const pds_sketch *sketch, pds_hllpp_estimator estimator,
                          pds_hllpp_reading *reading)
{
    const hllpp *self = (const hllpp *)sketch;
    hllpp_view view;

    if (estimator == PDS_HLLPP_ERTL && hllpp_is_sparse(self))
        return read_keys(env, self, reading);
    PDS_TRY(hllpp_view_open(env, self, self->shape, &view));
    *reading = read_registers(&view, hllpp_cap(self->shape), estimator);
    pds_free(env, view.scratch);
    return PDS_OK;
}

pds_bounds pds_hllpp_bounds(const pds_hllpp_reading *reading, double confidence)
{
    pds_bounds bounds = pds_bounds_around(pds_round_count(reading->estimate), reading->estimate,
                                          reading->std_error, confidence, reading->at_least);

    if (reading->saturated)
        bounds.upper = INT64_MAX;
    return bounds;
}

pds_status hllpp_describe(pds_env *env, pds_sketch *base, pds_info *info)
{
    const hllpp *sketch = (const hllpp *)base;
    hllpp_shape shape = sketch->shape;
    pds_hllpp_reading reading;

    PDS_TRY(pds_hllpp_read(env, base, PDS_HLLPP_ERTL, &reading));
    pds_info_integer(info, "precision", shape.precision);
    pds_info_text(info, "family", pds_hash_family_name(shape.family));
    pds_info_text(info, "form",
                  pds_is_empty(base)        ? "empty"
                  : hllpp_is_sparse(sketch) ? "sparse"
                                            : "dense");
    pds_info_real(info, "std_error", reading.saturated ? NAN : reading.std_error);
    if (shape.family == PDS_HASHED_BY_BIGQUERY)
        pds_info_integer(info, "sparse_precision", shape.sparse_precision);
    if (shape.width != HLLPP_NO_WIDTH) {
        pds_info_integer(info, "regwidth", shape.width);
        pds_info_integer(info, "expthresh",
                         shape.cutoff == HLLPP_NO_CUTOFF ? -1 : ((int64_t)1 << shape.cutoff) / 2);
        pds_info_flag(info, "sparseon", shape.sparse_on);
        pds_info_flag(info, "saturated", reading.saturated);
    }
    return PDS_OK;
}
