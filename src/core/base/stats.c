#include "core/base/stats.h"

#include <math.h>

int64_t pds_round_count(double estimate)
{
    if (!(estimate > 0))
        return 0;
    return estimate >= 0x1p63 ? INT64_MAX : llround(estimate);
}

/* log erfc is concave, so after its first step Newton's method closes in from above. */
double pds_normal_score(double confidence)
{
    const double slope_at_zero = 1.1283791670955126; /* 2 / sqrt(pi) */
    double target = log1p(-confidence);
    double t = sqrt(-target);

    for (int i = 0; i < 8; i++) {
        double tail = erfc(t);

        t += (log(tail) - target) * tail / (slope_at_zero * exp(-t * t));
    }
    return t * sqrt(2);
}

pds_bounds pds_bounds_around(int64_t count, double estimate, double relative_error,
                             double confidence, int64_t at_least)
{
    double factor = exp(pds_normal_score(confidence) * relative_error);
    int64_t lower = pds_round_count(estimate / factor);
    int64_t upper = pds_round_count(estimate * factor);

    lower = PDS_MAX(lower, at_least);
    return (pds_bounds){count, PDS_MIN(lower, count), PDS_MAX(upper, count)};
}
