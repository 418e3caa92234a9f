/* The sum of a digest's centroids and its buffer, or another digest's centroids. */
#include "core/quantile/t_digest/state.h"

#include "core/quantile/t_digest/buckets.h"

/* Centroids in memory for each unit of compression: more than are stored, to keep joining exact. */
#define WORKING_FINENESS 2.5

static pds_centroids copy_to(pds_centroid *at, const pds_centroids *from)
{
    for (size_t i = 0; i < from->count; i++)
        at[i] = from->at[i];
    return (pds_centroids){at, from->count, from->weight, from->correction};
}

/* The memory for uniting two lists. `spare` and `sum` are one block, and of equal size. */
typedef struct workspace {
    uint32_t compression;
    pds_centroid *result;
    pds_centroid *spare;
    pds_centroid *sum;
} workspace;

static pds_status open_workspace(pds_env *env, void *arena, uint32_t compression, size_t capacity,
                                 workspace *work)
{
    size_t kept = PDS_MIN(capacity, (size_t)PDS_T_DIGEST_CENTROIDS * compression);
    void *result;
    void *block;

    PDS_TRY(pds_alloc_merge(env, arena, kept * sizeof(pds_centroid),
                            2 * capacity * sizeof(pds_centroid), &result, &block));
    *work = (workspace){compression, result, block, (pds_centroid *)block + capacity};
    return PDS_OK;
}

/* The sum of a and b, compressed if it is too long. Frees the rest of the workspace. */
static pds_centroids unite(pds_env *env, const pds_centroids *a, const pds_centroids *b,
                           workspace work)
{
    pds_centroids sum = a->count > 0 ? *a : *b;

    if (a->count > 0 && b->count > 0) {
        sum.at = work.sum;
        pds_centroids_combine(a, b, work.compression, work.spare, &sum);
    }

    pds_centroids fewer = sum;

    for (unsigned attempt = 0; fewer.count > (size_t)PDS_T_DIGEST_CENTROIDS * work.compression;
         attempt++) {
        pds_poll(env);
        fewer.at = sum.at == work.spare ? work.sum : work.spare;
        pds_centroids_compress(&sum, WORKING_FINENESS * work.compression, attempt, &fewer);
    }
    fewer = copy_to(work.result, &fewer);
    pds_free(env, work.spare);
    return fewer;
}

static bool is_histogram(const pds_centroids *list)
{
    bool has_edge = false;

    return pds_are_buckets(list, &has_edge) && has_edge;
}

/*
 * A histogram's buckets are far heavier than centroids, and would stay lumps among them. So *list
 * is replaced by a finer one, and *block by its memory, which the caller frees.
 */
static pds_status refine_buckets(pds_env *env, uint32_t compression, pds_centroids *list,
                                 void **block)
{
    size_t capacity = list->count + (size_t)PDS_T_DIGEST_CENTROIDS * compression;
    pds_centroids fine;

    if (!is_histogram(list))
        return PDS_OK;
    PDS_TRY(pds_centroids_new(env, env->arena, capacity, &fine));
    pds_centroids_spread(list, WORKING_FINENESS * compression, capacity, &fine);
    *list = fine;
    *block = fine.at;
    return PDS_OK;
}

/* Histograms add up exactly. Leaves sum->at NULL for other lists, or a sum too long to store. */
static pds_status overlay(pds_env *env, void *arena, uint32_t compression, const pds_centroids *a,
                          const pds_centroids *b, pds_centroids *sum)
{
    bool has_edge[2];

    sum->at = NULL;
    if (!pds_are_buckets(a, &has_edge[0]) || !pds_are_buckets(b, &has_edge[1]) ||
        !(has_edge[0] || has_edge[1]))
        return PDS_OK;
    PDS_TRY(pds_centroids_new(env, arena, 2 * (a->count + b->count), sum));
    pds_buckets_overlay(a, b, sum);
    if (sum->count * PDS_T_DIGEST_CENTROID_BYTES > (size_t)PDS_T_DIGEST_BYTES * compression) {
        pds_free(env, sum->at);
        sum->at = NULL;
    }
    return PDS_OK;
}

pds_status pds_t_digest_unite(pds_env *env, void *arena, uint32_t compression,
                              const pds_centroids *a, const pds_centroids *b, pds_centroids *sum)
{
    pds_centroids lists[] = {*a, *b};
    void *blocks[] = {NULL, NULL};
    pds_status status = PDS_OK;
    workspace work;

    PDS_TRY(overlay(env, arena, compression, a, b, sum));
    if (sum->at != NULL)
        return PDS_OK;
    for (int i = 0; i < 2 && status == PDS_OK; i++)
        status = refine_buckets(env, compression, &lists[i], &blocks[i]);
    if (status == PDS_OK)
        status = open_workspace(env, arena, compression,
                                PDS_PIECES * (lists[0].count + lists[1].count), &work);
    if (status == PDS_OK)
        *sum = unite(env, &lists[0], &lists[1], work);
    pds_free(env, blocks[0]);
    pds_free(env, blocks[1]);
    return status;
}

/* The buffer as points in `at`. `scratch` has two words for each of its values. */
static pds_centroids buffered_points(pds_env *env, const pds_t_digest *digest, pds_centroid *at,
                                     void *scratch)
{
    pds_buffer sorted = pds_buffer_tally(env, &digest->base, &digest->buffer, scratch);
    pds_centroids points = {at, sorted.count};

    for (size_t i = 0; i < sorted.count; i++) {
        at[i] = (pds_centroid){pds_key_real(sorted.keys[i]), sorted.weights[i].real, true};
        points.weight += sorted.weights[i].real;
    }
    return points;
}

pds_status pds_t_digest_settled(pds_env *env, const pds_t_digest *digest, void *arena,
                                pds_centroids *settled)
{
    const pds_centroids *list = &digest->centroids;
    size_t waiting = digest->buffer.count;
    pds_centroids points;
    workspace work;

    if (waiting == 0) {
        PDS_TRY(pds_centroids_new(env, arena, list->count, settled));
        *settled = copy_to(settled->at, list);
        return PDS_OK;
    }
    if (is_histogram(list)) {
        PDS_TRY(pds_centroids_new(env, env->arena, 2 * waiting, &points));
        points = buffered_points(env, digest, points.at, points.at + waiting);

        pds_status status =
            pds_t_digest_unite(env, arena, digest->compression, list, &points, settled);

        pds_free(env, points.at);
        return status;
    }

    /* A value can only get the centroids on either side of it cut. */
    size_t cut = PDS_MIN(list->count, 2 * waiting);

    PDS_TRY(open_workspace(env, arena, digest->compression,
                           list->count + (PDS_PIECES - 1) * cut + waiting, &work));
    points = buffered_points(env, digest, work.spare, work.sum);
    *settled = unite(env, list, &points, work);
    return PDS_OK;
}
