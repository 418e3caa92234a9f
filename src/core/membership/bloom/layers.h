/*
 * A self-sizing filter: runs of hash prefixes of several widths. A value passes if a prefix of its
 * hash is in one, so n prefixes of w bits add n / 2^w to the rate. Layers tighten as the filter
 * grows, as in a scalable Bloom filter (Almeida, Baquero, Preguica and Hutchison, 2007); but unlike
 * Bloom layers, those of one width merge without loss, and a value in both is kept once.
 *
 * New values stay open, at a width that is enough for the largest filter. Storing the filter seals
 * them: cuts them to the width that their number calls for. The partial form leaves them open, so
 * a parallel build gives the bytes of a serial one.
 *
 * A key is covered if a narrower sealed run holds a prefix of it. It then changes no answer.
 */
#ifndef PDS_CORE_BLOOM_LAYERS_H
#define PDS_CORE_BLOOM_LAYERS_H

#include "core/membership/bloom/state.h"

/* A tidy filter has a sealed run for each width at most, and an open one. */
#define PDS_BLOOM_MAX_RUNS 65

void pds_bloom_layers_release(pds_env *env, pds_bloom *filter);

pds_status pds_bloom_layers_add(pds_env *env, pds_bloom *filter, const pds_batch *batch);
bool pds_bloom_layers_have(const pds_bloom *filter, uint64_t hash);
void pds_bloom_layers_have_all(const pds_bloom *filter, const pds_word *keys, size_t count,
                               bool *found);

/*
 * Brings a filter into the one form that its contents have: no loose keys, no covered keys, sealed
 * runs in order of width, and then the open run.
 */
pds_status pds_bloom_layers_tidy(pds_env *env, pds_bloom *filter);
/* The width that the open run of a tidy filter is cut to. */
unsigned pds_bloom_layers_sealed_width(const pds_bloom *filter);
/* The one run that is stored for a filter whose keys are all loose, in env->arena. */
pds_status pds_bloom_layers_seal_loose(pds_env *env, pds_bloom *filter, pds_run *sealed);
/*
 * Gives the filter as it is stored, tidy and sealed: itself, or a copy in *scratch. The caller
 * zeroes *scratch before, and releases it after, also after a failure.
 */
pds_status pds_bloom_layers_settle(pds_env *env, pds_bloom *filter, pds_bloom *scratch,
                                   const pds_bloom **settled);

pds_status pds_bloom_layers_merge(pds_env *env, pds_bloom *into, pds_bloom *from);
/* `both` is empty. */
pds_status pds_bloom_layers_intersect(pds_env *env, pds_bloom *a, pds_bloom *b, pds_bloom *both);
pds_status pds_bloom_layers_measure(pds_env *env, pds_bloom *filter, pds_bloom_load *load);

#endif
