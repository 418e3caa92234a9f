#include "core/sketch/lookalike.h"

#include <ctype.h>
#include <string.h>

#include "core/sketch/kinds.h"

/* How Spark's and BigQuery's sketches start, as their tools print them. */
static bool is_base64(const uint8_t *data, size_t size)
{
    static const char starts[][5] = {"CHAQ", "AgEH", "AwEH", "CgEH", "AQMD",
                                     "AgMD", "AwMD", "AQQD", "AgQD"};

    for (size_t i = 0; i < PDS_LENGTH(starts) && size >= 4; i++) {
        if (memcmp(data, starts[i], 4) == 0)
            return true;
    }
    return false;
}

/* As Spark's hex() and BigQuery's TO_HEX print a sketch, which has 8 bytes or more. */
static bool is_hex(const uint8_t *data, size_t size)
{
    size_t digits = 0;

    while (digits < PDS_MIN(size, 16) && isxdigit(data[digits]))
        digits++;
    return digits == 16;
}

/* DataSketches starts with the length of its header, a version and a family. */
static const char *datasketches_family(const uint8_t *data, size_t size)
{
    static const char *const names[] = {
        [1] = "theta", [2] = "theta",     [3] = "theta", [4] = "theta",
        [7] = "HLL",   [8] = "quantiles", [9] = "tuple", [10] = "frequent items",
        [15] = "KLL",  [16] = "CPC",      [17] = "REQ",  [20] = "t-digest"};

    if (size < 8 || data[0] % 64 < 1 || data[0] % 64 > 10 || data[1] < 1 || data[1] > 4)
        return NULL;
    return data[2] < PDS_LENGTH(names) ? names[data[2]] : NULL;
}

void pds_explain_foreign(pds_env *env, const uint8_t *data, size_t size)
{
    const char *family = datasketches_family(data, size);

    if (size == 0) {
        pds_detail(env, "The input is empty.");
    } else if (size >= 2 && pds_tag_name(data[0]) != NULL) {
        pds_detail(env, "The bytes look like a sketch of type %s.", pds_tag_name(data[0]));
        pds_hint(env, "Cast them to %s.", pds_tag_name(data[0]));
    } else if (size >= 4 && memcmp(data, "HYLL", 4) == 0) {
        pds_detail(env, "The bytes look like a Redis HyperLogLog.");
        pds_hint(env, "Import them with hllpp_from_redis.");
    } else if (size >= 3 && data[0] >= 0x11 && data[0] <= 0x14) {
        pds_detail(env, "The bytes look like a postgresql-hll sketch.");
        pds_hint(env, "Import them with hllpp_from_postgresql_hll.");
    } else if (family != NULL) {
        pds_detail(env, "The bytes look like a sketch of DataSketches, of its family %s.", family);
        if (strcmp(family, "HLL") == 0)
            pds_hint(env, "Import them with hllpp_from_datasketches.");
        else if (strcmp(family, "theta") == 0)
            pds_hint(env, "Import them with theta_from_datasketches.");
        else
            pds_hint(env, "Of its families, pds reads HLL and theta.");
    } else if (size >= 3 && memcmp(data, "\x08\x70\x10", 3) == 0) {
        pds_detail(env, "The bytes look like a sketch of BigQuery's HLL_COUNT.");
        pds_hint(env, "Import them with hllpp_from_bigquery.");
    } else if (is_base64(data, size)) {
        pds_detail(env, "The bytes look like base64 text that was not decoded.");
        pds_hint(env, "Decode it first, with decode(text, 'base64').");
    } else if (is_hex(data, size)) {
        pds_detail(env, "The bytes look like hexadecimal text that was not decoded.");
        pds_hint(env, "Decode it first, with decode(text, 'hex').");
    } else if (size >= 2 && memcmp(data, "\\x", 2) == 0) {
        pds_detail(env, "The bytes look like hexadecimal text that was not decoded.");
        pds_hint(env, "Pass the value as text, or decode it to bytes first.");
    }
}
