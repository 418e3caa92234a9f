#include "core/frequency/cms/shape.h"

#include "core/base/kernels.h"

/* Values that are worked on together; their columns stay in the first-level cache. */
#define CHUNK 256

pds_cms_shape pds_cms_shape_of(unsigned bits, uint32_t width, unsigned depth)
{
    if (bits == 0)
        return (pds_cms_shape){width, depth, 1, 0};

    /* Doubling the exact level saves a grid, which pays while that level is no larger than one. */
    unsigned exact_bits = pds_log2((uint64_t)width * depth) + 1;

    if (width == 0 || exact_bits >= bits)
        return (pds_cms_shape){0, 0, 0, bits};
    return (pds_cms_shape){width, depth, bits - exact_bits, bits};
}

bool pds_cms_shape_common(pds_cms_shape a, pds_cms_shape b, pds_cms_shape *common)
{
    uint32_t width = PDS_MIN(a.width, b.width);

    if (width == 0)
        *common = a.width == 0 ? b : a;
    else
        *common = pds_cms_shape_of(a.bits, width, PDS_MIN(a.depth, b.depth));
    return a.bits == b.bits && (width == 0 || PDS_MAX(a.width, b.width) % width == 0);
}

size_t pds_cms_touched(pds_cms_shape shape, uint64_t key, unsigned level, uint32_t *cells)
{
    uint64_t start = pds_cms_level_start(shape, level);
    size_t count = 0;

    for (; level < shape.levels; level++) {
        uint64_t hash = shape.bits > 0 ? pds_hash_word(key >> level) : key;

        for (unsigned row = 0; row < shape.depth; row++, start += shape.width)
            cells[count++] = (uint32_t)start + pds_cms_column(hash, row, shape.width);
    }
    if (shape.bits > 0)
        cells[count++] = (uint32_t)(start + (key >> shape.levels));
    return count;
}

/* Gives each hash's column in an even row, and after it that in the next row. */
static void columns_portable(const pds_word *hashes, size_t count, unsigned row, uint32_t width,
                             uint32_t (*columns)[2])
{
    for (size_t i = 0; i < count; i++) {
        columns[i][0] = pds_cms_column(hashes[i].hash, row & ~1U, width);
        columns[i][1] = pds_cms_column(hashes[i].hash, row | 1U, width);
    }
}

#ifdef PDS_HAVE_AVX2

typedef uint64_t four_words __attribute__((vector_size(32)));

PDS_AVX2 static void columns_avx2(const pds_word *hashes, size_t count, unsigned row,
                                  uint32_t width, uint32_t (*columns)[2])
{
    const __m256i widths = _mm256_set1_epi64x(width);
    size_t i = 0;

    for (; i + 4 <= count; i += 4) {
        four_words z;

        /* pds_remix, in four lanes. */
        memcpy(&z, hashes + i, sizeof(z));
        z += (row / 2 + 1) * UINT64_C(0x9E3779B97F4A7C15);
        z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
        z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
        z ^= z >> 31;

        __m256i even = _mm256_srli_epi64(_mm256_mul_epu32((__m256i)(z >> 32), widths), 32);
        __m256i odd = _mm256_mul_epu32((__m256i)z, widths);

        _mm256_storeu_si256((__m256i *)(columns + i), _mm256_blend_epi32(even, odd, 0xAA));
    }
    /* The compiler leaves this out before a tail call, and later SSE code would pay for it. */
    _mm256_zeroupper();
    columns_portable(hashes + i, count - i, row, width, columns + i);
}

#endif

#ifdef PDS_HAVE_NEON

/* NEON cannot multiply 64-bit lanes, so the remix stays scalar. */
static void columns_neon(const pds_word *hashes, size_t count, unsigned row, uint32_t width,
                         uint32_t (*columns)[2])
{
    size_t i = 0;

    for (; i + 2 <= count; i += 2) {
        uint64x2_t mixed = {pds_remix(hashes[i].hash, row / 2),
                            pds_remix(hashes[i + 1].hash, row / 2)};
        uint32x4_t halves = vrev64q_u32(vreinterpretq_u32_u64(mixed));
        uint64x2_t first = vmull_n_u32(vget_low_u32(halves), width);
        uint64x2_t second = vmull_high_n_u32(halves, width);

        vst1q_u32((uint32_t *)(columns + i),
                  vuzp2q_u32(vreinterpretq_u32_u64(first), vreinterpretq_u32_u64(second)));
    }
    columns_portable(hashes + i, count - i, row, width, columns + i);
}

#endif

PDS_INLINE void scatter_grid(pds_cms_shape shape, uint64_t *grid, const pds_word *hashes,
                             const pds_word *weights, size_t count)
{
    uint32_t columns[CHUNK][2];

    for (unsigned row = 0; row < shape.depth; row++, grid += shape.width) {
        if (row % 2 == 0)
            PDS_DISPATCH(columns, hashes, count, row, shape.width, columns);
        if (weights == NULL) {
#pragma GCC unroll 4
            for (size_t i = 0; i < count; i++)
                grid[columns[i][row % 2]]++;
        } else {
            for (size_t i = 0; i < count; i++)
                grid[columns[i][row % 2]] += (uint64_t)weights[i].integer;
        }
    }
}

static void scatter_levels(pds_cms_shape shape, uint64_t *counters, const pds_word *values,
                           const pds_word *weights, size_t count)
{
    uint64_t *exact = counters + pds_cms_level_start(shape, shape.levels);
    pds_word hashes[CHUNK];

    for (unsigned level = 0; level < shape.levels; level++) {
        for (size_t i = 0; i < count; i++)
            hashes[i].hash = pds_hash_word(pds_cms_offset(shape, values[i].hash) >> level);
        scatter_grid(shape, counters + pds_cms_level_start(shape, level), hashes, weights, count);
    }
    for (size_t i = 0; i < count; i++)
        exact[pds_cms_offset(shape, values[i].hash) >> shape.levels] +=
            weights != NULL ? (uint64_t)weights[i].integer : 1;
}

void pds_cms_scatter(pds_env *env, pds_cms_shape shape, uint64_t *counters, const pds_batch *batch)
{
    for (size_t done = 0; done < batch->count; done += CHUNK) {
        const pds_word *weights = batch->weights != NULL ? batch->weights + done : NULL;
        size_t count = PDS_MIN(CHUNK, batch->count - done);

        if (done > 0)
            pds_poll(env);
        if (shape.bits == 0)
            scatter_grid(shape, counters, batch->keys + done, weights, count);
        else
            scatter_levels(shape, counters, batch->keys + done, weights, count);
    }
}
