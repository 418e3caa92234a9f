#include "pg/value/quantity.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/cash.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

/* From 1970, where epochs start, to 2000, where the server's times do. */
#define EPOCH_DAYS (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE)
#define CENTS 100

static const struct {
    Oid type;
    const char *name;
} quantities[] = {
    {INTERVALOID, "interval"}, {TIMESTAMPOID, "timestamp"}, {TIMESTAMPTZOID, "timestamptz"},
    {DATEOID, "date"},         {TIMEOID, "time"},           {MONEYOID, "money"},
};

const char *pds_quantity_class(Oid type)
{
    for (size_t i = 0; i < lengthof(quantities); i++) {
        if (quantities[i].type == type)
            return quantities[i].name;
    }
    if (type == INT2OID || type == INT4OID || type == INT8OID || type == NUMERICOID ||
        type == FLOAT4OID || type == FLOAT8OID)
        return PDS_CLASS_NUMBER;
    return NULL;
}

Oid pds_quantity_type(const char *class_name)
{
    for (size_t i = 0; i < lengthof(quantities); i++) {
        if (strcmp(quantities[i].name, class_name) == 0)
            return quantities[i].type;
    }
    return InvalidOid;
}

bool pds_quantity_converts(const char *from, const char *to)
{
    return strcmp(from, to) == 0 || (strcmp(from, "date") == 0 && strcmp(to, "timestamp") == 0) ||
           (strcmp(from, "time") == 0 && strcmp(to, "interval") == 0);
}

/* One rounding, as long as the microseconds fit a double. */
static double seconds_of(int64 whole_seconds, int64 microseconds)
{
    int128 sum = (int128)whole_seconds * USECS_PER_SEC + microseconds;

    /* Converting 128 bits is a call. */
    return (sum == (int64)sum ? (double)(int64)sum : (double)sum) / USECS_PER_SEC;
}

double pds_long_interval_seconds(const Interval *span)
{
#ifdef INTERVAL_NOT_FINITE
    if (INTERVAL_NOT_FINITE(span))
        return INTERVAL_IS_NOBEGIN(span) ? -INFINITY : INFINITY;
#endif
    int64 days = (int64)(span->month % MONTHS_PER_YEAR) * DAYS_PER_MONTH + span->day;

    return seconds_of((int64)(span->month / MONTHS_PER_YEAR) * SECS_PER_YEAR + days * SECS_PER_DAY,
                      span->time);
}

double pds_quantity_real(Oid type, Datum value)
{
    switch (type) {
    case INTERVALOID:
        return pds_interval_seconds(DatumGetIntervalP(value));
    case DATEOID:
        if (DATE_NOT_FINITE(DatumGetDateADT(value)))
            return DATE_IS_NOBEGIN(DatumGetDateADT(value)) ? -INFINITY : INFINITY;
        return ((double)DatumGetDateADT(value) + EPOCH_DAYS) * SECS_PER_DAY;
    case TIMEOID:
        return (double)DatumGetTimeADT(value) / USECS_PER_SEC;
    case MONEYOID:
        return (double)DatumGetCash(value) / CENTS;
    default:
        if (TIMESTAMP_NOT_FINITE(DatumGetTimestamp(value)))
            return TIMESTAMP_IS_NOBEGIN(DatumGetTimestamp(value)) ? -INFINITY : INFINITY;
        return seconds_of((int64)EPOCH_DAYS * SECS_PER_DAY, DatumGetTimestamp(value));
    }
}

/* A value at the end of a type's range may have been rounded past it. */
static int64 held_within(int128 value, int64 least, int64 most)
{
    return (int64)Min(Max(value, least), most);
}

/* The nearest whole number of small units. Scaling the fraction alone loses nothing. */
static int128 small_units(double real, int64 per_unit)
{
    double whole = 0;
    double fraction = modf(Min(Max(real, -0x1p64), 0x1p64), &whole);

    return (int128)whole * per_unit + llrint(fraction * (double)per_unit);
}

/* Days and a time, as the difference of two timestamps has. Years only take what days cannot. */
static Datum interval_datum(double seconds)
{
    const int64 year = (int64)SECS_PER_YEAR * USECS_PER_SEC;
    const int64 most_years = PG_INT32_MAX / MONTHS_PER_YEAR;
    Interval *span = palloc0(sizeof(*span));

#ifdef INTERVAL_NOT_FINITE
    if (isinf(seconds)) {
        if (seconds < 0)
            INTERVAL_NOBEGIN(span);
        else
            INTERVAL_NOEND(span);
        return IntervalPGetDatum(span);
    }
#endif
    int128 rest = small_units(seconds, USECS_PER_SEC);

    if (fabs(seconds) / SECS_PER_DAY > PG_INT32_MAX) {
        int64 years = held_within(rest / year, -most_years, most_years);

        span->month = (int32)(years * MONTHS_PER_YEAR);
        rest -= (int128)years * year;
    }
    span->day = (int32)held_within(rest / USECS_PER_DAY, PG_INT32_MIN, PG_INT32_MAX);
    span->time = held_within(rest - (int128)span->day * USECS_PER_DAY, PG_INT64_MIN, PG_INT64_MAX);
    return IntervalPGetDatum(span);
}

/* Halfway between two days is the earlier. */
static Datum date_datum(double seconds)
{
    if (isinf(seconds))
        return DateADTGetDatum(seconds < 0 ? DATEVAL_NOBEGIN : DATEVAL_NOEND);

    int128 day = small_units(ceil(seconds / SECS_PER_DAY - 0.5), 1) - EPOCH_DAYS;

    return DateADTGetDatum((DateADT)held_within(day, DATETIME_MIN_JULIAN - POSTGRES_EPOCH_JDATE,
                                                DATE_END_JULIAN - POSTGRES_EPOCH_JDATE - 1));
}

static Datum timestamp_datum(double seconds)
{
    if (isinf(seconds))
        return TimestampGetDatum(seconds < 0 ? DT_NOBEGIN : DT_NOEND);
    return TimestampGetDatum(
        held_within(small_units(seconds, USECS_PER_SEC) - (int128)EPOCH_DAYS * USECS_PER_DAY,
                    MIN_TIMESTAMP, END_TIMESTAMP - 1));
}

static bool has_infinity(Oid type)
{
#ifdef INTERVAL_NOT_FINITE
    if (type == INTERVALOID)
        return true;
#endif
    return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID;
}

static Datum number_datum(Oid type, double real)
{
    if (type == FLOAT8OID)
        return Float8GetDatum(real);
    return DirectFunctionCall1(type == FLOAT4OID ? dtof
                               : type == INT2OID ? dtoi2
                               : type == INT4OID ? dtoi4
                               : type == INT8OID ? dtoi8
                                                 : float8_numeric,
                               Float8GetDatum(real));
}

Datum pds_quantity_datum(Oid type, double real)
{
    if (strcmp(pds_quantity_class(type), PDS_CLASS_NUMBER) == 0)
        return number_datum(type, real);
    if (isnan(real) || (isinf(real) && !has_infinity(type)))
        ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
                errmsg("type %s has no value for %s", format_type_be(type),
                       isnan(real) ? "NaN" : "infinity"),
                errhint("Read the sketch as float8."));
    switch (type) {
    case INTERVALOID:
        return interval_datum(real);
    case DATEOID:
        return date_datum(real);
    case TIMEOID:
        return TimeADTGetDatum(held_within(small_units(real, USECS_PER_SEC), 0, USECS_PER_DAY));
    case MONEYOID:
        return CashGetDatum(held_within(small_units(real, CENTS), PG_INT64_MIN, PG_INT64_MAX));
    default:
        return timestamp_datum(real);
    }
}

double pds_quantity_parse(Oid type, char *string)
{
    Oid input = InvalidOid;
    Oid ioparam = InvalidOid;

    getTypeInputInfo(type, &input, &ioparam);
    return pds_quantity_real(type, OidInputFunctionCall(input, string, ioparam, -1));
}

/* In `pattern`, 0 stands for any digit. */
static bool starts_like(const char *string, const char *pattern)
{
    for (; *pattern != '\0'; string++, pattern++) {
        if (*pattern == '0' ? !isdigit((unsigned char)*string) : *string != *pattern)
            return false;
    }
    return true;
}

/* What follows an ISO date. Only an offset or Z names a zone: abbreviations are a setting. */
static bool is_plain_time(const char *time, bool needs_zone)
{
    const char *zone = time + strspn(time, " T");

    zone += strspn(zone, "0123456789:. ");
    if (*zone == '+' || *zone == '-')
        return zone[1 + strspn(zone + 1, "0123456789:")] == '\0';
    return strcmp(zone, "Z") == 0 || (*zone == '\0' && !needs_zone);
}

static bool is_plain(Oid type, const char *string)
{
    const char *signless = string + (*string == '-');

    switch (type) {
    case INTERVALOID:
        /* IntervalStyle decides whether a leading minus applies to the later fields. */
        signless += strcspn(signless, " :");
        return strchr(string, '-') == NULL ||
               (*string == '-' && (*signless != ' ' || strpbrk(signless, "0123456789") == NULL));
    case TIMEOID:
        return starts_like(string, "0") && is_plain_time(string, false);
    case MONEYOID:
        return starts_like(signless, "0") && signless[strspn(signless, "0123456789.")] == '\0';
    default:
        return pg_strcasecmp(signless, "infinity") == 0 ||
               (starts_like(string, "0000-00-00") &&
                is_plain_time(string + strlen("0000-00-00"), type == TIMESTAMPTZOID));
    }
}

double pds_quantity_parse_plain(Oid type, char *string)
{
    if (!is_plain(type, string))
        ereport(ERROR, errcode(ERRCODE_INDETERMINATE_DATATYPE),
                errmsg("cannot read the untyped literal \"%s\" as %s, as settings may decide what "
                       "it means",
                       string, pds_quantity_class(type)),
                errhint("Cast it to %s.", pds_quantity_class(type)));
    if (type == MONEYOID)
        return DatumGetFloat8(DirectFunctionCall1(float8in, CStringGetDatum(string)));
    return pds_quantity_parse(type, string);
}
