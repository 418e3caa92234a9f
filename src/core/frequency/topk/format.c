/*
 *   body:  varint capacity | varint total | varint floor | varint n | n items
 *   item:  varint drop | varint slack, unless the floor is 0 | varint size * 4 + source
 *          | text: size bytes of UTF-8 | u64 hash, if the source is 0
 *
 * Items come by falling lower bound, and equal ones by rising hash. The drop is by how much the
 * lower bound is below the one before it, or for the first item below the total.
 */
#include "core/frequency/topk/format.h"

#include "core/base/hash.h"
#include "core/frequency/topk/order.h"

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

static pds_status write_text(pds_env *env, const pds_topk_record *record, pds_writer *out)
{
    const uint8_t *text = (const uint8_t *)record->text;
    hash_source source = STORED;
    uint64_t integer;

    if (record->raw || !is_text(text, record->size)) {
        pds_message(env, "item of topk is not valid UTF-8 text");
        pds_hint(env, "Give such values as bytea.");
        return PDS_ERR_PARAMETER;
    }
    if (pds_hash_bytes(text, record->size) == record->hash)
        source = OF_TEXT;
    else if (parse_integer(text, record->size, &integer) && pds_hash_word(integer) == record->hash)
        source = OF_INTEGER;
    pds_write_varint(out, (uint64_t)record->size * 4 + source);
    pds_write_bytes(out, text, record->size);
    if (source == STORED)
        pds_write_u64(out, record->hash);
    return out->status;
}

pds_status pds_topk_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    const pds_topk *topk = (pds_topk *)sketch;
    uint64_t previous = topk->total;
    pds_topk_view view;

    PDS_TRY(pds_topk_look(env, topk, &view));

    pds_status status = pds_topk_sort(env, &view, PDS_TOPK_BY_HASH, view.count);

    pds_write_varint(out, topk->capacity);
    pds_write_varint(out, topk->total);
    pds_write_varint(out, view.floor);
    pds_write_varint(out, view.count);
    for (size_t i = 0; i < view.count && status == PDS_OK; i++) {
        const pds_topk_record *record = view.records[i];

        pds_poll(env);
        pds_write_varint(out, previous - record->lower);
        if (view.floor > 0)
            pds_write_varint(out, record->slack);
        status = write_text(env, record, out);
        previous = record->lower;
    }
    pds_free(env, view.records);
    return status != PDS_OK ? status : out->status;
}

static bool read_text(pds_reader *in, pds_item *item, uint64_t *hash)
{
    uint64_t word = pds_read_varint(in);
    const uint8_t *text = pds_read_bytes(in, word / 4);
    uint64_t integer;

    *item = (pds_item){text, word / 4, false};
    if (in->failed || item->size > PDS_TOPK_MAX_ITEM_BYTES || !is_text(text, item->size))
        return false;
    if (word % 4 == STORED)
        *hash = pds_read_u64(in);
    else if (word % 4 == OF_TEXT)
        *hash = pds_hash_bytes(text, item->size);
    else if (word % 4 == OF_INTEGER && parse_integer(text, item->size, &integer))
        *hash = pds_hash_word(integer);
    else
        return false;
    return !in->failed;
}

static pds_status inconsistent(pds_env *env)
{
    return pds_corrupt(env, PDS_TAG_TOPK, "Its counts do not go with its total count.");
}

static pds_status read_items(pds_env *env, pds_topk *topk, pds_reader *in, uint64_t count)
{
    /* What the total leaves for the lower bounds, and for the upper ones above the floor. */
    uint64_t for_lower = topk->total;
    uint64_t for_upper = topk->total - (topk->capacity + 1) * topk->floor;
    uint64_t lower = topk->total;
    uint64_t previous_hash = 0;

    PDS_TRY(pds_topk_reserve(env, topk, count, count * pds_topk_record_bytes(0)));
    for (uint64_t i = 0; i < count; i++) {
        uint64_t drop = pds_read_varint(in);
        uint64_t slack = topk->floor > 0 ? pds_read_varint(in) : 0;
        uint64_t hash;
        pds_item item;

        pds_poll(env);
        if (!read_text(in, &item, &hash))
            return pds_corrupt(env, PDS_TAG_TOPK, "One of its items is not valid text.");
        if ((i > 0 && drop == 0 && hash < previous_hash) || pds_topk_find(topk, hash) != NULL)
            return pds_corrupt(env, PDS_TAG_TOPK, "Its items are repeated or out of order.");
        if (drop >= lower || slack > topk->floor)
            return inconsistent(env);
        lower -= drop;
        if (lower > for_lower || lower + slack < topk->floor ||
            lower + slack - topk->floor > for_upper)
            return inconsistent(env);
        for_lower -= lower;
        for_upper -= lower + slack - topk->floor;
        previous_hash = hash;
        PDS_TRY(pds_topk_reserve(env, topk, 1, pds_topk_record_bytes(item.size)));
        pds_topk_append(topk, hash, lower, slack, &item);
    }
    return topk->floor == 0 && for_lower > 0 ? inconsistent(env) : PDS_OK;
}

pds_status pds_topk_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    pds_topk *topk = (pds_topk *)sketch;
    uint64_t capacity = pds_read_varint(body);

    topk->total = pds_read_varint(body);
    topk->floor = pds_read_varint(body);

    uint64_t count = pds_read_varint(body);

    if (capacity < 1 || capacity > PDS_TOPK_MAX_CAPACITY || count > capacity)
        return pds_corrupt(env, PDS_TAG_TOPK, "Its capacity is out of range.");
    if (count > pds_read_left(body) / 2)
        return pds_malformed(env, PDS_TAG_TOPK);
    if (topk->total > INT64_MAX || topk->floor > topk->total / (capacity + 1) ||
        (topk->floor > 0 && count < capacity))
        return inconsistent(env);
    topk->capacity = (uint32_t)capacity;
    return read_items(env, topk, body, count);
}
