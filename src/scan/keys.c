#include "scan/keys.h"

#include "access/detoast.h"
#include "utils/fmgroids.h"

#include "core/base/hash.h"

/*
 * The first word of a NULL or of a long string. No short string starts so. A number that does is
 * merely vague too.
 */
#define VAGUE UINT64CONST(0xFF6A09E667F3BCFF)
/* With its header, a short string fills two words. */
#define IMAGE_BYTES 16

StaticAssertDecl(IMAGE_BYTES <= PDS_PADDING, "an image is read backward from its string's end");

pds_keys *pds_keys_new(int count)
{
    pds_keys *keys = palloc0(sizeof(*keys));

    keys->each = palloc0(count * sizeof(pds_key));
    keys->images = palloc(2 * sizeof(uint64) * PDS_ROWS * count);
    return keys;
}

static pds_key_kind kind_of(const pds_key *key, int32 typmod)
{
    bool by_bytes = OidIsValid(key->collation) && get_collation_isdeterministic(key->collation);

    switch (key->equal.fn_oid) {
    case F_BOOLEQ:
    case F_CHAREQ:
    case F_INT2EQ:
    case F_INT4EQ:
    case F_INT8EQ:
    case F_OIDEQ:
    case F_ENUM_EQ:
    case F_DATE_EQ:
    case F_TIME_EQ:
    case F_TIMESTAMP_EQ:
    case F_TIMESTAMPTZ_EQ:
        return key->storage.by_value ? PDS_KEY_WORD : PDS_KEY_OTHER;
    case F_UUID_EQ:
        return PDS_KEY_UUID;
    case F_BYTEAEQ:
        return PDS_KEY_STRING;
    case F_TEXTEQ:
        return by_bytes ? PDS_KEY_STRING : PDS_KEY_OTHER;
    case F_BPCHAREQ: /* values of one declared length are padded alike */
        return by_bytes && typmod >= 0 ? PDS_KEY_STRING : PDS_KEY_OTHER;
    default:
        return PDS_KEY_OTHER;
    }
}

void pds_keys_add(pds_keys *keys, Oid type, int32 typmod, Oid collation, Oid equality)
{
    pds_key *key = &keys->each[keys->count++];
    Oid hash = InvalidOid;

    *key = (pds_key){PDS_KEY_CARRIED, pds_storage_of(type), collation, .word = keys->words,
                     .longest = SIZE_MAX};
    if (!OidIsValid(equality))
        return;
    if (!get_op_hash_functions(equality, &hash, NULL))
        elog(ERROR, "could not find hash function for hash operator %u", equality);
    fmgr_info(get_opcode(equality), &key->equal);
    fmgr_info(hash, &key->hash);
    key->kind = kind_of(key, typmod);
    keys->words += key->kind == PDS_KEY_UUID || key->kind == PDS_KEY_STRING ? 2 : 1;
}

/* A function may leave anything in the bits of a datum that its type does not use. */
static void read_words(const pds_key *key, const pds_vector *vector, int count, uint64 *restrict to)
{
    const Datum *values = vector->values;
    uint64 mask = PG_UINT64_MAX >> (64 - 8 * key->storage.length);

    for (int row = 0; row < count; row++)
        to[row] = values[row] & mask;
    for (int row = 0; vector->has_nulls && row < count; row++)
        to[row] = vector->nulls[row] ? VAGUE : to[row];
}

/* Any string, at the price of a copy or a hash. */
static pg_noinline void read_string(const pds_key *key, Datum value, uint64 *image)
{
    char bytes[IMAGE_BYTES] = {0};

    image[0] = VAGUE;
    image[1] = 0;
    if (toast_raw_datum_size(value) - VARHDRSZ > key->longest)
        return;

    struct varlena *string = PG_DETOAST_DATUM_PACKED(value);
    size_t size = VARSIZE_ANY_EXHDR(string);

    if (size < IMAGE_BYTES) {
        char *start = bytes + IMAGE_BYTES - size - VARHDRSZ_SHORT;

        SET_VARSIZE_SHORT(start, size + VARHDRSZ_SHORT);
        memcpy(start + VARHDRSZ_SHORT, VARDATA_ANY(string), size);
        memcpy(image, bytes, IMAGE_BYTES);
    } else {
        image[1] = pds_hash_bytes(VARDATA_ANY(string), size);
    }
    if (PointerGetDatum(string) != value)
        pfree(string);
}

/* The image of a short string is the 16 bytes that end with it, less those before its header. */
static void read_strings(const pds_key *key, const pds_vector *vector, int count,
                         uint64 *restrict to)
{
    static const uint64 masks[4] = {0, 0, PG_UINT64_MAX, PG_UINT64_MAX};
    const Datum *values = vector->values;
    size_t most = vector->padded && !vector->has_toast ? IMAGE_BYTES : 0;

    for (int row = 0; row < count; row++) {
        const char *string = DatumGetPointer(values[row]);
        uint64 words[2];
        uint64 mask[2];

        if (PDS_UNLIKELY(string == NULL || !VARATT_IS_1B(string) || VARATT_IS_1B_E(string) ||
                         VARSIZE_1B(string) > most)) {
            uint64 image[2] = {VAGUE, 0};

            if (string != NULL)
                read_string(key, values[row], image);
            to[row] = image[0];
            to[PDS_ROWS + row] = image[1];
            continue;
        }
        memcpy(words, string + VARSIZE_1B(string) - IMAGE_BYTES, IMAGE_BYTES);
        memcpy(mask, (const char *)masks + VARSIZE_1B(string), IMAGE_BYTES);
        to[row] = words[0] & mask[0];
        to[PDS_ROWS + row] = words[1] & mask[1];
    }
}

static void read_uuids(const pds_vector *vector, int count, uint64 *restrict to)
{
    for (int row = 0; row < count; row++) {
        uint64 words[2] = {VAGUE, 0};

        if (!pds_is_null(vector, row))
            memcpy(words, DatumGetPointer(vector->values[row]), sizeof(words));
        to[row] = words[0];
        to[PDS_ROWS + row] = words[1];
    }
}

static void read_others(pds_key *key, const pds_vector *vector, int count, uint64 *to)
{
    for (int row = 0; row < count; row++)
        to[row] = pds_is_null(vector, row) ? VAGUE
                                           : DatumGetUInt32(FunctionCall1Coll(
                                                 &key->hash, key->collation, vector->values[row]));
}

void pds_keys_read(pds_keys *keys, const pds_vector *vectors, int count)
{
    keys->vectors = vectors;
    for (int i = 0; i < keys->count; i++) {
        pds_key *key = &keys->each[i];
        uint64 *to = keys->images + (size_t)key->word * PDS_ROWS;

        if (key->kind == PDS_KEY_WORD)
            read_words(key, &vectors[i], count, to);
        else if (key->kind == PDS_KEY_STRING)
            read_strings(key, &vectors[i], count, to);
        else if (key->kind == PDS_KEY_UUID)
            read_uuids(&vectors[i], count, to);
        else if (key->kind == PDS_KEY_OTHER)
            read_others(key, &vectors[i], count, to);
    }
}

static bool is_vague(const pds_keys *keys, const pds_key *key, int row)
{
    return key->kind == PDS_KEY_OTHER ||
           (key->kind != PDS_KEY_CARRIED && keys->images[key->word * PDS_ROWS + row] == VAGUE);
}

bool pds_keys_are_vague(const pds_keys *keys, int row)
{
    for (int i = 0; i < keys->count; i++) {
        if (is_vague(keys, &keys->each[i], row))
            return true;
    }
    return false;
}

bool pds_keys_equal(pds_keys *keys, int row, const NullableDatum *values)
{
    for (int i = 0; i < keys->count; i++) {
        pds_key *key = &keys->each[i];
        bool is_null = pds_is_null(&keys->vectors[i], row);

        if (!is_vague(keys, key, row))
            continue;
        if (is_null != values[i].isnull ||
            (!is_null &&
             !DatumGetBool(FunctionCall2Coll(&key->equal, key->collation,
                                             keys->vectors[i].values[row], values[i].value))))
            return false;
    }
    return true;
}
