/* Probes of a stored filter that read a few bytes of it, sound or damaged. */
#include "membership.h"

typedef struct store {
    pds_writer bytes;
    size_t most_read; /* by one probe */
    size_t read;
    bool overran;
} store;

static void read_slice(void *context, size_t offset, size_t size, uint8_t *to)
{
    store *from = context;

    from->read += size;
    from->overran |= offset > from->bytes.size || size > from->bytes.size - offset;
    if (!from->overran)
        memcpy(to, from->bytes.data + offset, size);
}

static pds_status probe(store *from, uint64_t hash, pds_bloom_answer *answer)
{
    pds_bloom_stored stored;

    from->read = 0;
    PDS_TRY(
        pds_bloom_open(test_env, (pds_bloom_source){read_slice, from, from->bytes.size}, &stored));
    PDS_TRY(pds_bloom_probe(test_env, &stored, hash, answer));
    from->most_read = PDS_MAX(from->most_read, from->read);
    return PDS_OK;
}

/* Alters a byte at a time, near the start, where the header and a directory lie. */
static void damage(store *from, uint64_t *seed)
{
    size_t size = from->bytes.size;
    pds_bloom_answer answer;

    for (int round = 0; round < 50000; round++) {
        uint8_t *byte = from->bytes.data + test_random(seed) % PDS_MIN(size, round % 2 ? 40 : 400);
        uint8_t kept = *byte;

        *byte = (uint8_t)test_random(seed);
        from->bytes.size = round % 16 == 0 ? test_random(seed) % size : size;
        (void)probe(from, test_random(seed) >> round % 12, &answer);
        *byte = kept;
    }
}

static void test_filter(const char *name, pds_sketch *filter, uint64_t count, size_t most_read)
{
    pds_sketch *decoded = stored_with(filter, 0, count);
    store from = {.bytes = test_encode(decoded)};
    uint64_t seed = count;
    bool same = true;

    for (uint64_t i = 0; i < 40000; i++) {
        uint64_t hash = pds_hash_word(i % 2 ? i / 2 : ABSENT + i);
        pds_bloom_answer answer;

        MUST(probe(&from, hash, &answer));
        same &= answer == (pds_bloom_contains((pds_bloom *)decoded, hash) ? PDS_BLOOM_PRESENT
                                                                          : PDS_BLOOM_ABSENT);
    }
    check(same && from.most_read <= most_read, "%s: the same answers from %zu of %zu bytes", name,
          from.most_read, from.bytes.size);
    damage(&from, &seed);
    check(!from.overran, "%s: damage leads to no read past the end", name);
    pds_free(test_env, from.bytes.data);
    test_free(decoded);
}

static void test_crowded(void)
{
    pds_sketch *filter = self_sizing(0.01);
    pds_word keys[2000];
    pds_bloom_answer answer;

    for (uint64_t i = 0; i < PDS_LENGTH(keys); i++)
        keys[i].hash = i << 33;
    MUST(filter->kind->add(test_env, filter, &(pds_batch){PDS_LENGTH(keys), .keys = keys}));
    filter = stored_with(filter, 0, 0);

    store from = {.bytes = test_encode(filter)};

    MUST(probe(&from, keys[1999].hash, &answer));
    check(answer == PDS_BLOOM_UNDECIDED &&
              pds_bloom_contains((pds_bloom *)filter, keys[1999].hash) &&
              !pds_bloom_contains((pds_bloom *)filter, keys[1999].hash + ((uint64_t)1 << 32)),
          "chosen hashes that share a bucket are left to the decoded filter");
    pds_free(test_env, from.bytes.data);
    test_free(filter);
}

int main(void)
{
    const size_t head = PDS_BLOOM_HEAD_BYTES;

    test_filter("empty", self_sizing(0.01), 0, head);
    test_filter("one value", TEST_NEW(&pds_bloom_kind, 1000, 0.01), 1, head);
    test_filter("small form", TEST_NEW(&pds_bloom_kind, 1e6, 0.01), 15000, head + 1500);
    test_filter("one block", TEST_NEW(&pds_bloom_kind, 1e5, 0.01), 100000, head + 64);
    test_filter("three blocks", TEST_NEW(&pds_bloom_kind, 1e5, 1e-9), 100000, head + 192);
    test_filter("self-sizing", self_sizing(0.01), 100000, head + 600);
    test_filter("two layers", stored_with(self_sizing(0.01), 0, 10000), 100000, head + 1200);
    test_crowded();
    return test_finish();
}
