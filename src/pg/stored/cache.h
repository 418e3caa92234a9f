/*
 * Decoded sketches, so that one which is read on every row is detoasted and decoded once.
 *
 * The latest sketch is always at hand. An earlier one is kept only once it has come back, so a scan
 * that reads each sketch once holds one at a time. All zeros is an empty cache.
 */
#ifndef PDS_PG_STORED_CACHE_H
#define PDS_PG_STORED_CACHE_H

#include "pg/host.h"

#include "utils/hsearch.h"

/* A sketch's size and checksum, or its place in a toast table. Never its address: those recur. */
typedef struct pds_cache_key {
    uint64 words[2];
} pds_cache_key;

typedef struct pds_cache {
    pds_cache_key key;
    pds_sketch *latest; /* NULL while there is none */
    MemoryContext passing;
    MemoryContext kept;
    HTAB *seen;
    size_t kept_bytes;
} pds_cache;

pds_cache_key pds_cache_key_slow(const struct varlena *stored);
pds_sketch *pds_cache_miss(pds_cache *cache, pds_cache_key key, Datum datum, const pds_kind *kind,
                           uint32 patience, MemoryContext context);

/* Only damage on disk leaves a sketch too short for a checksum. The decoder then reports it. */
PDS_INLINE pds_cache_key pds_cache_plain_key(const struct varlena *stored)
{
    size_t size = VARSIZE_ANY_EXHDR(stored);
    const uint8_t *end = (const uint8_t *)VARDATA_ANY(stored) + size;

    return (pds_cache_key){
        {size, size < PDS_CHECKSUM_BYTES ? 0 : pds_load64(end - PDS_CHECKSUM_BYTES)}};
}

/* See pds_arg_sketch and pds_arg_sketch_if_hot. `context` lasts as long as the cache. */
PDS_INLINE pds_sketch *pds_cache_get(pds_cache *cache, Datum datum, const pds_kind *kind,
                                     uint32 patience, MemoryContext context)
{
    const struct varlena *stored = (const struct varlena *)DatumGetPointer(datum);
    pds_cache_key key = VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored)
                            ? pds_cache_key_slow(stored)
                            : pds_cache_plain_key(stored);

    if (PDS_LIKELY(cache->latest != NULL && key.words[0] == cache->key.words[0] &&
                   key.words[1] == cache->key.words[1]))
        return cache->latest;
    return pds_cache_miss(cache, key, datum, kind, patience, context);
}

#endif
