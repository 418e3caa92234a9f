/* The tables of docs/membership.md. */
#include <math.h>
#include <stdio.h>

#include "membership.h"

#define CAPACITY 200000

static double bits_per_value(pds_sketch *filter, uint64_t count)
{
    return 8.0 * (double)test_stored_size(filter) / (double)count;
}

static void report_fixed(void)
{
    printf("bloom with a capacity of 200,000, full\n\n"
           "| fpp | bits a value | x textbook | probes | rate on integers | rate on text |\n"
           "|--:|--:|--:|--:|--:|--:|\n");
    for (int digits = 1; digits <= 6; digits++) {
        double fpp = pow(10, -digits);
        double probes = pow(10, PDS_MIN(digits + 4, PDS_MAX(digits + 2, 7)));
        pds_sketch *filter = filled(CAPACITY, fpp, 0, CAPACITY);
        double bits = bits_per_value(filter, CAPACITY);

        printf("| %g | %.1f | %.2f | %g | %.2g | %.2g |\n", fpp, bits, bits / textbook_bits(fpp),
               probes, (double)passing(filter, ABSENT, (uint64_t)probes) / probes,
               rate_on_text(CAPACITY, fpp, (uint64_t)probes));
        test_free(filter);
    }
}

static void report_spread(void)
{
    const int trials = 1000;

    printf("\nbloom of 1%%, full, 1,000 trials\n\n"
           "| capacity | bytes | mean rate | filters over 1%% | RMS error of the count |\n"
           "|--:|--:|--:|--:|--:|\n");
    for (uint64_t capacity = 100; capacity <= 10000; capacity *= 10) {
        size_t bytes = 0;
        double rates = 0;
        double squares = 0;
        int over = 0;

        for (int trial = 0; trial < trials; trial++) {
            pds_sketch *filter = filled((double)capacity, 0.01, trial * capacity, capacity);
            pds_bloom_load load = load_of(filter);

            bytes = test_stored_size(filter);
            rates += load.fpp;
            over += load.fpp > 0.01;
            squares += pow((double)load.count / (double)capacity - 1, 2);
            test_free(filter);
        }
        printf("| %d | %zu | %.2f%% | %d | %.2f%% |\n", (int)capacity, bytes, 100 * rates / trials,
               over, 100 * sqrt(squares / trials));
    }
}

static void report_self_sizing(const char *how, pds_sketch *filter, uint64_t count)
{
    printf("| %s | %d | %.1f | %.2g |\n", how, (int)count, bits_per_value(filter, count),
           (double)passing(filter, ABSENT, 10000000) / 1e7);
    test_free(filter);
}

int main(void)
{
    report_fixed();
    report_spread();
    printf("\nself-sizing bloom of 1%%, 10^7 probes\n\n"
           "| built | values | bits a value | rate |\n"
           "|---|--:|--:|--:|\n");
    report_self_sizing("at once", stored_with(self_sizing(0.01), 0, 1000), 1000);
    report_self_sizing("at once", stored_with(self_sizing(0.01), 0, 1000000), 1000000);
    report_self_sizing("from 1,000 values, in ten doublings", grown_thousandfold(), 1024000);
    report_self_sizing("as a union of 365 with no value in common", year_of(40000, 40000),
                       14600000);
    report_self_sizing("as a union of 365 that each repeat 98% of the last", year_of(5000, 100),
                       41400);
    printf("\n");
    return 0;
}
