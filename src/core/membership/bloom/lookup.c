/* Looking prefixes up in a run: one, a batch, or one in a run that is read piece by piece. */
#include "core/base/kernels.h"
#include "core/membership/bloom/layout.h"

/* A group has under 171 prefixes on average; by chance, never this many. */
#define CROWDED_GROUP 512

/* Some bytes, and a bit position in them. Past their end they read as zeros. */
typedef struct bit_string {
    const uint8_t *data;
    size_t size;
    uint64_t at;
} bit_string;

PDS_INLINE uint64_t peek(bit_string bits, uint64_t ahead, unsigned width)
{
    return pds_load_bits(bits.data, bits.size, bits.at + ahead, width);
}

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* In byte i, the number of ones in bytes 0 to i. */
PDS_INLINE uint64_t running_ones(uint64_t word)
{
    word -= word >> 1 & 0x55 * EACH_BYTE;
    word = (word & 0x33 * EACH_BYTE) + (word >> 2 & 0x33 * EACH_BYTE);
    return ((word + (word >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE;
}

/* How many bytes of `sums`, each below 128, are less than n. */
PDS_INLINE unsigned bytes_below(uint64_t sums, unsigned n)
{
    return 8 -
           (unsigned)((((sums | 0x80 * EACH_BYTE) - n * EACH_BYTE) >> 7 & EACH_BYTE) * EACH_BYTE >>
                      56);
}

/* The position of the n-th one of a word that has as many. */
static inline unsigned nth_one(uint64_t word, unsigned n)
{
    uint64_t sums = running_ones(word);
    unsigned shift = 8 * bytes_below(sums, n);
    /* The bits of that byte, one to a byte. */
    uint64_t spread = (word >> shift & 0xFF) * EACH_BYTE & UINT64_C(0x8040201008040201);
    uint64_t flags = (spread + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE;

    return shift + bytes_below(flags * EACH_BYTE, n - ((sums << 8) >> shift & 0xFF));
}

/* The number of bits up to and including the n-th zero. */
PDS_INLINE uint64_t skip_zeros(bit_string unary, unsigned n)
{
    for (uint64_t passed = 0; n > 0; passed += WINDOW) {
        uint64_t zeros = peek(unary, passed, WINDOW) ^ pds_mask(WINDOW);
        unsigned count = running_ones(zeros) >> 56;

        if (n <= count)
            return passed + nth_one(zeros, n) + 1;
        n -= count;
    }
    return 0;
}

/* Looks for a prefix, given where its group starts in the unary and in the low part. */
PDS_INLINE bool group_has(bit_string unary, bit_string low, unsigned low_bits, uint64_t prefix)
{
    unsigned buckets_before = (prefix >> low_bits) % GROUP_BUCKETS;
    uint64_t wanted = prefix & pds_mask(low_bits);

    for (uint64_t at = skip_zeros(unary, buckets_before); peek(unary, at, 1) != 0; at++) {
        if (peek(low, (at - buckets_before) * low_bits, low_bits) == wanted)
            return true;
    }
    return false;
}

bool pds_run_contains(const pds_run *run, uint64_t hash)
{
    layout parts = layout_of(run->count, run->width);
    uint64_t prefix = hash >> (64 - run->width);
    uint64_t group = (prefix >> parts.low_bits) / GROUP_BUCKETS;
    uint64_t before = before_group(run->data, group);
    bit_string unary = {run->data, parts.size, parts.unary_at * 8 + group * GROUP_BUCKETS + before};
    bit_string low = {run->data, parts.size, parts.low_at * 8 + before * parts.low_bits};

    /* Where the low part would lie if the buckets were even, so that the two misses overlap. */
    uint64_t guess = (prefix >> parts.low_bits) % GROUP_BUCKETS * run->count / parts.buckets;

    __builtin_prefetch(run->data + PDS_MIN((low.at + guess * parts.low_bits) / 8, parts.size));
    return group_has(unary, low, parts.low_bits, prefix);
}

/*
 * A batch is probed in stages, each of which fetches ahead what the next one reads. They take no
 * branch that depends on the data, but to leave a rare key to pds_run_contains.
 */
#define CHUNK 128
/* Words of the unary part that nearly always hold a whole group. */
#define GROUP_WORDS 5
/* With fewer bytes after the unary part, a stage could read past the run. */
#define LEAST_LOW_BYTES (GROUP_WORDS * 8 + 16)

/* Where a bucket starts, given where its group does; or 0 if that lies beyond GROUP_WORDS. */
PDS_INLINE uint64_t bucket_start(unsigned (*nth)(uint64_t, unsigned), const uint8_t *data,
                                 uint64_t group_at, unsigned buckets_before)
{
    /* The bit before a group is a zero, also in the directory, so there is one to look for. */
    uint64_t first = (group_at - 1) / 8 * 8;
    const uint8_t *bytes = data + first / 8;
    uint64_t lead = ~pds_load64(bytes) << (64 - (group_at - first));
    uint64_t skip = buckets_before + (uint64_t)__builtin_popcountll(lead) - 1;
    uint64_t left = skip;
    uint64_t word = 0;

#pragma GCC unroll 8
    for (size_t i = 0; i < GROUP_WORDS - 1; i++) {
        /* Once past the zero, this wraps to a huge number. */
        skip += (uint64_t)__builtin_popcountll(pds_load64(bytes + 8 * i)) - 64;
        left = PDS_MIN(left, skip);
        word += ~skip >> 63;
    }

    uint64_t zeros = ~pds_load64(bytes + 8 * word);

    if (PDS_UNLIKELY(left >= (uint64_t)__builtin_popcountll(zeros)))
        return 0;
    return first + 64 * word + nth(zeros, (unsigned)left + 1) + 1;
}

PDS_INLINE void mark_chunk(unsigned (*nth)(uint64_t, unsigned), const pds_run *run,
                           const layout parts, const pds_word *keys, size_t count, bool *found)
{
    const uint8_t *data = run->data;
    const unsigned low_bits = parts.low_bits;
    const unsigned low_shift = 64 - run->width;
    const unsigned bucket_shift = low_shift + low_bits;
    /* One load holds this many low parts. They are compared at once, as fields of a word. */
    const unsigned fields = WINDOW / low_bits; /* NOLINT(*DivideZero): the low part has bytes */
    const uint64_t lowest = pds_mask(fields * low_bits) / pds_mask(low_bits);
    const uint64_t highest = lowest << (low_bits - 1);
    uint64_t at[CHUNK];
    uint8_t sizes[CHUNK];

    for (size_t i = 0; i < count; i++) {
        uint64_t group = (keys[i].hash >> bucket_shift) / GROUP_BUCKETS;

        at[i] = parts.unary_at * 8 + group * GROUP_BUCKETS + before_group(data, group);
    }
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(data + at[i] / 8);
        __builtin_prefetch(data + at[i] / 8 + (size_t)GROUP_WORDS * 8 - 2);
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t bucket = keys[i].hash >> bucket_shift;
        uint64_t start = bucket_start(nth, data, at[i], bucket % GROUP_BUCKETS);
        uint64_t unary = pds_load64(data + start / 8) >> start % 8;

        at[i] = parts.low_at * 8 + (start - parts.unary_at * 8 - bucket) * low_bits;
        sizes[i] = (uint8_t)__builtin_ctzll(~unary | (uint64_t)1 << WINDOW);
        if (PDS_UNLIKELY(start == 0 || sizes[i] == WINDOW ||
                         (at[i] + (uint64_t)sizes[i] * low_bits) / 8 + 8 > parts.size)) {
            found[i] |= pds_run_contains(run, keys[i].hash);
            at[i] = sizes[i] = 0;
        }
        __builtin_prefetch(data + at[i] / 8);
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t wanted = (keys[i].hash >> low_shift & pds_mask(low_bits)) * lowest;
        uint64_t equal = 0;

        for (unsigned left = sizes[i];; left -= fields, at[i] += (uint64_t)fields * low_bits) {
            uint64_t other = (pds_load64(data + at[i] / 8) >> at[i] % 8) ^ wanted;
            uint64_t in_bucket = ((uint64_t)1 << PDS_MIN(left, fields) * low_bits) - 1;

            /* A borrow may flag more fields, but only above one that is zero. */
            equal |= (other - lowest) & ~other & highest & in_bucket;
            if (PDS_LIKELY(left <= fields))
                break;
        }
        found[i] |= equal != 0;
    }
}

PDS_INLINE void mark_with(unsigned (*nth)(uint64_t, unsigned), const pds_run *run,
                          const pds_word *keys, size_t count, bool *found)
{
    const layout parts = layout_of(run->count, run->width);

    for (size_t done = 0; done < count; done += CHUNK)
        mark_chunk(nth, run, parts, keys + done, PDS_MIN(CHUNK, count - done), found + done);
}

static void mark_portable(const pds_run *run, const pds_word *keys, size_t count, bool *found)
{
    mark_with(nth_one, run, keys, count, found);
}

#ifdef PDS_HAVE_AVX2
PDS_AVX2 static inline unsigned nth_one_deposited(uint64_t word, unsigned n)
{
    return (unsigned)_tzcnt_u64(_pdep_u64((uint64_t)1 << (n - 1), word));
}

/* The same, with the instructions for bits. Zen 1 and 2 take hundreds of cycles to deposit. */
PDS_AVX2 __attribute__((flatten)) static void mark_avx2(const pds_run *run, const pds_word *keys,
                                                        size_t count, bool *found)
{
    if (__builtin_cpu_is("amdfam17h"))
        mark_with(nth_one, run, keys, count, found);
    else
        mark_with(nth_one_deposited, run, keys, count, found);
}
#endif

void pds_run_mark(const pds_run *run, const pds_word *keys, size_t count, bool *found)
{
    layout parts = layout_of(run->count, run->width);

    if (parts.unary_at > 0 && parts.low_bits <= WINDOW &&
        parts.size - parts.low_at >= LEAST_LOW_BYTES) {
        PDS_DISPATCH_X86(mark, run, keys, count, found);
        return;
    }
    for (size_t i = 0; i < count; i++)
        found[i] = found[i] || pds_run_contains(run, keys[i].hash);
}

static bit_string fetch_bits(const pds_bloom_source *source, size_t offset, uint64_t from,
                             uint64_t to, uint8_t *buffer)
{
    bit_string bits = {buffer, (to + 7) / 8 - from / 8, from % 8};

    if (bits.size > 0)
        source->read(source->context, offset + from / 8, bits.size, buffer);
    return bits;
}

pds_status pds_run_probe(pds_env *env, const pds_run *run, const pds_bloom_source *source,
                         size_t offset, uint64_t hash, pds_bloom_answer *answer)
{
    layout parts = layout_of(run->count, run->width);
    uint64_t prefix = hash >> (64 - run->width);
    uint64_t group = (prefix >> parts.low_bits) / GROUP_BUCKETS;
    bool last = group * ENTRY_BYTES == parts.unary_at;
    uint8_t entries[2 * ENTRY_BYTES] = {0};
    bit_string directory =
        fetch_bits(source, offset, (group - (group > 0)) * 32, (group + !last) * 32, entries);
    uint64_t before = group > 0 ? peek(directory, 0, 32) : 0;
    uint64_t after = last ? run->count : peek(directory, group > 0 ? 32 : 0, 32);

    if (before > after || after > run->count)
        return damaged(env);
    *answer = PDS_BLOOM_UNDECIDED;
    if (after - before > CROWDED_GROUP)
        return PDS_OK;

    uint8_t unary_bytes[(CROWDED_GROUP + GROUP_BUCKETS) / 8 + 2];
    uint8_t low_bytes[CROWDED_GROUP * 8 + 2];
    uint64_t end_bucket = PDS_MIN((group + 1) * GROUP_BUCKETS, parts.buckets);
    bit_string unary = fetch_bits(source, offset + parts.unary_at, group * GROUP_BUCKETS + before,
                                  end_bucket + after, unary_bytes);
    bit_string low = fetch_bits(source, offset + parts.low_at, before * parts.low_bits,
                                after * parts.low_bits, low_bytes);

    *answer = group_has(unary, low, parts.low_bits, prefix) ? PDS_BLOOM_PRESENT : PDS_BLOOM_ABSENT;
    return PDS_OK;
}
