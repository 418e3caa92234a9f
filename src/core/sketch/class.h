/*
 * The class of a sketch's values: a short name such as "number", "text" or "uuid[]". Hashes of
 * different classes cannot be compared. The host chooses the names; "" is no class yet.
 *
 * Notes say what the name does not. Most classes have none, and no sketch of 1.0.0 has any.
 * docs/formats/values.md specifies them.
 */
#ifndef PDS_CORE_CLASS_H
#define PDS_CORE_CLASS_H

#include "core/base/bytes.h"
#include "core/sketch/info.h"

#define PDS_CLASS_MAX 63
/* The name, a zero byte and the notes. */
#define PDS_CLASS_MAX_BYTES (PDS_CLASS_MAX + 7)
#define PDS_NARROW_FIELDS 13

#define PDS_CLASS_NUMBER "number"
/* Blank-padded strings hash as text without the padding, so the two mix, and then are text. */
#define PDS_CLASS_TEXT "text"
#define PDS_CLASS_CHAR "char"

/* What a hash may depend on besides its value. */
typedef enum pds_stamp {
    PDS_STAMP_COLLATION,
    PDS_STAMP_DATABASE,
    PDS_STAMPS
} pds_stamp;

typedef struct pds_class {
    char name[PDS_CLASS_MAX + 1]; /* printable ASCII, padded with zeros */

    /*
     * A bit for each field of a row, or for the whole value, that had the type which reads less of
     * a literal: real rather than float8, char(n) rather than text.
     */
    uint16_t narrow : PDS_NARROW_FIELDS;
    uint16_t mixed : 1; /* not in all of the values */
    /* For a family that hashes each width differently: log2 of the bytes, if they were declared. */
    uint16_t width : 2;
    uint16_t stamps[PDS_STAMPS]; /* fingerprints; 0 if there is none, or it is not known */
} pds_class;

/* A longer name keeps its start, then '~' and the hash of the whole in hex. */
pds_class pds_class_named(const char *name);

static inline bool pds_class_is(const pds_class *c, const char *name)
{
    return strcmp(c->name, name) == 0;
}

/* Probes ask this on every row. Most names end within their first 16 bytes. */
PDS_INLINE bool pds_class_equal(const pds_class *a, const pds_class *b)
{
    size_t notes = sizeof(a->name);

    return memcmp(a->name, b->name, 16) == 0 &&
           memcmp((const char *)a + notes, (const char *)b + notes, sizeof(*a) - notes) == 0 &&
           (PDS_LIKELY(a->name[15] == '\0') || memcmp(a->name, b->name, notes) == 0);
}

static inline bool pds_class_has_notes(const pds_class *c)
{
    return c->narrow || c->width || c->stamps[PDS_STAMP_COLLATION] || c->stamps[PDS_STAMP_DATABASE];
}

/* The class of values from both a and b. False if they do not mix. */
bool pds_class_join(const pds_class *a, const pds_class *b, pds_class *joined);
/* If only their notes keep them apart, sets the detail and the hint of an error, and is true. */
bool pds_class_explain(pds_env *env, const pds_class *a, const pds_class *b);

/* The length, the name and any notes. */
void pds_class_write(pds_writer *out, const pds_class *c);
/* Gives NULL, or a sentence that says what is wrong with the bytes. */
const char *pds_class_read(pds_reader *in, pds_class *c);

/* Adds the notes, if there are any. */
void pds_class_describe(const pds_class *c, pds_info *info);

#endif
