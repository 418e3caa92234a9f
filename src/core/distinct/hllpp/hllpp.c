/* Adding, merging and folding. */
#include "core/distinct/hllpp/state.h"

/* The largest cut-off that any implementation of postgresql-hll's format accepts. */
#define MAX_CUTOFF_LOG2 17

const char *const hllpp_family_names[] = {"pds", "postgresql-hll", "redis", NULL};

static const pds_param params[] = {
    {.name = "precision",
     .min = 4,
     .max = HLLPP_MAX_PRECISION,
     .fallback = 14,
     .whole = true,
     .hint = "Precision p gives 2^p registers and a standard error of 1.04 / sqrt(2^p): "
             "0.81% at the default of 14."},
    {.name = "family", .fallback = PDS_HASHED_BY_PDS, .choices = hllpp_family_names},
};

hllpp_shape hllpp_plain_shape(pds_hash_family family, unsigned precision)
{
    return (hllpp_shape){family, precision, HLLPP_NO_WIDTH, HLLPP_NO_CUTOFF, true, true};
}

size_t hllpp_sparse_limit(hllpp_shape shape)
{
    size_t limit = ((size_t)1 << PDS_MIN(shape.cutoff, MAX_CUTOFF_LOG2 + 1)) / 2;
    size_t register_bytes = (hllpp_size(shape) * PDS_MIN(shape.width, 8) + 7) / 8;

    /* Redis keeps registers only, and a sketch built here should equal one built there. */
    if (shape.family == PDS_HASHED_BY_REDIS)
        return 0;
    return shape.auto_cutoff ? PDS_MIN(limit, register_bytes / sizeof(uint64_t)) : limit;
}

/* The most keys to hold in memory. */
static size_t key_limit(hllpp_shape shape, bool lossy)
{
    size_t as_large_as_registers = hllpp_size(shape) / sizeof(uint64_t);

    return lossy ? as_large_as_registers
                 : PDS_MAX(as_large_as_registers, hllpp_sparse_limit(shape));
}

/* The low bits of a hash, and its next set bit if some precision needs that for the rank. */
PDS_INLINE uint64_t shorten(uint64_t hash)
{
    uint64_t low = hash & pds_mask(HLLPP_SPARSE_PRECISION);
    uint64_t high = hash - low;

    return low >> HLLPP_MAX_PRECISION != 0 ? low : low | (high & -high);
}

/* A shape, prepared for a loop over keys. */
typedef struct target {
    uint8_t *registers;
    uint64_t index_mask;
    uint64_t stop; /* the bit that holds a rank to the cap */
    unsigned precision;
    bool drops_zero;
} target;

PDS_INLINE target aim(uint8_t *registers, hllpp_shape shape)
{
    return (target){registers, hllpp_size(shape) - 1, (uint64_t)1 << (hllpp_cap(shape) - 1),
                    shape.precision, shape.family == PDS_HASHED_BY_POSTGRESQL_HLL};
}

PDS_INLINE void raise_register(target to, uint64_t key)
{
    uint64_t rest = key >> to.precision;
    uint8_t *at = &to.registers[key & to.index_mask];
    uint8_t rank = (uint8_t)(__builtin_ctzll(rest | to.stop) + 1);

    if (PDS_LIKELY(rest != 0) || !to.drops_zero)
        *at = PDS_MAX(*at, rank);
}

static void raise_all(uint8_t *restrict into, const uint8_t *restrict from, size_t size)
{
    /* Compilers turn a loop of fixed length into vector code. */
    enum {
        STEP = 16
    };
    size_t i = 0;

    for (; i + STEP <= size; i += STEP) {
        for (size_t j = 0; j < STEP; j++)
            into[i + j] = PDS_MAX(into[i + j], from[i + j]);
    }
    for (; i < size; i++)
        into[i] = PDS_MAX(into[i], from[i]);
}

static bool has_registers_of(const hllpp *sketch, hllpp_shape shape)
{
    return sketch->registers != NULL && sketch->shape.precision == shape.precision &&
           hllpp_cap(sketch->shape) == hllpp_cap(shape);
}

/* Adds all of a sketch to registers whose shape is no finer. */
static void pour(uint8_t *registers, hllpp_shape shape, const hllpp *from)
{
    target to = aim(registers, shape);
    uint64_t key;

    if (from->registers == NULL) {
        for (size_t at = 0; pds_set_next(&from->keys, &at, &key);)
            raise_register(to, key);
    } else if (has_registers_of(from, shape)) {
        raise_all(registers, from->registers, hllpp_size(shape));
    } else {
        for (size_t i = 0; i < hllpp_size(from->shape); i++) {
            if (from->registers[i] != 0)
                raise_register(to,
                               hllpp_register_key(from->shape.precision, i, from->registers[i]));
        }
    }
}

static uint8_t *new_registers(pds_env *env, void *arena, const hllpp *from, hllpp_shape shape)
{
    uint8_t *registers = pds_alloc_zero(env, arena, hllpp_size(shape));

    if (registers != NULL)
        pour(registers, shape, from);
    return registers;
}

static void destroy(pds_env *env, pds_sketch *base)
{
    hllpp *sketch = (hllpp *)base;

    pds_set_clear(env, &sketch->keys);
    pds_free(env, sketch->registers);
}

pds_status hllpp_make_dense(pds_env *env, hllpp *sketch, hllpp_shape shape)
{
    if (!has_registers_of(sketch, shape)) {
        uint8_t *registers = new_registers(env, sketch->base.arena, sketch, shape);

        if (registers == NULL)
            return PDS_ERR_MEMORY;
        destroy(env, &sketch->base);
        sketch->registers = registers;
        sketch->lossy = true;
    }
    sketch->shape = shape;
    return PDS_OK;
}

pds_status hllpp_view_open(pds_env *env, const hllpp *sketch, hllpp_shape shape, hllpp_view *view)
{
    /* Neighbours often have one rank; with a table each, they do not wait for one another. */
    uint32_t counts[4][HLLPP_RANKS] = {{0}};

    *view = (hllpp_view){.registers = sketch->registers, .size = hllpp_size(shape)};
    if (!has_registers_of(sketch, shape)) {
        view->registers = view->scratch = new_registers(env, env->arena, sketch, shape);
        if (view->scratch == NULL)
            return PDS_ERR_MEMORY;
    }
    for (size_t i = 0; i < view->size; i++)
        counts[i % 4][view->registers[i]]++;
    for (size_t rank = 0; rank < HLLPP_RANKS; rank++)
        view->counts[rank] = counts[0][rank] + counts[1][rank] + counts[2][rank] + counts[3][rank];
    view->filled = view->size - view->counts[0];
    return PDS_OK;
}

static pds_status create(pds_env *env, pds_sketch *base, const double *values)
{
    (void)env;
    base->family = (pds_hash_family)values[1];
    ((hllpp *)base)->shape = hllpp_plain_shape(base->family, (unsigned)values[0]);
    return PDS_OK;
}

static bool is_empty(const pds_sketch *base)
{
    const hllpp *sketch = (const hllpp *)base;

    return !sketch->lossy && sketch->keys.count == 0;
}

pds_status hllpp_add_key(pds_env *env, hllpp *sketch, uint64_t key)
{
    if (sketch->registers == NULL) {
        if (sketch->keys.count < key_limit(sketch->shape, sketch->lossy))
            return pds_set_add(env, sketch->base.arena, &sketch->keys, key);
        if (pds_set_contains(&sketch->keys, key))
            return PDS_OK;
        PDS_TRY(hllpp_make_dense(env, sketch, sketch->shape));
    }
    raise_register(aim(sketch->registers, sketch->shape), key);
    return PDS_OK;
}

static pds_status add(pds_env *env, pds_sketch *base, const pds_batch *batch)
{
    hllpp *sketch = (hllpp *)base;
    const pds_word *at = batch->keys;
    const pds_word *end = at + batch->count;

    /* postgresql-hll's EXPLICIT form needs whole hashes. */
    for (; at < end && sketch->registers == NULL; at++)
        PDS_TRY(hllpp_add_key(env, sketch,
                              base->family == PDS_HASHED_BY_PDS ? shorten(at->hash) : at->hash));

    for (target to = aim(sketch->registers, sketch->shape); at < end; at++)
        raise_register(to, at->hash);
    return PDS_OK;
}

static hllpp_shape coarser(hllpp_shape a, hllpp_shape b)
{
    return (hllpp_shape){a.family,
                         PDS_MIN(a.precision, b.precision),
                         PDS_MIN(a.width, b.width),
                         PDS_MIN(a.cutoff, b.cutoff),
                         a.auto_cutoff || b.auto_cutoff,
                         a.sparse_on && b.sparse_on};
}

static size_t union_size(const pds_set *a, const pds_set *b)
{
    size_t count = a->count;
    uint64_t key;

    for (size_t at = 0; pds_set_next(b, &at, &key);)
        count += !pds_set_contains(a, key);
    return count;
}

static pds_status merge(pds_env *env, pds_sketch *into_base, pds_sketch *from_base)
{
    hllpp *into = (hllpp *)into_base;
    const hllpp *from = (const hllpp *)from_base;
    hllpp_shape shape = coarser(into->shape, from->shape);
    bool lossy = into->lossy || from->lossy;

    if (into_base->family != from_base->family) {
        pds_message(env, "cannot merge hllpp sketches of hash families '%s' and '%s'",
                    hllpp_family_names[into_base->family], hllpp_family_names[from_base->family]);
        pds_detail(env, "Each family hashes in its own way, so shared values would count twice.");
        pds_hint(env, "Build both in one family, with hllpp_agg(value, precision, '%s').",
                 hllpp_family_names[PDS_MAX(into_base->family, from_base->family)]);
        return PDS_ERR_SHAPE;
    }

    size_t count = into->registers == NULL && from->registers == NULL
                       ? union_size(&into->keys, &from->keys)
                       : SIZE_MAX;
    uint64_t key;

    if (count > key_limit(shape, lossy)) {
        PDS_TRY(hllpp_make_dense(env, into, shape));
        pour(into->registers, shape, from);
        return PDS_OK;
    }
    PDS_TRY(pds_set_reserve(env, into_base->arena, &into->keys, count));
    for (size_t at = 0; pds_set_next(&from->keys, &at, &key);)
        pds_set_insert(&into->keys, key);
    into->shape = shape;
    into->lossy = lossy;
    return PDS_OK;
}

unsigned pds_hllpp_precision(const pds_sketch *sketch)
{
    return ((const hllpp *)sketch)->shape.precision;
}

pds_status pds_hllpp_fold(pds_env *env, pds_sketch *sketch, unsigned precision)
{
    hllpp *self = (hllpp *)sketch;
    hllpp_shape shape = self->shape;

    PDS_TRY(pds_param_check(env, pds_name(sketch->kind), &params[0], precision));
    if (precision > shape.precision && !is_empty(sketch)) {
        pds_message(env, "cannot raise the precision of an hllpp sketch from %u to %u",
                    shape.precision, precision);
        pds_hint(env, "Build the sketch with precision %u or more, or use hllpp without one.",
                 precision);
        return PDS_ERR_SHAPE;
    }
    shape.precision = (uint8_t)precision;
    if (self->registers != NULL)
        return hllpp_make_dense(env, self, shape);
    self->shape = shape;
    return PDS_OK;
}

const pds_kind pds_hllpp_kind = {
    .tag = PDS_TAG_HLLPP,
    .input = PDS_INPUT_HASH,
    .size = sizeof(hllpp),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = create,
    .destroy = destroy,
    .is_empty = is_empty,
    .add = add,
    .merge = merge,
    .encode = hllpp_encode,
    .decode = hllpp_decode,
    .describe = hllpp_describe,
};
