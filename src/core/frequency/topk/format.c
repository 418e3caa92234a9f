/*
 *   body:  0 and u8 flags, if there are any | varint capacity | varint total | varint floor
 *          | varint n | n items
 *   item:  varint drop | varint slack, if the floor is not 0 or ROUNDED | varint size * 4 + source
 *          | text: size bytes of UTF-8 | u64 hash, if the source is 0
 *
 * Items come by falling lower bound, and equal ones by rising hash. The drop is by how much the
 * lower bound is below the one before it, or for the first item below the total. Between the
 * processes of a query, the items are instead the records as they lie in memory.
 */
#include "core/frequency/topk/format.h"

#include "core/base/hash.h"
#include "core/frequency/scale.h"
#include "core/frequency/topk/order.h"
#include "core/frequency/topk/room.h"

enum {
    FINE = 1,
    ROUNDED = 2,
    PARTIAL = 4
};

typedef struct header {
    unsigned flags;
    uint64_t capacity;
    uint64_t total;
    uint64_t floor;
    uint64_t count;
} header;

/* Where an item's hash comes from. */
typedef enum hash_source {
    STORED,
    OF_TEXT,
    OF_INTEGER /* that the text spells, modulo 2^64 */
} hash_source;

/* Digits alone, after a minus sign perhaps. */
static bool parse_integer(const uint8_t *text, size_t size, uint64_t *value)
{
    bool negative = size > 0 && text[0] == '-';

    *value = 0;
    for (size_t i = negative; i < size; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        *value = *value * 10 + (text[i] - '0');
    }
    *value = negative ? -*value : *value;
    return size > negative;
}

/* Well-formed UTF-8 without a zero byte. */
static bool is_text(const uint8_t *text, size_t size)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};

    for (size_t i = 0; i < size;) {
        uint32_t lead = text[i++];

        if (lead >= 1 && lead < 0x80)
            continue;

        size_t more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
        uint32_t code = lead & (0x7F >> more);

        if (more == 0 || more > size - i)
            return false;
        for (size_t end = i + more; i < end; i++) {
            if ((text[i] & 0xC0) != 0x80)
                return false;
            code = code << 6 | (text[i] & 0x3F);
        }
        if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
            return false;
    }
    return true;
}

static unsigned flags_of(const pds_topk *topk)
{
    return (topk->fine ? FINE : 0) | (topk->rounded ? ROUNDED : 0);
}

unsigned pds_topk_version(const pds_sketch *sketch)
{
    return flags_of((const pds_topk *)sketch) != 0 ? 2 : 1;
}

static bool has_slack(const header *head)
{
    return head->floor > 0 || (head->flags & ROUNDED) != 0;
}

static void write_header(pds_writer *out, const header *head)
{
    if (head->flags != 0) {
        pds_write_u8(out, 0);
        pds_write_u8(out, head->flags);
    }
    pds_write_varint(out, head->capacity);
    pds_write_varint(out, head->total);
    pds_write_varint(out, head->floor);
    pds_write_varint(out, head->count);
}

static pds_status write_text(pds_env *env, const pds_item *item, uint64_t hash, pds_writer *out)
{
    hash_source source = STORED;
    uint64_t integer;

    if (item->raw || !is_text(item->data, item->size)) {
        pds_message(env, "item of topk is not valid UTF-8 text");
        pds_hint(env, "Give such values as bytea.");
        return PDS_ERR_PARAMETER;
    }
    if (pds_hash_bytes(item->data, item->size) == hash)
        source = OF_TEXT;
    else if (parse_integer(item->data, item->size, &integer) && pds_hash_word(integer) == hash)
        source = OF_INTEGER;
    pds_write_varint(out, (uint64_t)item->size * 4 + source);
    pds_write_bytes(out, item->data, item->size);
    if (source == STORED)
        pds_write_u64(out, hash);
    return out->status;
}

static pds_status write_view(pds_env *env, pds_topk *topk, pds_topk_view *view, pds_writer *out)
{
    uint64_t previous = topk->total;

    PDS_TRY(pds_topk_look(env, topk, view));
    PDS_TRY(pds_topk_sort(env, view, PDS_TOPK_BY_HASH, view->count));

    header head = {flags_of(topk), topk->capacity, topk->total, pds_topk_view_floor(topk, view),
                   view->count};

    write_header(out, &head);
    for (size_t i = 0; i < view->count; i++) {
        const pds_topk_record *record = view->records[i];
        pds_item item = pds_topk_item(record);

        pds_poll(env);
        pds_write_varint(out, previous - record->lower);
        if (has_slack(&head))
            pds_write_varint(out, pds_topk_upper(topk, record) - record->lower);
        PDS_TRY(write_text(env, &item, record->hash, out));
        previous = record->lower;
    }
    return out->status;
}

static pds_status write_records(pds_env *env, pds_topk *topk, pds_writer *out)
{
    PDS_TRY(pds_topk_shrink(env, topk, PDS_MAX_BYTES / 2));
    pds_topk_forget(env, topk);
    write_header(out, &(header){flags_of(topk) | PARTIAL, topk->capacity, topk->total, topk->floor,
                                topk->count});
    if (topk->count > 0)
        pds_write_bytes(out, pds_topk_next(topk, NULL), pds_topk_bytes(topk));
    return out->status;
}

pds_status pds_topk_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    pds_topk *topk = (pds_topk *)sketch;
    pds_topk_view view = {0};
    pds_status status =
        out->partial ? write_records(env, topk, out) : write_view(env, topk, &view, out);

    pds_free(env, view.records);
    return status;
}

/* Most of an item's numbers take one byte. */
PDS_INLINE uint64_t read_number(pds_reader *in)
{
    return PDS_LIKELY(in->at < in->end && *in->at < 0x80) ? *in->at++ : pds_read_varint(in);
}

/* Leaves it to the caller to check that the bytes are text. */
PDS_INLINE bool read_text(pds_reader *in, pds_item *item, uint64_t *hash)
{
    uint64_t word = read_number(in);
    uint64_t integer;

    *item = (pds_item){in->at, word / 4, false};
    if (item->size > PDS_TOPK_MAX_ITEM_BYTES || item->size > pds_read_left(in)) {
        in->failed |= item->size > pds_read_left(in);
        return false;
    }
    in->at += item->size;
    if (word % 4 == STORED)
        *hash = pds_read_u64(in);
    else if (word % 4 == OF_TEXT)
        *hash = pds_hash_bytes(item->data, item->size);
    else if (word % 4 == OF_INTEGER && parse_integer(item->data, item->size, &integer))
        *hash = pds_hash_word(integer);
    else
        return false;
    return !in->failed;
}

static pds_status inconsistent(pds_env *env)
{
    return pds_corrupt(env, PDS_TAG_TOPK, "Its counts do not go with its total count.");
}

static pds_status read_header(pds_env *env, pds_reader *in, header *head)
{
    *head = (header){.capacity = pds_read_varint(in)};
    if (head->capacity == 0) {
        head->flags = pds_read_u8(in);
        head->capacity = pds_read_varint(in);
        if (head->flags == 0 || head->flags > (FINE | ROUNDED | (in->partial ? PARTIAL : 0)))
            return pds_corrupt(env, PDS_TAG_TOPK, "Its capacity or its flags are out of range.");
    }
    head->total = pds_read_varint(in);
    head->floor = pds_read_varint(in);
    head->count = pds_read_varint(in);

    if (head->capacity < 1 || head->capacity > PDS_TOPK_MAX_CAPACITY ||
        (head->count > head->capacity && (head->flags & PARTIAL) == 0))
        return pds_corrupt(env, PDS_TAG_TOPK, "Its capacity is out of range.");
    if (head->count > pds_read_left(in) / 2)
        return pds_malformed(env, PDS_TAG_TOPK);
    if (head->total > INT64_MAX || head->floor > head->total ||
        (head->total == 0 && (head->flags & (FINE | ROUNDED)) != 0))
        return inconsistent(env);
    if ((head->flags & ROUNDED) == 0 && (head->floor > head->total / (head->capacity + 1) ||
                                         (head->floor > 0 && head->count < head->capacity)))
        return inconsistent(env);
    return PDS_OK;
}

static pds_status read_items(pds_env *env, pds_topk *topk, pds_reader *in, const header *head)
{
    /* What the total leaves for the lower bounds, and for the upper ones above the floor. */
    uint64_t for_lower = topk->total;
    uint64_t for_upper = topk->total - (topk->rounded ? 1 : topk->capacity + 1) * topk->floor;
    uint64_t lower = topk->total;
    uint64_t previous_hash = 0;

    PDS_TRY(pds_topk_reserve(env, topk, head->count, head->count * pds_topk_record_bytes(0)));
    for (uint64_t i = 0; i < head->count; i++) {
        uint64_t drop = read_number(in);
        uint64_t slack = has_slack(head) ? read_number(in) : 0;
        uint64_t hash;
        pds_item item;

        pds_poll(env);
        if (!read_text(in, &item, &hash) || !is_text(item.data, item.size))
            return pds_corrupt(env, PDS_TAG_TOPK, "One of its items is not valid text.");
        if ((i > 0 && drop == 0 && hash < previous_hash) || pds_topk_find(topk, hash) != NULL)
            return pds_corrupt(env, PDS_TAG_TOPK, "Its items are repeated or out of order.");
        if (drop >= lower || slack > (topk->rounded ? topk->total : topk->floor))
            return inconsistent(env);
        lower -= drop;

        uint64_t excess = lower + slack - topk->floor;

        if (lower > for_lower || lower + slack < topk->floor || excess > for_upper)
            return inconsistent(env);
        for_lower -= lower;
        for_upper -= topk->rounded ? 0 : excess;
        previous_hash = hash;
        if (!pds_topk_has_room(topk, pds_topk_record_bytes(item.size)))
            PDS_TRY(pds_topk_reserve(env, topk, 1, pds_topk_record_bytes(item.size)));
        pds_topk_append(topk, hash, lower, excess, &item);
    }
    return !has_slack(head) && for_lower > 0 ? inconsistent(env) : PDS_OK;
}

static pds_status read_records(pds_env *env, pds_topk *topk, pds_reader *in, size_t count)
{
    size_t bytes = pds_read_left(in);

    PDS_TRY(pds_topk_reserve(env, topk, count, bytes));
    pds_copy_large(env, topk->heap + 1, pds_read_bytes(in, bytes), bytes);
    topk->heap->used += bytes;
    topk->count = (uint32_t)count;
    pds_topk_reindex(env, topk);
    return PDS_OK;
}

pds_status pds_topk_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    pds_topk *topk = (pds_topk *)sketch;
    header head;

    PDS_TRY(read_header(env, body, &head));
    pds_topk_set_capacity(topk, (uint32_t)head.capacity);
    topk->total = head.total;
    topk->floor = head.floor;
    topk->fine = (head.flags & FINE) != 0;
    topk->rounded = (head.flags & ROUNDED) != 0;
    return (head.flags & PARTIAL) != 0 ? read_records(env, topk, body, head.count)
                                       : read_items(env, topk, body, &head);
}

/* A stored item, found but not copied. */
typedef struct entry {
    uint64_t hash;
    uint64_t lower;
    uint64_t slack;
    const uint8_t *start; /* of its drop; NULL if it must be written anew */
    const uint8_t *text;  /* of its size; NULL for the new item */
    const uint8_t *end;
} entry;

static bool read_entries(pds_env *env, pds_reader *body, const header *head, entry *entries)
{
    pds_reader in = *body;
    uint64_t lower = head->total;

    for (entry *at = entries; at < entries + head->count; at++) {
        pds_item item;

        pds_poll_at(env, at - entries);
        at->start = in.at;
        at->lower = lower -= read_number(&in);
        at->slack = has_slack(head) ? read_number(&in) : 0;
        at->text = in.at;
        if (!read_text(&in, &item, &at->hash))
            return false;
        at->end = in.at;
    }
    return in.at == in.end;
}

static bool comes_before(const entry *a, const entry *b)
{
    return a->lower != b->lower ? a->lower > b->lower : a->hash < b->hash;
}

/* Does to the list what an add and a look would do to the table. It has room for one more. */
static void add_entry(header *head, entry *entries, uint64_t hash, uint64_t weight)
{
    size_t at = 0;

    while (at < head->count && entries[at].hash != hash)
        at++;
    if (at == head->count)
        entries[head->count++] = (entry){hash, 0, head->floor};

    entry risen = entries[at];

    risen.lower += weight;
    risen.start = NULL;
    for (; at > 0 && comes_before(&risen, &entries[at - 1]); at--)
        entries[at] = entries[at - 1];
    entries[at] = risen;
    head->total += weight;
    if (head->count <= head->capacity)
        return;

    head->floor = UINT64_MAX;
    for (size_t i = 0; i < head->count; i++) {
        if (entries[i].lower + entries[i].slack <= head->floor) {
            head->floor = entries[i].lower + entries[i].slack;
            at = i;
        }
    }
    memmove(&entries[at], &entries[at + 1], (--head->count - at) * sizeof(entry));
}

/* Items that followed each other before still have their drops, and are copied as one run. */
static pds_status write_entries(pds_env *env, const header *head, const entry *entries,
                                bool same_fields, const pds_item *added, pds_writer *out)
{
    write_header(out, head);
    for (size_t i = 0; i < head->count; i++) {
        const entry *first = &entries[i];

        pds_poll(env);
        pds_write_varint(out, (i > 0 ? first[-1].lower : head->total) - first->lower);
        if (has_slack(head))
            pds_write_varint(out, first->slack);
        if (first->text == NULL) {
            PDS_TRY(write_text(env, added, first->hash, out));
            continue;
        }
        while (same_fields && first->start != NULL && i + 1 < head->count &&
               entries[i + 1].start == entries[i].end)
            i++;
        pds_write_bytes(out, first->text, entries[i].end - first->text);
    }
    return out->status;
}

pds_status pds_topk_add_stored(pds_env *env, pds_reader *body, const pds_batch *one,
                               pds_writer *out, bool *done)
{
    uint64_t weight = pds_weight_at(one, 0);
    pds_status status = PDS_OK;
    header head;

    if (read_header(env, body, &head) != PDS_OK || head.flags != 0 || head.count == 0 ||
        head.total + weight > INT64_MAX || one->items[0].size > PDS_TOPK_MAX_ITEM_BYTES)
        return PDS_OK;

    entry *entries = pds_alloc(env, env->arena, (head.count + 1) * sizeof(entry));
    bool had_slack = has_slack(&head);

    if (entries == NULL)
        return PDS_ERR_MEMORY;
    *done = read_entries(env, body, &head, entries);
    if (*done) {
        add_entry(&head, entries, one->keys[0].hash, weight);
        status = write_entries(env, &head, entries, had_slack == has_slack(&head), one->items, out);
    }
    pds_free(env, entries);
    return status;
}
