/*
 * The bytes must be those that the encoder would write, so one pass over a level's codes both finds
 * the touched ones and tells whether k is still the best order. The size of a level is convex in k,
 * so it is enough to compare the two neighbours. Where k or the base moves, that level is recoded.
 *
 * Damage fails the reader, and is left for the decoder to describe.
 */
#include "core/frequency/cms/splice.h"

#include "core/frequency/cms/level.h"
#include "core/frequency/scale.h"

/* The bits of a word that is loaded from the byte of any bit position. */
#define LOADED_BITS 57

typedef struct edit {
    uint64_t cell;
    uint64_t rank;  /* among the cells that were not zero */
    bool is_new;    /* its counter was zero */
    uint64_t start; /* the bits of its old code */
    uint64_t end;
    uint64_t counter; /* the new one */
} edit;

typedef struct change {
    pds_reader *in;
    pds_cms_level level;
    uint64_t total; /* the old one */
    uint64_t weight;
    size_t count;
    size_t new_cells;
    edit edits[PDS_CMS_MAX_DEPTH];
} change;

/* How many values have fewer than k bits, at most k, and exactly k + 1. */
typedef struct tally {
    uint64_t below;
    uint64_t within;
    uint64_t just_above;
} tally;

PDS_INLINE void count_value(tally *seen, const pds_cms_level *level, uint64_t counter)
{
    unsigned length = pds_cms_bit_length(counter - level->base);

    seen->below += length < level->k;
    seen->within += length <= level->k;
    seen->just_above += length == level->k + 1;
}

static bool keeps_order(tally seen, uint64_t count, unsigned k)
{
    uint64_t above = count - seen.within;

    return seen.within >= above - seen.just_above && (k == 0 || seen.below < above);
}

static uint64_t next_counter(change *c, uint64_t *at)
{
    uint64_t counter = pds_cms_read_counter(&c->level, at);

    c->in->failed |= counter < c->level.base || counter > c->total;
    return counter;
}

/* Passes over `count` codes from bit `at`, several from each load, and returns where they end. */
static uint64_t skip_codes(pds_env *env, change *c, uint64_t at, uint64_t count, tally *seen)
{
    const pds_cms_level level = c->level;
    uint64_t per_load = LOADED_BITS / (level.k + 5);
    uint64_t top_bit = (uint64_t)1 << level.k | 1;
    tally sum = *seen;

    for (size_t step = 0; count > 0 && !c->in->failed; step++) {
        pds_poll_at(env, step);
        if (per_load > 0 && count >= per_load && at / 8 + 8 <= level.size) {
            uint64_t word = pds_load64(level.codes + at / 8) >> at % 8;
            uint64_t used = 0;
            tally more = sum;

            for (uint64_t i = 0; i < per_load; i++) {
                uint64_t zeros = (unsigned)__builtin_ctzll(word | (uint64_t)1 << 63);
                uint64_t length = level.k + (word & 1) + 2 * zeros;

                more.below += (word & top_bit) == 1;
                more.within += word & 1;
                more.just_above += zeros == 1;
                word >>= length % 64;
                used += length;
            }
            if (PDS_LIKELY(used <= LOADED_BITS)) {
                sum = more;
                at += used;
                count -= per_load;
                continue;
            }
        }

        uint64_t end = at;

        count_value(&sum, &level, next_counter(c, &end));
        at = end;
        count--;
    }
    *seen = sum;
    return at;
}

/* Whether more than `count` counters are at the base. */
static bool base_remains(pds_env *env, change *c, size_t count)
{
    uint64_t at = 0;
    size_t found = 0;

    for (uint64_t i = 0; i < c->level.count && found <= count; i++) {
        pds_poll_at(env, i);
        found += next_counter(c, &at) == c->level.base;
    }
    return found > count;
}

/* Completes the edits, and finds where the codes end. False if the level must be recoded. */
static bool plan_splice(pds_env *env, change *c, uint64_t *end)
{
    tally seen = {0};
    uint64_t at = 0;
    uint64_t passed = 0;
    size_t off_base = 0;

    if (c->new_cells > 0 && c->weight < c->level.base)
        return false;
    for (edit *e = c->edits; e < c->edits + c->count; e++) {
        e->start = at = skip_codes(env, c, at, e->rank - passed, &seen);
        e->counter = c->weight + (e->is_new ? 0 : next_counter(c, &at));
        e->end = at;
        passed = e->rank + !e->is_new;
        off_base += e->counter - c->weight == c->level.base;
        count_value(&seen, &c->level, e->counter);
    }
    *end = skip_codes(env, c, at, c->level.count - passed, &seen);
    c->in->failed |= (*end + 7) / 8 != c->level.size;
    return keeps_order(seen, c->level.count + c->new_cells, c->level.k) &&
           (off_base == 0 || base_remains(env, c, off_base));
}

static void copy_few_bits(pds_bit_writer *to, const pds_cms_level *level, uint64_t from,
                          unsigned count)
{
    pds_put_bits(to, 0, count, pds_load_bits(level->codes, level->size, from, count));
}

static void copy_bits(pds_bit_writer *to, const pds_cms_level *level, uint64_t from, uint64_t end)
{
    unsigned head = (unsigned)PDS_MIN(-to->at % 8, end - from);

    copy_few_bits(to, level, from, head);
    from += head;

    const uint8_t *source = level->codes + from / 8;
    uint8_t *target = to->data + to->at / 8;
    size_t steps = end - from < 64 ? 0 : (end - from - 8) / 56;

    for (size_t i = 0; i < steps; i++)
        pds_store64(target + 7 * i, pds_load64(source + 7 * i) >> from % 8 & pds_mask(56));
    to->at += steps * 56;
    from += steps * 56;
    copy_few_bits(to, level, from, (unsigned)(end - from));
}

static void write_spliced(const change *c, uint64_t end, pds_writer *out)
{
    const pds_cms_level *level = &c->level;
    uint64_t bits = end;
    uint64_t from = 0;

    for (const edit *e = c->edits; e < c->edits + c->count; e++)
        bits += pds_cms_code_length(e->counter - level->base, level->k) - (e->end - e->start);

    pds_bit_writer to = pds_cms_begin_codes(out, level->base, level->k, bits);

    if (to.data == NULL)
        return;
    for (const edit *e = c->edits; e < c->edits + c->count; e++) {
        copy_bits(&to, level, from, e->start);
        pds_cms_put_code(&to, e->counter - level->base, level->k);
        from = e->end;
    }
    copy_bits(&to, level, from, end);
}

/* The level's cells or its counters, with the edits made; NULL if there is no memory. */
static uint64_t *edited(pds_env *env, change *c, bool cells)
{
    size_t count = c->level.count + c->new_cells;
    uint64_t *list = pds_alloc(env, env->arena, count * sizeof(uint64_t));
    pds_list_cursor cursor = pds_list_start();
    const edit *next = c->edits;
    uint64_t rank = 0;
    uint64_t at = 0;

    for (size_t i = 0; list != NULL && i < count; i++) {
        const edit *e = next < c->edits + c->count && next->rank == rank ? next++ : NULL;

        pds_poll_at(env, i);
        if (e != NULL && e->is_new) {
            list[i] = cells ? e->cell : c->weight;
            continue;
        }
        if (cells)
            c->in->failed |= !pds_list_next(&c->level.cells, &cursor);
        list[i] = cells ? cursor.key : next_counter(c, &at) + (e != NULL ? c->weight : 0);
        rank++;
    }
    return list;
}

static void find_ranks(pds_env *env, change *c, uint64_t size)
{
    pds_list_cursor cursor = pds_list_start();
    bool full = c->level.count == size;
    bool more = !full && pds_list_next(&c->level.cells, &cursor);

    c->new_cells = 0;
    for (edit *e = c->edits; e < c->edits + c->count; e++) {
        while (more && cursor.key < e->cell) {
            pds_poll_at(env, cursor.done);
            more = pds_list_next(&c->level.cells, &cursor);
        }
        e->rank = full ? e->cell : cursor.done - more;
        e->is_new = !full && !(more && cursor.key == e->cell);
        c->new_cells += e->is_new;
    }
    c->in->failed |= !full && !more && cursor.done < c->level.count;
}

static pds_status change_level(pds_env *env, change *c, uint64_t size, pds_writer *out)
{
    const uint8_t *start = c->in->at;
    uint64_t *list = NULL;
    uint64_t end = 0;

    if (pds_cms_open_level(c->in, size, &c->level))
        find_ranks(env, c, size);
    if (c->in->failed)
        return PDS_OK;

    size_t count = c->level.count + c->new_cells;

    if (c->new_cells == 0) {
        pds_write_bytes(out, start, c->level.cells_end - start);
    } else {
        if ((list = edited(env, c, true)) == NULL)
            return PDS_ERR_MEMORY;
        if (!c->in->failed)
            pds_cms_write_cells(out, list, count, size);
        pds_free(env, list);
    }

    if (plan_splice(env, c, &end) && !c->in->failed) {
        write_spliced(c, end, out);
    } else {
        if ((list = edited(env, c, false)) == NULL)
            return PDS_ERR_MEMORY;
        if (!c->in->failed)
            pds_cms_write_counters(out, list, count);
        pds_free(env, list);
    }
    return out->status;
}

pds_status pds_cms_splice(pds_env *env, pds_reader *in, unsigned bits, const pds_batch *one,
                          pds_writer *out, bool *done)
{
    change c = {.in = in, .weight = pds_weight_at(one, 0)};
    uint32_t cells[PDS_CMS_MAX_TOUCHED];
    const uint32_t *cell = cells;
    pds_cms_shape shape;

    if (!pds_cms_read_shape(in, bits, &shape))
        return PDS_OK;
    c.total = pds_read_varint(in);
    if (c.total == 0 || c.total > INT64_MAX - c.weight)
        return PDS_OK;
    pds_cms_touched(shape, pds_cms_offset(shape, one->keys[0].hash), 0, cells);
    pds_write_varint(out, shape.width);
    pds_write_u8(out, shape.depth);
    pds_write_varint(out, c.total + c.weight);
    for (unsigned level = 0; level < pds_cms_level_count(shape) && !in->failed; level++) {
        pds_poll(env);
        c.count = level < shape.levels ? shape.depth : 1;
        for (size_t i = 0; i < c.count; i++)
            c.edits[i].cell = *cell++ - pds_cms_level_start(shape, level);
        PDS_TRY(change_level(env, &c, pds_cms_level_size(shape, level), out));
    }
    *done = !in->failed && pds_read_left(in) == 0;
    return PDS_OK;
}
