/*
 * The descriptor that every sketch fills in, and what is written once against it.
 *
 * A sketch's struct starts with a pds_sketch. Hosts call the functions at the end of this file,
 * which take care of parameters, classes, empty sketches and the envelope around stored bytes.
 */
#ifndef PDS_CORE_SKETCH_H
#define PDS_CORE_SKETCH_H

#include "core/base/bytes.h"
#include "core/sketch/class.h"
#include "core/sketch/envelope.h"
#include "core/sketch/hash_family.h"
#include "core/sketch/info.h"
#include "core/sketch/param.h"

/* What a sketch takes for each value, and so which member of a pds_word holds it. */
typedef enum pds_input {
    PDS_INPUT_HASH,    /* key.hash; weight.integer */
    PDS_INPUT_ITEM,    /* the same, and the value's bytes in `items` */
    PDS_INPUT_INTEGER, /* key.integer; weight.integer */
    PDS_INPUT_REAL     /* key.real; weight.real */
} pds_input;

typedef union pds_word {
    uint64_t hash;
    int64_t integer;
    double real;
} pds_word;

typedef struct pds_item {
    const void *data;
    size_t size;
    /* The bytes are in a form of the host's own, which the kind's `render` turns into text. */
    bool raw;
} pds_item;

typedef struct pds_batch {
    size_t count; /* at least 1 */
    const pds_word *keys;
    const pds_word *weights; /* NULL for all ones; otherwise each is positive and finite */
    const pds_item *items;
} pds_batch;

/* Gives the UTF-8 text of a raw item. It stays valid until the next call. */
typedef pds_status (*pds_renderer)(void *context, const pds_item *raw, pds_item *text);

typedef struct pds_kind pds_kind;

typedef struct pds_sketch {
    const pds_kind *kind;
    void *arena;    /* where it lives and grows */
    uint8_t family; /* a pds_hash_family */
    bool typed;     /* it has its class even while it is empty */
    pds_class value_class;
} pds_sketch;

struct pds_kind {
    pds_tag tag;
    pds_input input;
    bool weighted; /* `add` takes weights */
    size_t size;   /* of the sketch's struct */
    size_t param_count;
    const pds_param *params;

    /* Sets up a zeroed struct from parameters that are each in range. It should not allocate. */
    pds_status (*create)(pds_env *env, pds_sketch *sketch, const double *params);
    /* Frees what the struct points to. It must accept whatever a failed create or decode left. */
    void (*destroy)(pds_env *env, pds_sketch *sketch);
    bool (*is_empty)(const pds_sketch *sketch);

    /*
     * The result must not depend on how the values are cut into batches. A failure leaves each
     * value either added whole or not at all.
     */
    pds_status (*add)(pds_env *env, pds_sketch *sketch, const pds_batch *batch);
    /* Optional: undoes an earlier add exactly. */
    pds_status (*remove)(pds_env *env, pds_sketch *sketch, const pds_batch *batch);

    /*
     * Optional: whether an empty sketch has another system's settings. `merge` then gets it, on
     * either side, if the other sketch is of its family.
     */
    bool (*has_settings)(const pds_sketch *sketch);
    /* All or nothing. Otherwise neither sketch is empty. `from` is scratch, and may be changed. */
    pds_status (*merge)(pds_env *env, pds_sketch *into, pds_sketch *from);
    /*
     * Optional short cut: merges a stored body into a sketch that is not empty, and sets *done; or
     * changes nothing and leaves it to decode and merge. A body with a valid checksum that is
     * still damaged must do no harm, but may be merged in part.
     */
    pds_status (*merge_stored)(pds_env *env, pds_sketch *into, pds_reader *body, bool *done);

    /*
     * Optional short cut for a batch of one value: writes the body that decode, add and encode
     * would give, and sets *done; or leaves it to them. The body is hostile, but may stay unchecked
     * where it is only copied. The result must be of the same format version. No item is raw.
     */
    pds_status (*add_stored)(pds_env *env, pds_reader *body, const pds_batch *one, pds_writer *out,
                             bool *done);

    /* Optional: the oldest format version that can hold the body, if that may be more than 1. */
    unsigned (*version)(const pds_sketch *sketch);
    /* Writes the body. It may tidy the sketch, but not so that any later answer or byte changes. */
    pds_status (*encode)(pds_env *env, pds_sketch *sketch, pds_writer *out);
    /*
     * Fills a zeroed struct from a hostile body, allocating only in proportion to its length, or
     * at most a few megabytes. A failed reader and unread bytes are reported by the caller.
     */
    pds_status (*decode)(pds_env *env, pds_sketch *sketch, pds_reader *body);

    /*
     * Optional: whether a body that was just written has lost the accuracy that was asked for. If
     * so, it leaves the words of a warning in `env`.
     */
    bool (*caution)(pds_env *env, pds_reader *body);
    /* Adds the parameters and the present error. */
    pds_status (*describe)(pds_env *env, pds_sketch *sketch, pds_info *info);
    /*
     * For PDS_INPUT_ITEM: makes in env->arena a sketch of what is to be stored, with every raw item
     * as text. Only partial bytes can hold a raw item.
     */
    pds_status (*render)(pds_env *env, pds_sketch *sketch, pds_renderer renderer, void *context,
                         pds_sketch **stored);
};

/* The SQL name of the type. */
static inline const char *pds_name(const pds_kind *kind)
{
    return pds_tag_name(kind->tag);
}

/* Whether the values are hashed, and so have a class. */
static inline bool pds_takes_hashes(const pds_kind *kind)
{
    return kind->input == PDS_INPUT_HASH || kind->input == PDS_INPUT_ITEM;
}

static inline bool pds_is_empty(const pds_sketch *sketch)
{
    return sketch->kind->is_empty(sketch);
}

/*
 * The class of a sketch's values. An empty sketch has none, even if it once had values, unless it
 * is typed. Values that are not hashed are numbers, unless the host has named another class.
 */
const pds_class *pds_class_of(const pds_sketch *sketch);

/* A new sketch in env->arena from the first `count` parameters; the rest take their defaults. */
pds_status pds_create(pds_env *env, const pds_kind *kind, const double *params, size_t count,
                      pds_sketch **sketch);
/* Accepts NULL. */
void pds_destroy(pds_env *env, pds_sketch *sketch);

/* Checks a weight. *positive is false for zero, which adds nothing and must not reach `add`. */
pds_status pds_check_weight(pds_env *env, const pds_kind *kind, pds_word weight, bool *positive);

/* Appends the stored form to `out`. */
pds_status pds_encode(pds_env *env, pds_sketch *sketch, pds_writer *out);
/* The one decoder: checks everything, and makes a sketch in env->arena. */
pds_status pds_decode(pds_env *env, const pds_kind *kind, const uint8_t *data, size_t size,
                      pds_sketch **sketch);

/*
 * Merges stored bytes into *into, which may be NULL, and may be replaced by a new sketch in
 * `arena`. An empty sketch merges with any other, whatever its parameters, and changes nothing;
 * only a typed one refuses another class.
 */
pds_status pds_merge(pds_env *env, const pds_kind *kind, void *arena, pds_sketch **into,
                     const uint8_t *data, size_t size);

/* The same for bytes that a partial writer made in this query, and nobody else has touched. */
pds_status pds_merge_partial(pds_env *env, const pds_kind *kind, void *arena, pds_sketch **into,
                             const uint8_t *data, size_t size);

/* pds_merge, or another way for sketches to meet that takes the same arguments. */
typedef pds_status (*pds_merger)(pds_env *env, const pds_kind *kind, void *arena, pds_sketch **into,
                                 const uint8_t *data, size_t size);

/*
 * Appends to `out` the stored form with one more value, which is of the sketch's own class. Unless
 * it sets *done, it has appended nothing, and the caller decodes, adds and encodes.
 */
pds_status pds_add_stored(pds_env *env, const pds_kind *kind, const pds_envelope *opened,
                          const pds_batch *one, pds_writer *out, bool *done);

/* The class of both sketches' values, or an error that says they cannot be put to `use`. */
pds_status pds_common_class(pds_env *env, const char *use, const pds_sketch *a, const pds_sketch *b,
                            pds_class *joined);

pds_status pds_describe(pds_env *env, pds_sketch *sketch, pds_info *info);

#endif
