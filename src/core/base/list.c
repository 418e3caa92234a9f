#include "core/base/list.h"

static unsigned remainder_bits(uint64_t count, unsigned bits)
{
    return pds_log2((pds_mask(bits) - count / 2) / count);
}

void pds_list_write(pds_writer *out, const uint64_t *keys, size_t count, unsigned bits)
{
    if (count == 0)
        return;

    unsigned k = remainder_bits(count, bits);
    uint64_t quotient_bits = count;
    uint64_t next = 0;

    for (size_t i = 0; i < count; next = keys[i++] + 1)
        quotient_bits += (keys[i] - next) >> k;

    size_t remainder_bytes = ((uint64_t)count * k + 7) / 8;
    size_t quotient_bytes = (quotient_bits + 7) / 8;

    pds_write_varint(out, quotient_bytes);

    uint8_t *data = pds_write_zeros(out, remainder_bytes + quotient_bytes);

    if (data == NULL)
        return;

    pds_bit_writer remainders = {data, remainder_bytes};
    pds_bit_writer quotients = {data + remainder_bytes, quotient_bytes};

    next = 0;
    for (size_t i = 0; i < count; next = keys[i++] + 1) {
        uint64_t gap = keys[i] - next;

        pds_poll_at(out->env, i);
        pds_put_bits(&remainders, 0, k, gap);
        pds_put_bits(&quotients, gap >> k, 1, 1);
    }
}

void pds_list_write_set(pds_writer *out, const pds_set *set, unsigned bits)
{
    uint64_t *keys = NULL;

    if (out->status == PDS_OK)
        out->status = pds_set_sorted(out->env, set, &keys);
    if (out->status == PDS_OK)
        pds_list_write(out, keys, set->count, bits);
    pds_free(out->env, keys);
}

bool pds_list_open(pds_reader *in, uint64_t count, unsigned bits, pds_list *list)
{
    *list = (pds_list){.max_key = pds_mask(bits)};
    if (count == 0)
        return !in->failed;

    uint64_t quotient_bytes = pds_read_varint(in);

    if (quotient_bytes > pds_read_left(in) || count > quotient_bytes * 8 ||
        count - 1 > list->max_key)
        in->failed = true;
    if (in->failed)
        return false;
    list->count = count;
    list->k = remainder_bits(count, bits);
    list->readable = pds_read_left(in);
    list->remainders = pds_read_bytes(in, (count * list->k + 7) / 8);
    list->quotient_bytes = quotient_bytes;
    list->quotients = pds_read_bytes(in, quotient_bytes);
    return !in->failed;
}

pds_status pds_list_with(pds_env *env, const pds_list *list, uint64_t key, uint64_t **keys,
                         size_t *count)
{
    uint64_t *all = pds_alloc(env, env->arena, (list->count + 1) * sizeof(all[0]));
    pds_list_cursor cursor = pds_list_start();
    size_t below = 0;

    if (all == NULL)
        return PDS_ERR_MEMORY;
    while (pds_list_next(list, &cursor)) {
        pds_poll_at(env, cursor.done);
        all[cursor.done - 1] = cursor.key;
        below += cursor.key < key;
    }
    *keys = all;
    *count = cursor.done;
    if (cursor.done < list->count) {
        *count = 0;
    } else if (below == cursor.done || all[below] != key) {
        memmove(all + below + 1, all + below, (cursor.done - below) * sizeof(all[0]));
        all[below] = key;
        ++*count;
    }
    return PDS_OK;
}

pds_status pds_list_read_set(pds_env *env, pds_reader *in, uint64_t count, unsigned bits,
                             pds_set *set)
{
    pds_list list;
    pds_list_cursor cursor = pds_list_start();

    if (!pds_list_open(in, count, bits, &list))
        return PDS_OK;
    PDS_TRY(pds_set_reserve(env, env->arena, set, list.count));
    while (pds_list_next(&list, &cursor)) {
        pds_poll_at(env, cursor.done);
        pds_set_insert(set, cursor.key);
    }
    in->failed = cursor.done < list.count;
    return PDS_OK;
}
