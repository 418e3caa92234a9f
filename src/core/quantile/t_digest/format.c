/*
 * The stored form of a t_digest.
 *
 *   varint compression | u8 flags | f64 for each of flags 0 to 3 | varint n | n centroids
 *
 *   flags     bits 0-2: the weights of -Infinity, Infinity and NaN follow; bit 3: the correction of
 *             the mean follows; bit 4: the weights of centroids are f64 rather than varints
 *   centroid  u8 head | varint step | weight, unless it is 1
 *   head      bits 0-5: shift; bit 6: a point; bit 7: the weight is 1
 *
 * The key of a mean is ((previous key >> shift) + step) << shift, starting from 0. The means of
 * mixed centroids are rounded so that their steps are short; points are kept exactly.
 */
#include <float.h>
#include <math.h>

#include "core/quantile/t_digest/state.h"

#define HAS_CORRECTION (1U << PDS_SPECIAL_VALUES)
#define REAL_WEIGHTS (HAS_CORRECTION << 1)

#define HEAD_SHIFT 0x3FU
#define HEAD_POINT 0x40U
#define HEAD_UNIT 0x80U
#define MIN_CENTROID_BYTES 2

/* Centroids for each unit of compression: at about 5 bytes each they fill most of that. */
#define STORED_FINENESS 1.4
/* A rounded mean keeps this many bits of the distance to its nearer neighbour, and of itself. */
#define KEPT_BITS 11
/* Add and merge stop at 2^63. Each of these leaves room for a sum in another order to round up. */
#define MAX_WRITTEN_TOTAL 0x1.8p63
#define MAX_STORED_TOTAL 0x1p64

static bool has_real_weights(const pds_centroids *list)
{
    for (size_t i = 0; i < list->count; i++) {
        double weight = list->at[i].weight;

        if (weight >= 0x1p63 || weight != (double)(int64_t)weight)
            return true;
    }
    return false;
}

PDS_INLINE uint8_t *put_varint(uint8_t *at, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at = (uint8_t)value;
    return at + 1;
}

static void write_centroids(pds_writer *out, const pds_centroids *list, bool real_weights)
{
    uint64_t previous = 0;

    if (!pds_write_reserve(out, list->count * PDS_T_DIGEST_CENTROID_BYTES))
        return;

    uint8_t *at = out->data + out->size;

    for (size_t i = 0, count = list->count; i < count; i++) {
        pds_centroid centroid = list->at[i];
        uint64_t key = pds_real_key(centroid.mean);
        unsigned shift = (unsigned)__builtin_ctzll(key);

        *at++ = shift | (centroid.point ? HEAD_POINT : 0) | (centroid.weight == 1 ? HEAD_UNIT : 0);
        at = put_varint(at, (key >> shift) - (previous >> shift));
        previous = key;
        if (centroid.weight == 1)
            continue;
        if (real_weights) {
            pds_store64(at, (pds_word){.real = centroid.weight}.hash);
            at += sizeof(double);
        } else {
            at = put_varint(at, (uint64_t)(int64_t)centroid.weight);
        }
    }
    out->size = (size_t)(at - out->data);
}

/* Returns the bytes that the centroids took. */
static size_t write_body(pds_writer *out, const pds_t_digest *digest, const pds_centroids *list)
{
    unsigned flags =
        (list->correction != 0 ? HAS_CORRECTION : 0) | (has_real_weights(list) ? REAL_WEIGHTS : 0);

    for (int i = 0; i < PDS_SPECIAL_VALUES; i++)
        flags |= digest->special[i] > 0 ? 1U << i : 0;
    pds_write_varint(out, digest->compression);
    pds_write_u8(out, flags);
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++) {
        if (flags & 1U << i)
            pds_write_f64(out, digest->special[i]);
    }
    if (flags & HAS_CORRECTION)
        pds_write_f64(out, list->correction);
    pds_write_varint(out, list->count);

    size_t start = out->size;

    write_centroids(out, list, flags & REAL_WEIGHTS);
    return out->size - start;
}

static void round_means(pds_centroids *list)
{
    for (size_t i = 1; i + 1 < list->count; i++) {
        pds_centroid *centroid = &list->at[i];
        uint64_t key = pds_real_key(centroid->mean);
        unsigned room = pds_log2(
            PDS_MIN(key - pds_real_key(centroid[-1].mean), pds_real_key(centroid[1].mean) - key));

        if (centroid->point || room <= KEPT_BITS)
            continue;

        uint64_t grid = (uint64_t)1 << (PDS_MIN(room, DBL_MANT_DIG - 1) - KEPT_BITS);
        double rounded = pds_key_real((key + grid / 2) & ~(grid - 1));
        double correction =
            list->correction + centroid->weight / list->weight * (centroid->mean - rounded);

        if (isfinite(correction))
            list->correction = correction;
        centroid->mean = rounded;
    }
}

/* Centroids that fit are written as they are: small inputs stay exact, and bytes round-trip. */
static pds_status write_fitted(pds_env *env, pds_writer *out, const pds_t_digest *digest,
                               const pds_centroids *list)
{
    size_t start = out->size;
    size_t allowed = (size_t)PDS_T_DIGEST_BYTES * digest->compression;
    pds_centroids fewer;
    unsigned attempt = 0;

    if (write_body(out, digest, list) <= allowed || out->partial)
        return out->status;
    PDS_TRY(pds_centroids_new(env, env->arena, list->count, &fewer));
    do {
        pds_poll(env);
        pds_centroids_compress(list, STORED_FINENESS * digest->compression, attempt++, &fewer);
        round_means(&fewer);
        out->size = start;
    } while (write_body(out, digest, &fewer) > allowed);
    pds_free(env, fewer.at);
    return out->status;
}

pds_status pds_t_digest_encode(pds_env *env, pds_sketch *sketch, pds_writer *out)
{
    const pds_t_digest *digest = (const pds_t_digest *)sketch;
    pds_centroids list;

    if (digest->total > MAX_WRITTEN_TOTAL)
        return pds_fail_total(env, PDS_TAG_T_DIGEST);
    PDS_TRY(pds_t_digest_settled(env, digest, env->arena, &list));

    pds_status status = write_fitted(env, out, digest, &list);

    pds_free(env, list.at);
    return status;
}

static pds_status check_weight(pds_env *env, double weight)
{
    if (weight > 0 && weight <= MAX_STORED_TOTAL)
        return PDS_OK;
    return pds_corrupt(env, PDS_TAG_T_DIGEST, "It has a weight of %g.", weight);
}

/* Works on copies, which can stay in registers. */
static pds_status read_centroids(pds_env *env, pds_reader *body, size_t count, bool real_weights,
                                 pds_centroids *list)
{
    pds_reader in = *body;
    pds_centroid *at = list->at;
    uint64_t previous = 0;
    double total = 0;

    for (size_t i = 0; i < count; i++) {
        unsigned head = pds_read_head(&in);
        unsigned shift = head & HEAD_SHIFT;
        uint64_t step = pds_read_short_varint(&in);
        uint64_t key = ((previous >> shift) + step) << shift;
        double weight = 1;

        if (!(head & HEAD_UNIT) && real_weights) {
            *body = in;
            weight = pds_read_f64(body);
            in = *body;
        } else if (!(head & HEAD_UNIT)) {
            weight = (double)pds_read_short_varint(&in);
        }
        at[i] = (pds_centroid){pds_key_real(key), weight, (head & HEAD_POINT) != 0};
        if (in.failed)
            return pds_malformed(env, PDS_TAG_T_DIGEST);
        if (step == 0 || step > (UINT64_MAX >> shift) - (previous >> shift))
            return pds_corrupt(env, PDS_TAG_T_DIGEST, "Its centroids are out of order.");
        if (!isfinite(at[i].mean))
            return pds_corrupt(env, PDS_TAG_T_DIGEST, "The mean of a centroid is not finite.");
        PDS_TRY(check_weight(env, weight));
        total += weight;
        previous = key;
    }
    *body = in;
    *list = (pds_centroids){at, count, total};
    if (count > 0 && !(list->at[0].point && list->at[count - 1].point))
        return pds_corrupt(env, PDS_TAG_T_DIGEST, "It lacks its minimum or its maximum.");
    return PDS_OK;
}

pds_status pds_t_digest_decode(pds_env *env, pds_sketch *sketch, pds_reader *body)
{
    pds_t_digest *digest = (pds_t_digest *)sketch;
    uint64_t compression = pds_read_varint(body);
    unsigned flags = pds_read_u8(body);

    if (compression < PDS_T_DIGEST_MIN_COMPRESSION || compression > PDS_T_DIGEST_MAX_COMPRESSION)
        return pds_corrupt(env, PDS_TAG_T_DIGEST, "Its compression is out of range.");
    if (flags >= 2 * REAL_WEIGHTS)
        return pds_corrupt(env, PDS_TAG_T_DIGEST, "It has unknown flags.");
    digest->compression = (uint32_t)compression;
    for (int i = 0; i < PDS_SPECIAL_VALUES; i++) {
        if (flags & 1U << i) {
            digest->special[i] = pds_read_f64(body);
            PDS_TRY(check_weight(env, digest->special[i]));
            digest->total += digest->special[i];
        }
    }

    double correction = flags & HAS_CORRECTION ? pds_read_f64(body) : 0;
    uint64_t count = pds_read_varint(body);

    if (!isfinite(correction))
        return pds_corrupt(env, PDS_TAG_T_DIGEST, "The correction of its mean is not finite.");
    if (count > PDS_T_DIGEST_CENTROIDS * compression ||
        count > pds_read_left(body) / MIN_CENTROID_BYTES)
        return pds_corrupt(env, PDS_TAG_T_DIGEST, "It claims too many centroids.");
    PDS_TRY(pds_centroids_new(env, sketch->arena, count, &digest->centroids));
    PDS_TRY(read_centroids(env, body, count, flags & REAL_WEIGHTS, &digest->centroids));
    digest->centroids.correction = correction;
    digest->total += digest->centroids.weight;
    if (digest->total > MAX_STORED_TOTAL)
        return pds_corrupt(env, PDS_TAG_T_DIGEST, "Its total weight is too large.");
    return PDS_OK;
}
