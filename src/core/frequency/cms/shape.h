/*
 * Which counters a value touches. Stored sketches depend on all of this.
 *
 * A table is `levels` grids of depth x width counters, row after row, and then an exact level.
 * A cell is a counter's place in the whole table. A cms is one grid and no exact level. In a
 * cms_range, grid j counts the nodes `offset >> j`, and the exact level has a counter for each
 * `offset >> levels`. Coarser levels would be sums of that one, and are not kept.
 */
#ifndef PDS_CORE_CMS_SHAPE_H
#define PDS_CORE_CMS_SHAPE_H

#include "core/base/hash.h"
#include "core/sketch/sketch.h"

/* 512 MB in memory, and within PDS_MAX_BYTES when stored. */
#define PDS_CMS_MAX_CELLS ((uint64_t)1 << 26)
/* Enough for the least delta. */
#define PDS_CMS_MAX_DEPTH 28
#define PDS_CMS_MAX_TOUCHED (64 * PDS_CMS_MAX_DEPTH + 1)

typedef struct pds_cms_shape {
    uint32_t width; /* 0, like the depth, if there is no grid */
    uint8_t depth;
    uint8_t levels;
    uint8_t bits; /* of a cms_range's values; 0 for a cms */
} pds_cms_shape;

pds_cms_shape pds_cms_shape_of(unsigned bits, uint32_t width, unsigned depth);
/* The finest shape to which both fold exactly. False if there is none. */
bool pds_cms_shape_common(pds_cms_shape a, pds_cms_shape b, pds_cms_shape *common);

PDS_INLINE bool pds_cms_shape_equal(pds_cms_shape a, pds_cms_shape b)
{
    return a.width == b.width && a.depth == b.depth && a.bits == b.bits;
}

PDS_INLINE pds_tag pds_cms_tag(pds_cms_shape shape)
{
    return shape.bits > 0 ? PDS_TAG_CMS_RANGE : PDS_TAG_CMS;
}

/* The first cell of a level. Level `shape.levels` is the exact one. */
PDS_INLINE uint64_t pds_cms_level_start(pds_cms_shape shape, unsigned level)
{
    return (uint64_t)level * shape.depth * shape.width;
}

PDS_INLINE uint64_t pds_cms_cells(pds_cms_shape shape)
{
    return pds_cms_level_start(shape, shape.levels) +
           (shape.bits > 0 ? pds_mask(shape.bits - shape.levels) + 1 : 0);
}

/* A cms_range of 64 bits starts at the least bigint, any other at 0. This is its own inverse. */
PDS_INLINE uint64_t pds_cms_offset(pds_cms_shape shape, uint64_t value)
{
    return shape.bits == 64 ? value ^ (uint64_t)1 << 63 : value;
}

/* Each remix of the hash serves two rows, with its high and its low half. */
PDS_INLINE uint32_t pds_cms_column(uint64_t hash, unsigned row, uint32_t width)
{
    return pds_reduce(pds_remix(hash, row / 2) << (row % 2 * 32), width);
}

/* Lists the cells that a hash or an offset touches from `level` on, and returns how many. */
size_t pds_cms_touched(pds_cms_shape shape, uint64_t key, unsigned level, uint32_t *cells);
/* Adds a batch of hashes or values to a full array of counters. */
void pds_cms_scatter(pds_env *env, pds_cms_shape shape, uint64_t *counters, const pds_batch *batch);

#endif
