#include "pg/types/type.h"

#include "core/distinct/linear_counter/linear_counter.h"

PDS_TYPE(linear_counter);

PDS_FUNCTION(linear_counter_count)
{
    const pds_sketch *sketch = pds_datum_sketch(PG_GETARG_DATUM(0), &pds_linear_counter_kind);
    double estimate = 0;

    pds_check(pds_linear_counter_estimate(pds_host(), sketch, &estimate));
    PG_RETURN_INT64(pds_round_count(estimate));
}

PDS_FUNCTION(linear_counter_bits)
{
    int64_t bits = 0;

    pds_check(pds_linear_counter_bits(pds_host(), PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), &bits));
    PG_RETURN_INT64(bits);
}
