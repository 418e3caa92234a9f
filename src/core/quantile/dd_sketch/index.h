/*
 * At scale s, the bucket with index i has the magnitudes above 2^(i / 2^s), up to and including
 * 2^((i + 1) / 2^s). It is found exactly, and so alike on every machine.
 *
 * A key stands for a sign and an index, and sorts as the values do. It is 0 for zero, and otherwise
 * the sign times (index + 2^(12 + s)). Halving its magnitude gives the key at the next lower scale.
 */
#ifndef PDS_CORE_DD_SKETCH_INDEX_H
#define PDS_CORE_DD_SKETCH_INDEX_H

#include <stdlib.h>

#include "core/quantile/quantile.h"

/* The range of OpenTelemetry's SDKs. */
#define PDS_DD_MIN_SCALE (-10)
#define PDS_DD_MAX_SCALE 20
/* A table has 2^(scale + 1) words. Finer sketches are rare, and work out each bucket. */
#define PDS_DD_MAX_TABLE_SCALE 12

#define PDS_DD_FRACTION_BITS 52
/* 2^12, less the bias of a float's exponent. */
#define PDS_DD_EXPONENT_OFFSET (4096 - 1023)

/* What is added to an index to make a key. */
PDS_INLINE int64_t pds_dd_bias(int scale)
{
    return (int64_t)1 << (12 + scale);
}

PDS_INLINE int64_t pds_dd_coarser_key(int64_t key, int steps)
{
    return key < 0 ? -(-key >> steps) : key >> steps;
}

/* For a scale from 0 to PDS_DD_MAX_TABLE_SCALE. It is made at the first call. */
const uint64_t *pds_dd_table(int scale);

/*
 * The key of a normal float's magnitude. For zero, subnormals and NaN it lies outside the range of
 * those. For an infinity it is that of the greatest float.
 */
PDS_INLINE uint64_t pds_dd_table_key(const uint64_t *table, unsigned scale, uint64_t bits)
{
    /* One less, as a power of two belongs to the bucket below it. */
    uint64_t below = (bits & ~PDS_SIGN_BIT) - 1;
    uint64_t fraction = below & pds_mask(PDS_DD_FRACTION_BITS);
    uint64_t step =
        (fraction + table[fraction >> (PDS_DD_FRACTION_BITS - 1 - scale)]) >> PDS_DD_FRACTION_BITS;

    return (((below >> PDS_DD_FRACTION_BITS) + PDS_DD_EXPONENT_OFFSET) << scale) + step;
}

/* For any finite value. */
int64_t pds_dd_key(double value, int scale);

/* The least and the greatest float of a bucket. Among subnormals it may have none: low > high. */
typedef struct pds_dd_range {
    double low;
    double high;
} pds_dd_range;

pds_dd_range pds_dd_range_of(int64_t key, int scale);

/* Whether any finite float has this key. */
PDS_INLINE bool pds_dd_is_key(int64_t key, int scale)
{
    int64_t greatest = pds_dd_bias(scale) / 4 * 5 - 1; /* that of 2^1024 */

    if (key < -greatest || key > greatest)
        return false;
    /* From 2^-1024 up, every bucket is wider than the step between subnormals. */
    if (llabs(key) >= pds_dd_bias(scale) / 4 * 3)
        return true;

    pds_dd_range range = pds_dd_range_of(key, scale);

    return range.low <= range.high;
}

/* The value that is off by the least share from all in a bucket. */
double pds_dd_estimate(int64_t key, int scale);
/* That share. */
double pds_dd_error(int scale);

#endif
