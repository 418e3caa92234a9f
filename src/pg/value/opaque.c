/* The types of other extensions, which only their own hash functions can see into. */
#include "pg/value/encoder.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/value/catalog.h"
#include "pg/value/collation.h"
#include "pg/value/stamps.h"

static void encode_by_own_hash(pds_encoder *encoder, Datum value, StringInfo out)
{
    Oid collation = OidIsValid(encoder->collation) ? encoder->collation : DEFAULT_COLLATION_OID;
    Datum hash = FunctionCall2Coll(&encoder->details->hash_extended_proc_finfo, collation, value,
                                   Int64GetDatum(0));

    pds_append_word(out, DatumGetUInt64(hash));
}

/*
 * What the function may depend on: the text in a value, and the collation that it is given.
 * A sketch holds no text in the database's encoding.
 */
static void stamp(pds_encoder *encoder)
{
    uint16 *stamps = encoder->value_class.stamps;

    if (encoder->length < 0 && strcmp(pds_type_output_symbol(encoder->type), "pds_sql_out") != 0)
        stamps[PDS_STAMP_DATABASE] = pds_encoding_stamp();
    if (!type_is_collatable(encoder->type))
        return;
    stamps[PDS_STAMP_DATABASE] = pds_stamp_both(stamps[PDS_STAMP_DATABASE], pds_case_stamp());
    if (pds_is_nondeterministic(encoder->collation))
        stamps[PDS_STAMP_COLLATION] = pds_collation_stamp(encoder->collation);
}

static int hint_at_other_type(Oid type)
{
    if (strcmp(pds_type_ascii_name(type), "hll_hashval") == 0)
        return errhint("Pass the values unhashed, or use hllpp_agg(hash, 11, 'postgresql-hll').");
    return errhint("Cast them to %s.", type == JSONOID ? "jsonb" : "text");
}

void pds_choose_opaque(pds_encoder *encoder)
{
    encoder->details = lookup_type_cache(encoder->type, TYPECACHE_HASH_EXTENDED_PROC_FINFO);
    if (encoder->details->typtype != TYPTYPE_BASE ||
        !OidIsValid(encoder->details->hash_extended_proc))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("values of type %s cannot be hashed", format_type_be(encoder->type)),
                errdetail("The type has no hash operator class with an extended hash function."),
                hint_at_other_type(encoder->type));
    encoder->encode = encode_by_own_hash;
    encoder->value_class =
        pds_class_named(psprintf(PDS_CLASS_OTHER "%s", pds_type_ascii_name(encoder->type)));
    stamp(encoder);
}
