#include "pg/stored/cache.h"

#include "access/detoast.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "core/base/hash.h"

/* Ten years of days. Past this the cache starts afresh. */
#define MAX_SEEN 4096
/* Sketches that have come back are kept up to this or work_mem, whichever is more. */
#define KEPT_BYTES ((size_t)256 << 20)

/* No size has these bits. */
#define KEY_TOASTED ((uint64)1 << 63)
#define KEY_COMPRESSED ((uint64)1 << 62)

typedef struct sighting {
    pds_cache_key key;
    uint32 count;
    pds_sketch *sketch; /* if it is kept */
} sighting;

pds_cache_key pds_cache_key_slow(const struct varlena *stored)
{
    if (VARATT_IS_EXTERNAL_ONDISK(stored)) {
        struct varatt_external pointer;

        memcpy(&pointer, VARDATA_EXTERNAL(stored), sizeof(pointer));
        return (pds_cache_key){{KEY_TOASTED | pointer.va_rawsize,
                                (uint64)pointer.va_toastrelid << 32 | pointer.va_valueid}};
    }
    if (VARATT_IS_COMPRESSED(stored))
        return (pds_cache_key){
            {KEY_COMPRESSED | VARSIZE(stored), pds_hash_bytes(stored, VARSIZE(stored))}};
    return pds_cache_plain_key(detoast_attr((struct varlena *)stored));
}

static sighting *note_sighting(pds_cache *cache, pds_cache_key key, MemoryContext context)
{
    bool found = false;

    if (cache->kept == NULL)
        cache->kept = AllocSetContextCreate(context, "pds cache", ALLOCSET_SMALL_SIZES);
    if (cache->seen == NULL || hash_get_num_entries(cache->seen) >= MAX_SEEN) {
        HASHCTL layout = {
            .keysize = sizeof(key), .entrysize = sizeof(sighting), .hcxt = cache->kept};

        cache->seen = NULL;
        cache->kept_bytes = 0;
        MemoryContextReset(cache->kept);
        cache->seen = hash_create("pds cache", 16, &layout, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
    }

    sighting *entry = hash_search(cache->seen, &key, HASH_ENTER, &found);

    if (!found)
        *entry = (sighting){.key = key};
    entry->count += entry->count < PG_UINT32_MAX;
    return entry;
}

static pds_sketch *decode(pds_cache *cache, Datum datum, const pds_kind *kind,
                          MemoryContext context)
{
    if (cache->passing == NULL)
        cache->passing = AllocSetContextCreate(context, "pds sketch", ALLOCSET_START_SMALL_SIZES);
    MemoryContextReset(cache->passing);

    struct varlena *stored = PG_DETOAST_DATUM_PACKED(datum);
    MemoryContext caller = MemoryContextSwitchTo(cache->passing);
    pds_sketch *sketch = pds_datum_sketch(PointerGetDatum(stored), kind);

    MemoryContextSwitchTo(caller);
    if (PointerGetDatum(stored) != datum)
        pfree(stored);
    return sketch;
}

pds_sketch *pds_cache_miss(pds_cache *cache, pds_cache_key key, Datum datum, const pds_kind *kind,
                           uint32 patience, MemoryContext context)
{
    /* Whatever fails below, no key is left with the wrong sketch. */
    cache->latest = NULL;

    sighting *entry = note_sighting(cache, key, context);
    pds_sketch *sketch = entry->sketch;

    if (sketch == NULL) {
        if ((key.words[0] & KEY_TOASTED) == 0)
            patience = 0;
        if (entry->count <= patience)
            return NULL;
        sketch = decode(cache, datum, kind, context);
        if (entry->count - patience > 1 &&
            cache->kept_bytes < Max(KEPT_BYTES, (size_t)work_mem * 1024)) {
            cache->kept_bytes += MemoryContextMemAllocated(cache->passing, true);
            MemoryContextSetParent(cache->passing, cache->kept);
            cache->passing = NULL;
            entry->sketch = sketch;
        }
    }
    cache->key = key;
    cache->latest = sketch;
    return sketch;
}
