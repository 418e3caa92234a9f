/* The table of docs/hllpp.md on linear counting. */
#include <stdio.h>

#include "counter_trials.h"

int main(void)
{
    enum {
        BITS = 100000
    };

    printf("linear_counter of 100,000 bits, 1,000 trials\n\n"
           "| values per bit | standard error by formula | RMS error | bias |\n"
           "|--:|--:|--:|--:|\n");
    for (unsigned load = 1; load <= 7; load += 2) {
        tally errors = linear_counter_trials(BITS, load * BITS, 1000);

        printf("| %u | %.4f%% | %.2f%% | %+.2f%% |\n", load,
               100 * pds_linear_counter_error(BITS, load * BITS), 100 * tally_rms(&errors),
               100 * tally_bias(&errors));
    }
    printf("\n");
    return 0;
}
