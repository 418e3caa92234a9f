#include "scan/groups.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

/* Set in the slot of a group whose image is vague. */
#define IS_VAGUE ((uint32)1 << 31)
/* At this many slots for each group, a second probe is too rare to cost a mispredicted branch. */
#define SPARSE_SLOTS 16

PDS_INLINE uint32 number_of(uint32 slot)
{
    return (slot & ~IS_VAGUE) - 1;
}

PDS_INLINE uint64 *image_of(uint64 *images, int words, uint32 slot)
{
    return images + (size_t)number_of(slot) * words;
}

PDS_INLINE uint64 difference(const uint64 *image, const uint64 *sought, int words, int row)
{
    uint64 bits = 0;

#pragma GCC unroll 3
    for (int word = 0; word < words; word++)
        bits |= image[word] ^ sought[word * PDS_ROWS + row];
    return bits;
}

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

        size_t at =
            pds_image_hash(image_of(groups->images, words, old[i]), words, 1) >> groups->shift;

        CHECK_FOR_INTERRUPTS();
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

static void insert(pds_groups *groups, int row, size_t at)
{
    const pds_keys *keys = groups->keys;
    size_t number = groups->count++;
    NullableDatum *values = groups->values + number * keys->count;

    for (int word = 0; word < keys->words; word++)
        image_of(groups->images, keys->words, groups->count)[word] =
            keys->images[word * PDS_ROWS + row];
    for (int i = 0; i < keys->count; i++) {
        Datum value = keys->vectors[i].values[row];

        values[i] = (NullableDatum){value, pds_is_null(&keys->vectors[i], row)};
        if (!values[i].isnull && !keys->each[i].storage.by_value) {
            size_t size = pds_value_size(keys->each[i].storage, value);

            values[i].value = PointerGetDatum(
                memcpy(MemoryContextAlloc(groups->memory, size), DatumGetPointer(value), size));
        }
    }
    if (!groups->hashes_differ)
        groups->hashes_differ =
            pds_row_hash(keys->images, keys->words, row) !=
            pds_image_hash(image_of(groups->images, keys->words, 1), keys->words, 1);
    groups->slots[at] = groups->count | (pds_keys_are_vague(keys, row) ? IS_VAGUE : 0);
}

/* The slot of a row's group, or the free one where that belongs. */
static size_t search(pds_groups *groups, int row)
{
    pds_keys *keys = groups->keys;
    size_t at = pds_row_hash(keys->images, keys->words, row) >> groups->shift;

    for (uint32 slot; (slot = groups->slots[at]) != 0;
         at = (at + 1) & (PG_UINT64_MAX >> groups->shift)) {
        if (difference(image_of(groups->images, keys->words, slot), keys->images, keys->words,
                       row) == 0 &&
            (slot < IS_VAGUE || pds_keys_equal(keys, row, pds_group_keys(groups, number_of(slot)))))
            break;
    }
    return at;
}

/*
 * Looks at each row's first slot, and notes the number there. Returns how many rows that does not
 * settle, and lists them. `adding` counts a free slot among those. A constant `words` gives the
 * caller a loop of its own.
 */
PDS_INLINE int glance_at(const pds_groups *groups, int words, bool adding, int count,
                         uint32 *restrict numbers, int *restrict unsettled)
{
    const uint64 *sought = groups->keys->images;
    const uint32 *slots = groups->slots;
    uint64 *images = groups->images;
    const int shift = groups->shift;
    int left = 0;

    for (int row = 0; row < count; row++) {
        uint32 slot = slots[pds_row_hash(sought, words, row) >> shift];

        numbers[row] = slot - 1;
        if (!adding && slot == 0)
            continue;
        /* As a signed number, the slot of a vague group is negative. */
        if (PDS_UNLIKELY((int32)slot <= 0 ||
                         difference(image_of(images, words, slot), sought, words, row) != 0))
            unsettled[left++] = row;
    }
    return left;
}

PDS_INLINE int glance(const pds_groups *groups, bool adding, int count, uint32 *numbers,
                      int *unsettled)
{
    switch (groups->keys->words) {
    case 1:
        return glance_at(groups, 1, adding, count, numbers, unsettled);
    case 2:
        return glance_at(groups, 2, adding, count, numbers, unsettled);
    case 3:
        return glance_at(groups, 3, adding, count, numbers, unsettled);
    default:
        return glance_at(groups, groups->keys->words, adding, count, numbers, unsettled);
    }
}

void pds_groups_add(pds_groups *groups, int count, uint32 *numbers)
{
    int unsettled[PDS_ROWS];

    if (groups->count + count > groups->capacity)
        resize(groups, (size_t)groups->capacity * 2);
    for (int i = 0, left = glance(groups, true, count, numbers, unsettled); i < left; i++) {
        int row = unsettled[i];
        size_t at = search(groups, row);

        if (groups->slots[at] == 0)
            insert(groups, row, at);
        numbers[row] = number_of(groups->slots[at]);
    }
}

void pds_groups_contain(pds_groups *groups, int count, bool *found)
{
    int unsettled[PDS_ROWS];
    uint32 numbers[PDS_ROWS];
    int left = glance(groups, false, count, numbers, unsettled);

    for (int row = 0; row < count; row++)
        found[row] = numbers[row] != PG_UINT32_MAX;
    for (int i = 0; i < left; i++)
        found[unsettled[i]] = groups->slots[search(groups, unsettled[i])] != 0;
}
