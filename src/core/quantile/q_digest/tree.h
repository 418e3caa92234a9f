/* The nodes of a q_digest that count anything, in pre-order: by first key, and the higher first. */
#ifndef PDS_CORE_Q_DIGEST_TREE_H
#define PDS_CORE_Q_DIGEST_TREE_H

#include "core/base/bytes.h"

#define PDS_TREE_HEIGHT 64

/* It covers the 2^height keys from `low`, which is a multiple of that. */
typedef struct pds_node {
    uint64_t low;
    uint64_t count;
    unsigned height;
} pds_node;

typedef struct pds_tree {
    pds_node *at;
    size_t count;
} pds_tree;

PDS_INLINE uint64_t pds_node_high(const pds_node *node)
{
    return node->low | pds_mask(node->height);
}

PDS_INLINE bool pds_node_precedes(const pds_node *a, const pds_node *b)
{
    return a->low < b->low || (a->low == b->low && a->height > b->height);
}

/* An empty tree with room for `capacity` nodes. The caller frees tree->at. */
pds_status pds_tree_new(pds_env *env, void *arena, size_t capacity, pds_tree *tree);

/* The nodes of work space that it takes to unite two trees with `count` nodes between them. */
PDS_INLINE size_t pds_tree_work(size_t count)
{
    return 3 * count + 1;
}

/*
 * A tree within `work` that has the counts of both a and b in at most 3k nodes. Tree b may itself
 * lie in the last two thirds of `work`.
 */
pds_tree pds_tree_unite(pds_env *env, const pds_tree *a, const pds_tree *b, uint64_t k,
                        pds_node *work);

#endif
