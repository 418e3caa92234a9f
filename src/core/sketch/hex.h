/* The text form of a sketch: \x and two hexadecimal digits for each stored byte. */
#ifndef PDS_CORE_HEX_H
#define PDS_CORE_HEX_H

#include "core/sketch/envelope.h"

/* The room that the text needs, with its final zero. */
static inline size_t pds_hex_size(size_t size)
{
    return 2 * size + 3;
}

void pds_hex_write(pds_env *env, const uint8_t *data, size_t size, char *text);

/*
 * Appends the bytes. Takes the text as people paste it: in either case, with white space anywhere,
 * and with the prefix doubled (\\x), written 0x, or missing.
 */
pds_status pds_hex_read(pds_env *env, pds_tag tag, const char *text, size_t size, pds_writer *out);

#endif
