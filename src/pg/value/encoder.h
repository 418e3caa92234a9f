/*
 * The canonical bytes of SQL values, which are what gets hashed: equal values have equal bytes,
 * on any machine and under any settings. docs/formats/values.md specifies them, and none may ever
 * change.
 */
#ifndef PDS_PG_VALUE_ENCODER_H
#define PDS_PG_VALUE_ENCODER_H

#include "pg/host.h"

#include "lib/stringinfo.h"
#include "utils/typcache.h"

/* Levels of arrays, rows, ranges and JSON inside each other. */
#define PDS_MAX_NESTING 1000

#define PDS_CLASS_NUMBER "number"
#define PDS_CLASS_FLOAT "float"
#define PDS_CLASS_CITEXT "citext"
#define PDS_CLASS_ENUM "enum"
#define PDS_CLASS_COLLATED "text collated " /* and the locale */
#define PDS_CLASS_OTHER "type "             /* and the type's name */
#define PDS_CLASS_ROW "row"

typedef struct pds_encoder pds_encoder;
typedef void (*pds_encode_fn)(pds_encoder *encoder, Datum value, StringInfo out);

struct pds_encoder {
    pds_encode_fn encode; /* appends; what else it allocates is garbage */
    Oid type;             /* never a domain */
    Oid collation;
    /* Where rows are anonymous, it is that of the last value encoded. */
    pds_class value_class;
    bool anonymous; /* the values are such rows, or hold some */
    int16 length;
    bool by_value;
    int depth;
    TypeCacheEntry *details;

    pds_encoder *inner; /* of an array's elements, a range's bounds or a multirange's ranges */

    uint64 row_id;             /* tells whether `row` still describes the values */
    MemoryContext row_context; /* holds the next two */
    TupleDesc row;
    pds_encoder **fields;
};

/* In the current memory context. A type that cannot be hashed is an error. */
pds_encoder *pds_encoder_new(Oid type, Oid collation, int depth);
/* Tells an encoder of type record which fields to expect, and so its class. */
void pds_encoder_expect(pds_encoder *encoder, int32 typmod);
uint64 pds_encoder_hash(pds_encoder *encoder, Datum value);
/* Raises the error for values that are nested too deeply. */
void pds_check_nesting(int depth);

/* Each of these sets `encode` and the class, and returns true, if the type is one of its own. */
bool pds_choose_scalar(pds_encoder *encoder);
bool pds_choose_string(pds_encoder *encoder);
bool pds_choose_document(pds_encoder *encoder);
/* Takes any other type that has a hash function, and refuses the rest. */
void pds_choose_opaque(pds_encoder *encoder);

/* The built-in type that reads literals of a scalar class, or InvalidOid. */
Oid pds_scalar_type(const char *class_name);

/* Eight little-endian bytes. */
void pds_append_word(StringInfo out, uint64 word);
/* Text in the server's encoding, as UTF-8. */
void pds_append_utf8(StringInfo out, const char *string, size_t size);
void pds_append_numeric(StringInfo out, Datum numeric);

/* A frame is a word that gives the size of what follows it, plus one. NULL is the word 0. */
int pds_frame_begin(StringInfo out);
void pds_frame_end(StringInfo out, int start);

#endif
