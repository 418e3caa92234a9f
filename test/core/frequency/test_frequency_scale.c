/* Scaled sketches keep their bounds, against counts that are kept as reals. */
#include <inttypes.h>

#include "core/frequency/cms/cms.h"
#include "topk_numbers.h"

#define KEYS 60

typedef struct pair {
    pds_sketch *cms;
    pds_sketch *topk;
    double counts[KEYS];
} pair;

static pair new_pair(double capacity)
{
    return (pair){TEST_NEW(&pds_cms_kind, 0.01, 1e-6), TEST_NEW(&pds_topk_kind, capacity)};
}

static void add(pair *p, uint32_t key, int64_t weight)
{
    p->cms->value_class = p->topk->value_class = pds_class_named("number");
    MUST(add_item(p->cms, pds_hash_word(key), (pds_item){0}, weight));
    MUST(add_item(p->topk, pds_hash_word(key), (pds_item){&key, 4, true}, weight));
    p->counts[key] += (double)weight;
}

/* By way of the stored form, so that the decoder must accept every state. */
static void store(pair *p)
{
    pds_sketch *cms = test_copy(p->cms);
    pds_sketch *topk = rendered(p->topk);

    test_free(p->cms);
    p->cms = cms;
    p->topk = test_copy(topk);
    test_free(topk);
}

static void scale(pair *p, double factor)
{
    MUST(pds_cms_scale(test_env, p->cms, factor));
    MUST(pds_topk_scale(test_env, p->topk, factor));
    for (size_t key = 0; key < KEYS; key++)
        p->counts[key] *= factor;
    store(p);
}

static void free_pair(pair *p)
{
    test_free(p->cms);
    test_free(p->topk);
}

static void merge(pair *into, pair *from)
{
    MUST(test_merge(&into->cms, from->cms));
    MUST(test_merge(&into->topk, from->topk));
    for (size_t key = 0; key < KEYS; key++)
        into->counts[key] += from->counts[key];
    free_pair(from);
}

static int64_t count_of(pair *p, uint32_t key)
{
    int64_t count = 0;

    MUST(pds_cms_count(test_env, p->cms, pds_hash_word(key), PDS_CMS_MIN, &count));
    return count;
}

/* The truth has rounding errors of its own. */
static bool at_most(double a, double b)
{
    return a <= b * (1 + 1e-12);
}

static bool bounds_hold(pair *p)
{
    pds_topk_rows rows;
    int64_t rival = 0;
    bool listed[KEYS] = {false};
    double total = 0;
    bool good = true;

    store(p);
    MUST(pds_topk_leaders(test_env, p->topk, KEYS, NULL, NULL, &rows, &rival));
    for (size_t i = 0; i < rows.count; i++) {
        double truth = p->counts[number_of(rows.at[i])];

        listed[number_of(rows.at[i])] = true;
        good &=
            at_most((double)rows.at[i].lower, truth) && at_most(truth, (double)rows.at[i].upper);
    }
    for (uint32_t key = 0; key < KEYS; key++) {
        double count = (double)count_of(p, key);

        total += p->counts[key];
        good &= listed[key] || at_most(p->counts[key], (double)rival);
        good &= at_most(p->counts[key], count) &&
                at_most(count, p->counts[key] + (double)pds_cms_error(p->cms));
    }
    pds_free(test_env, rows.at);
    /* Where the total leaves no room for fractions, each counter may gain 1. */
    return good && fabs((double)pds_cms_total(p->cms) - total) <= 0.6 + total * 1e-11 &&
           fabs((double)pds_topk_total(p->topk) - total) <= 0.6 + total * 1e-11;
}

static void add_some(pair *p, uint64_t *seed, unsigned bits)
{
    for (uint64_t left = test_random(seed) % 20; left > 0; left--)
        add(p, test_random(seed) % (1 + test_random(seed) % KEYS),
            1 + (int64_t)(test_random(seed) & pds_mask(bits)));
}

/* Weights of 42 to 44 bits take the total back and forth over the limit for fractions. */
static bool random_life(uint64_t seed)
{
    static const double factors[] = {0.5, 0.9, 0.99, 0.1, 1.0 / 3, 1e-4, 1};
    static const unsigned weight_bits[] = {0, 3, 20, 42, 44, 54};
    unsigned bits = weight_bits[seed % PDS_LENGTH(weight_bits)];
    pair p = new_pair((double)(1 + seed % 71));
    bool good = true;

    seed <<= 32;
    for (int step = 0; step < 12; step++) {
        pair other = new_pair((double)(10 + test_random(&seed) % KEYS));

        add_some(&p, &seed, bits);
        scale(&p, factors[test_random(&seed) % PDS_LENGTH(factors)]);
        add_some(&other, &seed, bits);
        scale(&other, step % 2 == 0 ? 1 : 0.7);
        merge(&p, &other);
        good &= bounds_hold(&p);
    }
    free_pair(&p);
    return good;
}

static void slow_decay(void)
{
    pair p = new_pair(10);
    pds_topk_rows rows;

    add(&p, 1, 1000);
    for (int step = 0; step < 2000; step++) {
        add(&p, 2, 1);
        scale(&p, 0.99);
    }
    MUST(pds_topk_items(test_env, p.topk, 1, &rows));
    check(bounds_hold(&p) && count_of(&p, 1) == 1, "a count fades under a factor of 0.99");
    check(count_of(&p, 2) <= 100 && rows.at[0].lower >= 98 && rows.at[0].upper <= 100,
          "and one that gains 1 at each step settles at 99");
    pds_free(test_env, rows.at);
    free_pair(&p);
}

int main(void)
{
    int failed = 0;

    for (uint64_t seed = 0; seed < 300; seed++)
        failed += !random_life(seed);
    check(failed == 0, "%d of 300 histories of adds, merges and scalings break a bound", failed);
    slow_decay();
    return test_finish();
}
