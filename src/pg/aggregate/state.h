/* The state of an aggregate: a sketch, the arguments that it was made with, and pending keys. */
#ifndef PDS_PG_AGGREGATE_STATE_H
#define PDS_PG_AGGREGATE_STATE_H

#include "pg/value/update.h"

/* What follows the value and the weight in a call of an aggregate. */
typedef struct pds_arguments {
    size_t count;
    double *values; /* has room for PDS_MAX_PARAMS; a longer list replaces it by a palloc'd one */
} pds_arguments;

/* An aggregate whose state is a sketch: agg(value [, weight] [, arguments]). */
typedef struct pds_aggregate {
    const pds_kind *kind;
    bool weighted;
    bool merges;      /* T_union_agg: its one argument is a stored sketch */
    pds_merger merge; /* optional: states meet by this, not by pds_merge, and no rows give NULL */
    /*
     * Only where the arguments are not the kind's parameters. Checks those from `first` on, and
     * turns them into numbers for the final function. Fills `params`, and returns how many.
     */
    size_t (*read)(FunctionCallInfo fcinfo, int first, pds_arguments *arguments, double *params);
    /* Optional: raises `params` for a shard, which sends a stored sketch in place of a state. */
    void (*widen)(double *params);

    /* Set by PDS_AGGREGATE. */
    const char *name;
    PGFunction step;
    const struct pds_aggregate *next;
} pds_aggregate;

typedef struct pds_state {
    pds_sketch *sketch;
    pds_source *source; /* NULL unless it is built from values */
    union {
        pds_word *pending; /* a group collects its keys here, and adds them together */
        struct pds_pending_items *pending_items; /* in its place, for a sketch of items */
    };
    uint64 given; /* how many values, not counting those that are pending */
    uint16 filled;
    uint16 capacity; /* 0 while keys are added one by one */
    bool settled;    /* later rows can bring neither other arguments nor another class */
    uint32 argument_count;
    Oid item_type; /* of the raw items in the sketch, if it can have any */
    double arguments[FLEXIBLE_ARRAY_MEMBER];
} pds_state;

/*
 * What follows the value and the weight in a call of the transition function. Fills `params` with
 * the parameters of the sketch, and returns how many there are.
 */
size_t pds_read_arguments(const pds_aggregate *aggregate, FunctionCallInfo fcinfo,
                          pds_arguments *arguments, double *params);

/* A state with no sketch yet. */
pds_state *pds_state_new(const pds_arguments *arguments, MemoryContext context);
/* A state with an empty sketch, from the arguments of a call of the transition function. */
pds_state *pds_state_start(const pds_aggregate *aggregate, FunctionCallInfo fcinfo,
                           pds_source *source, MemoryContext context);
/* An error unless the arguments are the same as before. */
void pds_state_check_call(const pds_state *state, const pds_aggregate *aggregate,
                          FunctionCallInfo fcinfo);

/* Adds up to PDS_BATCH values, none of them NULL. `weights` may be NULL. */
void pds_state_add(pds_state *state, const Datum *values, const Datum *weights, size_t count);
/* Adds keys that the state's source has made. The sketch must have their class already. */
void pds_state_add_keys(pds_state *state, const pds_batch *batch);
/* Adds a value to a settled sketch of items, now or with the next flush. */
void pds_state_add_item(pds_state *state, Datum value);
/* Adds the pending keys. */
void pds_state_flush(pds_state *state);
/* The sketch with everything in it, ready to be read or encoded. It may be a copy. */
pds_sketch *pds_state_sketch(pds_state *state);

/* A state on its way into another: from a worker, from a shard, or just a stored sketch. */
typedef struct pds_partial {
    const pds_kind *kind;
    pds_arguments arguments;
    uint64 given;
    pds_bytes sketch;
    pds_merger merge; /* NULL for pds_merge */
    /* Only for what pds_state_serialize wrote, whose bytes are trusted and may hold raw items. */
    bool own;
    Oid item_type;
} pds_partial;

/* A bytea that carries a state to another process: the fields above, then the sketch. */
Datum pds_state_serialize(pds_state *state);
/* Its start alone. The count follows as int8send gives it, so that plain SQL can append the rest.
 */
Datum pds_partial_head(const pds_arguments *arguments);
/* The result points into the bytea, whose start must not come from outside this server. */
pds_partial pds_partial_read(const pds_kind *kind, Datum serialized);
/* Merges into a state, or if that is NULL into a new one in `context`. Returns the state. */
pds_state *pds_state_merge(pds_state *state, const pds_partial *from, MemoryContext context);

#endif
