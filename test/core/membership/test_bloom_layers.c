/* A self-sizing filter: its runs against a plain list, and its rate through growth and unions. */
#include <math.h>

#include "core/base/kernels.h"
#include "core/membership/bloom/run.h"
#include "membership.h"

static bool run_matches(unsigned width, size_t count, uint64_t *seed)
{
    pds_set hashes = {0};
    pds_set keys = {0};
    pds_run run = {.width = (uint8_t)width};
    bool same = true;
    uint64_t hash;

    for (size_t i = 0; i < count; i++) {
        hash = i == 1 ? 0 : i == 2 ? UINT64_MAX : test_random(seed);
        MUST(pds_set_add(test_env, NULL, &hashes, hash));
        MUST(pds_set_add(test_env, NULL, &keys, pds_run_key(hash, width)));
    }
    MUST(pds_run_from_set(test_env, NULL, &hashes, &run));
    MUST(pds_run_check(test_env, &run));
    for (size_t at = 0; pds_set_next(&hashes, &at, &hash);) {
        uint64_t near = hash ^ (uint64_t)1 << test_random(seed) % 64;
        bool has_near = pds_set_contains(&keys, pds_run_key(near, width));
        bool found[2] = {false, false};

        pds_vector_enable(at % 2);
        pds_run_mark(&run, (const pds_word[]){{hash}, {near}}, 2, found);
        same &= pds_run_contains(&run, hash) && found[0] &&
                pds_run_contains(&run, near) == has_near && found[1] == has_near;
    }
    same &= run.count == keys.count;
    pds_free(test_env, run.data);
    pds_set_clear(test_env, &hashes);
    pds_set_clear(test_env, &keys);
    return same;
}

static void test_runs(void)
{
    uint64_t seed = 1;
    bool same = true;

    for (unsigned width = 1; width <= 64; width++) {
        for (size_t count = 1; count < 3000; count += 1 + count / 3)
            same &= run_matches(width, count, &seed);
    }
    check(same, "a run of any width and length holds just the prefixes that it was given");
}

/* A run is sound only if it has the very bytes that its keys give. */
static void test_check(void)
{
    uint64_t seed = 2;
    int accepted = 0;
    int wrong = 0;

    for (size_t count = 1; count < 600; count += 1 + count / 2) {
        pds_set keys = {0};
        pds_run run = {.width = (uint8_t)(pds_log2(count) + 1 + count % 5)};

        for (size_t i = 0; i < count; i++)
            MUST(pds_set_add(test_env, NULL, &keys, test_random(&seed)));
        MUST(pds_run_from_set(test_env, NULL, &keys, &run));
        /* One bit, or two neighbours, which may move a one. */
        for (size_t flip = 0; flip < pds_run_bytes(&run) * 16; flip++) {
            uint8_t bits = (uint8_t)((flip % 2 ? 3 : 1) << flip / 2 % 8);
            pds_run again = {.width = run.width};

            run.data[flip / 16] ^= bits;
            pds_vector_enable(flip % 3);
            if (pds_run_check(test_env, &run) == PDS_OK) {
                pds_set_clear(test_env, &keys);
                MUST(pds_run_to_set(test_env, NULL, &run, &keys));
                MUST(pds_run_from_set(test_env, NULL, &keys, &again));
                wrong += again.count != run.count ||
                         memcmp(again.data, run.data, pds_run_bytes(&run)) != 0;
                accepted++;
            }
            run.data[flip / 16] ^= bits;
            pds_free(test_env, again.data);
        }
        pds_free(test_env, run.data);
        pds_set_clear(test_env, &keys);
    }
    pds_vector_enable(true);
    check(wrong == 0 && accepted > 0, "the %d altered runs that pass are those of other keys",
          accepted);
}

/* Just the open run, which has 9 bits more a key than these 19, and the output. */
static void test_memory_of_sealing(void)
{
    pds_sketch *filter = filled(0, 0.01, 0, 1000000);

    (void)load_of(filter); /* which tidies it */
    test_heap.peak = test_heap.bytes;

    size_t size = test_stored_size(filter);

    check((double)test_heap.peak < 2.6 * (double)size, "storing a filter takes %.2f times its size",
          (double)test_heap.peak / (double)size);
    test_free(filter);
}

/* Keys pass between the set and the queue as the share of repeats changes. */
static void test_repeats(void)
{
    bool same = true;
    double most = 0;

    for (uint64_t count = 3000; count < 200000; count += count / 2) {
        pds_sketch *once = filled(0, 0.01, 0, 3 * count);
        size_t others = test_heap.bytes;
        pds_sketch *often = self_sizing(0.01);

        for (int again = 0; again < 12; again++) {
            test_add_range(often, 0, count);
            most = fmax(most, (double)(test_heap.bytes - others) / (double)count);
        }
        test_add_range(often, 0, 3 * count);

        pds_sketch *stored = test_copy(often);

        /* A few are looked up in the stored run, and many are walked beside it. */
        test_add_range(stored, 0, 1000);
        same &= test_same_bytes(once, often) && test_same_bytes(once, stored);
        test_free(stored);
        test_free(once);
        test_free(often);
    }
    check(same, "repeats do not change the bytes");
    check(most < 48, "and leave at most %.0f bytes of memory for each distinct value", most);
}

/* The filter holds the integers below `count`, and should spend at most `share` of 1%. */
static void check_filter(const char *name, pds_sketch *filter, uint64_t count, double share,
                         double most_bits)
{
    const uint64_t probes = 1000000;
    pds_bloom_load load = load_of(filter);
    double passed = (double)passing(filter, ABSENT, probes);
    double expected = load.fpp * (double)probes;
    double bits = 8.0 * (double)test_stored_size(filter) / (double)count;

    check(passing(filter, 0, count) == count, "%s: no value is missed", name);
    check(load.fpp <= 0.01 * share && fabs(passed - expected) <= 4 * sqrt(expected) + 1,
          "%s: the rate is %.3g, measured %.3g", name, load.fpp, passed / (double)probes);
    check(fabs((double)load.count - (double)count) <= 4 * sqrt((double)count * load.fpp) + 1,
          "%s: counts %lld", name, (long long)load.count);
    check(bits <= most_bits, "%s: %.1f bits a value", name, bits);
    test_free(filter);
}

static void test_one_at_a_time(void)
{
    pds_sketch *filter = self_sizing(0.01);

    for (uint64_t i = 0; i < 2000; i++)
        filter = stored_with(filter, i, 1);

    pds_sketch *again = stored_with(test_copy(filter), 0, 2000);

    check(test_same_bytes(filter, again), "adding the same values again changes nothing");
    test_free(again);
    check_filter("one at a time", filter, 2000, 1.0 / 1024, 27);
}

static void merge_partial(pds_sketch **into, uint64_t first, uint64_t count)
{
    pds_sketch *part = self_sizing(0.01);
    pds_writer out = {.env = test_env, .partial = true};

    test_add_range(part, first, count);
    MUST(pds_encode(test_env, part, &out));
    MUST(pds_merge(test_env, &pds_bloom_kind, NULL, into, out.data, out.size));
    pds_free(test_env, out.data);
    test_free(part);
}

/* The larger count makes the serial build spill its loose keys. */
static void test_parallel(uint64_t count)
{
    pds_sketch *serial = self_sizing(0.01);
    pds_sketch *parallel = NULL;

    test_add_range(serial, 0, count / 100);
    /* As a window function does. */
    test_stored_size(serial);
    test_add_range(serial, 0, count);
    merge_partial(&parallel, count / 2, count - count / 2);
    merge_partial(&parallel, 0, 0);
    merge_partial(&parallel, 0, count / 3 * 2);
    check(test_same_bytes(serial, parallel), "%d values: workers give the serial bytes",
          (int)count);
    test_free(serial);
    test_free(parallel);
}

/* A build long enough for the queue, whose adds are tried again until memory suffices. */
static void test_short_of_memory(void)
{
    const uint64_t count = 400000;
    pds_sketch *filter = self_sizing(0.01);
    pds_sketch *undisturbed = stored_with(self_sizing(0.01), 0, count);
    int failures = 0;

    for (uint64_t i = 0; i < count; i++) {
        const pds_batch one = {.count = 1, .keys = &(pds_word){pds_hash_word(i)}};

        for (long nth = 1;; nth++, failures++) {
            test_heap.fail_in = nth;
            if (filter->kind->add(test_env, filter, &one) == PDS_OK)
                break;
        }
    }
    test_heap.fail_in = 0;
    check(failures > 20 && test_same_bytes(filter, undisturbed),
          "%d failed allocations lose no value", failures);
    test_free(filter);
    test_free(undisturbed);
}

static void test_mixed_widths(void)
{
    pds_sketch *large = stored_with(self_sizing(0.01), 0, 300000);
    pds_sketch *small = stored_with(self_sizing(0.001), 290000, 20000);
    pds_sketch *tiny = stored_with(self_sizing(0.01), 299000, 2000);
    pds_sketch *forward = test_copy(large);
    pds_sketch *backward = test_copy(tiny);
    pds_sketch *both = NULL;

    MUST(test_merge(&forward, small));
    MUST(test_merge(&forward, tiny));
    MUST(test_merge(&backward, small));
    backward = stored_with(backward, 0, 0);
    MUST(pds_bloom_intersect(test_env, (pds_bloom *)large, (pds_bloom *)backward, &both));
    MUST(test_merge(&backward, large));
    check(test_same_bytes(forward, backward), "a union does not depend on the merge tree");
    check(passing(both, 290000, 10000) == 10000 && passing(both, 0, 310000) < 10010 &&
              fabs((double)load_of(both).count - 10000) < 10,
          "an intersection holds the shared values, and counts %d", (int)load_of(both).count);
    check_filter("overlapping widths", forward, 310000, 3.0 / 1024, 21);
    test_free(large);
    test_free(small);
    test_free(tiny);
    test_free(backward);
    test_free(both);
}

int main(void)
{
    test_runs();
    test_check();
    test_memory_of_sealing();
    test_repeats();
    check_filter("built at once", stored_with(self_sizing(0.01), 0, 500000), 500000, 1.0 / 1024,
                 20.5);
    check_filter("grown", grown_thousandfold(), 1024000, 2.0 / 1024, 25);
    check_filter("365 disjoint days", year_of(10000, 10000), 3650000, 365.0 / 1024, 14);
    check_filter("365 overlapping days", year_of(5000, 100), 41400, 2.0 / 1024, 20.5);
    test_one_at_a_time();
    test_parallel(1000);
    test_parallel(1000000);
    test_short_of_memory();
    test_mixed_widths();
    return test_finish();
}
