/*
 * The list of all sketches: the SQL name, and the tag that its stored bytes start with. No UTF-8
 * text, and no sketch of another system that pds reads, starts with one of these.
 */
#ifndef PDS_CORE_KINDS_H
#define PDS_CORE_KINDS_H

/* clang-format off */
#define PDS_KINDS(X)                        \
    X(uniq, UNIQ, 0xB1)                     \
    X(hllpp, HLLPP, 0xB2)                   \
    X(linear_counter, LINEAR_COUNTER, 0xB3) \
    X(theta, THETA, 0xBA)                   \
    X(bloom, BLOOM, 0xB4)                   \
    X(cms, CMS, 0xB5)                       \
    X(cms_range, CMS_RANGE, 0xB9)           \
    X(topk, TOPK, 0xB6)                     \
    X(t_digest, T_DIGEST, 0xB7)             \
    X(dd_sketch, DD_SKETCH, 0xBB)           \
    X(q_digest, Q_DIGEST, 0xB8)
/* clang-format on */

#define PDS_TAG_OF(name, NAME, tag) PDS_TAG_##NAME = (tag),

typedef enum pds_tag {
    PDS_KINDS(PDS_TAG_OF)
} pds_tag;

/* The type's name, or NULL for a byte that is no tag. */
const char *pds_tag_name(unsigned tag);

#endif
