/* The bounds of an intersection and of a difference, by seeded trials against the known truth. */
#include <math.h>

#include "core/distinct/uniq/uniq.h"
#include "uniq_trials.h"

#define TRIALS 400

/*
 * A share of t trials has the deviation sqrt(c (1 - c) / t). `widest` keeps the bounds useful: it
 * is for the intersection, and about 1.2 times what they take.
 */
static void hold(uniq_pair pair, double confidence, double widest)
{
    uniq_bounds_summary found = uniq_bounds_trials(pair, confidence, TRIALS);
    double least = confidence - 3.5 * sqrt(confidence * (1 - confidence) / TRIALS);

    check(found.coverage[PDS_INTERSECTION] >= least && found.coverage[PDS_DIFFERENCE] >= least &&
              found.width[PDS_INTERSECTION] <= widest,
          "%d of %d and %d at precision %d: %g%% bounds hold %.1f%% and %.1f%%, and are %.0f wide",
          (int)pair.shared, (int)pair.in_a, (int)pair.in_b, pair.precision, confidence * 100,
          found.coverage[PDS_INTERSECTION] * 100, found.coverage[PDS_DIFFERENCE] * 100,
          found.width[PDS_INTERSECTION]);
}

int main(void)
{
    for (uint64_t shared = 0; shared <= 200; shared += 100)
        hold((uniq_pair){200, 1000000, shared, 13}, 0.95, 200);
    hold((uniq_pair){1000000, 200, 50, 13}, 0.95, 200);
    hold((uniq_pair){300, 1000000, 0, 13}, 0.95, 300);
    hold((uniq_pair){2000, 1000000, 1000, 13}, 0.95, 1400);
    hold((uniq_pair){200, 20000, 100, 13}, 0.95, 50);
    hold((uniq_pair){200, 300, 100, 13}, 0.95, 6);
    hold((uniq_pair){1000, 1000, 3, 13}, 0.95, 18);
    hold((uniq_pair){30000, 30000, 0, 13}, 0.95, 360);
    hold((uniq_pair){30000, 30000, 15000, 13}, 0.95, 700);
    hold((uniq_pair){30000, 30000, 15000, 13}, 0.5, 240);
    hold((uniq_pair){30000, 30000, 29990, 13}, 0.99, 1100);
    hold((uniq_pair){30000, 3000, 3000, 13}, 0.99, 100);
    hold((uniq_pair){3000, 3000, 1500, 4}, 0.95, 2700);
    hold((uniq_pair){20, 3000, 0, 8}, 0.95, 22);
    /* Equal sets, of which only one is exact. */
    hold((uniq_pair){2000, 2000, 2000, 10, 6}, 0.95, 100);
    hold((uniq_pair){200, 200, 200, 13, -5}, 0.95, 24);
    return test_finish();
}
