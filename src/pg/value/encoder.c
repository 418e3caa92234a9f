#include "pg/value/encoder.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/base/hash.h"
#include "pg/value/catalog.h"

void pds_append_word(StringInfo out, uint64 word)
{
    uint8_t bytes[8];

    pds_store64(bytes, word);
    appendBinaryStringInfoNT(out, (const char *)bytes, sizeof(bytes));
}

int pds_frame_begin(StringInfo out)
{
    pds_append_word(out, 0);
    return out->len;
}

void pds_frame_end(StringInfo out, int start)
{
    pds_store64((uint8_t *)out->data + start - 8, (uint64)(out->len - start) + 1);
}

void pds_check_nesting(int depth)
{
    check_stack_depth();
    if (depth > PDS_MAX_NESTING)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("value is nested deeper than the limit of %d levels", PDS_MAX_NESTING),
                errhint("Cast it to text."));
}

static void encode_by_own_hash(pds_encoder *encoder, Datum value, StringInfo out)
{
    Oid collation = OidIsValid(encoder->collation) ? encoder->collation : DEFAULT_COLLATION_OID;
    Datum hash = FunctionCall2Coll(&encoder->details->hash_extended_proc_finfo, collation, value,
                                   Int64GetDatum(0));

    pds_append_word(out, DatumGetUInt64(hash));
}

static void choose_own_hash(pds_encoder *encoder)
{
    encoder->details = lookup_type_cache(encoder->type, TYPECACHE_HASH_EXTENDED_PROC_FINFO);
    if (encoder->details->typtype != TYPTYPE_BASE ||
        !OidIsValid(encoder->details->hash_extended_proc))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("values of type %s cannot be hashed", format_type_be(encoder->type)),
                errdetail("The type has no hash operator class with an extended hash function."),
                errhint("Cast them to %s.", encoder->type == JSONOID ? "jsonb" : "text"));
    encoder->encode = encode_by_own_hash;
    encoder->value_class =
        pds_class_named(psprintf(PDS_CLASS_OTHER "%s", pds_type_ascii_name(encoder->type)));
}

pds_encoder *pds_encoder_new(Oid type, Oid collation, int depth)
{
    pds_encoder *encoder = palloc0(sizeof(*encoder));

    pds_check_nesting(depth);
    encoder->type = getBaseType(type);
    encoder->collation = collation;
    encoder->depth = depth;
    get_typlenbyval(encoder->type, &encoder->length, &encoder->by_value);
    if (!pds_choose_scalar(encoder) && !pds_choose_string(encoder) &&
        !pds_choose_document(encoder) && !pds_choose_container(encoder))
        choose_own_hash(encoder);
    return encoder;
}

uint64 pds_encoder_hash(pds_encoder *encoder, Datum value)
{
    StringInfoData bytes;

    initStringInfo(&bytes);
    encoder->encode(encoder, value, &bytes);

    uint64 hash = pds_hash_bytes(bytes.data, bytes.len);

    pfree(bytes.data);
    return hash;
}
