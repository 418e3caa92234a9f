/* The longest processor time between two polls, for each operation on the largest sketches. */
#include <stdio.h>
#include <time.h>

#include "core/membership/bloom/bloom.h"
#include "core/frequency/cms_range/cms_range.h"
#include "core/distinct/hllpp/hllpp.h"
#include "core/distinct/linear_counter/linear_counter.h"
#include "core/quantile/q_digest/q_digest.h"
#include "core/quantile/t_digest/t_digest.h"
#include "core/frequency/topk/topk.h"
#include "core/distinct/theta/theta.h"
#include "core/distinct/uniq/uniq.h"
#include "core/quantile/dd_sketch/dd_sketch.h"
#include "forms.h"
#include "readers.h"

/* Each has enough rows to reach its dense form. */
static const test_form largest[] = {
    {"precision 20", &pds_uniq_kind, 1, {20}, 10000000},
    {"precision 20", &pds_hllpp_kind, 1, {20}, 10000000},
    {"precision 26", &pds_theta_kind, 1, {26}, 70000000},
    {"2^31 bits", &pds_linear_counter_kind, 1, {0x1p31}, 30000000},
    {"capacity 390 million", &pds_bloom_kind, 2, {3.9e8, 0.01}, 1000000},
    {"self-sizing, 30 million values", &pds_bloom_kind, 2, {0, 0.01}, 30000000},
    {"65 million counters", &pds_cms_kind, 2, {2.1e-7, 0.01}, 8000000},
    {"capacity 1 million", &pds_topk_kind, 1, {1e6}, 4000000},
    {"compression 10,000", &pds_t_digest_kind, 1, {10000}, 1000000},
    {"relative error 10^-6", &pds_dd_sketch_kind, 1, {1e-6}, 4000000},
    {"epsilon 0.0001", &pds_q_digest_kind, 1, {0.0001}, 4000000},
    {"64 bits, epsilon 0.001", &pds_cms_range_kind, 3, {64, 1e-3, 0.01}, 150000},
};

static clock_t last_poll;
static clock_t longest;

static void note_poll(void)
{
    clock_t now = clock();

    longest = PDS_MAX(longest, now - last_poll);
    last_poll = now;
}

static void end_operation(void)
{
    note_poll();
    printf(" %.0f |", 1000.0 * (double)longest / CLOCKS_PER_SEC);
    longest = 0;
}

static void measure(const test_form *form)
{
    pds_sketch *sketch = form_empty(form);
    pds_sketch *copy = NULL;
    uint64_t answers = 0;

    printf("| %s |", form_label(form));
    last_poll = clock();
    /* The host polls between batches. */
    for (uint64_t row = 0; row < form->rows; row += 256) {
        MUST(form_add(form, sketch, row, 256));
        note_poll();
    }
    end_operation();

    pds_writer bytes = test_encode(sketch);

    end_operation();
    MUST(pds_decode(test_env, form->kind, bytes.data, bytes.size, &copy));
    end_operation();
    MUST(read_sketch(copy, &answers));
    MUST(read_pair(copy, sketch, &answers));
    end_operation();
    MUST(pds_merge(test_env, form->kind, NULL, &copy, bytes.data, bytes.size));
    end_operation();
    printf(" %.1f |\n", (double)bytes.size / 1e6);
    pds_free(test_env, bytes.data);
    test_free(copy);
    test_free(sketch);
}

int main(void)
{
    test_env->poll = note_poll;
    printf("| sketch | add, ms | encode | decode | read | merge | stored MB |\n");
    printf("|---|--:|--:|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < PDS_LENGTH(largest); i++)
        measure(&largest[i]);
    return 0;
}
