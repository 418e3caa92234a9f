/* Keys and registers: adding to them, and the step from the one to the other. */
#include "core/distinct/hllpp/state.h"

/* The largest cut-off that any implementation of postgresql-hll's format accepts. */
#define MAX_CUTOFF_LOG2 17

hllpp_shape hllpp_plain_shape(pds_hash_family family, unsigned precision)
{
    return (hllpp_shape){family, precision, HLLPP_NO_WIDTH,        HLLPP_NO_CUTOFF,
                         true,   true,      HLLPP_SPARSE_PRECISION};
}

size_t hllpp_sparse_limit(hllpp_shape shape)
{
    size_t limit = ((size_t)1 << PDS_MIN(shape.cutoff, MAX_CUTOFF_LOG2 + 1)) / 2;
    size_t register_bytes = (hllpp_size(shape) * PDS_MIN(shape.width, 8) + 7) / 8;

    /* Redis keeps registers only, and a sketch built here should equal one built there. */
    if (shape.family == PDS_HASHED_BY_REDIS)
        return 0;
    /* So too for DataSketches: a list of 7, or a set of m / 8 slots that is three quarters full. */
    if (shape.family == PDS_HASHED_BY_DATASKETCHES_HLL)
        return shape.precision < 8 ? 7 : hllpp_size(shape) / 8 * 3 / 4;
    /* BigQuery's sparse form has a byte or more for each key, in three quarters of m bytes. */
    if (shape.family == PDS_HASHED_BY_BIGQUERY)
        return PDS_MIN(limit, hllpp_size(shape) / 4 * 3);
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
PDS_INLINE uint64_t shorten(uint64_t hash, unsigned max_precision)
{
    uint64_t low = hash & pds_mask(HLLPP_SPARSE_PRECISION);
    uint64_t high = hash - low;

    return low >> max_precision != 0 ? low : low | (high & -high);
}

/* A shape, prepared for a loop over keys. */
typedef struct target {
    uint8_t *registers;
    uint64_t index_mask;
    uint64_t stop; /* the bit that holds a rank to the cap */
    unsigned precision;
    bool drops_zero;
    bool coupons;
} target;

PDS_INLINE target aim(uint8_t *registers, hllpp_shape shape)
{
    return (target){registers,
                    hllpp_size(shape) - 1,
                    (uint64_t)1 << (hllpp_cap(shape) - 1),
                    shape.precision,
                    shape.family == PDS_HASHED_BY_POSTGRESQL_HLL,
                    shape.family == PDS_HASHED_BY_DATASKETCHES_HLL};
}

PDS_INLINE void raise_by_hash(target to, uint64_t key)
{
    uint64_t rest = key >> to.precision;
    uint8_t *at = &to.registers[key & to.index_mask];
    uint8_t rank = (uint8_t)(__builtin_ctzll(rest | to.stop) + 1);

    if (PDS_LIKELY(rest != 0) || !to.drops_zero)
        *at = PDS_MAX(*at, rank);
}

PDS_INLINE void raise_register(target to, uint64_t key)
{
    if (to.coupons) {
        uint8_t *at = &to.registers[hllpp_coupon_index(key) & to.index_mask];

        *at = PDS_MAX(*at, hllpp_coupon_rank(key));
    } else {
        raise_by_hash(to, key);
    }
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
                raise_register(to, hllpp_register_key(shape.family, from->shape.precision, i,
                                                      from->registers[i]));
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

void hllpp_destroy(pds_env *env, pds_sketch *base)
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
        hllpp_destroy(env, &sketch->base);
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

pds_status hllpp_add(pds_env *env, pds_sketch *base, const pds_batch *batch)
{
    hllpp *sketch = (hllpp *)base;
    const pds_word *at = batch->keys;
    const pds_word *end = at + batch->count;

    if (base->family == PDS_HASHED_BY_DATASKETCHES_HLL) {
        for (; at < end; at++) {
            if (hllpp_coupon_rank(at->hash) > 0)
                PDS_TRY(hllpp_add_key(env, sketch, (uint32_t)at->hash));
        }
        return PDS_OK;
    }

    /* postgresql-hll's EXPLICIT form needs whole hashes. */
    for (; at < end && sketch->registers == NULL; at++)
        PDS_TRY(hllpp_add_key(env, sketch,
                              hllpp_has_tokens(sketch->shape)
                                  ? shorten(at->hash, hllpp_max_precision(base->family))
                                  : at->hash));

    for (target to = aim(sketch->registers, sketch->shape); at < end; at++)
        raise_by_hash(to, at->hash);
    return PDS_OK;
}

static size_t union_size(const pds_set *a, const pds_set *b)
{
    size_t count = a->count;
    uint64_t key;

    for (size_t at = 0; pds_set_next(b, &at, &key);)
        count += !pds_set_contains(a, key);
    return count;
}

pds_status hllpp_unite(pds_env *env, hllpp *into, const hllpp *from, hllpp_shape shape)
{
    bool lossy = into->lossy || from->lossy;
    size_t count = into->registers == NULL && from->registers == NULL
                       ? union_size(&into->keys, &from->keys)
                       : SIZE_MAX;
    uint64_t key;

    if (count > key_limit(shape, lossy)) {
        PDS_TRY(hllpp_make_dense(env, into, shape));
        pour(into->registers, shape, from);
        return PDS_OK;
    }
    PDS_TRY(pds_set_reserve(env, into->base.arena, &into->keys, count));
    for (size_t at = 0; pds_set_next(&from->keys, &at, &key);)
        pds_set_insert(&into->keys, key);
    into->shape = shape;
    into->lossy = lossy;
    return PDS_OK;
}
