/*
 * The stored form of a q_digest.
 *
 *   f64 epsilon | varint n | if n > 0: varint zigzag(min) | varint max - min | n nodes
 *
 *   node  u8 head | varint rise - 15, if that half is 15 | the same for step | varint count
 *   head  bits 4-7: rise; bits 0-3: step
 *
 * The nodes are in pre-order.
 * A node's height is the previous height plus the number whose zigzag is `rise`. Its first key is
 * ((previous first key >> height) + step) << height. Before the first node stands the leaf of min.
 */
#include "core/quantile/q_digest/state.h"

#define ESCAPE 15U
#define MIN_NODE_BYTES 2

/* The number of the node of this height that covers `key`, counted from the left. */
static uint64_t place(uint64_t key, unsigned height)
{
    return height < PDS_TREE_HEIGHT ? key >> height : 0;
}

static void write_node(pds_writer *out, const pds_node *node, const pds_node *previous)
{
    uint64_t rise = pds_zigzag((int64_t)node->height - previous->height);
    uint64_t step = place(node->low, node->height) - place(previous->low, node->height);

    pds_write_u8(out, (unsigned)(PDS_MIN(rise, ESCAPE) << 4 | PDS_MIN(step, ESCAPE)));
    if (rise >= ESCAPE)
        pds_write_varint(out, rise - ESCAPE);
    if (step >= ESCAPE)
        pds_write_varint(out, step - ESCAPE);
    pds_write_varint(out, node->count);
}

static void write_header(pds_writer *out, const pds_q_digest *digest, size_t nodes)
{
    pds_write_f64(out, digest->epsilon);
    pds_write_varint(out, nodes);
    if (nodes > 0) {
        pds_write_varint(out, pds_zigzag(pds_key_integer(digest->min)));
        pds_write_varint(out, digest->max - digest->min);
    }
}

pds_status pds_q_digest_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    const pds_q_digest *digest = (const pds_q_digest *)sketch;
    pds_node previous = {.low = digest->min};
    pds_tree tree;

    PDS_TRY(pds_q_digest_settled(env, digest, env->arena, &tree));
    write_header(out, digest, tree.count);
    for (size_t i = 0; i < tree.count; previous = tree.at[i++]) {
        pds_poll_at(env, i);
        write_node(out, &tree.at[i], &previous);
    }
    pds_free(env, tree.at);
    return out->status;
}

PDS_INLINE uint64_t read_half(pds_reader *in, unsigned half)
{
    uint64_t more = half == ESCAPE ? pds_read_short_varint(in) : 0;

    in->failed |= more > UINT64_MAX - ESCAPE;
    return half + more;
}

/* False for a node that starts past the key `max`, or is no node of the tree. */
PDS_INLINE bool read_node(pds_reader *in, const pds_node *previous, uint64_t max, pds_node *node)
{
    unsigned head = pds_read_head(in);
    uint64_t height = previous->height + (uint64_t)pds_unzigzag(read_half(in, head >> 4));
    uint64_t step = read_half(in, head & ESCAPE);

    if (height > PDS_TREE_HEIGHT)
        return false;
    node->height = (unsigned)height;
    node->count = pds_read_short_varint(in);

    uint64_t from = place(previous->low, node->height);

    node->low = height < PDS_TREE_HEIGHT ? (from + step) << height : 0;
    return step <= place(max, node->height) - from;
}

static pds_status read_tree(pds_env *env, pds_reader *in, size_t count, pds_q_digest *digest)
{
    pds_node previous = {.low = digest->min};
    uint64_t fullest = 0;
    uint64_t highest_key = 0;

    for (size_t i = 0; i < count; previous = digest->tree.at[i++]) {
        pds_node *node = &digest->tree.at[i];

        pds_poll_at(env, i);
        if (!read_node(in, &previous, digest->max, node) || pds_node_high(node) < digest->min)
            return pds_corrupt(env, PDS_TAG_Q_DIGEST, "A node lies outside its range of values.");
        if (i > 0 && !pds_node_precedes(&previous, node))
            return pds_corrupt(env, PDS_TAG_Q_DIGEST, "Its nodes are out of order.");
        if (node->count == 0 || node->count > INT64_MAX - digest->total)
            return pds_corrupt(env, PDS_TAG_Q_DIGEST, "The count of a node is out of range.");
        digest->total += node->count;
        highest_key = PDS_MAX(highest_key, pds_node_high(node));
        if (node->height > 0)
            fullest = PDS_MAX(fullest, node->count);
    }
    if (digest->tree.at[0].low > digest->min || highest_key < digest->max)
        return pds_corrupt(env, PDS_TAG_Q_DIGEST, "No node covers its minimum or its maximum.");
    if (fullest > digest->total / digest->k)
        return pds_corrupt(env, PDS_TAG_Q_DIGEST, "A node counts more than its epsilon allows.");
    digest->tree.count = count;
    return PDS_OK;
}

static pds_status read_header(pds_env *env, pds_reader *body, pds_q_digest *digest, size_t *nodes)
{
    double epsilon = pds_read_f64(body);
    uint64_t count = pds_read_varint(body);

    if (!(epsilon >= PDS_Q_DIGEST_MIN_EPSILON && epsilon <= PDS_Q_DIGEST_MAX_EPSILON))
        return pds_corrupt(env, PDS_TAG_Q_DIGEST, "Its epsilon is out of range.");
    pds_q_digest_start(digest, epsilon);
    if (count == 0)
        return PDS_OK;

    digest->min = pds_integer_key(pds_unzigzag(pds_read_varint(body)));
    digest->max = digest->min + pds_read_varint(body);
    if (digest->max < digest->min)
        return pds_corrupt(env, PDS_TAG_Q_DIGEST, "Its maximum is out of range.");
    if (count > 3 * digest->k || count > pds_read_left(body) / MIN_NODE_BYTES)
        return pds_corrupt(env, PDS_TAG_Q_DIGEST, "It claims too many nodes.");
    *nodes = count;
    return PDS_OK;
}

pds_status pds_q_digest_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    pds_q_digest *digest = (pds_q_digest *)sketch;
    size_t count = 0;

    PDS_TRY(read_header(env, body, digest, &count));
    if (count == 0)
        return PDS_OK;
    PDS_TRY(pds_tree_new(env, sketch->arena, count, &digest->tree));
    return read_tree(env, body, count, digest);
}

/* Where a new leaf belongs among stored nodes. Both nodes may be missing. */
typedef struct opening {
    pds_node previous;
    pds_node next;
    const uint8_t *start; /* of the bytes of `next` */
    const uint8_t *end;
} opening;

/* Finds the leaf's place, and adds up the counts. False if the decoder would refuse what it saw. */
static bool find_opening(pds_reader in, size_t count, pds_q_digest *digest, const pds_node *leaf,
                         opening *found)
{
    pds_node previous = {.low = digest->min};
    uint64_t total = 0;
    uint64_t seen = 0; /* an overflow of the total sets the top bit here first */
    size_t i = 0;

    *found = (opening){.start = in.end, .end = in.end};
    for (; i < count; i++) {
        const uint8_t *start = in.at;
        pds_node node;

        if (!read_node(&in, &previous, digest->max, &node))
            return false;
        total += node.count;
        seen |= total | node.count;
        if (!pds_node_precedes(&node, leaf)) {
            *found = (opening){previous, node, start, in.at};
            break;
        }
        previous = node;
    }
    found->previous = previous;
    for (i++; i < count; i++) {
        unsigned head = pds_read_head(&in);

        (void)read_half(&in, head >> 4);
        (void)read_half(&in, head & ESCAPE);

        uint64_t weight = pds_read_short_varint(&in);

        total += weight;
        seen |= total | weight;
    }
    digest->total = total + leaf->count;
    return !in.failed && pds_read_left(&in) == 0 && (seen | digest->total) <= INT64_MAX;
}

/* A node's bytes depend only on the node before it, so all but two are copied. */
pds_status pds_q_digest_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                                   pds_writer *out, bool *done)
{
    pds_node leaf = {pds_integer_key(one->keys[0].integer),
                     one->weights != NULL ? (uint64_t)one->weights[0].integer : 1, 0};
    pds_q_digest digest = {0};
    size_t count = 0;
    opening at;

    if (read_header(env, body, &digest, &count) != PDS_OK || count == 0 ||
        !find_opening(*body, count, &digest, &leaf, &at) ||
        !pds_q_digest_only_inserts(&digest, count, leaf.low))
        return PDS_OK;
    /* The first node is relative to the minimum. One that covers the new one too stays as it is. */
    digest.min = PDS_MIN(digest.min, leaf.low);
    if (at.start == body->at)
        at.previous.low = digest.min;

    bool has_next = at.start < at.end;
    bool is_new = !has_next || pds_node_precedes(&leaf, &at.next);

    digest.max = PDS_MAX(digest.max, leaf.low);
    leaf.count += is_new ? 0 : at.next.count;
    write_header(out, &digest, count + is_new);
    pds_write_reserve(out, pds_read_left(body));
    pds_write_bytes(out, body->at, (size_t)(at.start - body->at));
    write_node(out, &leaf, &at.previous);
    if (has_next && is_new)
        write_node(out, &at.next, &leaf);
    pds_write_bytes(out, at.end, (size_t)(body->end - at.end));
    *done = true;
    return out->status;
}
