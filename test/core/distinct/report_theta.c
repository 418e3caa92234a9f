/* The table of docs/audiences.md. */
#include <inttypes.h>
#include <stdio.h>

#include "theta_trials.h"

int main(void)
{
    funnel funnels[] = {{1000000, 1000000, 1000000},
                        {1000000, 200000, 100000},
                        {1000000, 200000, 10000},
                        {1000000, 200000, 300}};

    printf("theta at precision 12: (a & b) - c for a million values in a and in b, 1,000 trials\n\n"
           "| values left | entries | RMS error | 95%% bounds hold |\n|--:|--:|--:|--:|\n");
    for (funnel *f = funnels; f < funnels + PDS_LENGTH(funnels); f++) {
        funnel_trials(12, 1000, f);
        printf("| %" PRIu64 " | %.0f | %.1f%% | %.1f%% |\n", f->left, f->entries,
               100 * tally_rms(&f->errors), 100 * f->covered);
    }
    printf("\n");
    return 0;
}
