#include "scan/groups.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

/* Set in the slot of a group whose image is vague. */
#define IS_VAGUE ((uint32)1 << 31)
/* At this many slots for each group, a second probe is too rare to cost a mispredicted branch. */
#define SPARSE_SLOTS 16
/* A table of more groups than this is not in the nearer caches. */
#define CACHED_GROUPS 8192

static size_t slots_for(const pds_groups *groups, size_t capacity)
{
    size_t slots = 2 * capacity;

    while (slots < SPARSE_SLOTS * capacity && 2 * slots * sizeof(uint32) <= groups->spare_bytes)
        slots *= 2;
    return slots;
}

static void *resized(const pds_groups *groups, void *array, size_t size)
{
    return array != NULL ? repalloc_huge(array, size)
                         : MemoryContextAllocHuge(groups->memory, size);
}

static void resize(pds_groups *groups, size_t capacity)
{
    int words = groups->keys->words;
    uint32 *old = groups->slots;
    size_t old_count = old != NULL ? slots_for(groups, groups->capacity) : 0;
    size_t count = slots_for(groups, capacity);

    if (capacity >= IS_VAGUE)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("too many groups to keep in memory"), errhint("Lower work_mem."));
    groups->images = resized(groups, groups->images, capacity * words * sizeof(uint64));
    groups->values =
        resized(groups, groups->values, capacity * groups->keys->count * sizeof(NullableDatum));
    groups->slots = MemoryContextAllocExtended(groups->memory, count * sizeof(uint32),
                                               MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
    groups->shift = 64 - pg_leftmost_one_pos64(count);
    groups->capacity = (uint32)capacity;
    for (size_t i = 0; i < old_count; i++) {
        if (old[i] == 0)
            continue;

        const uint64 *image = groups->images + (size_t)((old[i] & ~IS_VAGUE) - 1) * words;
        uint64 hash = 0;

        CHECK_FOR_INTERRUPTS();
        for (int word = 0; word < words; word++)
            hash = pds_hash_further(hash, image[word]);

        size_t at = hash >> groups->shift;

        while (groups->slots[at] != 0)
            at = (at + 1) & (count - 1);
        groups->slots[at] = old[i];
    }
    if (old != NULL)
        pfree(old);
}

pds_groups *pds_groups_new(pds_keys *keys, MemoryContext memory, size_t spare_bytes)
{
    pds_groups *groups = MemoryContextAlloc(memory, sizeof(*groups));

    *groups = (pds_groups){keys, memory, .spare_bytes = spare_bytes};
    resize(groups, pg_nextpower2_32(PDS_ROWS));
    return groups;
}

size_t pds_groups_growth(const pds_groups *groups, int count)
{
    size_t each = groups->keys->words * sizeof(uint64) + 2 * sizeof(uint32) +
                  groups->keys->count * sizeof(NullableDatum);

    return groups->count + count > groups->capacity ? groups->capacity * each : 0;
}

static pg_noinline uint32 insert(pds_groups *groups, int row, size_t at)
{
    const pds_keys *keys = groups->keys;
    size_t number = groups->count++;
    NullableDatum *values = groups->values + number * keys->count;

    for (int word = 0; word < keys->words; word++)
        groups->images[number * keys->words + word] = keys->images[word][row];
    for (int i = 0; i < keys->count; i++) {
        Datum value = keys->vectors[i].values[row];

        values[i] = (NullableDatum){value, pds_is_null(&keys->vectors[i], row)};
        if (!values[i].isnull && !keys->each[i].storage.by_value) {
            size_t size = pds_value_size(keys->each[i].storage, value);

            values[i].value = PointerGetDatum(
                memcpy(MemoryContextAlloc(groups->memory, size), DatumGetPointer(value), size));
        }
    }
    groups->slots[at] = groups->count | (pds_keys_are_vague(keys, row) ? IS_VAGUE : 0);
    return (uint32)number;
}

/* Adds the rows if `numbers` is given. A constant `words` gives the caller a loop of its own. */
PDS_INLINE void look_up(pds_groups *groups, int words, int count, uint32 *numbers, bool *found)
{
    pds_keys *keys = groups->keys;
    uint64(*sought)[PDS_ROWS] = keys->images;
    const uint32 *slots = groups->slots;
    const uint64 *images = groups->images;
    const int shift = groups->shift;

    for (int row = 0; row < count; row++) {
        size_t at = keys->hashes[row] >> shift;
        uint32 number = 0;
        uint32 slot;

        for (; (slot = slots[at]) != 0; at = (at + 1) & (PG_UINT64_MAX >> shift)) {
            uint64 difference = 0;

            number = (slot & ~IS_VAGUE) - 1;
            for (int word = 0; word < words; word++)
                difference |= images[(size_t)number * words + word] ^ sought[word][row];
            if (PDS_LIKELY(difference == 0) &&
                (PDS_LIKELY(slot < IS_VAGUE) ||
                 pds_keys_equal(keys, row, pds_group_keys(groups, number))))
                break;
        }
        if (numbers == NULL)
            found[row] = slot != 0;
        else
            numbers[row] = PDS_LIKELY(slot != 0) ? number : insert(groups, row, at);
    }
}

PDS_INLINE void look_up_all(pds_groups *groups, int count, uint32 *numbers, bool *found)
{
    int words = groups->keys->words;

    for (int row = 0; groups->count > CACHED_GROUPS && row < count; row++)
        __builtin_prefetch(&groups->slots[groups->keys->hashes[row] >> groups->shift]);
    if (words == 1)
        look_up(groups, 1, count, numbers, found);
    else if (words == 2)
        look_up(groups, 2, count, numbers, found);
    else if (words == 3)
        look_up(groups, 3, count, numbers, found);
    else
        look_up(groups, words, count, numbers, found);
}

__attribute__((nonnull)) void pds_groups_add(pds_groups *groups, int count, uint32 *numbers)
{
    if (groups->count + count > groups->capacity)
        resize(groups, (size_t)groups->capacity * 2);
    look_up_all(groups, count, numbers, NULL);
}

void pds_groups_contain(pds_groups *groups, int count, bool *found)
{
    look_up_all(groups, count, NULL, found);
}
