/* What the fuzzer's files share. */
#ifndef PDS_TEST_FUZZ_H
#define PDS_TEST_FUZZ_H

#include "sketch/forms.h"
#include "sketch/readers.h"

/* The good sketches that hostile ones meet: the forms of one kind. */
typedef struct partner {
    const test_form *form;
    pds_writer bytes;
} partner;

/*
 * Starts an input. A block above `limit` bytes is then refused, which keeps most inputs quick and
 * leads the core down its failure paths.
 */
void memory_begin(size_t limit);
/* The most that has been held or asked for since. */
size_t memory_wanted(void);
/* Requires that all of it has been freed. */
void memory_end(void);

/* Decodes hostile bytes, tries the short cuts on them, and exercises the sketch if there is one. */
void fuzz_stored(const partner *good, const uint8_t *data, size_t size);
/* Reads, merges, adds to and encodes a sketch that came from outside, and destroys it. */
void exercise(const partner *good, pds_sketch *sketch);

#endif
