/* The types of other extensions, which only their own hash functions can see into. */
#include "pg/value/encoder.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "pg/value/catalog.h"

static void encode_by_own_hash(pds_encoder *encoder, Datum value, StringInfo out)
{
    Oid collation = OidIsValid(encoder->collation) ? encoder->collation : DEFAULT_COLLATION_OID;
    Datum hash = FunctionCall2Coll(&encoder->details->hash_extended_proc_finfo, collation, value,
                                   Int64GetDatum(0));

    pds_append_word(out, DatumGetUInt64(hash));
}

void pds_choose_opaque(pds_encoder *encoder)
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
