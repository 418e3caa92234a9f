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

pds_status hllpp_import_register(pds_env *env, hllpp *sketch, unsigned precision, uint64_t index,
                                 unsigned rank)
{
    unsigned top = hllpp_top_rank(sketch->shape.family, precision);

    if (rank == 0)
        return PDS_OK;
    if (rank > top)
        return hllpp_bad_import(env, sketch->shape.family,
                                "Register %" PRIu64 " holds %u, but no hash gives more than %u.",
                                index, rank, top);
    sketch->lossy = true;
    return hllpp_add_key(env, sketch, hllpp_register_key(precision, index, rank));
}

pds_status hllpp_not_foreign(pds_env *env, pds_hash_family family, const char *expected,
                             const uint8_t *data, size_t size)
{
    pds_message(env, "invalid %s sketch: expected %s", hllpp_family_names[family], expected);
    pds_explain_foreign(env, data, size);
    return PDS_ERR_CORRUPT;
}

pds_status hllpp_check_export(pds_env *env, const pds_sketch *sketch, pds_hash_family family)
{
    const char *name = hllpp_family_names[family];

    if (sketch->family == family || pds_is_empty(sketch))
        return PDS_OK;
    pds_message(env, "cannot export an hllpp sketch of hash family '%s' to %s",
                hllpp_family_names[sketch->family], name);
    pds_detail(env, "Each family hashes in its own way, so shared values would count twice there.");
    pds_hint(env, "Build the sketch with hllpp_agg(value, %d, '%s').",
             family == PDS_HASHED_BY_REDIS ? HLLPP_REDIS_PRECISION : HLLPP_DEFAULT_LOG2M, name);
    return PDS_ERR_SHAPE;
}
