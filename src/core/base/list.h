/*
 * A strictly increasing list of n keys below 2^bits, stored as Rice-coded gaps. The format around
 * it gives n and bits. An empty list takes no bytes.
 *
 *   varint u | remainders: n fields of k bits, padded to a byte | quotients: u bytes
 *
 * A gap is key - previous - 1 (the first is the key itself), and equals quotient * 2^k + remainder.
 * A quotient q is q zero bits and a one. k = floor(log2((2^bits - 1 - n / 2) / n)) in whole
 * numbers, or 0. With the two parts apart, a reader skips a list at no cost, and decodes it without
 * waiting for one code's length to find the next.
 */
#ifndef PDS_CORE_LIST_H
#define PDS_CORE_LIST_H

#include "core/base/bytes.h"
#include "core/base/set.h"

void pds_list_write(pds_writer *out, const uint64_t *keys, size_t count, unsigned bits);
/* Writes the keys of a set as a list. */
void pds_list_write_set(pds_writer *out, const pds_set *set, unsigned bits);

typedef struct pds_list {
    const uint8_t *remainders;
    const uint8_t *quotients;
    size_t quotient_bytes;
    size_t readable; /* from `remainders` to the end of the input */
    size_t count;
    unsigned k;
    uint64_t max_key;
} pds_list;

/*
 * Consumes a list, or fails the reader. Success proves that the input holds a bit for each of the
 * `count` keys, so the caller may then allocate for them.
 */
bool pds_list_open(pds_reader *in, uint64_t count, unsigned bits, pds_list *list);

typedef struct pds_list_cursor {
    size_t done;
    uint64_t word;    /* the quotient bits from word_at on that are still unread */
    uint64_t word_at; /* a bit position, as is the next */
    uint64_t code_at;
    uint64_t key;
} pds_list_cursor;

PDS_INLINE pds_list_cursor pds_list_start(void)
{
    return (pds_list_cursor){.word_at = (uint64_t)-56, .key = UINT64_MAX};
}

/* Moves to the next key. False at the end, or on damage: then cursor->done < list->count. */
PDS_INLINE bool pds_list_next(const pds_list *list, pds_list_cursor *cursor)
{
    if (cursor->done == list->count)
        return false;
    while (cursor->word == 0) {
        cursor->word_at += 56;
        if (cursor->word_at / 8 >= list->quotient_bytes)
            return false;
        cursor->word = pds_load_bits(list->quotients, list->quotient_bytes, cursor->word_at, 56);
    }

    uint64_t one_at = cursor->word_at + (unsigned)__builtin_ctzll(cursor->word);
    uint64_t quotient = one_at - cursor->code_at;
    uint64_t gap = quotient << list->k | pds_load_bits(list->remainders, list->readable,
                                                       (uint64_t)cursor->done * list->k, list->k);
    uint64_t key = cursor->key + 1 + gap;

    if (PDS_UNLIKELY(quotient > list->max_key >> list->k || key > list->max_key ||
                     (key <= cursor->key && cursor->done > 0)))
        return false;
    cursor->word &= cursor->word - 1;
    cursor->code_at = one_at + 1;
    cursor->key = key;
    cursor->done++;
    return true;
}

/*
 * The keys of a list with one more, unless it is among them, in env->arena. *count is 0 if the list
 * is damaged.
 */
pds_status pds_list_with(pds_env *env, const pds_list *list, uint64_t key, uint64_t **keys,
                         size_t *count);

/* Reads a list into an empty set. On damage it fails the reader, and still returns PDS_OK. */
pds_status pds_list_read_set(pds_env *env, pds_reader *in, uint64_t count, unsigned bits,
                             pds_set *set);

#endif
