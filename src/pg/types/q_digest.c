#include "pg/types/quantiles.h"

#include "core/quantile/q_digest/q_digest.h"

PDS_TYPE(q_digest);
PDS_WEIGHTED(q_digest);

static const pds_ranks *ranks_of(pds_sketch *sketch)
{
    const pds_ranks *ranks = NULL;

    pds_check(pds_q_digest_ranks(pds_host(), sketch, &ranks));
    return ranks;
}

static Datum quantile(pds_sketch *sketch, Datum q)
{
    PG_RETURN_INT64(pds_ranks_quantile(ranks_of(sketch), DatumGetFloat8(q)));
}

static Datum cdf(pds_sketch *sketch, Datum value)
{
    PG_RETURN_FLOAT8((double)pds_ranks_rank(ranks_of(sketch), DatumGetInt64(value)) /
                     (double)pds_q_digest_count(sketch));
}

PDS_READING(q_digest_quantile, &pds_q_digest_kind, FLOAT8OID, INT8OID, true, quantile);
PDS_READING(q_digest_cdf, &pds_q_digest_kind, INT8OID, FLOAT8OID, false, cdf);

PDS_FUNCTION(q_digest_count)
{
    PG_RETURN_INT64(pds_q_digest_count(pds_arg_sketch(fcinfo, 0, &pds_q_digest_kind)));
}
