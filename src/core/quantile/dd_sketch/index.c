#include "core/quantile/dd_sketch/index.h"

#include <float.h>

#define ONE ((uint64_t)1 << PDS_DD_FRACTION_BITS)
/* Subnormals are first multiplied by 2 to this power. */
#define NORMALIZING 64

typedef unsigned __int128 wide;

static uint64_t bits_of(double value)
{
    return (pds_word){.real = value}.hash;
}

static double real_of(uint64_t bits)
{
    return (pds_word){.hash = bits}.real;
}

/*
 * The first `scale` bits of log2(1 + fraction / 2^52): each squaring moves one before the point.
 * Truncation acts as an error of 2^-123 in the input. Of the 2^20 edges, which are irrational, none
 * comes nearer than 2^-80 to a float.
 */
static uint64_t step_of(uint64_t fraction, unsigned scale)
{
    wide x = (wide)(ONE + fraction) << (127 - PDS_DD_FRACTION_BITS);
    uint64_t step = 0;

    for (unsigned i = 0; i < scale; i++) {
        uint64_t high = (uint64_t)(x >> 64);
        wide square = (wide)high * high + ((wide)high * (uint64_t)x >> 63);
        unsigned bit = (unsigned)(square >> 127);

        step = 2 * step + bit;
        x = square << (1 - bit);
    }
    return step;
}

/* The fraction of the last float below the edge 2^(step / 2^scale). exp2 only gives a start. */
static uint64_t fraction_below(uint64_t step, unsigned scale)
{
    if (step >> scale != 0)
        return ONE;

    uint64_t fraction = bits_of(exp2(ldexp((double)step, -(int)scale))) % ONE;

    while (step_of(fraction, scale) < step)
        fraction++;
    while (step_of(fraction, scale) >= step)
        fraction--;
    return fraction;
}

/*
 * The top bits of a fraction pick a cell, which is too narrow for two edges. Its word has the step
 * at its start, and below that what makes the fraction carry from the next edge on.
 */
const uint64_t *pds_dd_table(int scale)
{
    static uint64_t tables[(size_t)4 << PDS_DD_MAX_TABLE_SCALE];
    static bool made[PDS_DD_MAX_TABLE_SCALE + 1];
    size_t cells = (size_t)2 << scale;
    uint64_t *table = tables + cells;

    if (PDS_LIKELY(made[scale]))
        return table;
    for (uint64_t step = 0, cell = 0; cell < cells; step++) {
        uint64_t edge = fraction_below(step + 1, scale);

        for (; cell * (ONE / cells) < edge; cell++)
            table[cell] = step * ONE + (ONE - edge);
    }
    made[scale] = true;
    return table;
}

/* For a normal magnitude, and a scale from 0. */
static int64_t key_of_normal(double magnitude, int scale)
{
    uint64_t bits = bits_of(magnitude);

    if (scale <= PDS_DD_MAX_TABLE_SCALE)
        return (int64_t)pds_dd_table_key(pds_dd_table(scale), scale, bits);

    uint64_t octave = (bits / ONE + PDS_DD_EXPONENT_OFFSET) << scale;

    return (int64_t)(bits % ONE == 0 ? octave - 1 : octave + step_of(bits % ONE, scale));
}

int64_t pds_dd_key(double value, int scale)
{
    double magnitude = fabs(value);
    int fine = PDS_MAX(scale, 0);
    int64_t key = 0;

    if (PDS_LIKELY(magnitude >= DBL_MIN))
        key = key_of_normal(magnitude, fine);
    else if (magnitude > 0)
        key = key_of_normal(ldexp(magnitude, NORMALIZING), fine) - ((int64_t)NORMALIZING << fine);
    key >>= fine - scale;
    return value < 0 ? -key : key;
}

/* The bits of the greatest float, from 0 on, whose key is at most this positive one. */
static uint64_t last_through(int64_t key, int scale)
{
    double power = ldexp((double)(key + 1 - pds_dd_bias(scale)), -scale);
    uint64_t bits = bits_of(fmin(exp2(power), DBL_MAX));

    while (bits < bits_of(DBL_MAX) && pds_dd_key(real_of(bits + 1), scale) <= key)
        bits++;
    while (bits > 0 && pds_dd_key(real_of(bits), scale) > key)
        bits--;
    return bits;
}

pds_dd_range pds_dd_range_of(int64_t key, int scale)
{
    if (key == 0)
        return (pds_dd_range){0, 0};

    double low = real_of(last_through(llabs(key) - 1, scale) + 1);
    double high = real_of(last_through(llabs(key), scale));

    return key > 0 ? (pds_dd_range){low, high} : (pds_dd_range){-high, -low};
}

/* The harmonic mean of the ends. */
double pds_dd_estimate(int64_t key, int scale)
{
    if (key == 0)
        return 0;

    pds_dd_range range = pds_dd_range_of(llabs(key), scale);
    double magnitude = fmin(range.low * (2 / (1 + range.low / range.high)), range.high);

    return key < 0 ? -magnitude : magnitude;
}

double pds_dd_error(int scale)
{
    return tanh(ldexp(M_LN2, -scale - 1));
}
