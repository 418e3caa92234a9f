#include "core/sketch/lookalike.h"

#include <string.h>

#include "core/sketch/kinds.h"

void pds_explain_foreign(pds_env *env, const uint8_t *data, size_t size)
{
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
    } else if (size >= 2 && memcmp(data, "\\x", 2) == 0) {
        pds_detail(env, "The bytes look like hexadecimal text that was not decoded.");
        pds_hint(env, "Pass the value as text, or decode it to bytes first.");
    }
}
