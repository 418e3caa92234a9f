#include "membership.h"

#include <math.h>
#include <stdio.h>

pds_sketch *filled(double capacity, double fpp, uint64_t first, uint64_t count)
{
    pds_sketch *filter = TEST_NEW(&pds_bloom_kind, capacity, fpp);

    test_add_range(filter, first, count);
    return filter;
}

double textbook_bits(double fpp)
{
    return -log(fpp) / (M_LN2 * M_LN2);
}

static uint64_t hash_text(uint64_t i)
{
    char text[256];

    return pds_hash_bytes(
        text, snprintf(text, sizeof(text), "user%llu@example.com", (unsigned long long)i));
}

double rate_on_text(uint64_t capacity, double fpp, uint64_t probes)
{
    pds_sketch *filter = TEST_NEW(&pds_bloom_kind, (double)capacity, fpp);
    uint64_t passed = 0;

    for (uint64_t i = 0; i < capacity; i++)
        MUST(filter->kind->add(test_env, filter,
                               &(pds_batch){.count = 1, .keys = &(pds_word){hash_text(i)}}));
    for (uint64_t i = 0; i < probes; i++)
        passed += pds_bloom_contains((pds_bloom *)filter, hash_text(capacity + i));
    test_free(filter);
    return (double)passed / (double)probes;
}

pds_sketch *self_sizing(double fpp)
{
    return TEST_NEW(&pds_bloom_kind, 0, fpp);
}

pds_sketch *stored_with(pds_sketch *filter, uint64_t first, uint64_t count)
{
    test_add_range(filter, first, count);

    pds_sketch *copy = test_copy(filter);

    test_free(filter);
    return copy;
}

uint64_t passing(const pds_sketch *filter, uint64_t first, uint64_t count)
{
    uint64_t passed = 0;

    for (uint64_t i = first; i < first + count; i++)
        passed += pds_bloom_contains((const pds_bloom *)filter, pds_hash_word(i));
    return passed;
}

pds_bloom_load load_of(pds_sketch *filter)
{
    pds_bloom_load load;

    MUST(pds_bloom_measure(test_env, (pds_bloom *)filter, &load));
    return load;
}

pds_sketch *grown_thousandfold(void)
{
    pds_sketch *filter = stored_with(self_sizing(0.01), 0, 1000);

    for (uint64_t count = 1000; count < 1000000; count *= 2)
        filter = stored_with(filter, count, count);
    return filter;
}

pds_sketch *year_of(uint64_t daily, uint64_t step)
{
    pds_sketch *year = NULL;

    for (uint64_t day = 0; day < 365; day++) {
        pds_sketch *filter = self_sizing(0.01);

        test_add_range(filter, day * step, daily);
        MUST(test_merge(&year, filter));
        test_free(filter);
    }
    return stored_with(year, 0, 0);
}
