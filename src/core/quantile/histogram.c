#include "core/quantile/histogram.h"

#include "core/base/stats.h"

typedef struct histogram {
    pds_bucket *buckets;
    size_t count;
    double weight;
} histogram;

/* `through` is the weight in this bucket and all before it. */
static void add_bucket(histogram *out, double lower, double upper, double through)
{
    through = PDS_MAX(through, out->weight);
    out->buckets[out->count++] =
        (pds_bucket){lower, upper, through - out->weight,
                     pds_round_count(through) - pds_round_count(out->weight)};
    out->weight = through;
}

static void add_finite(histogram *out, const pds_outline *outline, size_t parts)
{
    double min = outline->min;
    double max = outline->max;
    double lower = min;

    for (size_t i = 1; i < parts; i++) {
        /* Multiplying first keeps round edges round. */
        double offset = (max - min) * (double)i / (double)parts;
        double upper =
            isfinite(offset) ? min + offset : pds_between(min, max, (double)i / (double)parts);

        if (lower < upper && upper < max) {
            add_bucket(out, lower, upper, outline->below(outline->context, upper));
            lower = upper;
        }
    }
    add_bucket(out, lower, max, outline->below(outline->context, INFINITY));
}

size_t pds_histogram(const pds_outline *outline, size_t parts, pds_bucket *buckets)
{
    histogram out = {.buckets = buckets};
    double least = isnan(outline->min) ? INFINITY : outline->min;

    if (outline->has[PDS_MINUS_INFINITY])
        add_bucket(&out, -INFINITY, -INFINITY, outline->below(outline->context, least));
    if (!isnan(outline->min))
        add_finite(&out, outline, parts);
    if (outline->has[PDS_PLUS_INFINITY])
        add_bucket(&out, INFINITY, INFINITY, outline->below(outline->context, NAN));
    if (outline->has[PDS_NOT_A_NUMBER])
        add_bucket(&out, NAN, NAN, outline->total);
    return out.count;
}
