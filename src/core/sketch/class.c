#include "core/sketch/class.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/base/hash.h"

pds_class pds_class_named(const char *name)
{
    pds_class result = {{0}};
    size_t length = strlen(name);

    if (length <= PDS_CLASS_MAX)
        memcpy(result.name, name, length);
    else
        (void)snprintf(result.name, sizeof(result.name), "%.*s~%016" PRIx64, PDS_CLASS_MAX - 17,
                       name, pds_hash_bytes(name, length));
    return result;
}

/* Beside text, char is text that is narrow. */
static pds_class beside(const pds_class *c, const pds_class *other)
{
    if (pds_class_is(c, PDS_CLASS_CHAR) && pds_class_is(other, PDS_CLASS_TEXT))
        return (pds_class){PDS_CLASS_TEXT, .narrow = 1};
    return *c;
}

/* Two notes, of which 0 agrees with any. */
static bool differ(unsigned a, unsigned b)
{
    return a != 0 && b != 0 && a != b;
}

bool pds_class_join(const pds_class *a, const pds_class *b, pds_class *joined)
{
    if (a->name[0] == '\0' || b->name[0] == '\0' || pds_class_equal(a, b)) {
        *joined = a->name[0] == '\0' ? *b : *a;
        return true;
    }

    pds_class both = beside(a, b);
    pds_class other = beside(b, a);

    if (!pds_class_is(&both, other.name) || differ(both.width, other.width))
        return false;
    for (int i = 0; i < PDS_STAMPS; i++) {
        if (differ(both.stamps[i], other.stamps[i]))
            return false;
        both.stamps[i] |= other.stamps[i];
    }
    both.mixed |= other.mixed || both.narrow != other.narrow;
    both.narrow |= other.narrow;
    both.width |= other.width;
    *joined = both;
    return true;
}

bool pds_class_explain(pds_env *env, const pds_class *a, const pds_class *b)
{
    if (!pds_class_is(a, b->name))
        return false;
    if (differ(a->width, b->width)) {
        pds_detail(env, "Their hash family tells numbers of %d bytes from those of %d.",
                   1 << a->width, 1 << b->width);
        pds_hint(env, "Rebuild one of them from values of the other's type.");
    } else if (differ(a->stamps[PDS_STAMP_COLLATION], b->stamps[PDS_STAMP_COLLATION])) {
        pds_detail(env, "Their hashes depend on a collation, whose version or rules differ.");
        pds_hint(env, "Rebuild the sketch from its rows, under the collation as it is now.");
    } else {
        pds_detail(env, "Their hashes depend on the database's locale or encoding, which differs.");
        pds_hint(env, "Rebuild the sketch from its rows, in this database.");
    }
    return true;
}

/* A zero byte, then three words of 16 bits. */
#define NOTE_BYTES (PDS_CLASS_MAX_BYTES - PDS_CLASS_MAX)

void pds_class_write(pds_writer *out, const pds_class *c)
{
    size_t length = strlen(c->name);
    size_t noted = pds_class_has_notes(c) ? NOTE_BYTES : 0;
    uint64_t types = c->narrow | c->mixed << PDS_NARROW_FIELDS | c->width << 14;
    uint8_t notes[8];

    pds_store64(notes, types << 8 | (uint64_t)c->stamps[PDS_STAMP_COLLATION] << 24 |
                           (uint64_t)c->stamps[PDS_STAMP_DATABASE] << 40);
    pds_write_u8(out, (unsigned)(length + noted));
    pds_write_bytes(out, c->name, length);
    if (noted > 0)
        pds_write_bytes(out, notes, noted);
}

static bool read_notes(const uint8_t *notes, pds_class *c)
{
    unsigned types = notes[1] | notes[2] << 8;

    c->narrow = types & pds_mask(PDS_NARROW_FIELDS);
    c->mixed = types >> PDS_NARROW_FIELDS & 1;
    c->width = types >> 14;
    for (int i = 0; i < PDS_STAMPS; i++)
        c->stamps[i] = notes[3 + 2 * i] | notes[4 + 2 * i] << 8;
    return pds_class_has_notes(c) && (c->narrow || !c->mixed);
}

const char *pds_class_read(pds_reader *in, pds_class *c)
{
    unsigned length = pds_read_u8(in);
    const uint8_t *name = pds_read_bytes(in, length);

    *c = (pds_class){{0}};
    if (name != NULL && length > NOTE_BYTES && name[length - NOTE_BYTES] == 0) {
        length -= NOTE_BYTES;
        if (!read_notes(name + length, c))
            return "The notes on its value class are malformed.";
    }
    if (name == NULL || length > PDS_CLASS_MAX)
        return "Its header is cut short or malformed.";
    for (unsigned i = 0; i < length; i++) {
        if (name[i] < ' ' || name[i] > '~')
            return "The name of its value class is not printable ASCII.";
        c->name[i] = (char)name[i];
    }
    return NULL;
}

void pds_class_describe(const pds_class *c, pds_info *info)
{
    static const char *const keys[PDS_STAMPS] = {"collation_stamp", "database_stamp"};

    if (c->narrow)
        pds_info_text(info, "narrow", c->mixed ? "some" : "all");
    if (c->width)
        pds_info_integer(info, "value_bytes", 1 << c->width);
    for (int i = 0; i < PDS_STAMPS; i++) {
        if (c->stamps[i] != 0)
            pds_info_integer(info, keys[i], c->stamps[i]);
    }
}
