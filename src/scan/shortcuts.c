#include "scan/shortcuts.h"

#include <math.h>

#include "utils/array.h"
#include "utils/float.h"
#include "utils/fmgroids.h"

#include "pg/compat/scan.h"

static bool count_rows(Datum *state, const Datum *values, int count)
{
    *state = Int64GetDatum(DatumGetInt64(*state) + count);
    return true;
}

/* Here and below, a constant `width` in bytes gives each caller a loop of its own. */
PDS_INLINE int64 integer_of(Datum value, int width)
{
    return width == 2   ? DatumGetInt16(value)
           : width == 4 ? DatumGetInt32(value)
                        : DatumGetInt64(value);
}

PDS_INLINE double real_of(Datum value, int width)
{
    return width == 4 ? DatumGetFloat4(value) : DatumGetFloat8(value);
}

/* It wraps, as the server's does after some billions of rows. */
PDS_INLINE int64 add_small(int64 start, const Datum *values, int count, int width)
{
    uint64 sum = start;

    for (int i = 0; i < count; i++)
        sum += integer_of(values[i], width);
    return (int64)sum;
}

PDS_INLINE bool sum_small(Datum *state, const Datum *values, int count, int width)
{
    *state = Int64GetDatum(add_small(DatumGetInt64(*state), values, count, width));
    return true;
}

/* The state is an array of the count and the sum. */
PDS_INLINE bool average_small(Datum *state, const Datum *values, int count, int width)
{
    int64 *totals = (int64 *)ARR_DATA_PTR((ArrayType *)DatumGetPointer(*state));

    totals[0] += count;
    totals[1] = add_small(totals[1], values, count, width);
    return true;
}

static bool sum_bigint(Datum *state, const Datum *values, int count)
{
#ifdef PDS_HAVE_BIGINT_SUM
    pds_bigint_sum *totals = (pds_bigint_sum *)DatumGetPointer(*state);
    int128 sum = totals->sum;

    for (int i = 0; i < count; i++)
        sum += DatumGetInt64(values[i]);
    totals->count += count;
    totals->sum = sum;
    return true;
#else
    return false;
#endif
}

/* Each sum is rounded to its type, in the order of the rows. */
PDS_INLINE bool sum_real(Datum *state, const Datum *values, int count, int width)
{
    double sum = real_of(*state, width);

    for (int i = 0; i < count; i++)
        sum = width == 4 ? (float)sum + DatumGetFloat4(values[i]) : sum + DatumGetFloat8(values[i]);
    if (!isfinite(sum))
        return false;
    *state = width == 4 ? Float4GetDatum((float)sum) : Float8GetDatum(sum);
    return true;
}

/*
 * The state is an array of the count, the sum, and the squared deviations after Youngs and Cramer
 * (1971). An average has no use for the last, but fails if it overflows.
 */
PDS_INLINE bool average_real(Datum *state, const Datum *values, int count, int width)
{
    double *totals = (double *)ARR_DATA_PTR((ArrayType *)DatumGetPointer(*state));
    double n = totals[0];
    double sum = totals[1];
    double squares = totals[2];

    for (int i = 0; i < count; i++) {
        double value = real_of(values[i], width);

        sum += value;
        n += 1;

        double deviation = value * n - sum;

        squares += n > 1 ? deviation * deviation / (n * (n - 1)) : 0;
    }
    if (!isfinite(sum) || !isfinite(squares))
        return false;
    totals[0] = n;
    totals[1] = sum;
    totals[2] = squares;
    return true;
}

PDS_INLINE bool extreme_integer(Datum *state, const Datum *values, int count, int width, bool most)
{
    int64 best = integer_of(*state, width);

    for (int i = 0; i < count; i++) {
        int64 value = integer_of(values[i], width);

        best = most ? Max(best, value) : Min(best, value);
    }
    *state = Int64GetDatum(best);
    return true;
}

/* NaN is above all else. Of 0 and -0, the later one stays. */
PDS_INLINE bool extreme_real(Datum *state, const Datum *values, int count, int width, bool most)
{
    Datum best = *state;

    for (int i = 0; i < count; i++) {
        double old = real_of(best, width);
        double value = real_of(values[i], width);

        if (PDS_UNLIKELY(most ? !float8_gt(old, value) : !float8_lt(old, value)))
            best = values[i];
    }
    *state = best;
    return true;
}

#define SHORTCUT(name, function, ...)                                                              \
    static bool name(Datum *state, const Datum *values, int count)                                 \
    {                                                                                              \
        return function(state, values, count, __VA_ARGS__);                                        \
    }

/* clang-format off */
SHORTCUT(sum_int2, sum_small, 2)
SHORTCUT(sum_int4, sum_small, 4)
SHORTCUT(sum_float4, sum_real, 4)
SHORTCUT(sum_float8, sum_real, 8)
SHORTCUT(average_int2, average_small, 2)
SHORTCUT(average_int4, average_small, 4)
SHORTCUT(average_float4, average_real, 4)
SHORTCUT(average_float8, average_real, 8)
SHORTCUT(least_int2, extreme_integer, 2, false)
SHORTCUT(least_int4, extreme_integer, 4, false)
SHORTCUT(least_int8, extreme_integer, 8, false)
SHORTCUT(least_float4, extreme_real, 4, false)
SHORTCUT(least_float8, extreme_real, 8, false)
SHORTCUT(most_int2, extreme_integer, 2, true)
SHORTCUT(most_int4, extreme_integer, 4, true)
SHORTCUT(most_int8, extreme_integer, 8, true)
SHORTCUT(most_float4, extreme_real, 4, true)
SHORTCUT(most_float8, extreme_real, 8, true)

static const struct {
    Oid aggregate;
    pds_shortcut shortcut;
} known[] = {
    {F_COUNT_, count_rows},          {F_COUNT_ANY, count_rows},
    {F_SUM_INT2, sum_int2},          {F_AVG_INT2, average_int2},
    {F_SUM_INT4, sum_int4},          {F_AVG_INT4, average_int4},
    {F_SUM_INT8, sum_bigint},        {F_AVG_INT8, sum_bigint},
    {F_SUM_FLOAT4, sum_float4},      {F_AVG_FLOAT4, average_float4},
    {F_SUM_FLOAT8, sum_float8},      {F_AVG_FLOAT8, average_float8},
    {F_MIN_INT2, least_int2},        {F_MAX_INT2, most_int2},
    {F_MIN_INT4, least_int4},        {F_MAX_INT4, most_int4},
    {F_MIN_INT8, least_int8},        {F_MAX_INT8, most_int8},
    {F_MIN_FLOAT4, least_float4},    {F_MAX_FLOAT4, most_float4},
    {F_MIN_FLOAT8, least_float8},    {F_MAX_FLOAT8, most_float8},
    {F_MIN_DATE, least_int4},        {F_MAX_DATE, most_int4},
    {F_MIN_TIME, least_int8},        {F_MAX_TIME, most_int8},
    {F_MIN_TIMESTAMP, least_int8},   {F_MAX_TIMESTAMP, most_int8},
    {F_MIN_TIMESTAMPTZ, least_int8}, {F_MAX_TIMESTAMPTZ, most_int8},
};
/* clang-format on */

pds_shortcut pds_shortcut_of(Oid aggregate)
{
    for (size_t i = 0; FLOAT8PASSBYVAL && i < lengthof(known); i++) {
        if (known[i].aggregate == aggregate)
            return known[i].shortcut;
    }
    return NULL;
}

bool pds_shortcut_only_counts(pds_shortcut shortcut)
{
    return shortcut == count_rows;
}
