#include "writers.h"

#include "core/distinct/hllpp/state.h"
#include "core/distinct/theta/state.h"
#include "core/exchange/datasketches.h"
#include "core/exchange/foreign.h"

#define DENSE_HEADER 40

/* Turns the HLL_8 that starts at `start` into HLL_4 or HLL_6. Its forms have few registers. */
static void narrow(pds_writer *out, size_t start, unsigned bits)
{
    uint8_t ranks[1 << 9];
    size_t m = out->size - start - DENSE_HEADER;
    size_t size = m * bits / 8 + (bits == 6);

    memcpy(ranks, out->data + start + DENSE_HEADER, m);
    out->data[start + 7] = bits == 4 ? 2 : 6;
    out->size = start + DENSE_HEADER;
    (void)pds_write_zeros(out, size);
    for (size_t i = 0; i < m && out->status == PDS_OK; i++) {
        bool exception = bits == 4 && ranks[i] >= 15;

        pds_or_bits(out->data + start + DENSE_HEADER, size, i * bits, bits,
                    exception ? 15 : ranks[i]);
        if (exception) {
            uint8_t *count = out->data + start + DENSE_HEADER - 4;

            count[1] += ++count[0] == 0;
            pds_write_number(out, (uint64_t)ranks[i] << 26 | i, 4);
        }
    }
}

pds_status write_datasketches(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    size_t start = out->size;

    PDS_TRY(pds_hllpp_to_datasketches(env, sketch, out));

    unsigned bits = 4 + pds_hash_bytes(out->data, out->size) % 3 * 2;

    if (out->data[start] == DENSE_HEADER / 4 && bits < 8)
        narrow(out, start, bits);
    return out->status;
}

pds_status write_datasketches_theta(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    theta_sketch *self = (theta_sketch *)sketch;

    PDS_TRY(theta_settle(env, self));

    unsigned choice = self->count > 0 ? self->keys[self->count - 1] % 3 : 0;
    unsigned lg_slots = pds_log2(self->count) + 1;

    if (choice < 2 || lg_slots > 5)
        return pds_theta_to_datasketches(env, &self->base, choice > 0, out);

    /* The table of Java's updatable sketch. */
    pds_write_bytes(out, (uint8_t[]){0xC3, 3, 2, 4, lg_slots, 0, 0xCC, 0x93}, 8);
    pds_write_u64(out, self->count);
    pds_write_u64(out, self->theta);
    for (size_t i = (size_t)1 << lg_slots; i-- > 0;)
        pds_write_u64(out, i < self->count ? self->keys[i] : 0);
    return out->status;
}

/* Each register as it is, or if few are filled as a sparse entry with its rank. */
pds_status write_bigquery(pds_env *env, const pds_sketch *sketch, pds_writer *out)
{
    hllpp_shape shape = ((const hllpp *)sketch)->shape;
    pds_writer data = {.env = env};
    uint64_t last = 0;
    hllpp_view view;

    PDS_TRY(hllpp_view_open(env, (const hllpp *)sketch, shape, &view));

    bool sparse = view.filled < view.size / 2;

    for (uint64_t i = 0; i < view.size; i++) {
        uint64_t rank = view.registers[i];
        uint64_t entry = (view.size + i) * 64 + rank;

        if (!sparse || rank > 0)
            pds_write_varint(&data, sparse ? entry - last : rank);
        last = rank > 0 ? entry : last;
    }
    pds_write_bytes(out, "\x08\x70\x10\x01\x18\x02\x20\x08\x82\x07", 10);
    pds_write_varint(out, 8 + data.size);
    pds_write_bytes(out,
                    (uint8_t[]){0x10, sparse ? view.filled : 0, 0x18, shape.precision, 0x20,
                                shape.precision, sparse ? 0x32 : 0x2A, data.size},
                    8);
    if (data.size > 0)
        pds_write_bytes(out, data.data, data.size);
    pds_free(env, data.data);
    pds_free(env, view.scratch);
    return data.status != PDS_OK ? data.status : out->status;
}
