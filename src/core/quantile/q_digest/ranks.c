/*
 * The readers of a q_digest. The rank of a key is at least the count of the nodes that end at or
 * before it, and at most that of the nodes that start there. The estimate spreads the count of each
 * node in between evenly over its keys, and is then held close enough to both bounds.
 */
#include "core/quantile/q_digest/state.h"

#define NO_PARENT UINT32_MAX

typedef struct entry {
    uint64_t low; /* the node's keys, less those outside the range of the values */
    uint64_t high;
    uint64_t count;
    uint64_t through; /* the count of this node and all before it */
    uint32_t parent;  /* its nearest ancestor in the list */
} entry;

struct pds_ranks {
    uint64_t max;
    uint64_t total;
    uint64_t error;
    size_t count;
    entry at[];
};

static void build(pds_env *env, pds_ranks *ranks, const pds_q_digest *digest, const pds_tree *tree)
{
    uint32_t parent = NO_PARENT;
    uint64_t through = 0;
    uint64_t doubt = 0; /* the count of `parent` and its ancestors */
    uint64_t most_doubt = 0;

    for (size_t i = 0; i < tree->count; i++) {
        const pds_node *node = &tree->at[i];

        pds_poll_at(env, i);
        for (; parent != NO_PARENT && pds_node_high(&tree->at[parent]) < node->low;
             parent = ranks->at[parent].parent)
            doubt -= tree->at[parent].count;
        through += node->count;
        ranks->at[i] =
            (entry){PDS_MAX(node->low, digest->min), PDS_MIN(pds_node_high(node), digest->max),
                    node->count, through, parent};
        if (node->height > 0) {
            parent = (uint32_t)i;
            doubt += node->count;
            most_doubt = PDS_MAX(most_doubt, doubt);
        }
    }
    ranks->max = digest->max;
    ranks->total = digest->total;
    ranks->error = PDS_MIN(most_doubt, digest->total / digest->k * PDS_Q_DIGEST_DOUBT);
    ranks->count = tree->count;
}

pds_status pds_q_digest_ranks(pds_env *env, pds_sketch *sketch, const pds_ranks **ranks)
{
    pds_q_digest *digest = (pds_q_digest *)sketch;

    if (digest->ranks == NULL && digest->total > 0) {
        pds_tree tree;

        PDS_TRY(pds_q_digest_settled(env, digest, env->arena, &tree));

        pds_ranks *made =
            pds_alloc(env, sketch->arena, sizeof(pds_ranks) + tree.count * sizeof(entry));

        if (made != NULL)
            build(env, made, digest, &tree);
        pds_free(env, tree.at);
        if (made == NULL)
            return PDS_ERR_MEMORY;
        digest->ranks = made;
    }
    *ranks = digest->ranks;
    return PDS_OK;
}

size_t pds_ranks_nodes(const pds_ranks *ranks)
{
    return ranks->count;
}

int64_t pds_ranks_error(const pds_ranks *ranks)
{
    return (int64_t)ranks->error;
}

/* The part of a node's count at or below a key before its last. Whole, so that sums are exact. */
static uint64_t count_through(const entry *node, uint64_t key)
{
    double share = ((double)(key - node->low) + 1) / ((double)(node->high - node->low) + 1);
    uint64_t count = (uint64_t)round(share * (double)node->count);

    return PDS_MIN(count, node->count);
}

static uint64_t rank_of(const pds_ranks *ranks, uint64_t key)
{
    size_t last = 0;

    if (key < ranks->at[0].low)
        return 0;
    for (size_t left = ranks->count; left > 1; left -= left / 2)
        last += ranks->at[last + left / 2].low <= key ? left / 2 : 0;

    uint64_t at_most = ranks->at[last].through;
    uint64_t doubt = 0;
    uint64_t guess = 0;

    for (size_t i = last; i != NO_PARENT; i = ranks->at[i].parent) {
        if (key < ranks->at[i].high) {
            doubt += ranks->at[i].count;
            guess += count_through(&ranks->at[i], key);
        }
    }
    if (doubt > ranks->error)
        guess = PDS_MIN(PDS_MAX(guess, doubt - ranks->error), ranks->error);
    return at_most - doubt + guess;
}

int64_t pds_ranks_rank(const pds_ranks *ranks, int64_t value)
{
    return (int64_t)rank_of(ranks, pds_integer_key(value));
}

int64_t pds_ranks_quantile(const pds_ranks *ranks, double q)
{
    uint64_t wanted = (uint64_t)ceil(q * (double)ranks->total);
    uint64_t low = ranks->at[0].low;
    uint64_t high = ranks->max;

    /* The estimated rank may reach the total early. */
    if (q == 1)
        return pds_key_integer(high);
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;

        if (rank_of(ranks, middle) >= wanted)
            high = middle;
        else
            low = middle + 1;
    }
    return pds_key_integer(low);
}
