/*
 * From the values of one SQL argument to the keys that a sketch takes: hashes, integers or reals.
 *
 * A source looks at the type once. Aimed at a sketch, it converts values to that sketch's class as
 * SQL's = would, reads untyped literals as that class, and refuses any other mix.
 */
#ifndef PDS_PG_VALUE_H
#define PDS_PG_VALUE_H

#include "pg/host.h"

#include "catalog/pg_type.h"
#include "nodes/pg_list.h"
#include "utils/builtins.h"

#include "core/base/hash.h"

/* Hashes values as another system does. A larger struct may start with this one. */
typedef struct pds_foreign_hasher {
    uint64 (*hash)(struct pds_foreign_hasher *hasher, Datum value);
    pds_class value_class;
} pds_foreign_hasher;

/*
 * A hasher, in the current memory context, for values of a base type that go to a sketch of class
 * `target`. An untyped literal comes as text, with `literal` set. The caller checks the class.
 */
pds_foreign_hasher *pds_foreign_hasher_new(pds_hash_family family, Oid type, bool literal,
                                           const pds_class *target);

/* The commonest cases, whose keys are computed inline. */
typedef enum pds_shape {
    PDS_SHAPE_OTHER,
    PDS_SHAPE_HASH_INT8,
    PDS_SHAPE_HASH_INT4,
    PDS_SHAPE_HASH_TEXT,
    PDS_SHAPE_HASH_UUID,
    PDS_SHAPE_WORD, /* the datum is the key */
    PDS_SHAPE_REAL_INT8,
    PDS_SHAPE_REAL_INT4,
    PDS_SHAPE_REAL_FLOAT4
} pds_shape;

typedef struct pds_source {
    pds_shape shape;
    const pds_kind *kind;
    Oid type; /* never a domain */
    Oid collation;
    bool literal;

    /* What it is aimed at. */
    bool aimed;
    pds_hash_family family;
    pds_class target;
    /* The class of that sketch once it holds these values. Rows set it with each key. */
    pds_class value_class;
    bool class_varies;

    MemoryContext context;  /* holds the rest, and is reset with each new aim */
    bool natural;           /* the aim would be the same for a sketch with no class */
    PGFunction convert;     /* optional */
    FmgrInfo literal_input; /* optional, with its two arguments */
    Oid literal_ioparam;
    int32 literal_typmod;
    struct pds_encoder *encoder;
    pds_foreign_hasher *foreign;
    List *readers; /* the sources of pds_source_readings */
} pds_source;

/* A source that lives in `context`. A type that the kind cannot take is an error. */
pds_source *pds_source_new(const pds_kind *kind, Oid type, Oid collation, MemoryContext context);

void pds_source_aim_slow(pds_source *source, const pds_sketch *sketch);

/* Call this before asking for keys, and again for each other sketch. */
PDS_INLINE void pds_source_aim(pds_source *source, const pds_sketch *sketch)
{
    if (PDS_UNLIKELY(!source->aimed || source->family != sketch->family ||
                     !pds_class_equal(&source->target, &sketch->value_class)))
        pds_source_aim_slow(source, sketch);
}

/* The text of an untyped literal. */
PDS_INLINE char *pds_literal_text(const pds_source *source, Datum value)
{
    return source->type == UNKNOWNOID ? DatumGetCString(value) : TextDatumGetCString(value);
}

/* A literal as a value of the class that the source is aimed at. */
PDS_INLINE Datum pds_source_parse(pds_source *source, Datum value)
{
    return InputFunctionCall(&source->literal_input, pds_literal_text(source, value),
                             source->literal_ioparam, source->literal_typmod);
}

/* The key, if that takes no call and no memory. */
PDS_INLINE bool pds_quick_key(pds_shape shape, Datum value, pds_word *key)
{
    const struct varlena *string = (const struct varlena *)DatumGetPointer(value);

    if (shape == PDS_SHAPE_HASH_INT8)
        key->hash = pds_hash_word(DatumGetInt64(value));
    else if (shape == PDS_SHAPE_HASH_TEXT && VARATT_IS_1B(string) && !VARATT_IS_1B_E(string))
        key->hash = pds_hash_bytes(VARDATA_1B(string), VARSIZE_1B(string) - VARHDRSZ_SHORT);
    else if (shape == PDS_SHAPE_HASH_INT4)
        key->hash = pds_hash_word((int64)DatumGetInt32(value));
    else if (shape == PDS_SHAPE_HASH_UUID)
        key->hash = pds_hash_bytes(DatumGetPointer(value), 16);
    else if (shape == PDS_SHAPE_WORD)
        key->integer = DatumGetInt64(value);
    else if (shape > PDS_SHAPE_WORD) /* more equalities would become a table of jumps */
        key->real = shape == PDS_SHAPE_REAL_INT8   ? (double)DatumGetInt64(value)
                    : shape == PDS_SHAPE_REAL_INT4 ? (double)DatumGetInt32(value)
                                                   : DatumGetFloat4(value);
    else
        return false;
    return true;
}

/* If `item` is not NULL, it gets the value's bytes too. Leaves garbage in the current context. */
pds_word pds_source_read(pds_source *source, Datum value, pds_item *item);

PDS_INLINE pds_word pds_source_key(pds_source *source, Datum value)
{
    pds_word key;

    return pds_quick_key(source->shape, value, &key) ? key : pds_source_read(source, value, NULL);
}

/*
 * For a probe of a sketch whose class is `mixed`: the distinct keys under which it may hold the
 * value, in the current memory context. Returns how many there are. Aim the source first.
 */
size_t pds_source_readings(pds_source *source, Datum value, pds_word **keys);

/* The class of `sketch` once it is declared to hold such values. `example` may be NULL. */
pds_class pds_source_declare(pds_source *source, const pds_sketch *sketch, const Datum *example);

/* The keys of many values, and their items if `items` is not NULL. */
void pds_source_read_all(pds_source *source, const Datum *values, size_t count, pds_word *keys,
                         pds_item *items);

#endif
