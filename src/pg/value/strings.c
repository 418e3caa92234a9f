/* Text of every kind, and the types that go by a name: enums, and references to the catalog. */
#include "pg/value/encoder.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"

#include "pg/value/catalog.h"
#include "pg/value/collation.h"
#include "pg/value/stamps.h"
#include "pg/value/strings.h"
#include "pg/value/text.h"

static pds_bytes c_string(const char *string)
{
    return (pds_bytes){(const uint8_t *)string, strlen(string)};
}

pds_bytes pds_string_bytes(Oid type, Datum value)
{
    if (type == NAMEOID || type == UNKNOWNOID)
        return c_string(DatumGetCString(value));
    if (type == CHAROID)
        return c_string(DatumGetCString(DirectFunctionCall1(charout, value)));

    pds_bytes bytes = pds_datum_bytes(value);

    while (type == BPCHAROID && bytes.size > 0 && bytes.data[bytes.size - 1] == ' ')
        bytes.size--;
    return bytes;
}

static void encode_text(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_bytes bytes = pds_string_bytes(encoder->type, value);

    pds_append_utf8(out, (const char *)bytes.data, bytes.size);
}

static void encode_collated(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_bytes bytes = pds_string_bytes(encoder->type, value);
    text *string = cstring_to_text_with_len((const char *)bytes.data, (int)bytes.size);

    pds_append_word(
        out, DatumGetUInt64(DirectFunctionCall2Coll(hashtextextended, encoder->collation,
                                                    PointerGetDatum(string), Int64GetDatum(0))));
}

/* citext compares in lower case under the database's collation, whatever the column's. */
static void encode_citext(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_bytes bytes = pds_datum_bytes(value);
    char *lower = str_tolower((const char *)bytes.data, bytes.size, DEFAULT_COLLATION_OID);

    pds_append_utf8(out, lower, strlen(lower));
}

static void encode_enum(pds_encoder *encoder, Datum value, StringInfo out)
{
    char *label = DatumGetCString(DirectFunctionCall1(enum_out, value));

    pds_append_utf8(out, label, strlen(label));
}

static void encode_reference(pds_encoder *encoder, Datum value, StringInfo out)
{
    Oid output = InvalidOid;
    bool is_varlena = false;

    getTypeOutputInfo(encoder->type, &output, &is_varlena);

    int level = pds_fix_settings(encoder->type);
    char *name = OidOutputFunctionCall(output, value);

    pds_restore_settings(level);
    pds_append_utf8(out, name, strlen(name));
}

bool pds_is_string(const pds_encoder *encoder)
{
    return encoder->encode == encode_text || encoder->encode == encode_collated ||
           encoder->encode == encode_citext;
}

static bool choose(pds_encoder *encoder, pds_encode_fn encode, pds_class value_class)
{
    encoder->encode = encode;
    encoder->value_class = value_class;
    return true;
}

bool pds_choose_string(pds_encoder *encoder)
{
    Oid type = encoder->type;

    switch (type) {
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
    case NAMEOID:
    case CHAROID:
    case UNKNOWNOID:
        if (pds_is_nondeterministic(encoder->collation)) {
            pds_class collated = pds_collated_class(encoder->collation);

            collated.narrow = type == BPCHAROID;
            return choose(encoder, encode_collated, collated);
        }
        return choose(encoder, encode_text,
                      pds_class_named(type == BPCHAROID ? PDS_CLASS_CHAR : PDS_CLASS_TEXT));
    case ACLITEMOID:
    case REGCLASSOID:
    case REGCOLLATIONOID:
    case REGCONFIGOID:
    case REGDICTIONARYOID:
    case REGNAMESPACEOID:
    case REGOPERATOROID:
    case REGOPEROID:
    case REGPROCEDUREOID:
    case REGPROCOID:
    case REGROLEOID:
    case REGTYPEOID:
        return choose(encoder, encode_reference,
                      pds_class_named(psprintf(PDS_CLASS_OTHER "%s", pds_type_ascii_name(type))));
    default:
        break;
    }
    if (type_is_enum(type))
        return choose(encoder, encode_enum, pds_class_named(PDS_CLASS_ENUM));
    if (strcmp(pds_type_output_symbol(type), "textout") == 0 &&
        strcmp(pds_type_ascii_name(type), "citext") == 0)
        return choose(
            encoder, encode_citext,
            (pds_class){PDS_CLASS_CITEXT, .stamps[PDS_STAMP_DATABASE] = pds_case_stamp()});
    return false;
}
