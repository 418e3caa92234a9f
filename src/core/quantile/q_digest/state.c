/* The sum of a digest's tree and its buffer, or another digest's tree. */
#include "core/quantile/q_digest/state.h"

#include "core/base/hash.h"

/* Single values are added as leaves, about k divided by this many before the next compression. */
#define UNCOMPRESSED_SHARE 32

static pds_tree copy_to(pds_env *env, pds_node *at, pds_tree from)
{
    pds_copy_large(env, at, from.at, from.count * sizeof(pds_node));
    return (pds_tree){at, from.count};
}

/* The memory for uniting two trees. */
typedef struct workspace {
    uint64_t k;
    void *result;
    void *block;
} workspace;

static pds_status open_workspace(pds_env *env, void *arena, uint64_t k, size_t count,
                                 workspace *work)
{
    work->k = k;
    return pds_alloc_merge(env, arena, PDS_MIN(count, 3 * k) * sizeof(pds_node),
                           pds_tree_work(count) * sizeof(pds_node), &work->result, &work->block);
}

/* The sum of a and b. Frees the rest of the workspace. */
static pds_tree unite(pds_env *env, const pds_tree *a, const pds_tree *b, workspace work)
{
    pds_tree sum = copy_to(env, work.result, pds_tree_unite(env, a, b, work.k, work.block));

    pds_free(env, work.block);
    return sum;
}

pds_status pds_q_digest_unite(pds_env *env, void *arena, uint64_t k, const pds_tree *a,
                              const pds_tree *b, pds_tree *sum)
{
    workspace work;

    PDS_TRY(open_workspace(env, arena, k, a->count + b->count, &work));
    *sum = unite(env, a, b, work);
    return PDS_OK;
}

bool pds_q_digest_only_inserts(const pds_q_digest *digest, size_t nodes, uint64_t key)
{
    uint64_t dice = pds_remix(key, digest->total);

    return nodes < 3 * digest->k && dice % (digest->k / UNCOMPRESSED_SHARE) != 0;
}

static pds_status with_leaf(pds_env *env, const pds_tree *tree, pds_node leaf, void *arena,
                            pds_tree *sum)
{
    size_t before = 0;

    PDS_TRY(pds_tree_new(env, arena, tree->count + 1, sum));
    for (; before < tree->count && pds_node_precedes(&tree->at[before], &leaf); before++)
        sum->at[before] = tree->at[before];

    size_t after = before;

    if (after < tree->count && !pds_node_precedes(&leaf, &tree->at[after]))
        leaf.count += tree->at[after++].count;
    sum->at[before] = leaf;
    for (sum->count = before + 1; after < tree->count; after++)
        sum->at[sum->count++] = tree->at[after];
    return PDS_OK;
}

pds_status pds_q_digest_settled(pds_env *env, const pds_q_digest *digest, void *arena,
                                pds_tree *settled)
{
    const pds_buffer *buffer = &digest->buffer;
    size_t count = digest->tree.count + buffer->count;
    workspace work;

    /* Compressing again could join more nodes, and then bytes would not round-trip. */
    if (buffer->count == 0) {
        PDS_TRY(pds_tree_new(env, arena, count, settled));
        *settled = copy_to(env, settled->at, digest->tree);
        return PDS_OK;
    }
    if (buffer->count == 1 && pds_q_digest_only_inserts(digest, count - 1, buffer->keys[0])) {
        uint64_t weight = buffer->weights != NULL ? (uint64_t)buffer->weights[0].integer : 1;

        return with_leaf(env, &digest->tree, (pds_node){buffer->keys[0], weight, 0}, arena,
                         settled);
    }
    PDS_TRY(open_workspace(env, arena, digest->k, count, &work));

    pds_buffer sorted = pds_buffer_tally(env, &digest->base, buffer, work.block);
    pds_tree leaves = {(pds_node *)work.block + count + 1, sorted.count};

    for (size_t i = 0; i < sorted.count; i++)
        leaves.at[i] = (pds_node){sorted.keys[i], (uint64_t)sorted.weights[i].integer, 0};
    *settled = unite(env, &digest->tree, &leaves, work);
    return PDS_OK;
}
