#include "core/sketch/sketch.h"

#include <inttypes.h>
#include <math.h>

static pds_sketch *allocate(pds_env *env, const pds_kind *kind)
{
    pds_sketch *sketch = pds_alloc_zero(env, env->arena, kind->size);

    if (sketch != NULL) {
        sketch->kind = kind;
        sketch->arena = env->arena;
    }
    return sketch;
}

void pds_destroy(pds_env *env, pds_sketch *sketch)
{
    if (sketch != NULL) {
        sketch->kind->destroy(env, sketch);
        pds_free(env, sketch);
    }
}

/* Hands over a new sketch, or destroys it if making it failed. */
static pds_status deliver(pds_env *env, pds_status status, pds_sketch *made, pds_sketch **sketch)
{
    if (status == PDS_OK)
        *sketch = made;
    else
        pds_destroy(env, made);
    return status;
}

pds_status pds_create(pds_env *env, const pds_kind *kind, const double *params, size_t count,
                      pds_sketch **sketch)
{
    double all[PDS_MAX_PARAMS] = {0};

    for (size_t i = 0; i < kind->param_count; i++) {
        all[i] = i < count ? params[i] : kind->params[i].fallback;
        if (all[i] != kind->params[i].fallback)
            PDS_TRY(pds_param_check(env, pds_name(kind), &kind->params[i], all[i]));
    }

    pds_sketch *made = allocate(env, kind);

    if (made == NULL)
        return PDS_ERR_MEMORY;
    return deliver(env, kind->create(env, made, all), made, sketch);
}

pds_status pds_check_weight(pds_env *env, const pds_kind *kind, pds_word weight, bool *positive)
{
    bool real = kind->input == PDS_INPUT_REAL;

    *positive = real ? weight.real > 0 : weight.integer > 0;
    if (real ? weight.real >= 0 && isfinite(weight.real) : weight.integer >= 0)
        return PDS_OK;

    if (!real)
        pds_message(env, "weight of %s must not be negative, but is %" PRId64, pds_name(kind),
                    weight.integer);
    else if (isfinite(weight.real))
        pds_message(env, "weight of %s must not be negative, but is %.15g", pds_name(kind),
                    weight.real);
    else
        pds_message(env, "weight of %s must be finite, but is %s", pds_name(kind),
                    isnan(weight.real) ? "NaN" : "infinite");
    pds_hint(env, "A weight is the number of times that the value occurs.");
    if (kind->remove != NULL)
        pds_hint(env, "To take values out, use %s_subtract.", pds_name(kind));
    return PDS_ERR_PARAMETER;
}

static const pds_class no_class;

const pds_class *pds_class_of(const pds_sketch *sketch)
{
    static const pds_class number = {PDS_CLASS_NUMBER};

    if (pds_is_empty(sketch))
        return sketch->typed ? &sketch->value_class : &no_class;
    if (!pds_takes_hashes(sketch->kind) && sketch->value_class.name[0] == '\0')
        return &number;
    return &sketch->value_class;
}

/* Among values that are not hashed, numbers go without saying. */
static const pds_class *stored_class(const pds_sketch *sketch)
{
    const pds_class *own = pds_class_of(sketch);
    bool implied = !pds_takes_hashes(sketch->kind) && !pds_is_empty(sketch) &&
                   strcmp(own->name, PDS_CLASS_NUMBER) == 0;

    return implied ? &no_class : own;
}

/* Version 1 has a class only beside hashes, and no notes on it. */
static unsigned version_of(const pds_sketch *sketch)
{
    const pds_kind *kind = sketch->kind;
    bool has_hashes = pds_takes_hashes(kind) && !pds_is_empty(sketch);
    const pds_class *stored = stored_class(sketch);
    unsigned version =
        stored->name[0] != '\0' && (!has_hashes || pds_class_has_notes(stored)) ? 2 : 1;

    return kind->version != NULL ? PDS_MAX(version, kind->version(sketch)) : version;
}

pds_status pds_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    size_t start =
        pds_envelope_begin(out, sketch->kind->tag, version_of(sketch), stored_class(sketch));

    PDS_TRY(out->status);
    PDS_TRY(sketch->kind->encode(env, sketch, out));
    pds_envelope_end(out, start);
    return out->status;
}

static pds_status decode_body(pds_env *env, pds_sketch *sketch, const pds_envelope *opened)
{
    const pds_kind *kind = sketch->kind;
    pds_reader body = opened->body;

    sketch->value_class = opened->value_class;

    pds_status status = kind->decode(env, sketch, &body);

    if (body.failed && (status == PDS_OK || status == PDS_ERR_CORRUPT))
        return pds_malformed(env, kind->tag);
    PDS_TRY(status);
    if (pds_read_left(&body) > 0)
        return pds_corrupt(env, kind->tag, "It has %zu bytes too many.", pds_read_left(&body));

    bool has_class = opened->value_class.name[0] != '\0';
    /* Other systems record no class, so their sketches may lack one. */
    bool needs_class =
        pds_takes_hashes(kind) && !pds_is_empty(sketch) && sketch->family == PDS_HASHED_BY_PDS;

    sketch->typed = has_class && pds_is_empty(sketch);
    if (has_class ? stored_class(sketch)->name[0] == '\0' : needs_class)
        return pds_corrupt(env, kind->tag, "Its value class does not go with its contents.");
    if (opened->version != version_of(sketch))
        return pds_corrupt(env, kind->tag, "Its format version does not go with its contents.");
    if (!has_class)
        sketch->value_class = *pds_class_of(sketch);
    return PDS_OK;
}

static pds_status decode_opened(pds_env *env, const pds_kind *kind, const pds_envelope *opened,
                                pds_sketch **sketch)
{
    pds_sketch *made = allocate(env, kind);

    if (made == NULL)
        return PDS_ERR_MEMORY;
    return deliver(env, decode_body(env, made, opened), made, sketch);
}

pds_status pds_decode(pds_env *env, const pds_kind *kind, const uint8_t *data, size_t size,
                      pds_sketch **sketch)
{
    pds_envelope opened;

    PDS_TRY(pds_envelope_open(env, kind->tag, data, size, &opened));
    return decode_opened(env, kind, &opened, sketch);
}

pds_status pds_common_class(pds_env *env, const char *use, const pds_sketch *a, const pds_sketch *b,
                            pds_class *joined)
{
    /* Across hash families, the kind has the more useful complaint. */
    if (pds_class_join(pds_class_of(a), pds_class_of(b), joined) || a->family != b->family)
        return PDS_OK;
    pds_message(env, "cannot %s %s sketches whose %s values were hashed differently", use,
                pds_name(a->kind), pds_class_of(a)->name);
    if (pds_class_explain(env, pds_class_of(a), pds_class_of(b)))
        return PDS_ERR_CLASS;
    pds_message(env, "cannot %s %s sketches of %s values and of %s values", use, pds_name(a->kind),
                pds_class_of(a)->name, pds_class_of(b)->name);
    pds_hint(env, "Build both from values of one type, with a cast if need be.");
    return PDS_ERR_CLASS;
}

/*
 * Which of two empty sketches their union is. Any fixed order makes the result independent of the
 * plan. The default parameters come last, as they are all that an aggregate over no rows can give.
 */
static pds_status prefer_second(pds_env *env, pds_sketch *first, pds_sketch *second, bool *prefer)
{
    pds_sketch *sketches[3] = {first, second, NULL};
    pds_writer out = {.env = env};
    size_t end[3] = {0};
    pds_status status = pds_create(env, first->kind, NULL, 0, &sketches[2]);

    for (int i = 0; i < 3 && status == PDS_OK; i++) {
        bool typed = sketches[i]->typed;

        sketches[i]->typed = false; /* the parameters alone decide */
        status = pds_encode(env, sketches[i], &out);
        sketches[i]->typed = typed;
        end[i] = out.size;
    }
    if (status == PDS_OK) {
        uint64_t sum[3];

        for (int i = 0; i < 3; i++)
            sum[i] = pds_load64(out.data + end[i] - PDS_CHECKSUM_BYTES);
        *prefer = sum[1] != sum[2] &&
                  (sum[0] == sum[2] ||
                   memcmp(out.data + end[0], out.data, PDS_MIN(end[0], end[1] - end[0])) < 0);
    }
    pds_destroy(env, sketches[2]);
    pds_free(env, out.data);
    return status;
}

static bool has_settings(const pds_sketch *sketch)
{
    return sketch->kind->has_settings != NULL && sketch->kind->has_settings(sketch);
}

/* Whether `from` is to take the place of an empty sketch, whose settings it may first take on. */
static pds_status supersedes(pds_env *env, pds_sketch *empty, pds_sketch *from, bool *replace)
{
    bool kept = has_settings(empty);

    *replace = true;
    if (kept && empty->family == from->family && (!pds_is_empty(from) || has_settings(from)))
        return from->kind->merge(env, from, empty);
    if (!pds_is_empty(from))
        return PDS_OK;
    if (kept == has_settings(from))
        return prefer_second(env, empty, from, replace);
    *replace = !kept;
    return PDS_OK;
}

static pds_status merge_into_empty(pds_env *env, const pds_kind *kind, void *arena,
                                   pds_sketch **into, const pds_envelope *opened)
{
    void *scratch_arena = env->arena;
    pds_sketch *from = NULL;
    bool replace = true;

    env->arena = arena;
    pds_status status = decode_opened(env, kind, opened, &from);
    env->arena = scratch_arena;

    PDS_TRY(status);

    pds_class joined = from->value_class;

    if (*into != NULL && (*into)->typed)
        status = pds_common_class(env, "merge", *into, from, &joined);
    if (status == PDS_OK && *into != NULL)
        status = supersedes(env, *into, from, &replace);
    if (status == PDS_OK && replace) {
        pds_destroy(env, *into);
        *into = from;
    } else {
        pds_destroy(env, from);
    }
    if (status == PDS_OK && pds_is_empty(*into)) {
        (*into)->value_class = joined;
        (*into)->typed = joined.name[0] != '\0';
    }
    return status;
}

static pds_status merge_decoded(pds_env *env, pds_sketch *into, pds_sketch *from)
{
    pds_class joined = into->value_class;

    PDS_TRY(pds_common_class(env, "merge", into, from, &joined));
    if (pds_is_empty(from) && !(has_settings(from) && from->family == into->family))
        return PDS_OK;
    PDS_TRY(into->kind->merge(env, into, from));
    into->value_class = joined;
    return PDS_OK;
}

static pds_status merge_bytes(pds_env *env, const pds_kind *kind, void *arena, pds_sketch **into,
                              const uint8_t *data, size_t size, bool partial)
{
    pds_envelope opened;
    pds_sketch *from = NULL;

    PDS_TRY(pds_envelope_open(env, kind->tag, data, size, &opened));
    opened.body.partial = partial;
    if (*into == NULL || pds_is_empty(*into))
        return merge_into_empty(env, kind, arena, into, &opened);

    if (kind->merge_stored != NULL && pds_class_equal(&opened.value_class, stored_class(*into))) {
        pds_reader short_cut = opened.body;
        bool done = false;

        PDS_TRY(kind->merge_stored(env, *into, &short_cut, &done));
        if (done)
            return PDS_OK;
    }

    PDS_TRY(decode_opened(env, kind, &opened, &from));

    pds_status status = merge_decoded(env, *into, from);

    pds_destroy(env, from);
    return status;
}

pds_status pds_merge(pds_env *env, const pds_kind *kind, void *arena, pds_sketch **into,
                     const uint8_t *data, size_t size)
{
    return merge_bytes(env, kind, arena, into, data, size, false);
}

pds_status pds_merge_partial(pds_env *env, const pds_kind *kind, void *arena, pds_sketch **into,
                             const uint8_t *data, size_t size)
{
    return merge_bytes(env, kind, arena, into, data, size, true);
}

pds_status pds_add_stored(pds_env *env, const pds_kind *kind, const pds_envelope *opened,
                          const pds_batch *one, pds_writer *out, bool *done)
{
    pds_reader body = opened->body;
    /* Such a sketch is of version 2 for its class alone, with values or without. */
    bool keeps_class = !pds_takes_hashes(kind) && kind->version == NULL &&
                       strcmp(opened->value_class.name, PDS_CLASS_NUMBER) != 0;

    *done = false;
    if (kind->add_stored == NULL || (opened->version != 1 && !keeps_class))
        return PDS_OK;

    size_t start = pds_envelope_begin(out, kind->tag, opened->version, &opened->value_class);

    PDS_TRY(out->status);
    PDS_TRY(kind->add_stored(env, &body, one, out, done));
    if (*done)
        pds_envelope_end(out, start);
    else
        out->size = start;
    return out->status;
}

pds_status pds_describe(pds_env *env, pds_sketch *sketch, pds_info *info)
{
    const char *class_name = pds_class_of(sketch)->name;

    info->count = 0;
    pds_info_text(info, "type", pds_name(sketch->kind));
    if (pds_takes_hashes(sketch->kind) || stored_class(sketch)->name[0] != '\0')
        pds_info_text(info, "class", class_name[0] != '\0' ? class_name : NULL);
    pds_class_describe(pds_class_of(sketch), info);
    return sketch->kind->describe(env, sketch, info);
}
