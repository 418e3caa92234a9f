/* Usage: billion COUNT. Puts that many values through the core, and prints error and bytes. */
#include <stdio.h>
#include <stdlib.h>

#include "harness.h"
#include "distinct/uniq_trials.h"
#include "core/distinct/hllpp/hllpp.h"
#include "core/distinct/uniq/uniq.h"

static double estimate(const pds_sketch *sketch)
{
    pds_hllpp_reading reading;

    if (sketch->kind == &pds_uniq_kind)
        return (double)uniq_count(sketch);
    MUST(pds_hllpp_read(test_env, sketch, pds_hllpp_estimator_param.fallback, &reading));
    return reading.estimate;
}

int main(int argc, char **argv)
{
    const pds_kind *kinds[] = {&pds_uniq_kind, &pds_hllpp_kind};
    unsigned long long count = argc > 1 ? strtoull(argv[1], NULL, 10) : 1000000000;

    printf("| %llu values at precision 11 | error | bytes |\n|---|--:|--:|\n", count);
    for (size_t i = 0; i < PDS_LENGTH(kinds); i++) {
        pds_sketch *sketch = TEST_NEW(kinds[i], 11);

        test_add_range(sketch, 0, count);
        printf("| `%s` | %+.2f%% | %zu |\n", pds_name(kinds[i]),
               (estimate(sketch) / (double)count - 1) * 100, test_stored_size(sketch));
        test_free(sketch);
    }
    return 0;
}
