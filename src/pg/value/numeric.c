/*
 * The server converts a numeric by way of text. Short ones are read here from their stored form,
 * which pg_upgrade keeps fixed: a 16-bit header, then digits in base 10,000.
 *
 *   header: 1 0 | sign | 6 bits of display scale | 7 bits of signed weight
 */
#include "pg/value/numeric.h"

#include <errno.h>

#include "utils/builtins.h"
#include "utils/numeric.h"

/* Gives value = *digits * 10000^*exponent, for a short form of at most four digits. */
static bool read_short(Datum numeric, int64 *digits, int *exponent)
{
    struct varlena *stored = PG_DETOAST_DATUM_PACKED(numeric);
    size_t size = VARSIZE_ANY_EXHDR(stored);
    uint16 words[5];

    if (size > sizeof(words) || size < sizeof(words[0]))
        return false;
    memcpy(words, VARDATA_ANY(stored), size);
    if ((words[0] & 0xC000) != 0x8000)
        return false;

    int count = (int)(size / sizeof(words[0])) - 1;

    *digits = 0;
    for (int i = 1; i <= count; i++)
        *digits = *digits * 10000 + words[i];
    if (words[0] & 0x2000)
        *digits = -*digits;
    *exponent = (words[0] & 0x3F) - (words[0] & 0x40) + 1 - count;
    return true;
}

bool pds_numeric_integer(Datum numeric, int64 *result)
{
    int exponent = 0;

    if (read_short(numeric, result, &exponent)) {
        /* The last stored digit is never zero, so a negative exponent means a fraction. */
        bool fits = exponent >= 0;

        for (; fits && exponent > 0; exponent--)
            fits = !__builtin_mul_overflow(*result, 10000, result);
        return fits;
    }

    char *digits = numeric_normalize(DatumGetNumeric(numeric));
    char *end = NULL;

    errno = 0;
    *result = strtoll(digits, &end, 10);
    return errno == 0 && *end == '\0';
}

double pds_numeric_real(Datum numeric)
{
    static const double powers[] = {1, 1e4, 1e8, 1e12, 1e16, 1e20};
    int64 digits = 0;
    int exponent = 0;

    /* One operation on two exact doubles is correctly rounded. */
    if (read_short(numeric, &digits, &exponent) && llabs(digits) <= (int64)1 << 53 &&
        abs(exponent) < (int)lengthof(powers))
        return exponent < 0 ? (double)digits / powers[-exponent]
                            : (double)digits * powers[exponent];
    return DatumGetFloat8(DirectFunctionCall1(numeric_float8, numeric));
}
