/*
 * A run: a sorted set of `count` hash prefixes of `width` bits, Elias-Fano coded, with a directory
 * that takes a probe straight to its place. It has the same bytes in memory as in store.
 *
 *   directory: u32 for each group but the first | unary: count + 2^h bits | low: count * l bits
 *
 * A prefix's top h = min(width, max(1, floor(log2(count + count / 2)))) bits are its bucket, and
 * the other l its low part. For each bucket in turn, the unary part has a one for each prefix and
 * then a zero. A group is 128 buckets, and its directory entry counts the prefixes before it. Both
 * bit strings are padded to a byte with zeros.
 *
 * Callers pass prefixes as keys: at the top of a word, so that a hash is a key of width 64.
 */
#ifndef PDS_CORE_BLOOM_RUN_H
#define PDS_CORE_BLOOM_RUN_H

#include "core/membership/bloom/bloom.h"
#include "core/base/set.h"

/* More than PDS_MAX_BYTES can hold of any filter's prefixes. */
#define PDS_RUN_MAX_COUNT ((uint32_t)1 << 29)

typedef struct pds_run {
    uint8_t *data; /* NULL if the run is empty */
    uint32_t count;
    uint8_t width;
    bool open; /* see layers.h */
} pds_run;

PDS_INLINE uint64_t pds_run_key(uint64_t hash, unsigned width)
{
    return hash & ~pds_mask(64 - width);
}

size_t pds_run_bytes(const pds_run *run);
/* The chance that a hash has a prefix in one of some runs, none of which covers another's key. */
double pds_run_rate(const pds_run *runs, size_t count);
/* Whether a prefix of the hash is in the run, which must not be empty. */
bool pds_run_contains(const pds_run *run, uint64_t hash);
/* Sets found[i] for each key with a prefix in the run, and leaves the others as they are. */
void pds_run_mark(const pds_run *run, const pds_word *keys, size_t count, bool *found);
/* As pds_run_contains, for a run whose bytes lie, unchecked but whole, at `offset` of a source. */
pds_status pds_run_probe(pds_env *env, const pds_run *run, const pds_bloom_source *source,
                         size_t offset, uint64_t hash, pds_bloom_answer *answer);

/* Gives a run, whose count and width are set, its own copy of `bytes`. */
pds_status pds_run_load(pds_env *env, void *arena, pds_run *run, const uint8_t *bytes);
/* Checks hostile bytes. Nothing else here may be called on them before. */
pds_status pds_run_check(pds_env *env, const pds_run *run);
/* Inserts the keys of a run into a set. */
pds_status pds_run_to_set(pds_env *env, void *arena, const pds_run *run, pds_set *set);

/* These make a new run in `arena` with the width and the flag that *made has on entry. */

pds_status pds_run_from_sorted(pds_env *env, void *arena, const uint64_t *keys, size_t count,
                               pds_run *made);
pds_status pds_run_from_set(pds_env *env, void *arena, const pds_set *keys, pds_run *made);
/* The keys of both runs, neither of which is narrower than the result. Either may be empty. */
pds_status pds_run_union(pds_env *env, void *arena, const pds_run *a, const pds_run *b,
                         pds_run *made);
/*
 * The keys of `run` that are, or are not, covered: that have a prefix in one of the others. None
 * of them is wider than the run.
 */
pds_status pds_run_select(pds_env *env, void *arena, const pds_run *run, const pds_run *others,
                          size_t other_count, bool covered, pds_run *made);

/* Gives *cut, which has a width, the count of the run's prefixes of that width; but no bytes. */
pds_status pds_run_count_cut(pds_env *env, const pds_run *run, pds_run *cut);
/* Appends those bytes to `out`. */
void pds_run_write_cut(pds_writer *out, const pds_run *run, pds_run cut);

#endif
