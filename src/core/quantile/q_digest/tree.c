/*
 * Compression works up from the leaves. A subtree may leave one node loose. Where two subtrees
 * meet, their loose nodes and the node at that place become one, loose again, if together they
 * count at most N / k. Otherwise these three or fewer stay for good. That can happen fewer than k
 * times, as each takes more than N / k of the total, and so at most 3k nodes remain.
 */
#include "core/quantile/q_digest/tree.h"

/* A tree of up to k divided by this many nodes is small anyway, and is left exact. */
#define SPARED_SHARE 4

pds_status pds_tree_new(pds_env *env, void *arena, size_t capacity, pds_tree *tree)
{
    *tree = (pds_tree){.at = pds_alloc(env, arena, capacity * sizeof(pds_node))};
    return tree->at != NULL ? PDS_OK : PDS_ERR_MEMORY;
}

/*
 * Lists the nodes of both trees, and one more at the end. In place of its own count each has the
 * sum of those before it, so that the count of any run of nodes is one subtraction.
 */
static void accumulate(pds_env *env, const pds_tree *a, const pds_tree *b, pds_tree *sums)
{
    pds_node *out = sums->at;
    uint64_t sum = 0;
    size_t j = 0;

    for (size_t i = 0; i <= a->count; i++) {
        pds_poll_at(env, i);
        for (; j < b->count && (i == a->count || pds_node_precedes(&b->at[j], &a->at[i])); j++) {
            *out++ = (pds_node){b->at[j].low, sum, b->at[j].height};
            sum += b->at[j].count;
        }
        if (i == a->count)
            break;
        *out++ = (pds_node){a->at[i].low, sum, a->at[i].height};
        sum += a->at[i].count;
        if (j < b->count && !pds_node_precedes(&a->at[i], &b->at[j]))
            sum += b->at[j++].count;
    }
    *out = (pds_node){.count = sum};
    sums->count = (size_t)(out - sums->at);
}

typedef struct compression {
    pds_env *env;
    uint64_t most; /* N / k */
    pds_tree out;  /* a node whose count has moved up stays here, with a count of 0 */
} compression;

/* The first of the nodes from `first` to `end` that starts at `key` or later. There is one. */
PDS_INLINE const pds_node *first_from(const pds_node *first, const pds_node *end, uint64_t key)
{
    for (size_t left = (size_t)(end - first); left > 1; left -= left / 2)
        first += -(size_t)(first[left / 2 - 1].low < key) & left / 2;
    return first;
}

/* Compresses the accumulated nodes of one subtree, and returns its loose node or NULL. */
/* NOLINTNEXTLINE(misc-no-recursion): each call is lower in a tree of height 64 */
static pds_node *compress(compression *job, const pds_node *first, const pds_node *end)
{
    uint64_t differing = first->low ^ end[-1].low;
    unsigned height = PDS_MAX(first->height, pds_log2(differing) + (differing != 0));
    pds_node *top = &job->out.at[job->out.count++];

    pds_poll_at(job->env, job->out.count);
    *top = (pds_node){first->low & ~pds_mask(height), end->count - first->count, height};
    if (top->count <= job->most || end - first == 1)
        return top->count <= job->most ? top : NULL;

    const pds_node *below = first + (first->height == height);
    uint64_t middle = top->low + (pds_mask(height) >> 1) + 1;
    const pds_node *right = end[-1].low < middle ? end : first_from(below, end, middle);
    pds_node none = {0};
    pds_node *a = below < right ? compress(job, below, right) : NULL;
    pds_node *b = right < end ? compress(job, right, end) : NULL;

    top->count = below->count - first->count;
    /* A loose node that meets no other stays as low, and so as exact, as it is. */
    if (top->count == 0 && (a == NULL || b == NULL))
        return a != NULL ? a : b;
    a = a != NULL ? a : &none;
    b = b != NULL ? b : &none;
    if (top->count + a->count + b->count > job->most)
        return NULL;
    top->count += a->count + b->count;
    a->count = 0;
    b->count = 0;
    return top;
}

static pds_tree without_zeros(pds_tree tree)
{
    size_t count = 0;

    for (size_t i = 0; i < tree.count; i++) {
        pds_node node = tree.at[i];

        tree.at[count] = node;
        count += node.count > 0;
    }
    return (pds_tree){tree.at, count};
}

pds_tree pds_tree_unite(pds_env *env, const pds_tree *a, const pds_tree *b, uint64_t k,
                        pds_node *work)
{
    pds_tree sums = {.at = work};

    accumulate(env, a, b, &sums);

    /* Each call of compress takes a node or parts the nodes in two, so twice as many will do. */
    compression job = {env, sums.at[sums.count].count / k, {.at = work + sums.count + 1}};

    if (sums.count > k / SPARED_SHARE && job.most > 1) {
        compress(&job, sums.at, sums.at + sums.count);
        return without_zeros(job.out);
    }
    for (size_t i = 0; i < sums.count; i++)
        sums.at[i].count = sums.at[i + 1].count - sums.at[i].count;
    return sums;
}
