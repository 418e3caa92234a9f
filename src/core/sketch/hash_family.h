/* Whose hash function a sketch's values went through. Sketches of two families never mix. */
#ifndef PDS_CORE_HASH_FAMILY_H
#define PDS_CORE_HASH_FAMILY_H

/* The numbers are stored. */
typedef enum pds_hash_family {
    PDS_HASHED_BY_PDS,
    PDS_HASHED_BY_POSTGRESQL_HLL,
    PDS_HASHED_BY_REDIS
} pds_hash_family;

#endif
