/*
 *   f64 fpp | varint capacity | shape, unless the capacity is 0 | u8 n | contents
 *
 *   shape:     varint blocks | u8 visits | u8 bits
 *   contents:  if n is 255, the blocks; otherwise n times (u8 width | varint count), then n runs
 *
 * With a capacity there is at most one run, of whole hashes. Without one, the widths increase. In
 * the partial form the last run may be open: then its width is any, and has 128 added.
 */
#include "core/membership/bloom/format.h"

#include "core/membership/bloom/fixed.h"
#include "core/membership/bloom/layers.h"

#define DENSE 255
#define OPEN_FLAG 128

typedef struct header {
    pds_bloom_params params;
    bool dense;
    size_t run_count;
    pds_run runs[PDS_BLOOM_MAX_RUNS]; /* without their data */
    uint64_t content_bytes;
} header;

/* The parameters take 25 bytes at most, and a run's entry 6. */
_Static_assert(PDS_MAX_HEADER_BYTES + 25 + PDS_BLOOM_MAX_RUNS * 6 <= PDS_BLOOM_HEAD_BYTES,
               "a probe must get the whole header in one read");

static void write_params(pds_writer *out, const pds_bloom_params *params)
{
    pds_write_f64(out, params->fpp);
    pds_write_varint(out, params->capacity);
    if (params->capacity > 0) {
        pds_write_varint(out, params->shape.blocks);
        pds_write_u8(out, params->shape.visits);
        pds_write_u8(out, params->shape.bits);
    }
}

static void write_entries(pds_writer *out, const pds_run *runs, size_t count)
{
    pds_write_u8(out, (unsigned)count);
    for (size_t i = 0; i < count; i++) {
        pds_write_u8(out, runs[i].width + (runs[i].open ? OPEN_FLAG : 0));
        pds_write_varint(out, runs[i].count);
    }
}

static void write_runs(pds_writer *out, const pds_run *runs, size_t count)
{
    size_t size = 0;

    write_entries(out, runs, count);
    for (size_t i = 0; i < count; i++)
        size += pds_run_bytes(&runs[i]);
    pds_write_reserve(out, size);
    for (size_t i = 0; i < count; i++)
        pds_write_bytes(out, runs[i].data, pds_run_bytes(&runs[i]));
}

static pds_status write_fixed(pds_env *env, const pds_bloom *filter, pds_writer *out)
{
    pds_run hashes = {.width = 64};

    if (filter->bits != NULL) {
        pds_write_u8(out, DENSE);
        pds_write_bytes(out, filter->bits, pds_bloom_shape_bytes(filter->params.shape));
        return PDS_OK;
    }
    if (filter->keys.count > 0)
        PDS_TRY(pds_run_from_set(env, env->arena, &filter->keys, &hashes));
    write_runs(out, &hashes, hashes.count > 0);
    pds_free(env, hashes.data);
    return PDS_OK;
}

/* A filter that was built in one go may be huge, so it is sealed straight into the output. */
static pds_status write_sealing(pds_env *env, const pds_bloom *filter, pds_writer *out)
{
    pds_run cut = {.width = (uint8_t)pds_bloom_layers_sealed_width(filter)};

    PDS_TRY(pds_run_count_cut(env, filter->runs, &cut));
    write_entries(out, &cut, 1);
    pds_run_write_cut(out, filter->runs, cut);
    return PDS_OK;
}

static pds_status write_loose(pds_env *env, pds_bloom *filter, pds_writer *out)
{
    pds_run sealed;

    PDS_TRY(pds_bloom_layers_seal_loose(env, filter, &sealed));
    write_runs(out, &sealed, 1);
    pds_free(env, sealed.data);
    return PDS_OK;
}

static pds_status write_layers(pds_env *env, pds_bloom *filter, pds_writer *out)
{
    if (!out->partial && filter->run_count == 0 && !pds_is_empty(&filter->base))
        return write_loose(env, filter, out);
    PDS_TRY(pds_bloom_layers_tidy(env, filter));
    if (!out->partial && filter->run_count == 1 && filter->runs[0].open)
        return write_sealing(env, filter, out);

    pds_bloom scratch = {0};
    const pds_bloom *settled = filter;
    pds_status status =
        out->partial ? PDS_OK : pds_bloom_layers_settle(env, filter, &scratch, &settled);

    if (status == PDS_OK)
        write_runs(out, settled->runs, settled->run_count);
    pds_bloom_layers_release(env, &scratch);
    return status;
}

pds_status pds_bloom_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    pds_bloom *filter = (pds_bloom *)sketch;

    write_params(out, &filter->params);
    PDS_TRY(out->status);
    PDS_TRY(filter->params.capacity > 0 ? write_fixed(env, filter, out)
                                        : write_layers(env, filter, out));
    return out->status;
}

static bool read_params(pds_reader *in, pds_bloom_params *params)
{
    *params = (pds_bloom_params){.fpp = pds_read_f64(in)};
    params->capacity = pds_read_varint(in);
    if (!(params->fpp >= PDS_BLOOM_MIN_FPP && params->fpp <= PDS_BLOOM_MAX_FPP))
        return false;
    if (params->capacity == 0)
        return true;

    uint64_t blocks = pds_read_varint(in);
    unsigned visits = pds_read_u8(in);
    unsigned bits = pds_read_u8(in);

    params->shape = (pds_bloom_shape){(uint32_t)blocks, (uint8_t)visits, (uint8_t)bits};
    return params->capacity <= (uint64_t)PDS_BLOOM_MAX_CAPACITY && blocks >= 1 &&
           blocks <= PDS_BLOOM_MAX_BLOCKS && visits >= 1 && visits <= PDS_BLOOM_MAX_VISITS &&
           bits >= 1 && bits <= PDS_BLOOM_MAX_BITS;
}

static bool read_run_entries(pds_reader *in, header *head)
{
    for (size_t i = 0; i < head->run_count; i++) {
        unsigned flagged = pds_read_u8(in);
        uint64_t count = pds_read_varint(in);
        pds_run *run = &head->runs[i];

        *run = (pds_run){NULL, (uint32_t)count, flagged % OPEN_FLAG, flagged >= OPEN_FLAG};
        if (run->width < 1 || run->width > 64 || count < 1 || count > PDS_RUN_MAX_COUNT)
            return false;
        if (i > 0 && (run[-1].open || (!run->open && run[-1].width >= run->width)))
            return false;
        if (head->params.capacity > 0 &&
            (flagged != 64 || count > pds_bloom_small_limit(head->params.shape)))
            return false;
        head->content_bytes += pds_run_bytes(run);
    }
    return true;
}

/* `unseen` more bytes of the body follow those of the reader; it is negative if those overshoot. */
static pds_status read_header(pds_env *env, pds_reader *in, int64_t unseen, header *head)
{
    if (!read_params(in, &head->params))
        return pds_corrupt(env, PDS_TAG_BLOOM, "Its parameters are out of range.");

    unsigned n = pds_read_u8(in);

    head->dense = n == DENSE && head->params.capacity > 0;
    head->run_count = head->dense ? 0 : n;
    head->content_bytes = head->dense ? pds_bloom_shape_bytes(head->params.shape) : 0;
    if (head->run_count > PDS_BLOOM_MAX_RUNS || !read_run_entries(in, head) || in->failed)
        return pds_corrupt(env, PDS_TAG_BLOOM, "Its table of contents is malformed.");
    if ((int64_t)head->content_bytes != (int64_t)pds_read_left(in) + unseen)
        return pds_corrupt(env, PDS_TAG_BLOOM, "Its length does not match its header.");
    return PDS_OK;
}

static pds_status read_run(pds_env *env, void *arena, pds_reader *body, pds_run *run)
{
    PDS_TRY(pds_run_load(env, arena, run, pds_read_bytes(body, pds_run_bytes(run))));
    return pds_run_check(env, run);
}

static pds_status read_small_form(pds_env *env, pds_bloom *filter, pds_reader *body, pds_run hashes)
{
    pds_status status = read_run(env, env->arena, body, &hashes);

    if (status == PDS_OK)
        status = pds_run_to_set(env, filter->base.arena, &hashes, &filter->keys);
    pds_free(env, hashes.data);
    return status;
}

pds_status pds_bloom_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    pds_bloom *filter = (pds_bloom *)sketch;
    header head;

    PDS_TRY(read_header(env, body, 0, &head));
    filter->params = head.params;
    if (head.dense)
        return pds_bloom_fixed_allocate(env, filter, pds_read_bytes(body, head.content_bytes));
    if (head.run_count == 0)
        return PDS_OK;
    if (head.params.capacity > 0)
        return read_small_form(env, filter, body, head.runs[0]);

    filter->runs = pds_alloc(env, sketch->arena, head.run_count * sizeof(pds_run));
    if (filter->runs == NULL)
        return PDS_ERR_MEMORY;
    memcpy(filter->runs, head.runs, head.run_count * sizeof(pds_run));
    filter->run_count = (uint32_t)head.run_count;
    /* Taken on trust: a forger's covered keys would only waste room. */
    filter->clean_up_to = 64;
    for (size_t i = 0; i < head.run_count; i++)
        PDS_TRY(read_run(env, sketch->arena, body, &filter->runs[i]));
    return PDS_OK;
}

pds_status pds_bloom_merge_stored(pds_env *env, pds_sketch *sketch, pds_reader *body, bool *done)
{
    pds_bloom *into = (pds_bloom *)sketch;
    header head;

    if (into->bits == NULL || read_header(env, body, 0, &head) != PDS_OK || !head.dense)
        return PDS_OK;

    /* The blocks are read where they lie. */
    const pds_bloom from = {.params = head.params, .bits = (uint8_t *)body->at};
    pds_bloom_params common;

    *done = true;
    PDS_TRY(pds_bloom_fixed_common(env, "merge", &into->params, &from.params, &common));
    return pds_bloom_fixed_merge(env, into, &from, &common);
}

pds_status pds_bloom_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                                pds_writer *out, bool *done)
{
    const pds_reader whole = *body;
    header head;

    PDS_TRY(read_header(env, body, 0, &head));
    if (!head.dense)
        return PDS_OK;
    pds_write_bytes(out, whole.at, pds_read_left(&whole));
    PDS_TRY(out->status);
    pds_bloom_blocks_add(head.params.shape, out->data + out->size - head.content_bytes, one->keys,
                         1);
    *done = true;
    return PDS_OK;
}

bool pds_bloom_caution(pds_env *env, pds_reader *body)
{
    header head;

    if (read_header(env, body, 0, &head) != PDS_OK)
        return false;
    return pds_bloom_overfull(env, &head.params,
                              head.dense
                                  ? pds_bloom_blocks_measure(env, head.params.shape, body->at).fpp
                                  : pds_run_rate(head.runs, head.run_count));
}

static pds_reader head_reader(const pds_bloom_stored *stored, size_t from)
{
    size_t size = PDS_MIN(stored->source.size, sizeof(stored->head));

    return (pds_reader){stored->head + from, stored->head + size, false};
}

pds_status pds_bloom_open(pds_env *env, pds_bloom_source source, pds_bloom_stored *stored)
{
    stored->source = source;

    pds_reader in = head_reader(stored, 0);

    source.read(source.context, 0, pds_read_left(&in), stored->head);
    PDS_TRY(pds_envelope_header(env, PDS_TAG_BLOOM, &in, &stored->value_class));
    stored->body_at = (size_t)(in.at - stored->head);
    return PDS_OK;
}

static bool probe_blocks(const pds_bloom_source *source, size_t offset, pds_bloom_shape shape,
                         uint64_t hash)
{
    uint8_t block[PDS_BLOOM_BLOCK_BYTES];

    for (unsigned visit = 0; visit < shape.visits; visit++) {
        source->read(source->context, offset + pds_bloom_block_at(shape, hash, visit),
                     sizeof(block), block);
        if (!pds_bloom_block_has(shape, block, hash, visit))
            return false;
    }
    return true;
}

pds_status pds_bloom_probe(pds_env *env, const pds_bloom_stored *stored, uint64_t hash,
                           pds_bloom_answer *answer)
{
    const pds_bloom_source *source = &stored->source;
    pds_reader in = head_reader(stored, stored->body_at);
    int64_t unseen = (int64_t)source->size - PDS_CHECKSUM_BYTES - (in.end - stored->head);
    header head;

    PDS_TRY(read_header(env, &in, unseen, &head));

    size_t offset = (size_t)(in.at - stored->head);

    *answer = PDS_BLOOM_ABSENT;
    if (head.dense && probe_blocks(source, offset, head.params.shape, hash))
        *answer = PDS_BLOOM_PRESENT;
    for (size_t i = 0; i < head.run_count && *answer == PDS_BLOOM_ABSENT; i++) {
        PDS_TRY(pds_run_probe(env, &head.runs[i], source, offset, hash, answer));
        offset += pds_run_bytes(&head.runs[i]);
    }
    return PDS_OK;
}
