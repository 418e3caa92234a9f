#include "scan/grouping.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "core/base/hash.h"
#include "scan/groups.h"
#include "scan/part.h"

/* A chunk starts small enough for the second-level cache, and grows until runs are this long. */
#define FIRST_CHUNK_ROWS 8192
#define RUN_ROWS 128
/* Files are meant to hold so many rows. Writes that are smaller than these cost twice as much. */
#define PART_ROWS 32768
#define BUFFER_BYTES 32768
#define SMALL_BLOCK ((size_t)8192)
#define LARGE_BLOCK ((size_t)65536)
#define FEWEST_PARTS 8
#define MOST_PARTS 256

typedef struct part {
    pds_part rows;
    int depth; /* how often its rows have been divided */
} part;

struct pds_grouping {
    pds_intake *intake;
    pds_keys *keys;
    pds_sinks *sinks;
    bool partial;
    double expected_rows;
    pds_usage *usage;
    pds_layout all_fields;
    pds_layout inputs; /* those that are not keys */
    size_t limit;

    MemoryContext memory; /* of the parts */
    List *parts;          /* those that wait, and last the one that is being read */
    bool table_is_read;
    bool table_has_more; /* rows that a partial pass has left */

    /* The present pass. */
    MemoryContext pass;
    part *source; /* NULL for the table */
    pds_vector *batch;
    pds_groups *groups;
    pds_chunk *chunk;
    pds_gathered *gathered; /* for the first `settled` groups, which live in `home` */
    uint32 settled;
    uint32 fed; /* the groups before this have had their rows of the chunk */
    uint32 handed;
    ExprContext *home;
    pds_group passing; /* any other group, while it is handed out */
};

/*
 * A context whose memory comes in blocks of one size. A quarter of that is allocated by itself.
 * Without a minimum size, the server would recycle a context that draws that line elsewhere.
 */
static ExprContext *home_new(EState *estate, size_t block_size)
{
    ExprContext *home = CreateExprContext(estate);

    MemoryContextDelete(home->ecxt_per_tuple_memory);
    home->ecxt_per_tuple_memory = AllocSetContextCreate(estate->es_query_cxt, "pds states",
                                                        block_size, block_size, block_size);
    return home;
}

pds_grouping *pds_grouping_new(pds_intake *intake, pds_keys *keys, pds_sinks *sinks, bool partial,
                               double rows, pds_usage *usage)
{
    EState *estate = intake->pages.scan->ps.state;
    pds_grouping *g = palloc(sizeof(*g));
    int count = list_length(intake->fields);

    *g = (pds_grouping){intake,
                        keys,
                        sinks,
                        partial,
                        rows,
                        usage,
                        {intake->storage, 0, count},
                        {intake->storage, keys->count, count}};
    /* However wide the rows are, there is room for some batches of them. */
    g->limit = Max(get_hash_memory_limit(), 8 * PDS_ROWS * pds_chunk_row_size(g->all_fields));
    g->memory = AllocSetContextCreate(CurrentMemoryContext, "pds parts", ALLOCSET_SMALL_SIZES);
    g->pass = AllocSetContextCreate(CurrentMemoryContext, "pds groups", ALLOCSET_SMALL_SIZES);
    /* Groups grow in step, so what one outgrows is of no use to another, and must be given back. */
    g->home = home_new(estate, SMALL_BLOCK);
    g->passing =
        (pds_group){palloc(sinks->count * sizeof(pds_gathered)),
                    home_new(estate, g->limit > 64 * LARGE_BLOCK ? LARGE_BLOCK : SMALL_BLOCK)};
    return g;
}

static size_t bytes_in(MemoryContext context)
{
    return MemoryContextMemAllocated(context, true);
}

static size_t note_peak(pds_grouping *g, size_t bytes)
{
    g->usage->peak_bytes = Max(g->usage->peak_bytes, bytes);
    return bytes;
}

static size_t bytes_used(pds_grouping *g)
{
    return note_peak(g, bytes_in(g->pass) + bytes_in(g->home->ecxt_per_tuple_memory) +
                            bytes_in(g->passing.home->ecxt_per_tuple_memory));
}

/* Growth is seen only afterwards, so a margin is kept. It is no use to divide what has one hash. */
static bool is_too_much(const pds_grouping *g, size_t bytes)
{
    return bytes > g->limit - g->limit / 16 && g->groups->hashes_differ;
}

static void end_pass(pds_grouping *g)
{
    ReScanExprContext(g->home);
    ReScanExprContext(g->passing.home);
    MemoryContextReset(g->pass);
    g->groups = NULL;
    g->gathered = NULL;
    g->settled = g->fed = g->handed = 0;
}

/* A file is read from its start, and the table from where it stands. */
static void open_source(pds_grouping *g, part *source)
{
    MemoryContext caller = MemoryContextSwitchTo(g->pass);

    g->source = source;
    g->batch = g->intake->batch;
    if (source != NULL) {
        pds_part_open(&source->rows, Min(g->limit / 32, 2 * BUFFER_BYTES));
        g->batch = palloc(g->all_fields.count * sizeof(pds_vector));
        for (int i = 0; i < g->all_fields.count; i++)
            g->batch[i] = pds_vector_new(PDS_ROWS);
    }
    MemoryContextSwitchTo(caller);
}

static void drop_source(pds_grouping *g)
{
    if (g->source == NULL)
        return;
    pds_part_drop(&g->source->rows);
    g->parts = list_delete_ptr(g->parts, g->source);
    pfree(g->source);
    g->source = NULL;
}

/* Reads a batch and its keys, and looks them up if there is a table of groups. */
static int read_batch(pds_grouping *g)
{
    int count = g->source != NULL ? pds_part_read(&g->source->rows, g->all_fields, g->batch)
                                  : pds_intake_next(g->intake);
    ExprContext *garbage = g->sinks->node->tmpcontext;
    MemoryContext caller = MemoryContextSwitchTo(garbage->ecxt_per_tuple_memory);

    pds_keys_read(g->keys, g->batch, count);
    if (g->groups != NULL)
        pds_groups_add(g->groups, count, g->chunk->numbers + g->chunk->count);
    MemoryContextSwitchTo(caller);
    ResetExprContext(garbage);
    return count;
}

/* How many rows a chunk's share of the memory holds. */
static size_t most_rows(const pds_grouping *g, pds_layout layout)
{
    return Min(g->limit / 8 / pds_chunk_row_size(layout), PDS_CHUNK_MOST_ROWS);
}

static pds_chunk *chunk_of(pds_grouping *g, pds_layout layout, size_t rows)
{
    return pds_chunk_new(layout, Min(rows, most_rows(g, layout)), g->limit / 16, g->pass);
}

static void write_chunk(pds_grouping *g, part **parts, int count, StringInfo scratch)
{
    pds_chunk *chunk = g->chunk;

    pds_chunk_sort(chunk, count);
    for (int i = 0; i < count; i++)
        pds_part_write(&parts[i]->rows, chunk, chunk->starts[i], chunk->starts[i + 1], scratch);
    (void)bytes_used(g);
    pds_chunk_clear(chunk);
}

static void choose_parts(pds_grouping *g, int depth, int count, int rows)
{
    uint32 *numbers = g->chunk->numbers + g->chunk->count;
    const uint64 *images = g->keys->images;
    int words = g->keys->words;

    for (int row = 0; row < rows; row++) {
        uint64 hash = pds_row_hash(images, words, row);

        numbers[row] = pds_reduce(pds_remix(hash, depth), count);
    }
}

/* Writes the source's rows to new parts, and drops it. */
static void divide(pds_grouping *g, part *source)
{
    double rows = source != NULL ? (double)source->rows.rows : g->expected_rows;
    int most = (int)Min(g->limit / 2 / BUFFER_BYTES, MOST_PARTS);
    int count = Max(FEWEST_PARTS, (int)Min(rows / PART_ROWS, most));
    int depth = source != NULL ? source->depth + 1 : 0;
    part *parts[MOST_PARTS];
    StringInfoData scratch;

    end_pass(g);
    open_source(g, source);
    g->chunk = chunk_of(g, g->all_fields, (size_t)count * PDS_ROWS / 2);

    MemoryContext caller = MemoryContextSwitchTo(g->memory);

    for (int i = 0; i < count; i++) {
        parts[i] = palloc(sizeof(part));
        *parts[i] = (part){.depth = depth};
        g->parts = lappend(g->parts, parts[i]);
    }
    MemoryContextSwitchTo(g->pass);
    for (int i = 0; i < count; i++)
        pds_part_open(&parts[i]->rows,
                      Min(pg_prevpower2_size_t(g->limit / 2 / count), BUFFER_BYTES));
    initStringInfo(&scratch);
    MemoryContextSwitchTo(caller);

    for (int taken; (taken = read_batch(g)) > 0;) {
        choose_parts(g, depth, count, taken);
        if (pds_chunk_append(g->chunk, g->batch, taken))
            write_chunk(g, parts, count, &scratch);
    }
    write_chunk(g, parts, count, &scratch);
    for (int i = 0; i < count; i++) {
        pds_part_flush(&parts[i]->rows);
        g->usage->spilled_bytes += parts[i]->rows.size;
    }
    drop_source(g);
    end_pass(g);
}

static pds_group settled_group(const pds_grouping *g, uint32 number)
{
    return (pds_group){g->gathered + (size_t)number * g->sinks->count, g->home};
}

static void feed(pds_grouping *g, pds_group group, uint32 number)
{
    const pds_chunk *chunk = g->chunk;

    pds_sinks_feed(g->sinks, group, chunk->fields, chunk->starts[number],
                   chunk->starts[number + 1]);
}

/* Feeds a sorted chunk to its groups. False if it has stopped for lack of memory. */
static bool feed_chunk(pds_grouping *g)
{
    MemoryContext states = g->home->ecxt_per_tuple_memory;
    size_t each = g->sinks->count * sizeof(pds_gathered);
    size_t count = g->groups->count;

    if (count > g->settled) {
        if (is_too_much(g, bytes_used(g) + (count - g->settled) * each))
            return false;
        g->gathered = g->gathered != NULL ? repalloc_huge(g->gathered, count * each)
                                          : MemoryContextAllocHuge(g->pass, count * each);
        memset(settled_group(g, g->settled).gathered, 0, (count - g->settled) * each);
    }

    size_t others = bytes_used(g) - bytes_in(states);

    for (uint32 runs = 0; g->fed < count;) {
        uint32 number = g->fed++;

        if (g->chunk->starts[number] == g->chunk->starts[number + 1])
            continue;
        g->settled = Max(g->settled, g->fed);
        if (g->fed < g->settled)
            pds_sinks_expect(g->sinks, settled_group(g, g->fed));
        feed(g, settled_group(g, number), number);
        /* Some aggregates make a context for each group, and those take long to add up. */
        if ((states->firstchild == NULL || runs++ % (1 + count / 64) == 0) &&
            is_too_much(g, note_peak(g, others + bytes_in(states))))
            return false;
    }
    return true;
}

/* Enlarges a full chunk whose runs would be short. False if they would not, or it cannot grow. */
static bool enlarge_chunk(pds_grouping *g)
{
    pds_chunk *chunk = g->chunk;
    size_t rows = chunk->capacity - PDS_ROWS;
    size_t larger = Min(2 * rows, most_rows(g, g->inputs));

    if (rows >= (size_t)g->groups->count * RUN_ROWS || larger < rows + PDS_ROWS ||
        chunk->value_bytes > chunk->most_value_bytes ||
        is_too_much(g, bytes_used(g) + (larger - rows) * pds_chunk_row_size(g->inputs)))
        return false;
    pds_chunk_enlarge(chunk, larger);
    return true;
}

static pds_chunk *first_chunk(pds_grouping *g)
{
    const pds_part *file = g->source != NULL ? &g->source->rows : NULL;

    if (file != NULL &&
        file->rows * pds_chunk_row_size(g->inputs) + file->value_bytes <= g->limit / 2)
        return pds_chunk_new(g->inputs, file->rows + 1, SIZE_MAX, g->pass);
    return chunk_of(g, g->inputs, FIRST_CHUNK_ROWS);
}

/* Leaves the last chunk sorted. False if memory ran out before the source did. */
static bool run_pass(pds_grouping *g, part *source)
{
    int count;

    open_source(g, source);
    g->groups = pds_groups_new(g->keys, g->pass, g->limit / 64);
    g->chunk = first_chunk(g);
    while ((count = read_batch(g)) > 0) {
        if (pds_chunk_append(g->chunk, g->batch, count) && !enlarge_chunk(g)) {
            pds_chunk_sort(g->chunk, g->groups->count);
            if (!feed_chunk(g))
                return false;
            g->fed = 0;
            pds_chunk_clear(g->chunk);
        } else if (g->groups->count > g->settled &&
                   is_too_much(g, bytes_used(g) + pds_groups_growth(g->groups, PDS_ROWS))) {
            break;
        }
    }
    pds_chunk_sort(g->chunk, g->groups->count);
    return count == 0;
}

/* Runs passes until one has groups to hand out. False if there are no rows left. */
static bool next_pass(pds_grouping *g)
{
    drop_source(g);
    end_pass(g);
    if (!g->table_is_read) {
        g->table_is_read = true;
        g->table_has_more = !run_pass(g, NULL);
        if (g->partial || !g->table_has_more)
            return true;
        pds_intake_rewind(g->intake);
    }
    if (g->table_has_more)
        divide(g, NULL);
    g->table_has_more = false;
    while (g->parts != NIL) {
        part *source = llast(g->parts);

        if (run_pass(g, source))
            return true;
        divide(g, source);
    }
    return false;
}

const NullableDatum *pds_grouping_next(pds_grouping *g, pds_group *group)
{
    /* The rest of the chunk makes later groups grow, by as much as earlier ones give back. */
    if (g->handed > 0 && g->handed <= g->settled)
        pds_sinks_release(g->sinks, settled_group(g, g->handed - 1));
    while (g->groups == NULL || g->handed == g->groups->count) {
        if (g->groups != NULL)
            (void)bytes_used(g);
        if (!next_pass(g))
            return NULL;
    }

    uint32 number = g->handed++;

    if (number < g->settled) {
        *group = settled_group(g, number);
    } else {
        ReScanExprContext(g->passing.home);
        memset(g->passing.gathered, 0, g->sinks->count * sizeof(pds_gathered));
        *group = g->passing;
    }
    if (number >= g->fed)
        feed(g, *group, number);
    g->usage->groups++;
    return pds_group_keys(g->groups, number);
}

void pds_grouping_reset(pds_grouping *g)
{
    ListCell *cell;

    end_pass(g);
    foreach (cell, g->parts)
        pds_part_drop(&((part *)lfirst(cell))->rows);
    MemoryContextReset(g->memory);
    g->parts = NIL;
    g->source = NULL;
    g->table_is_read = g->table_has_more = false;
}
