/* Whose hash function a sketch's values went through. Sketches of two families never mix. */
#ifndef PDS_CORE_HASH_FAMILY_H
#define PDS_CORE_HASH_FAMILY_H

/* The numbers are stored. */
typedef enum pds_hash_family {
    PDS_HASHED_BY_PDS,
    PDS_HASHED_BY_POSTGRESQL_HLL,
    PDS_HASHED_BY_REDIS,
    PDS_HASHED_BY_DATASKETCHES_HLL,
    PDS_HASHED_BY_BIGQUERY,
    PDS_HASHED_BY_DATASKETCHES_THETA /* other bits of the hash than its HLL takes */
} pds_hash_family;

static inline const char *pds_hash_family_name(pds_hash_family family)
{
    static const char *const names[] = {"pds",          "postgresql-hll", "redis",
                                        "datasketches", "bigquery",       "datasketches"};

    return names[family];
}

#endif
