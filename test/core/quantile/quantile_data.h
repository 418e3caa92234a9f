/* Seeded inputs for the quantile sketches, and the exact ranks to hold their answers against. */
#ifndef PDS_TEST_QUANTILE_DATA_H
#define PDS_TEST_QUANTILE_DATA_H

#include "harness.h"

typedef enum test_shape {
    SHAPE_LATENCIES, /* log-normal with a median of 50 and a sigma of 1, in random order */
    SHAPE_SORTED,    /* the same, ascending */
    SHAPE_REVERSED,
    SHAPE_DRIFTING,  /* the same, with a median that doubles from the first row to the last */
    SHAPE_CLUSTERED, /* seven normal clusters, 1,000 standard deviations apart */
    SHAPE_REPEATED,  /* latencies rounded to whole numbers */
    SHAPE_SPIKED,    /* latencies, with 30% of them replaced by 100 */
    SHAPE_COUNT
} test_shape;

extern const char *const test_shape_names[SHAPE_COUNT];

/* Values from malloc: reals, or for a kind that takes integers, thousandths of them. */
pds_word *test_values(const pds_kind *kind, test_shape shape, size_t count, uint64_t seed);
void test_sort_values(const pds_kind *kind, pds_word *values, size_t count);

/* `weights` may be NULL. */
void test_add_values(pds_sketch *sketch, const pds_word *values, const pds_word *weights,
                     size_t count);
/* Stores a sketch of each of `parts` runs of the values, merges them, and stores the result. */
pds_sketch *test_roll_up(const pds_kind *kind, double param, const pds_word *values, size_t count,
                         size_t parts);
/* Replaces a sketch by its stored form. */
void test_store(pds_sketch **sketch);

/* How many of the sorted values are less than `value`, or also equal to it. */
size_t test_rank(const pds_kind *kind, const pds_word *sorted, size_t count, pds_word value,
                 bool or_equal);
/* How far q is from the shares of the sorted values that `answer` stands for. */
double test_rank_error(const pds_kind *kind, const pds_word *sorted, size_t count, double q,
                       pds_word answer);
/* The largest rank error of a t_digest or a q_digest at q = from, from + 0.001, ..., to. */
double test_worst_error(pds_sketch *sketch, const pds_word *sorted, size_t count, double from,
                        double to);

/* Decodes a body in a valid envelope. */
pds_status test_decode_body(const pds_kind *kind, const void *body, size_t size,
                            pds_sketch **sketch);
/* Whether the decoder refuses this body with a detail that has `words`. */
bool test_body_refused(const pds_kind *kind, const char *body, size_t size, const char *words);

#endif
