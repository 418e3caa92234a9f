/*
 * The string that Redis keeps under a HyperLogLog key.
 *
 *   "HYLL" | u8 encoding | 3 unused bytes | u64 cached count, top bit set if stale | contents
 *
 *   0, dense    16,384 ranks of 6 bits, little-endian
 *   1, sparse   runs that cover the 16,384 registers:
 *                 00nnnnnn            n + 1 zeros
 *                 01nnnnnn nnnnnnnn   n + 1 zeros
 *                 1rrrrrnn            n + 1 times the rank r + 1
 */
#include "core/exchange/registers.h"

enum {
    DENSE,
    SPARSE
};

#define FAMILY PDS_HASHED_BY_REDIS
#define MAGIC "HYLL"
#define MAGIC_BYTES 4
#define HEADER_BYTES 16
#define REGISTERS ((size_t)1 << HLLPP_REDIS_PRECISION)
#define RANK_BITS 6
#define DENSE_BYTES (REGISTERS * RANK_BITS / 8)

#define LONG_ZEROS 0x40
#define RANK_RUN 0x80
#define MAX_SHORT_ZEROS 64
#define MAX_RANK_RUN 4
#define MAX_SPARSE_RANK 32
/* The default of hll-sparse-max-bytes: longer strings make PFADD slow. */
#define MAX_SPARSE_BYTES 3000

static pds_status read_dense(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    if (size != DENSE_BYTES)
        return pds_bad_import(env, FAMILY, "Its dense form must have %zu bytes, but has %zu.",
                              HEADER_BYTES + DENSE_BYTES, HEADER_BYTES + size);
    for (size_t i = 0; i < REGISTERS; i++)
        PDS_TRY(
            hllpp_import_register(env, sketch, HLLPP_REDIS_PRECISION, i,
                                  (unsigned)pds_load_bits(data, size, i * RANK_BITS, RANK_BITS)));
    return PDS_OK;
}

static pds_status read_sparse(pds_env *env, hllpp *sketch, const uint8_t *data, size_t size)
{
    pds_reader in = {data, data + size, false};
    size_t index = 0;

    while (pds_read_left(&in) > 0) {
        unsigned code = pds_read_u8(&in);
        unsigned rank = code >= RANK_RUN ? (code - RANK_RUN) / MAX_RANK_RUN + 1 : 0;
        size_t run = 1 + (code >= RANK_RUN     ? code % MAX_RANK_RUN
                          : code >= LONG_ZEROS ? (code - LONG_ZEROS) << 8 | pds_read_u8(&in)
                                               : code);

        if (in.failed)
            return pds_bad_import(env, FAMILY, "Its sparse form ends in the middle of a run.");
        if (run > REGISTERS - index)
            return pds_bad_import(
                env, FAMILY, "Its sparse form must cover %zu registers, but has more.", REGISTERS);
        for (size_t i = 0; i < run && rank > 0; i++)
            PDS_TRY(hllpp_import_register(env, sketch, HLLPP_REDIS_PRECISION, index + i, rank));
        index += run;
    }
    if (index < REGISTERS)
        return pds_bad_import(env, FAMILY, "Its sparse form must cover %zu registers, but has %zu.",
                              REGISTERS, index);
    return PDS_OK;
}

pds_status pds_hllpp_from_redis(pds_env *env, const uint8_t *data, size_t size, pds_sketch **sketch)
{
    if (size < MAGIC_BYTES || memcmp(data, MAGIC, MAGIC_BYTES) != 0)
        return pds_not_foreign(env, FAMILY, "a string that starts with \"" MAGIC "\"", data, size);
    if (size < HEADER_BYTES)
        return pds_bad_import(env, FAMILY, "Its header must have %d bytes, but has %zu.",
                              HEADER_BYTES, size);

    unsigned encoding = data[MAGIC_BYTES];

    if (encoding > SPARSE)
        return pds_bad_import(env, FAMILY,
                              "Its encoding must be 0 (dense) or 1 (sparse), but is %u.", encoding);
    return hllpp_import(env, hllpp_plain_shape(FAMILY, HLLPP_REDIS_PRECISION),
                        encoding == DENSE ? read_dense : read_sparse, data + HEADER_BYTES,
                        size - HEADER_BYTES, sketch);
}

/* Returns the length of the runs, or 0 if the registers need the dense form. */
static size_t make_runs(const uint8_t *registers, uint8_t runs[MAX_SPARSE_BYTES])
{
    size_t size = 0;

    for (size_t i = 0, run; i < REGISTERS; i += run) {
        unsigned rank = registers[i];
        size_t longest = PDS_MIN(REGISTERS - i, rank > 0 ? MAX_RANK_RUN : REGISTERS);

        if (rank > MAX_SPARSE_RANK || HEADER_BYTES + size + 2 > MAX_SPARSE_BYTES)
            return 0;
        for (run = 1; run < longest && registers[i + run] == rank;)
            run++;
        if (run > MAX_SHORT_ZEROS)
            runs[size++] = (uint8_t)(LONG_ZEROS | (run - 1) >> 8);
        runs[size++] = (uint8_t)((rank > 0 ? RANK_RUN + (rank - 1) * MAX_RANK_RUN : 0) + run - 1);
    }
    return size;
}

static void write_registers(const uint8_t *registers, pds_writer *out)
{
    uint8_t runs[MAX_SPARSE_BYTES];
    size_t size = make_runs(registers, runs);
    uint8_t header[HEADER_BYTES] = MAGIC;

    header[MAGIC_BYTES] = size > 0 ? SPARSE : DENSE;
    header[HEADER_BYTES - 1] = 0x80; /* Redis must count for itself */
    pds_write_bytes(out, header, sizeof(header));
    if (size > 0) {
        pds_write_bytes(out, runs, size);
        return;
    }

    uint8_t *data = pds_write_zeros(out, DENSE_BYTES);

    for (size_t i = 0; i < REGISTERS && data != NULL; i++)
        pds_or_bits(data, DENSE_BYTES, i * RANK_BITS, RANK_BITS, registers[i]);
}

pds_status pds_hllpp_to_redis(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    unsigned precision = pds_hllpp_precision(sketch);
    hllpp_view view;

    PDS_TRY(pds_check_export(env, sketch, FAMILY, HLLPP_REDIS_PRECISION));
    if (precision < HLLPP_REDIS_PRECISION && !pds_is_empty(sketch)) {
        pds_message(env, "cannot export an hllpp sketch of precision %u to redis, which needs %d",
                    precision, HLLPP_REDIS_PRECISION);
        pds_hint(env, "Build the sketch, and all that are merged into it, with precision %d.",
                 HLLPP_REDIS_PRECISION);
        return PDS_ERR_SHAPE;
    }
    PDS_TRY(hllpp_view_open(env, (const hllpp *)sketch,
                            hllpp_plain_shape(FAMILY, HLLPP_REDIS_PRECISION), &view));
    write_registers(view.registers, out);
    pds_free(env, view.scratch);
    return out->status;
}
