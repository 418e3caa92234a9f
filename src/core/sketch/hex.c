#include "core/sketch/hex.h"

void pds_hex_write(pds_env *env, const uint8_t *data, size_t size, char *text)
{
    static const char digits[] = "0123456789abcdef";

    *text++ = '\\';
    *text++ = 'x';
    for (size_t i = 0; i < size; i++) {
        pds_poll_at(env, i);
        *text++ = digits[data[i] >> 4];
        *text++ = digits[data[i] & 15];
    }
    *text = '\0';
}

static size_t prefix_length(const char *text, size_t size, const char *const *choices)
{
    for (; *choices != NULL; choices++) {
        if (strlen(*choices) <= size && memcmp(text, *choices, strlen(*choices)) == 0)
            return strlen(*choices);
    }
    return 0;
}

/* ASCII white space; or in UTF-8 a no-break space, a zero-width space or a byte order mark. */
static size_t space_length(const char *text, size_t size)
{
    static const char *const spaces[] = {"\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF", NULL};

    if (size > 0 && (*text == ' ' || (*text >= '\t' && *text <= '\r')))
        return 1;
    return prefix_length(text, size, spaces);
}

/* One more than the digit's value, and 0 for any other character. */
static const uint8_t digit_values[256] = {
    ['0'] = 1, 2,  3,  4,  5,  6,          7,  8,  9,  10, ['A'] = 11,
    12,        13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};

static pds_status not_hex(pds_env *env, pds_tag tag)
{
    pds_message(env, "invalid input syntax for type %s", pds_tag_name(tag));
    pds_hint(env, "A sketch is written as \\x and hexadecimal digits. To make one, use %s_agg.",
             pds_tag_name(tag));
    return PDS_ERR_CORRUPT;
}

pds_status pds_hex_read(pds_env *env, pds_tag tag, const char *text, size_t size, pds_writer *out)
{
    static const char *const prefixes[] = {"\\x", "\\X", "\\\\x", "\\\\X", "0x", "0X", NULL};
    size_t at = 0;
    size_t digits = 0;
    size_t skip = 0;
    uint8_t piece[512];

    for (size_t steps = 0; (skip = space_length(text + at, size - at)) > 0; steps++, at += skip)
        pds_poll_at(env, steps);
    at += prefix_length(text + at, size - at, prefixes);
    pds_write_reserve(out, PDS_MIN((size - at) / 2, PDS_MAX_BYTES / 2));

    for (size_t steps = 0; at < size; steps++, at += skip) {
        unsigned value = digit_values[(uint8_t)text[at]];

        pds_poll_at(env, steps);
        skip = value > 0 ? 1 : space_length(text + at, size - at);
        if (skip == 0) {
            pds_status status = not_hex(env, tag);

            pds_detail(env, "Byte %zu of the text is not a hexadecimal digit.", at + 1);
            return status;
        }
        if (value == 0)
            continue;
        piece[digits / 2] = digits % 2 == 0 ? (value - 1) << 4 : piece[digits / 2] | (value - 1);
        if (++digits == 2 * sizeof(piece)) {
            pds_write_bytes(out, piece, sizeof(piece));
            digits = 0;
        }
    }
    if (digits % 2 != 0) {
        pds_status status = not_hex(env, tag);

        pds_detail(env, "The number of digits is odd: the text may have been cut short.");
        return status;
    }
    pds_write_bytes(out, piece, digits / 2);
    return out->status;
}
