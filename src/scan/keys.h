/*
 * The keys of rows, as images of a few words that are quick to hash and to compare.
 *
 * Equal keys have the same image. For integers and their like, uuids and short strings the reverse
 * holds too. Any other image is vague: the type's own equality has the last word.
 */
#ifndef PDS_SCAN_KEYS_H
#define PDS_SCAN_KEYS_H

#include "scan/vector.h"

typedef enum pds_key_kind {
    PDS_KEY_WORD,
    PDS_KEY_UUID,
    PDS_KEY_STRING, /* that is compared by its bytes */
    PDS_KEY_OTHER,
    PDS_KEY_CARRIED /* not compared: a group has that of its first row */
} pds_key_kind;

typedef struct pds_key {
    pds_key_kind kind;
    pds_storage storage;
    Oid collation;
    FmgrInfo equal;
    FmgrInfo hash;
    int word;       /* its first in an image */
    size_t longest; /* a longer string is known to match nothing, and need not be read */
} pds_key;

typedef struct pds_keys {
    int count;
    int words; /* of an image */
    pds_key *each;

    /* Those of the batch that was read last. */
    const pds_vector *vectors;
    uint64 *images; /* word by word, with room for PDS_ROWS of each */
} pds_keys;

/* Room for `count` keys, which are then added. */
pds_keys *pds_keys_new(int count);
/* `equality` is an operator that can hash, or InvalidOid for a column that is carried. */
void pds_keys_add(pds_keys *keys, Oid type, int32 typmod, Oid collation, Oid equality);

/* Takes a vector for each key. This and pds_keys_equal leave garbage in the current context. */
void pds_keys_read(pds_keys *keys, const pds_vector *vectors, int count);

bool pds_keys_are_vague(const pds_keys *keys, int row);
/* Whether a row has these values, given that it has their image. */
bool pds_keys_equal(pds_keys *keys, int row, const NullableDatum *values);

/* The hash of an image whose words lie `stride` apart. Its high bits are the best. */
PDS_INLINE uint64 pds_image_hash(const uint64 *image, int words, size_t stride)
{
    uint64 hash = 0;

#pragma GCC unroll 3
    for (int word = 0; word < words; word++) {
        hash = (hash ^ image[word * stride]) * UINT64CONST(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash * UINT64CONST(0xBF58476D1CE4E5B9);
}

PDS_INLINE uint64 pds_row_hash(const uint64 *images, int words, int row)
{
    return pds_image_hash(images + row, words, PDS_ROWS);
}

#endif
