/*
 *   u8 bits | table
 *
 * A range is whole blocks of the exact level, and at most two nodes from each of the L grids. In
 * one row, their counters hold at most 2L / width of the total in expected noise, so by Markov's
 * inequality all rows are over by epsilon with probability at most (2L / (width epsilon))^depth.
 */
#include "core/frequency/cms_range/cms_range.h"

#include <inttypes.h>
#include <math.h>

#include "core/frequency/cms/format.h"
#include "core/frequency/cms/linear.h"
#include "core/frequency/cms/splice.h"
#include "core/base/stats.h"

/* The running sums of the exact level, so that a reader need not scan it. */
typedef struct block_sums {
    uint64_t total; /* of the sketch when they were made: subtraction can only lower it */
    size_t count;
    struct {
        uint64_t block;
        uint64_t through; /* the values in this block and all before it */
    } at[];
} block_sums;

typedef struct cms_range {
    pds_linear linear;
    block_sums *sums; /* made by the first reader after a change */
} cms_range;

static const pds_param params[] = {
    {.name = "bits",
     .min = 1,
     .max = 64,
     .fallback = 32,
     .whole = true,
     .hint = "Values run from 0 to 2^bits - 1; with 64 bits, over all of bigint. A weight goes to "
             "cms_range_weighted_agg."},
    {.name = "epsilon",
     .min = 1e-6,
     .max = 0.9,
     .fallback = 0.01,
     .fraction = true,
     .hint = "Epsilon is the error of a range count, as a share of the total count."},
    PDS_CMS_DELTA_PARAM,
};

static int64_t least_value(pds_cms_shape shape)
{
    return (int64_t)pds_cms_offset(shape, 0);
}

static int64_t greatest_value(pds_cms_shape shape)
{
    return (int64_t)pds_cms_offset(shape, pds_mask(shape.bits));
}

static bool keeps_promise(pds_cms_shape shape, double epsilon, double delta)
{
    double failure = shape.levels > 0;

    for (unsigned row = 0; row < shape.depth; row++)
        failure *= 2 * shape.levels / (shape.width * epsilon);
    return failure <= delta;
}

/* The width is a power of two, so that any two sketches of the same bits merge. */
static pds_status range_create(pds_env *env, pds_sketch *sketch, const double *values)
{
    pds_cms_shape shape;
    uint32_t width = 1;

    do {
        width *= 2;
        shape = pds_cms_shape_of((unsigned)values[0], width, pds_linear_depth(values[2]));
    } while (!keeps_promise(shape, values[1], values[2]));
    return pds_linear_create(env, sketch, shape, values[1], values[2]);
}

static void drop_sums(pds_env *env, pds_sketch *sketch)
{
    pds_free(env, ((cms_range *)sketch)->sums);
    ((cms_range *)sketch)->sums = NULL;
}

static void range_destroy(pds_env *env, pds_sketch *sketch)
{
    drop_sums(env, sketch);
    pds_cms_table_free(env, pds_linear_table(sketch));
}

static pds_status check_values(pds_env *env, pds_cms_shape shape, const pds_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        int64_t value = batch->keys[i].integer;

        if (value >= least_value(shape) && value <= greatest_value(shape))
            continue;
        pds_message(env,
                    "value %" PRId64 " is outside the range 0 to %" PRId64
                    " of a cms_range of %d bits",
                    value, greatest_value(shape), shape.bits);
        if (value < 0)
            pds_hint(env, "Add an offset to the values, or use 64 bits, which hold any bigint.");
        else
            pds_hint(env, "Use at least %u bits.", pds_log2((uint64_t)value) + 1);
        return PDS_ERR_RANGE;
    }
    return PDS_OK;
}

static pds_status range_add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    PDS_TRY(check_values(env, pds_linear_table(sketch)->shape, batch));
    drop_sums(env, sketch);
    return pds_cms_table_add(env, sketch->arena, pds_linear_table(sketch), batch);
}

static pds_status range_remove(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    PDS_TRY(check_values(env, pds_linear_table(sketch)->shape, batch));
    return pds_cms_table_remove(env, sketch->arena, pds_linear_table(sketch), batch);
}

static pds_status range_merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    drop_sums(env, into);
    return pds_linear_merge(env, into, from);
}

static pds_status range_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                                   pds_writer *out, bool *done)
{
    unsigned bits = pds_read_u8(body);

    if (bits < 1 || bits > 64 || check_values(env, (pds_cms_shape){.bits = bits}, one) != PDS_OK)
        return PDS_OK;
    pds_write_u8(out, bits);
    return pds_cms_splice(env, body, bits, one, out, done);
}

static pds_status range_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    pds_write_u8(out, pds_linear_table(sketch)->shape.bits);
    return pds_cms_table_encode(env, pds_linear_table(sketch), out);
}

static pds_status range_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    unsigned bits = pds_read_u8(body);

    if (bits < 1 || bits > 64)
        return pds_corrupt(env, PDS_TAG_CMS_RANGE, "It claims values of %u bits.", bits);
    return pds_cms_table_decode(env, sketch->arena, pds_linear_table(sketch), bits, body);
}

static pds_status range_describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    pds_cms_shape shape = pds_linear_table(sketch)->shape;
    int64_t total = pds_cms_total(sketch);
    /* The shape does not tell epsilon and delta apart, so this is for a delta of 1%. */
    double epsilon =
        shape.levels > 0 ? 2.0 * shape.levels / shape.width * pow(100, 1.0 / shape.depth) : 0;
    int64_t error = pds_round_count(ceil(epsilon * (double)total));

    (void)env;
    pds_info_integer(info, "bits", shape.bits);
    pds_info_integer(info, "hashed_levels", shape.levels);
    pds_linear_describe(sketch, info);
    pds_info_real(info, "epsilon_99", PDS_MIN(epsilon, 1));
    pds_info_integer(info, "error_99", PDS_MIN(error, total));
    return PDS_OK;
}

const pds_kind pds_cms_range_kind = {
    .tag = PDS_TAG_CMS_RANGE,
    .input = PDS_INPUT_INTEGER,
    .weighted = true,
    .size = sizeof(cms_range),
    .param_count = PDS_LENGTH(params),
    .params = params,
    .create = range_create,
    .destroy = range_destroy,
    .is_empty = pds_linear_is_empty,
    .add = range_add,
    .remove = range_remove,
    .merge = range_merge,
    .add_stored = range_add_stored,
    .encode = range_encode,
    .decode = range_decode,
    .describe = range_describe,
};

static pds_status prepare_sums(pds_env *env, cms_range *range)
{
    pds_sketch *sketch = &range->linear.base;
    pds_cms_table *table = &range->linear.table;
    uint64_t exact = pds_cms_level_start(table->shape, table->shape.levels);
    uint64_t through = 0;
    uint64_t *cells;
    size_t count;

    if (range->sums != NULL && range->sums->total == table->total)
        return PDS_OK;
    PDS_TRY(pds_cms_table_settle(env, sketch->arena, table));
    PDS_TRY(pds_cms_table_cells(env, table, exact, &cells, &count));

    block_sums *sums = pds_alloc(env, sketch->arena, sizeof(*sums) + count * sizeof(sums->at[0]));

    for (size_t i = 0; sums != NULL && i < count; i++) {
        pds_poll_at(env, i);
        through += pds_cms_table_get(table, cells[i]);
        sums->at[i].block = cells[i] - exact;
        sums->at[i].through = through;
    }
    pds_free(env, cells);
    if (sums == NULL)
        return PDS_ERR_MEMORY;
    sums->total = table->total;
    sums->count = count;
    drop_sums(env, sketch);
    range->sums = sums;
    return PDS_OK;
}

/* The first entry that is at or past `block`, and with which the sum reaches `rank`. */
static size_t search(const block_sums *sums, uint64_t block, uint64_t rank)
{
    size_t low = 0;

    for (size_t high = sums->count; low < high;) {
        size_t middle = low + (high - low) / 2;

        if (sums->at[middle].block < block || sums->at[middle].through < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint64_t sum_before(const block_sums *sums, size_t entry)
{
    return entry > 0 ? sums->at[entry - 1].through : 0;
}

/* The values in the blocks from `first` up to, but without, `end`. */
static uint64_t in_blocks(const block_sums *sums, uint64_t first, uint64_t end)
{
    return sum_before(sums, search(sums, end, 0)) - sum_before(sums, search(sums, first, 0));
}

static uint64_t in_node(const pds_cms_table *table, unsigned level, uint64_t node)
{
    return pds_cms_table_least(table, level, pds_hash_word(node));
}

/* The values at the offsets from `low` to `high`, which lie in one block. */
static uint64_t in_part(const cms_range *range, uint64_t low, uint64_t high)
{
    const pds_cms_table *table = &range->linear.table;
    unsigned levels = table->shape.levels;
    uint64_t whole = in_blocks(range->sums, low >> levels, (low >> levels) + 1);
    uint64_t left = high - low + 1;
    uint64_t sum = 0;

    if (left >> levels > 0)
        return whole;
    while (left > 0 && sum < whole) {
        /* The largest node that starts here and fits. */
        unsigned level = (unsigned)__builtin_ctzll(low | (uint64_t)1 << pds_log2(left));

        sum += in_node(table, level, low >> level);
        low += (uint64_t)1 << level;
        left -= (uint64_t)1 << level;
    }
    return PDS_MIN(sum, whole);
}

pds_status pds_cms_range_count(pds_env *env, pds_sketch *sketch, int64_t low, int64_t high,
                               int64_t *count)
{
    cms_range *range = (cms_range *)sketch;
    pds_cms_shape shape = range->linear.table.shape;

    low = PDS_MAX(low, least_value(shape));
    high = PDS_MIN(high, greatest_value(shape));
    *count = 0;
    if (low > high)
        return PDS_OK;
    PDS_TRY(prepare_sums(env, range));

    uint64_t from = pds_cms_offset(shape, (uint64_t)low);
    uint64_t to = pds_cms_offset(shape, (uint64_t)high);
    uint64_t within = pds_mask(shape.levels);

    if (from >> shape.levels == to >> shape.levels)
        *count = (int64_t)in_part(range, from, to);
    else
        *count = (int64_t)(in_part(range, from, from | within) +
                           in_blocks(range->sums, (from >> shape.levels) + 1, to >> shape.levels) +
                           in_part(range, to & ~within, to));
    return PDS_OK;
}

pds_status pds_cms_range_quantile(pds_env *env, pds_sketch *sketch, double q, int64_t *value)
{
    cms_range *range = (cms_range *)sketch;
    const pds_cms_table *table = &range->linear.table;
    /* As percentile_disc has it. A large total need not survive the trip through a double. */
    uint64_t wanted = q < 1 ? (uint64_t)ceil(q * (double)table->total) : table->total;
    uint64_t rank = PDS_MIN(PDS_MAX(wanted, 1), table->total);

    PDS_TRY(prepare_sums(env, range));

    size_t entry = search(range->sums, 0, rank);
    uint64_t node = range->sums->at[entry].block;

    rank -= sum_before(range->sums, entry);
    for (unsigned level = table->shape.levels; level-- > 0;) {
        uint64_t left = in_node(table, level, node * 2);

        node = node * 2 + (rank > left);
        rank -= rank > left ? left : 0;
    }
    *value = (int64_t)pds_cms_offset(table->shape, node);
    return PDS_OK;
}
