/* Values wait in a buffer, which is sorted and combined with the centroids whenever it is full. */
#include <math.h>

#include "core/base/stats.h"
#include "core/quantile/t_digest/state.h"

/* Values in a full buffer, for each unit of compression: several for each centroid visited. */
#define BUFFERED 16

static const pds_param compression_param = {
    .name = "compression",
    .min = PDS_T_DIGEST_MIN_COMPRESSION,
    .max = PDS_T_DIGEST_MAX_COMPRESSION,
    .fallback = PDS_T_DIGEST_COMPRESSION,
    .whole = true,
    .hint = "Compression is about the number of centroids to keep: more are larger and more exact. "
            "A weight goes to t_digest_weighted_agg.",
};

static pds_status create(pds_env *env, pds_sketch *sketch, const double *params)
{
    (void)env;
    ((pds_t_digest *)sketch)->compression = (uint32_t)params[0];
    return PDS_OK;
}

static void destroy(pds_env *env, pds_sketch *sketch)
{
    pds_t_digest *digest = (pds_t_digest *)sketch;

    pds_free(env, digest->centroids.at);
    pds_free(env, digest->buffer.keys);
    pds_free(env, digest->curve);
}

static bool is_empty(const pds_sketch *sketch)
{
    return ((const pds_t_digest *)sketch)->total == 0;
}

static void forget_curve(pds_env *env, pds_t_digest *digest)
{
    pds_free(env, digest->curve);
    digest->curve = NULL;
}

static pds_status flush(pds_env *env, pds_t_digest *digest)
{
    pds_centroids settled;

    if (digest->buffer.count == 0)
        return PDS_OK;
    PDS_TRY(pds_t_digest_settled(env, digest, digest->base.arena, &settled));
    pds_free(env, digest->centroids.at);
    digest->centroids = settled;
    digest->buffer.count = 0;
    return PDS_OK;
}

/* Takes the values of a batch from `first` to `end`, for which the buffer has room. */
PDS_INLINE pds_status take(pds_env *env, pds_t_digest *digest, const pds_batch *batch, size_t first,
                           size_t end, bool weighted)
{
    pds_buffer buffer = digest->buffer;
    double total = digest->total;

    for (; first < end; first++) {
        double value = batch->keys[first].real;
        double weight = weighted && batch->weights != NULL ? batch->weights[first].real : 1;

        /* A weight of 1 vanishes in a total near the limit. */
        if (weighted && total + weight > PDS_T_DIGEST_MAX_TOTAL)
            break;
        total += weight;
        if (PDS_UNLIKELY(!isfinite(value))) {
            digest->special[pds_special_of(value)] += weight;
            continue;
        }
        if (weighted)
            buffer.weights[buffer.count].real = weight;
        buffer.keys[buffer.count++] = pds_real_key(value);
    }
    digest->buffer.count = buffer.count;
    digest->total = total;
    return first == end ? PDS_OK : pds_fail_total(env, PDS_TAG_T_DIGEST);
}

static pds_status add(pds_env *env, pds_sketch *sketch, const pds_batch *batch)
{
    pds_t_digest *digest = (pds_t_digest *)sketch;
    size_t limit = (size_t)BUFFERED * digest->compression;

    forget_curve(env, digest);
    for (size_t done = 0, room = 0; done < batch->count; done += room) {
        if (digest->buffer.count == limit)
            PDS_TRY(flush(env, digest));
        PDS_TRY(pds_buffer_reserve(env, sketch, &digest->buffer, limit, batch, &room));
        room = PDS_MIN(room, batch->count - done);
        if (digest->buffer.weights != NULL)
            PDS_TRY(take(env, digest, batch, done, done + room, true));
        else
            PDS_TRY(take(env, digest, batch, done, done + room, false));
    }
    return PDS_OK;
}

static pds_status merge(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    pds_t_digest *digest = (pds_t_digest *)into;
    pds_t_digest *other = (pds_t_digest *)from;
    uint32_t compression = PDS_MIN(digest->compression, other->compression);
    pds_centroids united;

    if (digest->total + other->total > PDS_T_DIGEST_MAX_TOTAL)
        return pds_fail_total(env, PDS_TAG_T_DIGEST);
    PDS_TRY(flush(env, digest));
    PDS_TRY(flush(env, other));
    PDS_TRY(pds_t_digest_unite(env, into->arena, compression, &digest->centroids, &other->centroids,
                               &united));

    forget_curve(env, digest);
    pds_free(env, digest->centroids.at);
    digest->centroids = united;
    digest->compression = compression;
    digest->total += other->total;
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        digest->special[i] += other->special[i];
    return PDS_OK;
}

pds_status pds_t_digest_of(pds_env *env, const pds_centroids *list, const double *special,
                           size_t room, pds_sketch **sketch)
{
    double needed = ceil((double)room * PDS_T_DIGEST_CENTROID_BYTES / PDS_T_DIGEST_BYTES);
    double compression = fmin(fmax(needed, PDS_T_DIGEST_COMPRESSION), PDS_T_DIGEST_MAX_COMPRESSION);
    double total = list->weight;
    pds_sketch *made = NULL;

    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        total += special[i];
    if (total > PDS_T_DIGEST_MAX_TOTAL)
        return pds_fail_total(env, PDS_TAG_T_DIGEST);
    PDS_TRY(pds_create(env, &pds_t_digest_kind, &compression, 1, &made));

    pds_t_digest *digest = (pds_t_digest *)made;
    pds_status status = pds_t_digest_unite(env, made->arena, digest->compression, list,
                                           &(pds_centroids){0}, &digest->centroids);

    if (status != PDS_OK) {
        pds_destroy(env, made);
        return status;
    }
    memcpy(digest->special, special, sizeof(digest->special));
    digest->total = total;
    *sketch = made;
    return PDS_OK;
}

static pds_status describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    pds_t_digest *digest = (pds_t_digest *)sketch;
    const double *special = digest->special;
    pds_centroids list;
    double heaviest = 0;

    PDS_TRY(pds_t_digest_settled(env, digest, env->arena, &list));
    for (size_t i = 0; i < list.count; i++) {
        if (!list.at[i].point)
            heaviest = PDS_MAX(heaviest, list.at[i].weight);
    }
    pds_free(env, list.at);

    pds_info_integer(info, "compression", digest->compression);
    pds_info_integer(info, "count", pds_round_count(digest->total));
    pds_info_real(info, "weight", digest->total);
    pds_info_real(info, "not_finite",
                  special[PDS_MINUS_INFINITY] + special[PDS_PLUS_INFINITY] +
                      special[PDS_NOT_A_NUMBER]);
    pds_info_integer(info, "centroids", (int64_t)list.count);
    pds_info_flag(info, "exact", heaviest == 0);
    /* What a query in the heaviest centroid is off by if the values in it are all at one end. */
    pds_info_real(info, "rank_error", heaviest > 0 ? heaviest / digest->total / 2 : 0);
    return PDS_OK;
}

const pds_kind pds_t_digest_kind = {
    .tag = PDS_TAG_T_DIGEST,
    .input = PDS_INPUT_REAL,
    .weighted = true,
    .size = sizeof(pds_t_digest),
    .param_count = 1,
    .params = &compression_param,
    .create = create,
    .destroy = destroy,
    .is_empty = is_empty,
    .add = add,
    .merge = merge,
    .encode = pds_t_digest_encode,
    .decode = pds_t_digest_decode,
    .describe = describe,
};
