#include <inttypes.h>

#include "topk_numbers.h"

static pds_sketch *new_topk(double capacity)
{
    return TEST_NEW(&pds_topk_kind, capacity);
}

static pds_topk_rows items_of(pds_sketch *sketch, size_t k)
{
    pds_topk_rows rows;

    MUST(pds_topk_items(test_env, sketch, k, &rows));
    return rows;
}

static pds_status add_text(pds_sketch *sketch, const char *text, int64_t weight)
{
    size_t size = strlen(text);

    return add_item(sketch, pds_hash_bytes(text, size), (pds_item){text, size, false}, weight);
}

/* Whether every promise holds against the true counts, also once stored. Frees the sketch. */
static bool keeps_promises(pds_sketch *sketch, zipf_stream data, size_t capacity)
{
    pds_sketch *copy = test_copy(sketch);
    pds_topk_rows rows = items_of(copy, SIZE_MAX);
    pds_topk_rows first = items_of(sketch, 7);
    int64_t allowed = pds_topk_total(copy) / (int64_t)(capacity + 1);
    size_t distinct = 0;
    size_t frequent = 0;
    int64_t total = 0;
    bool good = test_same_bytes(sketch, copy) && first.count == PDS_MIN(7, rows.count);

    for (size_t key = 0; key < data.keys; key++) {
        distinct += data.counts[key] > 0;
        frequent += data.counts[key] > allowed;
        total += data.counts[key];
    }
    for (size_t i = 0; i < rows.count; i++) {
        pds_topk_row row = rows.at[i];
        int64_t truth = data.counts[number_of(row)];

        frequent -= truth > allowed;
        good &= row.lower <= truth && truth <= row.upper;
        good &= row.upper - row.lower <= (distinct <= capacity ? 0 : allowed);
        good &= i >= first.count || number_of(first.at[i]) == number_of(row);
        good &= i == 0 || rows.at[i - 1].lower > row.lower ||
                (rows.at[i - 1].lower == row.lower && number_of(rows.at[i - 1]) < number_of(row));
    }
    good &= frequent == 0 && rows.count == PDS_MIN(distinct, capacity);
    good &= total == pds_topk_total(copy);
    pds_free(test_env, rows.at);
    pds_free(test_env, first.at);
    test_free(copy);
    test_free(sketch);
    return good;
}

static int falling(const void *a, const void *b)
{
    return (int)*(const uint32_t *)b - (int)*(const uint32_t *)a;
}

static void streams(double skew, size_t capacity)
{
    zipf_stream data = zipf_make(20000, 100000, skew, 1);
    bool good = true;

    /* The second time round, the frequent values come last, when the floor is at its highest. */
    for (int round = 0; round < 2; round++) {
        for (size_t parts = 1; parts <= 400; parts *= 20)
            good &=
                keeps_promises(merged_from_parts(data, (double)capacity, parts), data, capacity);
        qsort(data.values, data.rows, sizeof(data.values[0]), falling);
    }
    check(good, "skew %g, capacity %zu: bounds hold, and all above N / capacity are kept", skew,
          capacity);
    zipf_free(data);
}

/* Small sketches of mixed capacities, with weights, added to and merged in a random tree. */
static bool random_tree(uint64_t seed)
{
    int64_t counts[40] = {0};
    pds_sketch *parts[6];
    size_t capacity = SIZE_MAX;
    size_t keys = 1 + seed % PDS_LENGTH(counts);

    seed <<= 32;
    for (size_t i = 0; i < PDS_LENGTH(parts); i++) {
        size_t own = 1 + keys / 4 + test_random(&seed) % 20;

        parts[i] = new_topk((double)own);
        capacity = PDS_MIN(capacity, own);
    }
    for (size_t left = PDS_LENGTH(parts); left > 1; left--) {
        for (size_t row = 0; row < 60; row++) {
            uint32_t value = test_random(&seed) % keys;
            int64_t weight = 1 + (int64_t)(test_random(&seed) & pds_mask(row % 4 * value / 3));

            MUST(add_item(parts[row % left], pds_hash_word(value), (pds_item){&value, 4, true},
                          weight));
            counts[value] += weight;
        }
        parts[left - 1] = rendered(parts[left - 1]);
        MUST(test_merge(&parts[test_random(&seed) % (left - 1)], parts[left - 1]));
        test_free(parts[left - 1]);
    }
    return keeps_promises(rendered(parts[0]), (zipf_stream){.keys = keys, .counts = counts},
                          capacity);
}

static void plans(void)
{
    zipf_stream data = zipf_make(300, 20000, 1, 2);
    pds_sketch *serial = merged_from_parts(data, 300, 1);
    pds_sketch *parallel = merged_from_parts(data, 300, 17);

    check(test_same_bytes(serial, parallel), "an exact sketch has the same bytes in any plan");
    check(keeps_promises(parallel, data, 300), "and exact counts");
    test_free(serial);
    zipf_free(data);
}

static void tie_order(const char *class_name, const char *const *sorted, size_t count)
{
    pds_sketch *sketch = new_topk(100);
    bool good = true;

    sketch->value_class = pds_class_named(class_name);
    for (size_t i = count; i-- > 0;)
        MUST(add_text(sketch, sorted[i], 1));

    pds_sketch *copy = test_copy(sketch);
    pds_topk_rows rows = items_of(copy, SIZE_MAX);

    for (size_t i = 0; i < rows.count; i++)
        good &= rows.at[i].size == strlen(sorted[i]) &&
                memcmp(rows.at[i].text, sorted[i], rows.at[i].size) == 0;
    check(good && rows.count == count, "ties of the class %s come in order", class_name);
    pds_free(test_env, rows.at);
    test_free(sketch);
    test_free(copy);
}

static void ties(void)
{
    const char *const numbers[] = {"-Infinity",
                                   "-1e+20",
                                   "-10",
                                   "-9.5",
                                   "-0.001",
                                   "0.00",
                                   "1e-07",
                                   "0.05",
                                   "0.5",
                                   "1",
                                   "1.0001",
                                   "1.50",
                                   "9",
                                   "10",
                                   "100.5",
                                   "9007199254740992",
                                   "9007199254740993",
                                   "1.5e+20",
                                   "Infinity",
                                   "NaN"};
    const char *const texts[] = {"", "10", "9", "Z", "a", "ab", "\xC3\xA9", "\xF4\x8F\xBF\xBF"};

    tie_order("float", numbers, PDS_LENGTH(numbers));
    tie_order("text", texts, PDS_LENGTH(texts));
}

/* The number of heavy hitters, or -1 for a refusal. */
static int hitters(pds_sketch *sketch, double share)
{
    pds_topk_rows rows;

    if (pds_topk_heavy_hitters(test_env, sketch, share, &rows) != PDS_OK)
        return -1;
    pds_free(test_env, rows.at);
    return (int)rows.count;
}

static void heavy_hitters(void)
{
    pds_sketch *sketch = new_topk(2);

    check(hitters(sketch, 0) == 0, "nothing has no heavy hitters");
    MUST(add_text(sketch, "a", 61));
    MUST(add_text(sketch, "b", 29));
    MUST(add_text(sketch, "c", 10));
    check(hitters(sketch, 0.29) == 1 && hitters(sketch, 0.28) == 2 && hitters(sketch, 0.1) == 2,
          "a heavy hitter is strictly above the share");
    check(hitters(sketch, 0.09) == -1, "a share that a lost value could exceed is refused");
    check(add_text(sketch, "a", INT64_MAX - 99) == PDS_ERR_RANGE && pds_topk_total(sketch) == 100,
          "overflow is an error");
    test_free(sketch);
}

static void bad_text(void)
{
    const char *const bad[] = {"\x80",         "\xC0\x80",         "\xE2\x82",
                               "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xF8\x90\x80\x80",
                               "\xC3("};
    size_t refused = 0;

    for (size_t i = 0; i < PDS_LENGTH(bad); i++) {
        pds_sketch *sketch = new_topk(1);
        pds_writer out = {.env = test_env};

        MUST(add_text(sketch, bad[i], 1));
        refused += pds_encode(test_env, sketch, &out) == PDS_ERR_PARAMETER;
        pds_free(test_env, out.data);
        test_free(sketch);
    }
    check(refused == PDS_LENGTH(bad), "what is not UTF-8 is never stored");
}

static void sizes(void)
{
    char *text = zipf_array(PDS_TOPK_MAX_ITEM_BYTES + 2, 1);
    pds_sketch *sketch = with_numbers(new_topk(100), (uint32_t[]){1, 22, 333}, 3);

    check(test_heap.bytes <= 300, "three values take %zu bytes of memory", test_heap.bytes);
    sketch = rendered(sketch);
    /* The envelope with "number", a header of 4, and 2 bytes beside each text. */
    check(test_stored_size(sketch) == 17 + 4 + 12, "and are stored without their hashes");

    memset(text, 'x', PDS_TOPK_MAX_ITEM_BYTES + 1);
    check(add_text(sketch, text, 1) == PDS_ERR_LIMIT, "an item past the limit is refused");
    MUST(add_text(sketch, text + 1, 1000000));

    sketch = rendered(sketch);

    pds_sketch *copy = test_copy(sketch);
    pds_topk_rows rows = items_of(copy, 1);

    check(rows.at[0].size == PDS_TOPK_MAX_ITEM_BYTES, "one at the limit is stored");
    pds_free(test_env, rows.at);
    test_free(sketch);
    test_free(copy);
    free(text);
}

int main(void)
{
    int failed = 0;

    streams(0, 100);
    streams(0.7, 1000);
    streams(1, 100);
    streams(1.5, 1);
    for (uint64_t seed = 0; seed < 2000; seed++)
        failed += !random_tree(seed);
    check(failed == 0, "%d of 2000 random merge trees break a promise", failed);
    plans();
    ties();
    heavy_hitters();
    bad_text();
    sizes();
    return test_finish();
}
