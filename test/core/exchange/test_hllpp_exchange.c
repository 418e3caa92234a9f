/* What a peer cannot check: merges across postgresql-hll's settings, and ranks that are too rare.
 */
#include "core/exchange/hll.h"
#include "distinct/counter_trials.h"

static pds_sketch *from_hll(const uint8_t *data, size_t size)
{
    pds_sketch *sketch = NULL;

    MUST(pds_hllpp_from_postgresql_hll(test_env, data, size, &sketch));
    return sketch;
}

/* A sketch with random settings, or none, and a count near one of their cut-offs. */
static pds_sketch *random_sketch(uint64_t *seed)
{
    static const uint8_t cutoffs[] = {63, 63, 0, 3, 7, 11};
    uint64_t r = test_random(seed);
    uint8_t log2m = 6 + r % 5;
    uint8_t empty[] = {0x11, (r >> 8) % 8 << 5 | log2m,
                       (r >> 16) % 2 << 6 | cutoffs[(r >> 24) % PDS_LENGTH(cutoffs)]};
    pds_sketch *sketch = (r >> 32) % 3 == 0
                             ? TEST_NEW(&pds_hllpp_kind, log2m, PDS_HASHED_BY_POSTGRESQL_HLL)
                             : from_hll(empty, sizeof(empty));

    test_add_range(sketch, (r >> 40) % 50, (uint64_t)exp2(8 * test_uniform(seed)));
    return sketch;
}

static void settings_merge_in_any_order(void)
{
    uint64_t seed = 1;
    bool same = true;

    for (int trial = 0; trial < 5000; trial++) {
        pds_sketch *parts[3];
        pds_sketch *merged[3] = {NULL};

        for (int i = 0; i < 3; i++)
            parts[i] = random_sketch(&seed);
        for (int order = 0; order < 3; order++) {
            for (int i = 0; i < 3; i++)
                MUST(test_merge(&merged[order], parts[(order + i) % 3]));
            same &= test_same_bytes(merged[0], merged[order]);
        }
        for (int i = 0; i < 3; i++) {
            test_free(parts[i]);
            test_free(merged[i]);
        }
    }
    check(same, "sketches with different settings merge to the same bytes in any order");
}

/* Registers that stop at 7 are half saturated at this count. */
static void narrow_registers(void)
{
    static const uint8_t empty[] = {0x11, 2 << 5 | 8, 0};
    enum {
        COUNT = 12000
    };
    tally errors = {0};
    double predicted = 0;

    for (unsigned trial = 0; trial < 1000; trial++) {
        pds_sketch *sketch = from_hll(empty, sizeof(empty));

        test_add_range(sketch, first_value(trial), COUNT);

        pds_hllpp_reading reading = read_hllpp(sketch, PDS_HLLPP_ERTL);

        tally_add(&errors, reading.estimate, COUNT);
        predicted += reading.std_error / 1000;
        test_free(sketch);
    }
    check(fabs(tally_bias(&errors)) < 4 * predicted / sqrt(errors.trials) &&
              tally_matches(&errors, predicted),
          "registers of 3 bits: bias %.2f%%, error %.1f%% where %.1f%% is predicted",
          100 * tally_bias(&errors), 100 * tally_rms(&errors), 100 * predicted);
}

static void redis_ranks(void)
{
    bool right = true;

    for (unsigned rank = 1; rank <= 51; rank++) {
        pds_word key = {.hash = rank <= 50 ? (uint64_t)1 << (13 + rank) : 0};
        pds_sketch *sketch = TEST_NEW(&pds_hllpp_kind, 14, PDS_HASHED_BY_REDIS);
        pds_sketch *back = NULL;
        pds_writer out = {.env = test_env};

        sketch->value_class = pds_class_named("");
        MUST(sketch->kind->add(test_env, sketch, &(pds_batch){.count = 1, .keys = &key}));
        MUST(pds_hllpp_to_redis(test_env, sketch, &out));
        MUST(pds_hllpp_from_redis(test_env, out.data, out.size, &back));
        right &= test_same_bytes(sketch, back) &&
                 (rank <= 32 ? out.data[4] == 1 && out.data[16] == 0x80 + (rank - 1) * 4
                             : out.data[4] == 0 && out.data[16] == rank);
        pds_free(test_env, out.data);
        test_free(sketch);
        test_free(back);
    }
    check(right, "every rank reaches Redis and returns; those above 32 in the dense form");
}

static void small_import(void)
{
    /* SPARSE with log2m 17 and regwidth 7: register 1 holds 3. */
    static const uint8_t bytes[] = {0x13, 6 << 5 | 17, 0x40, 0x00, 0x00, 0x83};
    pds_sketch *sketch = from_hll(bytes, sizeof(bytes));

    check(test_heap.bytes <= 192 && test_stored_size(sketch) <= 24,
          "one register of 131,072 takes %zu bytes, and %zu stored", test_heap.bytes,
          test_stored_size(sketch));
    test_free(sketch);
}

int main(void)
{
    settings_merge_in_any_order();
    narrow_registers();
    redis_ranks();
    small_import();
    return test_finish();
}
