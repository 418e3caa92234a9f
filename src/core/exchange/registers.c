#include "core/exchange/registers.h"

#include <inttypes.h>

pds_status hllpp_import(pds_env *env, hllpp_shape shape, hllpp_importer fill, const uint8_t *data,
                        size_t size, pds_sketch **sketch)
{
    pds_sketch *made;

    PDS_TRY(pds_create(env, &pds_hllpp_kind, NULL, 0, &made));
    made->family = shape.family;
    ((hllpp *)made)->shape = shape;

    pds_status status = fill(env, (hllpp *)made, data, size);

    if (status == PDS_OK)
        *sketch = made;
    else
        pds_destroy(env, made);
    return status;
}

static pds_status rank_too_high(pds_env *env, pds_hash_family family, uint64_t index, unsigned rank,
                                unsigned top)
{
    return pds_bad_import(env, family,
                          "Register %" PRIu64 " holds %u, but no hash gives more than %u.", index,
                          rank, top);
}

pds_status hllpp_import_register(pds_env *env, hllpp *sketch, unsigned precision, uint64_t index,
                                 unsigned rank)
{
    pds_hash_family family = sketch->shape.family;
    unsigned top = hllpp_top_rank(family, precision);

    if (rank == 0)
        return PDS_OK;
    if (rank > top)
        return rank_too_high(env, family, index, rank, top);
    sketch->lossy = true;
    return hllpp_add_key(env, sketch, hllpp_register_key(family, precision, index, rank));
}

pds_status hllpp_import_ranks(pds_env *env, hllpp *sketch, const uint8_t *ranks)
{
    hllpp_shape shape = sketch->shape;
    unsigned top = hllpp_cap(shape);
    unsigned any = 0;

    for (size_t i = 0; i < hllpp_size(shape); i++) {
        if (ranks[i] > top)
            return rank_too_high(env, shape.family, i, ranks[i], top);
        any |= ranks[i];
    }
    if (any != 0) {
        PDS_TRY(hllpp_make_dense(env, sketch, shape));
        memcpy(sketch->registers, ranks, hllpp_size(shape));
    }
    return PDS_OK;
}
