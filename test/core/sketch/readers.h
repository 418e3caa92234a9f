/*
 * Every reader of every kind, behind three calls. Each stops at the first failure, and mixes what
 * it has read into *answers, so that equal sketches give equal words.
 */
#ifndef PDS_TEST_READERS_H
#define PDS_TEST_READERS_H

#include <math.h>

#include "core/base/stats.h"
#include "forms.h"

pds_status read_sketch(pds_sketch *sketch, uint64_t *answers);
/* The functions of two sketches of a kind. Neither sketch is changed. */
pds_status read_pair(pds_sketch *a, pds_sketch *b, uint64_t *answers);
/* The short cuts that read stored bytes without the decoder. */
pds_status read_stored(const pds_kind *kind, const uint8_t *data, size_t size, uint64_t *answers);

/* For the readers of each subject, which look up the values 0 .. PROBES - 1 and these quantiles. */
#define PROBES 8
static const double shares[] __attribute__((unused)) = {0, 0.3, 1};

void note(uint64_t *answers, uint64_t answer);
void note_real(uint64_t *answers, double answer);
void note_count(uint64_t *answers, int64_t count);
void note_bounds(uint64_t *answers, pds_bounds bounds);
/* Whatever a function makes must be fit to store, and to read back. Frees the result. */
pds_status note_result(uint64_t *answers, pds_status status, pds_sketch *result);
/* The same for a function that changes its first sketch, for which it gets a copy of `a`. */
typedef pds_status (*test_change)(pds_env *env, pds_sketch *a, const pds_sketch *b);
pds_status note_change(uint64_t *answers, test_change change, pds_sketch *a, const pds_sketch *b);

/* Ends the program, for what must hold of any sketch however it was made. */
#define REQUIRE(condition) ((condition) ? (void)0 : test_abort(#condition, __FILE__, __LINE__))
__attribute__((noreturn)) void test_abort(const char *condition, const char *file, int line);

#endif
