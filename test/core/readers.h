/*
 * Every reader of every kind, behind three calls. Each stops at the first failure, and mixes what
 * it has read into *answers, so that equal sketches give equal words.
 */
#ifndef PDS_TEST_READERS_H
#define PDS_TEST_READERS_H

#include "harness.h"

pds_status read_sketch(pds_sketch *sketch, uint64_t *answers);
/* The functions of two sketches of a kind. Neither sketch is changed. */
pds_status read_pair(pds_sketch *a, pds_sketch *b, uint64_t *answers);
/* The short cuts that read stored bytes without the decoder. */
pds_status read_stored(const pds_kind *kind, const uint8_t *data, size_t size, uint64_t *answers);

/* Ends the program, for what must hold of any sketch however it was made. */
#define REQUIRE(condition) ((condition) ? (void)0 : test_abort(#condition, __FILE__, __LINE__))
__attribute__((noreturn)) void test_abort(const char *condition, const char *file, int line);

#endif
