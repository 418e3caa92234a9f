/* The extra counters of a topk: when it takes them, and that reading and merging keep them. */
#include "topk_numbers.h"

static size_t allowed_bytes;

static bool afford(void *arena, size_t held, size_t more, bool first)
{
    (void)arena;
    (void)first;
    return held + more <= allowed_bytes;
}

typedef struct verdict {
    bool sound;  /* all bounds are true */
    bool right;  /* no value outside the list is more frequent than one in it */
    bool unsure; /* the bounds allow one to be so by more than a tenth */
    uint64_t digest;
} verdict;

static verdict judge(pds_sketch *sketch, size_t k, zipf_stream data)
{
    bool *listed = zipf_array(data.keys, sizeof(bool));
    verdict result = {true, true};
    int64_t least = INT64_MAX;
    int64_t rival = 0;
    pds_topk_rows rows;

    MUST(pds_topk_leaders(test_env, sketch, k, render_number, NULL, &rows, &rival));
    for (size_t i = 0; i < rows.count; i++) {
        uint32_t key;

        memcpy(&key, rows.at[i].text, sizeof(key));
        listed[key] = true;
        least = PDS_MIN(least, data.counts[key]);
        result.sound &=
            rows.at[i].lower <= data.counts[key] && data.counts[key] <= rows.at[i].upper;
        result.unsure = rival * 10 > rows.at[i].lower * 11;
        result.digest = pds_remix(result.digest + key, rows.at[i].lower);
    }
    for (size_t key = 0; key < data.keys; key++) {
        result.sound &= listed[key] || data.counts[key] <= rival;
        result.right &= listed[key] || data.counts[key] <= least;
    }
    pds_free(test_env, rows.at);
    free(listed);
    return result;
}

/* As workers would build it. */
static pds_sketch *from_partials(zipf_stream data, double capacity, size_t parts)
{
    pds_sketch *merged = NULL;

    for (size_t i = 0; i < parts; i++) {
        size_t first = data.rows * i / parts;
        pds_sketch *part = with_numbers(TEST_NEW(&pds_topk_kind, capacity), data.values + first,
                                        data.rows * (i + 1) / parts - first);
        pds_writer out = {.env = test_env, .partial = true};

        MUST(pds_encode(test_env, part, &out));
        test_free(part);
        if (pds_merge(test_env, &pds_topk_kind, NULL, &merged, out.data, out.size) == PDS_OK)
            check(false, "raw items are taken from outside");
        MUST(pds_merge_partial(test_env, &pds_topk_kind, NULL, &merged, out.data, out.size));
        pds_free(test_env, out.data);
    }
    return merged;
}

static verdict top_ten(zipf_stream data, size_t parts)
{
    test_heap.peak = test_heap.bytes;

    pds_sketch *sketch = from_partials(data, 10, parts);
    verdict result = judge(sketch, 10, data);

    test_free(sketch);
    return result;
}

/* Ten values of 100 rows, at every stride-th row from `first` on, among a million single ones. */
static void needles(size_t first, size_t stride)
{
    size_t rows = 1001000;
    zipf_stream data = {rows + 10, rows, zipf_array(rows, 4), zipf_array(rows + 10, 8)};

    for (size_t row = 0; row < rows; row++) {
        bool needle = row >= first && (row - first) % stride == 0 && (row - first) / stride < 1000;

        data.values[row] = needle ? (row - first) / stride % 10 : row + 10;
        data.counts[data.values[row]]++;
    }
    for (size_t parts = 1; parts <= 3; parts += 2) {
        verdict seen = top_ten(data, parts);

        check(seen.sound && seen.right && !seen.unsure,
              "needles from row %zu, %zu apart, in %zu parts: found in %zu MB", first, stride,
              parts, test_heap.peak >> 20);
    }
    zipf_free(data);
}

static void budgets(void)
{
    zipf_stream skewed = zipf_make(100000, 300000, 1, 1);
    zipf_stream flat = zipf_make(50000, 300000, 0, 2);
    verdict seen = top_ten(skewed, 1);

    check(seen.sound && seen.right && !seen.unsure && test_heap.peak < 1500000,
          "skewed data takes no extra counters: %zu kB with its partial bytes",
          test_heap.peak >> 10);
    seen = top_ten(flat, 4);
    check(seen.sound && seen.right && !seen.unsure, "flat data that fits is counted exactly");

    test_env->afford = afford;
    for (allowed_bytes = 10000; allowed_bytes <= 1000000; allowed_bytes *= 10) {
        seen = top_ten(flat, 4);
        /* The merged sketch, a part as bytes and decoded, and the copy that orders ties. */
        check(seen.sound && seen.unsure && test_heap.peak < 5 * allowed_bytes,
              "with %zu bytes it takes %zu at most, and its bounds say that it is unsure",
              allowed_bytes, test_heap.peak);
    }
    test_env->afford = NULL;
    zipf_free(skewed);
    zipf_free(flat);
}

/* One sketch is read for its leaders all along, one is stored all along, and one only now and then.
 */
static void windows(double skew, size_t budget)
{
    zipf_stream data = zipf_make(3000, 6000, skew, 3);
    pds_sketch *read = TEST_NEW(&pds_topk_kind, 7);
    pds_sketch *stored = TEST_NEW(&pds_topk_kind, 7);
    uint64_t seed = 1;
    bool good = true;

    allowed_bytes = budget;
    test_env->afford = afford;
    memset(data.counts, 0, data.keys * sizeof(data.counts[0]));
    for (size_t done = 0, step = 0; done < data.rows; done += step) {
        step = 1 + test_random(&seed) % (done % 10 == 0 ? 200 : 4);
        step = PDS_MIN(step, data.rows - done);
        for (size_t i = 0; i < step; i++)
            data.counts[data.values[done + i]]++;

        verdict seen = judge(with_numbers(read, data.values + done, step), 7, data);
        pds_sketch *shown = NULL;

        with_numbers(stored, data.values + done, step);
        MUST(pds_topk_kind.render(test_env, stored, render_number, NULL, &shown));
        good &= seen.sound;
        if (done % 4 == 0) {
            pds_sketch *fresh = with_numbers(TEST_NEW(&pds_topk_kind, 7), data.values, done + step);

            good &= judge(fresh, 7, data).digest == seen.digest;
            fresh = rendered(fresh);
            good &= test_same_bytes(fresh, shown);
            test_free(fresh);
        }
        test_free(shown);
    }
    check(good, "skew %g, %zu bytes: reading along the way changes no answer", skew, budget);
    test_env->afford = NULL;
    test_free(read);
    test_free(stored);
    zipf_free(data);
}

int main(void)
{
    needles(0, 1);
    needles(1000000, 1);
    needles(0, 1001);
    budgets();
    windows(0, 1000000);
    windows(0.8, 1000000);
    windows(0.8, 20000);
    return test_finish();
}
