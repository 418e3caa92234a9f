/* A batch of probes against the same probes one by one, with vector code and without. */
#include "core/base/kernels.h"
#include "membership.h"

#define MOST 300

/* Half of the keys are members. Takes the filter over. */
static void compare(const char *name, pds_sketch *filter, uint64_t (*member)(uint64_t),
                    uint64_t count)
{
    uint64_t seed = count;
    int wrong = 0;

    for (size_t size = 1; size <= MOST; size++) {
        pds_word keys[MOST];
        bool found[MOST + 1];

        for (size_t i = 0; i < size; i++) {
            uint64_t hash = member(test_random(&seed) % count);

            keys[i].hash = i % 2 ? hash : hash ^ (uint64_t)1 << test_random(&seed) % 64;
        }
        for (int vector = 0; vector < 2; vector++) {
            memset(found, size % 2 == 0, sizeof(found));
            pds_vector_enable(vector);
            pds_bloom_contains_all((pds_bloom *)filter, keys, size, found);
            for (size_t i = 0; i < size; i++)
                wrong += found[i] != pds_bloom_contains((pds_bloom *)filter, keys[i].hash) ||
                         (i % 2 && !found[i]);
            wrong += found[size] != (size % 2 == 0);
        }
    }
    check(wrong == 0, "%s: a batch gets the answers of single probes", name);
    test_free(filter);
}

static uint64_t ordinary(uint64_t i)
{
    return pds_hash_word(i);
}

/* Groups and buckets of every length. */
static uint64_t crowded(uint64_t i)
{
    return pds_hash_word(i) >> i % 20;
}

int main(void)
{
    static const double rates[] = {0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 1e-3, 1e-6, 1e-9};
    pds_sketch *chosen = self_sizing(0.01);

    /* Overfull, so that absent keys reach every bit and every visit. */
    for (size_t i = 0; i < PDS_LENGTH(rates); i++)
        compare("blocks", filled(2000, rates[i], 0, 8000), ordinary, 8000);
    compare("whole hashes", filled(1e6, 0.01, 0, 1000), ordinary, 1000);
    compare("loose keys", filled(0, 0.01, 0, 1000), ordinary, 1000);
    for (uint64_t count = 1; count < 100000; count *= 3) {
        compare("a run", stored_with(self_sizing(0.01), 0, count), ordinary, count);
        compare("a wide run", stored_with(self_sizing(1e-9), 0, count), ordinary, count);
    }
    compare("two runs", stored_with(stored_with(self_sizing(0.01), 0, 9000), 0, 20000), ordinary,
            20000);
    for (uint64_t i = 0; i < 20000; i++)
        MUST(chosen->kind->add(test_env, chosen, &(pds_batch){1, &(pds_word){crowded(i)}}));
    compare("crowded buckets", stored_with(chosen, 0, 0), crowded, 20000);
    return test_finish();
}
