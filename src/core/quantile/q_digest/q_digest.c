/* Values wait in a buffer, which is sorted and added to the tree as leaves whenever it is full. */
#include "core/quantile/q_digest/state.h"

/* A full buffer has this many times k values: several for each node that emptying it visits. */
#define BUFFERED 8
/* But no more than this, which keeps the work space near 100 MB at the least epsilon. */
#define MAX_BUFFERED 500000

static const pds_param epsilon_param = {
    .name = "epsilon",
    .min = PDS_Q_DIGEST_MIN_EPSILON,
    .max = PDS_Q_DIGEST_MAX_EPSILON,
    .fallback = 0.01,
    .fraction = true,
    .hint = "Epsilon is the largest error of a rank, as a share of the rows. A weight goes to "
            "q_digest_weighted_agg.",
};

static pds_status create(pds_env *env, pds_sketch *sketch, const double *params)
{
    (void)env;
    pds_q_digest_start((pds_q_digest *)sketch, params[0]);
    return PDS_OK;
}

static void forget_ranks(pds_env *env, pds_q_digest *digest)
{
    pds_free(env, digest->ranks);
    digest->ranks = NULL;
}

static void destroy(pds_env *env, pds_sketch *sketch)
{
    pds_q_digest *digest = (pds_q_digest *)sketch;

    forget_ranks(env, digest);
    pds_free(env, digest->tree.at);
    pds_free(env, digest->buffer.keys);
}

int64_t pds_q_digest_count(const pds_sketch *sketch)
{
    return (int64_t)((const pds_q_digest *)sketch)->total;
}

static bool is_empty(const pds_sketch *sketch)
{
    return pds_q_digest_count(sketch) == 0;
}

static void replace_tree(pds_env *env, pds_q_digest *digest, pds_tree tree)
{
    pds_free(env, digest->tree.at);
    digest->tree = tree;
    digest->buffer.count = 0;
}

static pds_status flush(pds_env *env, pds_q_digest *digest)
{
    pds_tree settled;

    if (digest->buffer.count > 0) {
        PDS_TRY(pds_q_digest_settled(env, digest, digest->base.arena, &settled));
        replace_tree(env, digest, settled);
    }
    return PDS_OK;
}

/* Takes the values of a batch from `first` to `end`, for which the buffer has room. */
static pds_status take(pds_env *env, pds_q_digest *digest, const pds_batch *batch, size_t first,
                       size_t end)
{
    pds_q_digest now = *digest;

    for (; first < end; first++) {
        uint64_t key = pds_integer_key(batch->keys[first].integer);
        int64_t weight = batch->weights != NULL ? batch->weights[first].integer : 1;

        if (PDS_UNLIKELY(now.total + (uint64_t)weight > INT64_MAX))
            break;
        now.total += (uint64_t)weight;
        now.min = PDS_MIN(now.min, key);
        now.max = PDS_MAX(now.max, key);
        if (now.buffer.weights != NULL)
            now.buffer.weights[now.buffer.count].integer = weight;
        now.buffer.keys[now.buffer.count++] = key;
    }
    digest->total = now.total;
    digest->min = now.min;
    digest->max = now.max;
    digest->buffer.count = now.buffer.count;
    return first == end ? PDS_OK : pds_fail_total(env, PDS_TAG_Q_DIGEST);
}

static pds_status add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_q_digest *digest = (pds_q_digest *)sketch;
    size_t limit = PDS_MIN(BUFFERED * digest->k, MAX_BUFFERED);

    forget_ranks(env, digest);
    for (size_t done = 0, room = 0; done < batch->count; done += room) {
        if (digest->buffer.count == limit)
            PDS_TRY(flush(env, digest));
        PDS_TRY(pds_buffer_reserve(env, sketch, &digest->buffer, limit, batch, &room));
        room = PDS_MIN(room, batch->count - done);
        PDS_TRY(take(env, digest, batch, done, done + room));
    }
    return PDS_OK;
}

static pds_status merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    pds_q_digest *digest = (pds_q_digest *)into;
    pds_q_digest *other = (pds_q_digest *)from;
    uint64_t k = PDS_MIN(digest->k, other->k);
    pds_tree united;

    if (digest->total + other->total > INT64_MAX)
        return pds_fail_total(env, PDS_TAG_Q_DIGEST);
    PDS_TRY(flush(env, digest));
    PDS_TRY(flush(env, other));
    PDS_TRY(pds_q_digest_unite(env, into->arena, k, &digest->tree, &other->tree, &united));

    forget_ranks(env, digest);
    replace_tree(env, digest, united);
    digest->epsilon = PDS_MAX(digest->epsilon, other->epsilon);
    digest->k = k;
    digest->total += other->total;
    digest->min = PDS_MIN(digest->min, other->min);
    digest->max = PDS_MAX(digest->max, other->max);
    return PDS_OK;
}

static pds_status describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    const pds_q_digest *digest = (const pds_q_digest *)sketch;
    const pds_ranks *ranks;

    PDS_TRY(pds_q_digest_ranks(env, sketch, &ranks));

    int64_t error = ranks != NULL ? pds_ranks_error(ranks) : 0;

    pds_info_real(info, "epsilon", digest->epsilon);
    pds_info_integer(info, "count", (int64_t)digest->total);
    pds_info_integer(info, "nodes", ranks != NULL ? (int64_t)pds_ranks_nodes(ranks) : 0);
    pds_info_flag(info, "exact", error == 0);
    pds_info_real(info, "rank_error", error > 0 ? (double)error / (double)digest->total : 0);
    return PDS_OK;
}

const pds_kind pds_q_digest_kind = {
    .tag = PDS_TAG_Q_DIGEST,
    .input = PDS_INPUT_INTEGER,
    .weighted = true,
    .size = sizeof(pds_q_digest),
    .param_count = 1,
    .params = &epsilon_param,
    .create = create,
    .destroy = destroy,
    .is_empty = is_empty,
    .add = add,
    .merge = merge,
    .add_stored = pds_q_digest_add_stored,
    .encode = pds_q_digest_encode,
    .decode = pds_q_digest_decode,
    .describe = describe,
};
