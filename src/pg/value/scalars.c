/* Numbers, times, addresses and the other built-in types that hold no text. */
#include "pg/value/encoder.h"

#include <math.h>
#include <sys/socket.h>

#include "catalog/pg_type.h"
#include "storage/itemptr.h"
#include "utils/date.h"
#include "utils/inet.h"
#include "utils/numeric.h"
#include "utils/timestamp.h"
#include "utils/varbit.h"

#include "pg/value/numeric.h"

static void encode_word(pds_encoder *encoder, Datum value, StringInfo out)
{
    switch (encoder->type) {
    case BOOLOID:
        pds_append_word(out, DatumGetBool(value));
        break;
    case INT2OID:
        pds_append_word(out, (int64)DatumGetInt16(value));
        break;
    case INT4OID:
    case DATEOID:
        pds_append_word(out, (int64)DatumGetInt32(value));
        break;
    case OIDOID:
    case XIDOID:
    case CIDOID:
        pds_append_word(out, DatumGetUInt32(value));
        break;
    default:
        pds_append_word(out, DatumGetInt64(value));
    }
}

void pds_append_numeric(StringInfo out, Datum numeric)
{
    int64 whole = 0;

    if (pds_numeric_integer(numeric, &whole)) {
        pds_append_word(out, whole);
    } else {
        /* The word makes it longer than any whole number. */
        pds_append_word(out, 0);
        appendStringInfoString(out, numeric_normalize(DatumGetNumeric(numeric)));
    }
}

static void encode_numeric(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_append_numeric(out, value);
}

static void encode_float(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_word word = {.real = encoder->type == FLOAT4OID ? DatumGetFloat4(value)
                                                        : DatumGetFloat8(value)};

    if (isnan(word.real))
        word.hash = UINT64_C(0x7FF8000000000000);
    pds_append_word(out, word.real == 0 ? 0 : word.hash);
}

/* The span that SQL compares, at 30 days a month: whole days, and the microseconds left over. */
static void encode_interval(pds_encoder *encoder, Datum value, StringInfo out)
{
    const Interval *interval = DatumGetIntervalP(value);
    int64 days = (int64)interval->month * 30 + interval->day + interval->time / USECS_PER_DAY;
    int64 time = interval->time % USECS_PER_DAY;

    pds_append_word(out, days - (time < 0));
    pds_append_word(out, time < 0 ? time + USECS_PER_DAY : time);
}

static void encode_timetz(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_append_word(out, DatumGetTimeTzADTP(value)->time);
    pds_append_word(out, (int64)DatumGetTimeTzADTP(value)->zone);
}

static void encode_tid(pds_encoder *encoder, Datum value, StringInfo out)
{
    ItemPointer tid = (ItemPointer)DatumGetPointer(value);

    pds_append_word(out, (uint64)ItemPointerGetBlockNumberNoCheck(tid) << 16 |
                             ItemPointerGetOffsetNumberNoCheck(tid));
}

static void encode_fixed_bytes(pds_encoder *encoder, Datum value, StringInfo out)
{
    appendBinaryStringInfoNT(out, DatumGetPointer(value), encoder->length);
}

static void encode_bytea(pds_encoder *encoder, Datum value, StringInfo out)
{
    pds_bytes bytes = pds_datum_bytes(value);

    appendBinaryStringInfoNT(out, (const char *)bytes.data, (int)bytes.size);
}

static void encode_inet(pds_encoder *encoder, Datum value, StringInfo out)
{
    inet *address = DatumGetInetPP(value);

    appendStringInfoChar(out, (char)ip_bits(address));
    appendBinaryStringInfoNT(out, (const char *)ip_addr(address), ip_addrsize(address));
}

static void encode_bits(pds_encoder *encoder, Datum value, StringInfo out)
{
    VarBit *bits = DatumGetVarBitP(value);

    pds_append_word(out, VARBITLEN(bits));
    appendBinaryStringInfoNT(out, (const char *)VARBITS(bits), VARBITBYTES(bits));
}

/* The first type of each class is the one that reads its literals. */
static const struct {
    Oid type;
    const char *class_name;
    pds_encode_fn encode;
} scalars[] = {
    {NUMERICOID, PDS_CLASS_NUMBER, encode_numeric},
    {INT8OID, PDS_CLASS_NUMBER, encode_word},
    {INT4OID, PDS_CLASS_NUMBER, encode_word},
    {INT2OID, PDS_CLASS_NUMBER, encode_word},
    {OIDOID, PDS_CLASS_NUMBER, encode_word},
    {FLOAT8OID, PDS_CLASS_FLOAT, encode_float},
    {FLOAT4OID, PDS_CLASS_FLOAT, encode_float},
    {BOOLOID, "boolean", encode_word},
    {DATEOID, "date", encode_word},
    {TIMESTAMPOID, "timestamp", encode_word},
    {TIMESTAMPTZOID, "timestamptz", encode_word},
    {TIMEOID, "time", encode_word},
    {TIMETZOID, "timetz", encode_timetz},
    {INTERVALOID, "interval", encode_interval},
    {UUIDOID, "uuid", encode_fixed_bytes},
    {BYTEAOID, "bytea", encode_bytea},
    {INETOID, "inet", encode_inet},
    {CIDROID, "inet", encode_inet},
    {MACADDROID, "macaddr", encode_fixed_bytes},
    {MACADDR8OID, "macaddr8", encode_fixed_bytes},
    {VARBITOID, "bit", encode_bits},
    {BITOID, "bit", encode_bits},
    {MONEYOID, "money", encode_word},
    {PG_LSNOID, "pg_lsn", encode_word},
    {XID8OID, "xid8", encode_word},
    {XIDOID, "xid", encode_word},
    {CIDOID, "cid", encode_word},
    {TIDOID, "tid", encode_tid},
};

bool pds_choose_scalar(pds_encoder *encoder)
{
    for (size_t i = 0; i < lengthof(scalars); i++) {
        if (scalars[i].type == encoder->type) {
            encoder->encode = scalars[i].encode;
            encoder->value_class = pds_class_named(scalars[i].class_name);
            encoder->value_class.narrow = encoder->type == FLOAT4OID;
            return true;
        }
    }
    return false;
}

Oid pds_scalar_type(const char *class_name)
{
    for (size_t i = 0; i < lengthof(scalars); i++) {
        if (strcmp(scalars[i].class_name, class_name) == 0)
            return scalars[i].type;
    }
    return InvalidOid;
}
