/*
 * jsonb, tsvector and tsquery. The server orders keys and lexemes by their bytes in its own
 * encoding, so each member is hashed alone and the hashes are sorted.
 */
#include "pg/value/encoder.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "tsearch/ts_type.h"
#include "utils/jsonb.h"

#include "core/base/hash.h"
#include "core/base/sort.h"

static void append_framed_text(StringInfo out, const char *string, size_t size)
{
    int start = pds_frame_begin(out);

    pds_append_utf8(out, string, size);
    pds_frame_end(out, start);
}

/* Replaces the bytes from `start` on by their hash. */
static void digest_member(StringInfo out, int start)
{
    uint64 hash = pds_hash_bytes(out->data + start, out->len - start);

    out->len = start;
    pds_append_word(out, hash);
}

/* Sorts the words from `start` on. */
static void sort_members(StringInfo out, int start)
{
    uint8_t *members = (uint8_t *)out->data + start;
    size_t count = (size_t)(out->len - start) / 8;
    uint64_t *words = palloc_extended(2 * count * sizeof(words[0]), MCXT_ALLOC_HUGE);

    pds_load_words(pds_host(), words, members, count * 8);
    pds_sort(pds_host(), words, words + count, count);
    for (size_t i = 0; i < count; i++)
        pds_store64(members + i * 8, words[i]);
    pfree(words);
}

static void append_json_container(StringInfo out, JsonbContainer *container, int depth);

static void append_json_value(StringInfo out, const JsonbValue *value, int depth)
{
    int start = pds_frame_begin(out);

    if (value->type == jbvString) {
        appendStringInfoChar(out, 's');
        pds_append_utf8(out, value->val.string.val, value->val.string.len);
    } else if (value->type == jbvNumeric) {
        appendStringInfoChar(out, 'd');
        pds_append_numeric(out, NumericGetDatum(value->val.numeric));
    } else if (value->type == jbvBool) {
        appendStringInfoChar(out, value->val.boolean ? 't' : 'f');
    } else if (value->type == jbvNull) {
        appendStringInfoChar(out, 'n');
    } else {
        append_json_container(out, value->val.binary.data, depth + 1);
    }
    pds_frame_end(out, start);
}

static void append_json_container(StringInfo out, JsonbContainer *container, int depth)
{
    JsonbIterator *iterator = JsonbIteratorInit(container);
    JsonbIteratorToken token;
    JsonbValue value;

    pds_check_nesting(depth);
    if (!JsonContainerIsScalar(container))
        appendStringInfoChar(out, JsonContainerIsObject(container) ? 'o' : 'a');

    int first = out->len;
    int member = first;

    while ((token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE) {
        CHECK_FOR_INTERRUPTS();
        if (token == WJB_KEY)
            member = out->len;
        if (token == WJB_KEY || token == WJB_VALUE || token == WJB_ELEM)
            append_json_value(out, &value, depth);
        if (token == WJB_VALUE)
            digest_member(out, member);
        if (token == WJB_END_OBJECT)
            sort_members(out, first);
    }
}

static void encode_jsonb(pds_encoder *encoder, Datum value, StringInfo out)
{
    append_json_container(out, &DatumGetJsonbP(value)->root, encoder->depth + 1);
}

static void encode_tsvector(pds_encoder *encoder, Datum value, StringInfo out)
{
    TSVector vector = DatumGetTSVector(value);
    int first = out->len;

    for (int i = 0; i < vector->size; i++) {
        WordEntry *entry = &ARRPTR(vector)[i];
        int member = out->len;

        append_framed_text(out, STRPTR(vector) + entry->pos, entry->len);
        for (int j = 0; j < POSDATALEN(vector, entry); j++)
            pds_append_word(out, POSDATAPTR(vector, entry)[j]);
        digest_member(out, member);
    }
    sort_members(out, first);
}

/* The equality of tsquery ignores weights and prefix marks. */
static void encode_tsquery(pds_encoder *encoder, Datum value, StringInfo out)
{
    TSQuery query = DatumGetTSQuery(value);

    for (int i = 0; i < query->size; i++) {
        const QueryItem *item = &GETQUERY(query)[i];

        if (item->type == QI_VAL) {
            pds_append_word(out, 0);
            append_framed_text(out, GETOPERAND(query) + item->qoperand.distance,
                               item->qoperand.length);
        } else {
            pds_append_word(out, item->qoperator.oper);
            if (item->qoperator.oper == OP_PHRASE)
                pds_append_word(out, item->qoperator.distance);
        }
    }
}

bool pds_choose_document(pds_encoder *encoder)
{
    if (encoder->type == JSONBOID) {
        encoder->encode = encode_jsonb;
        encoder->value_class = pds_class_named("jsonb");
    } else if (encoder->type == TSVECTOROID) {
        encoder->encode = encode_tsvector;
        encoder->value_class = pds_class_named("tsvector");
    } else if (encoder->type == TSQUERYOID) {
        encoder->encode = encode_tsquery;
        encoder->value_class = pds_class_named("tsquery");
    }
    return encoder->encode != NULL;
}
